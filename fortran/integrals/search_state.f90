!> The state of one search, and how an action changes it.
module prolate_search_state_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_partial_sum_dp, only: partial_sum, add_sum
   use prolate_tail_pilots_dp, only: open_tail
   use prolate_tail_samples_dp, only: enter_sum
   use prolate_tail_state_dp, only: tail
   use prolate_task_dp, only: action, conditions, task, to_open_tail
   use prolate_task_queue_dp, only: task_queue, push
   use prolate_troubles, only: trouble_noise
   implicit none
   private
   public :: conditions_now, take_action, take_tail_action, hold_or_queue, queue_tasks

   type :: open_tail_record
      type(tail), allocatable :: tail     !< not allocated if this record is free
      integer :: owner = 0, panel = 0     !< the tail and the panel that it lies in, if any
      real(real64) :: pending = 0         !< its tasks, held actions and inner tails under way
   end type open_tail_record

   type, public :: held_action
      type(action), allocatable :: action
      integer :: tail = 0                 !< whose it is, if any
   end type held_action

   type, public :: search
      real(wp) :: ends(2) = 0
      type(conditions) :: given
      real(real64) :: done = 0, planned = 0   !< evaluations: planned is done, queued or set aside
      real(real64) :: budget = 0, greatest_budget = 0
      real(wp) :: tolerance = 0               !< by the last total
      logical :: ignores_bandlimit = .false.
      type(partial_sum) :: total
      type(task_queue) :: queue
      type(open_tail_record), allocatable :: tails(:)
      type(held_action), allocatable :: held(:)
      real(wp), allocatable :: edges(:)
      integer :: held_count = 0, edge_count = 0
   end type search

contains

   pure type(conditions) function conditions_now(s) result(given)
      type(search), intent(in) :: s
      !> The first edge may leave this share of the tolerance, and each later one less.
      integer, parameter :: first_share = 8

      given = s%given
      given%spare = s%budget - s%planned
      given%greatest_spare = s%greatest_budget - s%planned
      if (s%total%blamed%trouble == trouble_noise) given%noise = s%total%blamed%error
      given%tolerable = s%tolerance/(first_share + s%edge_count)
   end function conditions_now

   !> For a subinterval in a panel of a tail, or for tail 0 in the total.
   pure recursive subroutine take_action(s, a, owner, panel)
      type(search), intent(inout) :: s
      type(action), intent(inout) :: a
      integer, value :: owner, panel

      if (owner > 0) then
         call enter_sum(s%tails(owner)%tail, panel, a%settled, a%has_edge, .false.)
      else
         call add_sum(s%total, a%settled)
      end if
      call hold_or_queue(s, a, owner, 0)
   end subroutine take_action

   !> Its tasks are for the tail, unless it closes that.
   pure recursive subroutine take_tail_action(s, a, i)
      type(search), intent(inout) :: s
      type(action), intent(inout) :: a
      integer, value :: i

      if (.not. s%tails(i)%tail%is_closed) then
         call hold_or_queue(s, a, i, i)
         return
      end if
      deallocate (s%tails(i)%tail)
      associate (owner => s%tails(i)%owner)
         if (owner > 0) then
            call enter_sum(s%tails(owner)%tail, s%tails(i)%panel, a%settled, .true., .true.)
            s%tails(owner)%pending = s%tails(owner)%pending - 1
         else
            call add_sum(s%total, a%settled)
         end if
      end associate
      call hold_or_queue(s, a, 0, 0)
   end subroutine take_tail_action

   pure recursive subroutine hold_or_queue(s, a, owner, holder)
      type(search), intent(inout) :: s
      type(action), intent(inout) :: a
      integer, value :: owner, holder
      !> With more values held than this, memory matters more than evaluations.
      integer, parameter :: most_held_values = 2**18
      type(held_action), allocatable :: longer(:)
      integer :: i

      s%given%scale = max(s%given%scale, a%given%scale, s%total%norm)
      s%budget = max(s%budget, s%planned + a%given%spare)
      if (a%has_edge) call note_edge(s, a%edge)
      if (a%count == 0) return
      a%tasks(:a%count)%tail = owner
      if (.not. allocated(a%interim%sums) &
          .or. s%held_count >= most_held_values/s%given%components) then
         call queue_tasks(s, a)
         return
      end if
      if (.not. allocated(s%held)) allocate (s%held(2))
      if (s%held_count == size(s%held)) then
         allocate (longer(2*s%held_count))
         do i = 1, s%held_count
            call move_alloc(s%held(i)%action, longer(i)%action)
            longer(i)%tail = s%held(i)%tail
         end do
         call move_alloc(longer, s%held)
      end if
      s%held_count = s%held_count + 1
      s%held(s%held_count)%action = a
      s%held(s%held_count)%tail = holder
      if (holder > 0) s%tails(holder)%pending = s%tails(holder)%pending + 1
   end subroutine hold_or_queue

   pure subroutine note_edge(s, edge)
      type(search), intent(inout) :: s
      real(wp), intent(in) :: edge

      if (.not. allocated(s%edges)) s%edges = [edge]
      if (s%edge_count == size(s%edges)) s%edges = [s%edges, s%edges]
      s%edge_count = s%edge_count + 1
      s%edges(s%edge_count) = edge
   end subroutine note_edge

   pure recursive subroutine queue_tasks(s, a)
      type(search), intent(inout) :: s
      type(action), intent(in) :: a
      integer :: i

      s%planned = s%planned + a%cost
      do i = 1, a%count
         associate (t => a%tasks(i))
            if (t%tail > 0) s%tails(t%tail)%pending = s%tails(t%tail)%pending + t%parts
            if (t%stage == to_open_tail) call add_tail(s, t)
            if (t%stage /= to_open_tail) call push(s%queue, t)
         end associate
      end do
   end subroutine queue_tasks

   pure recursive subroutine add_tail(s, opening)
      type(search), intent(inout) :: s
      type(task), intent(in) :: opening
      type(open_tail_record), allocatable :: more(:)
      type(action) :: a
      integer :: i, k

      if (.not. allocated(s%tails)) allocate (s%tails(2))
      do i = 1, size(s%tails)
         if (.not. allocated(s%tails(i)%tail)) exit
      end do
      if (i > size(s%tails)) then
         allocate (more(2*size(s%tails)))
         do k = 1, size(s%tails)
            more(k) = open_tail_record(null(), s%tails(k)%owner, s%tails(k)%panel, &
                                       s%tails(k)%pending)
            call move_alloc(s%tails(k)%tail, more(k)%tail)
         end do
         call move_alloc(more, s%tails)
      end if
      s%tails(i) = open_tail_record(null(), opening%tail, opening%panel)
      allocate (s%tails(i)%tail)
      a%given = conditions_now(s)
      call open_tail(s%tails(i)%tail, opening, a)
      call take_tail_action(s, a, i)
   end subroutine add_tail

end module prolate_search_state_dp
