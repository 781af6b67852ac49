!> Integrals by reverse communication: the integrator says where it wants f, and gets the values.
!>
!> It holds the rules, and a bounded number of searches, each of which is one integral. Their tasks
!> share the batches. docs/integration-method.md has the method, which goes on in search.f90.
module prolate_integrator_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_integral_request_dp, only: integral_request, integral_report, request_status
   use prolate_kinds, only: wp => kind_dp
   use prolate_search_dp, only: rule_cache, advance_search, edges_of, has_tasks, most_task_nodes, &
                                planned_evaluations, read_task, search_result, start_search, &
                                take_task
   use prolate_search_state_dp, only: search
   use prolate_status, only: success, integral_in_doubt, invalid_a, invalid_b, invalid_shape, &
                             out_of_memory
   use prolate_task_dp, only: task
   use prolate_troubles, only: trouble_none
   implicit none
   private
   public :: start_integrals, continue_integrals, integrals_result, count_evaluations, found_points

   !> The most nodes that are asked for at once. A call of f has about so many values too, which
   !> hides its overhead and stays in the cache. The C interface spells it out, and promises it.
   integer, parameter, public :: most_batch_nodes = 2**15
   !> Only the first values tell Python how many components f has, so the first batch is small:
   !> the first rules of an integral, or the smallest rules of those inside it.
   integer, parameter :: first_batch_nodes = 2**9, first_nodes_of_many = 2**11
   !> Enough to fill a batch with the smallest rules.
   integer, parameter :: most_searches = 2**10

   type :: slot
      type(search), allocatable :: search
      integer(int64) :: integral = 0
   end type slot

   type :: batch_entry
      type(task) :: task
      integer :: slot = 0, first = 0, last = 0
   end type batch_entry

   !> It keeps its rules from one call to the next. Only one call may use it at a time.
   type, public :: integrator_dp
      private
      type(rule_cache) :: rules
      type(integral_request) :: request
      real(wp), allocatable :: ends(:, :), values(:, :)   !< of each integral
      type(integral_report), allocatable :: reports(:)
      integer(int64) :: started = 0, evaluations = 0
      type(slot), allocatable :: slots(:)                 !< the first are under way
      integer :: under_way = 0, turn = 0
      type(batch_entry), allocatable :: batch(:)
      real(wp), allocatable :: x(:)
      integer :: entries = 0, count = 0
      logical :: is_done = .false.
   end type integrator_dp

contains

   !> One integral from each a to its b. f is wanted at x(:count), until count is 0, and `owners`
   !> says for which integral.
   subroutine start_integrals(it, request, a, b, x, count, status, owners)
      type(integrator_dp), intent(inout) :: it
      type(integral_request), intent(in) :: request
      real(wp), intent(in) :: a(:), b(:)
      real(wp), intent(inout) :: x(most_batch_nodes)
      integer, intent(out) :: count, status
      integer(int64), intent(inout), optional :: owners(most_batch_nodes)

      count = 0
      it%count = 0
      it%is_done = .false.
      status = request_status(request)
      if (any(b /= b)) status = invalid_b
      if (any(a /= a)) status = invalid_a
      if (size(a, kind=int64) /= size(b, kind=int64)) status = invalid_shape
      if (status == success) call make_room(it, size(a, kind=int64), request%components, status)
      if (status /= success) return
      it%request = request
      it%ends(1, :) = a
      it%ends(2, :) = b
      it%started = 0
      it%evaluations = 0
      it%under_way = 0
      it%turn = 0
      call fill_batch(it, merge(first_nodes_of_many, first_batch_nodes, size(a) > 1), x, count, &
                      status, owners)
   end subroutine start_integrals

   pure subroutine make_room(it, integrals, components, status)
      type(integrator_dp), intent(inout) :: it
      integer(int64), intent(in) :: integrals
      integer, intent(in) :: components
      integer, intent(inout) :: status

      if (.not. allocated(it%x)) allocate (it%x(0), it%batch(1), it%slots(1))
      if (allocated(it%values)) then
         if (all(shape(it%values, int64) == [int(components, int64), integrals])) return
         deallocate (it%values)
      end if
      if (allocated(it%ends)) deallocate (it%ends)
      if (allocated(it%reports)) deallocate (it%reports)
      allocate (it%ends(2, integrals), it%reports(integrals), stat=status)
      if (status == 0) allocate (it%values(components, integrals), stat=status)
      if (status /= 0) status = out_of_memory
   end subroutine make_room

   !> Take the values at x(:count), by node and component, and say where f is wanted next.
   subroutine continue_integrals(it, values, x, count, status, owners)
      type(integrator_dp), intent(inout) :: it
      real(wp), intent(in) :: values(:, :)
      real(wp), intent(inout) :: x(most_batch_nodes)
      integer, intent(out) :: count, status
      integer(int64), intent(inout), optional :: owners(most_batch_nodes)
      integer :: i

      count = 0
      status = invalid_shape
      if (it%count == 0 .or. any(shape(values) /= [it%count, it%request%components])) return
      it%evaluations = it%evaluations + it%count
      it%count = 0
      do i = 1, it%entries
         associate (e => it%batch(i), this => it%slots(it%batch(i)%slot)%search)
            call read_task(this, it%rules, e%task, it%x(e%first:e%last), &
                           values(e%first:e%last, :), status)
            if (status /= success) return
            if (i < it%entries) then
               if (it%batch(i + 1)%slot == e%slot) cycle
            end if
            call advance_search(this, it%request)
         end associate
      end do
      do i = it%under_way, 1, -1
         call retire_if_over(it, i)
      end do
      call fill_batch(it, most_batch_nodes/it%request%components, x, count, status, owners)
   end subroutine continue_integrals

   pure subroutine retire_if_over(it, i)
      type(integrator_dp), intent(inout) :: it
      integer, value :: i
      type(search), allocatable :: over

      if (has_tasks(it%slots(i)%search)) return
      associate (k => it%slots(i)%integral)
         call search_result(it%slots(i)%search, it%request, it%values(:, k), it%reports(k))
      end associate
      if (i < it%under_way) then
         call move_alloc(it%slots(i)%search, over)
         call move_alloc(it%slots(it%under_way)%search, it%slots(i)%search)
         call move_alloc(over, it%slots(it%under_way)%search)
         it%slots(i)%integral = it%slots(it%under_way)%integral
      end if
      it%under_way = it%under_way - 1
   end subroutine retire_if_over

   !> Searches that are under way take turns and equal shares. They leave half of the batch to new
   !> ones, so that a slow integral holds up no other.
   subroutine fill_batch(it, wanted, x, count, status, owners)
      type(integrator_dp), intent(inout) :: it
      integer, intent(in) :: wanted
      real(wp), intent(inout) :: x(:)
      integer, intent(inout) :: count, status
      integer(int64), intent(inout), optional :: owners(:)
      integer :: room, i

      it%entries = 0
      room = min(wanted, most_batch_nodes - most_task_nodes)
      if (can_start(it) .and. it%under_way > 0) room = room/2
      do i = it%under_way, 1, -1
         if (it%count > room .or. status /= success) exit
         it%turn = modulo(it%turn, it%under_way) + 1
         call add_tasks(it, it%turn, it%count + (room - it%count)/i, status)
      end do
      room = min(wanted, most_batch_nodes - most_task_nodes)
      do while (can_start(it) .and. it%count <= room .and. status == success)
         call start_next(it)
         call add_tasks(it, it%under_way, room, status)
         if (it%count == 0) then
            call retire_if_over(it, it%under_way)
         else if (it%batch(it%entries)%slot /= it%under_way) then
            call retire_if_over(it, it%under_way)
         end if
      end do
      if (status /= success) it%count = 0
      it%is_done = it%count == 0 .and. status == success
      count = it%count
      x(:count) = it%x(:count)
      if (.not. present(owners)) return
      do i = 1, it%entries
         owners(it%batch(i)%first:it%batch(i)%last) = it%slots(it%batch(i)%slot)%integral
      end do
   end subroutine fill_batch

   pure logical function can_start(it)
      type(integrator_dp), intent(in) :: it

      can_start = it%started < size(it%reports, kind=int64) .and. it%under_way < most_searches
   end function can_start

   pure subroutine start_next(it)
      type(integrator_dp), intent(inout) :: it
      type(slot), allocatable :: more(:)
      integer :: i

      if (it%under_way == size(it%slots)) then
         allocate (more(2*size(it%slots)))
         do i = 1, size(it%slots)
            call move_alloc(it%slots(i)%search, more(i)%search)
            more(i)%integral = it%slots(i)%integral
         end do
         call move_alloc(more, it%slots)
      end if
      it%under_way = it%under_way + 1
      it%started = it%started + 1
      associate (next => it%slots(it%under_way))
         next%integral = it%started
         if (.not. allocated(next%search)) allocate (next%search)
         call start_search(next%search, it%request, it%ends(:, it%started))
      end associate
   end subroutine start_next

   !> Those of one search, until the batch has more than so many nodes.
   subroutine add_tasks(it, i, nodes, status)
      type(integrator_dp), intent(inout) :: it
      integer, value :: i
      integer, intent(in) :: nodes
      integer, intent(inout) :: status
      integer :: n

      do while (has_tasks(it%slots(i)%search) .and. it%count <= nodes .and. status == success)
         if (it%entries == size(it%batch)) it%batch = [it%batch, it%batch]
         if (it%count + most_task_nodes > size(it%x)) call lengthen(it%x, it%count)
         it%entries = it%entries + 1
         associate (e => it%batch(it%entries))
            call take_task(it%slots(i)%search, it%rules, e%task, it%x(it%count + 1:), n, status)
            e%slot = i
            e%first = it%count + 1
            e%last = it%count + n
         end associate
         it%count = it%count + n
      end do
   end subroutine add_tasks

   pure subroutine lengthen(x, used)
      real(wp), allocatable, intent(inout) :: x(:)
      integer, intent(in) :: used
      real(wp), allocatable :: longer(:)

      allocate (longer(merge(most_task_nodes, most_batch_nodes, used == 0)))
      longer(:used) = x(:used)
      call move_alloc(longer, x)
   end subroutine lengthen

   !> Those of f so far, and about how many there will be by what is known now.
   pure subroutine count_evaluations(it, done, foreseen)
      type(integrator_dp), intent(in) :: it
      integer(int64), intent(out) :: done, foreseen
      real(wp) :: ahead
      integer :: i

      done = it%evaluations
      foreseen = done
      if (it%count == 0) return
      ahead = 0
      do i = 1, it%under_way
         ahead = ahead + planned_evaluations(it%slots(i)%search)
      end do
      ! Those that have not started are taken to cost as much as the others.
      ahead = (done + max(ahead, real(it%count, wp)))*size(it%reports, kind=int64)/it%started
      foreseen = int(min(ahead, 2.0_wp**62), int64)
   end subroutine count_evaluations

   !> Once no more values are wanted. The status is integral_in_doubt if any has trouble.
   pure subroutine integrals_result(it, values, errors, troubles, places, status)
      type(integrator_dp), intent(in) :: it
      real(wp), intent(inout) :: values(:, :), errors(:), places(:)
      integer, intent(inout) :: troubles(:)
      integer, intent(out) :: status

      status = invalid_shape
      if (.not. it%is_done) return
      if (any(shape(values, int64) /= shape(it%values, int64))) return
      values = it%values
      errors = it%reports%error
      troubles = it%reports%trouble
      places = it%reports%place
      status = merge(success, integral_in_doubt, all(troubles == trouble_none))
   end subroutine integrals_result

   !> The jumps, kinks and singular points of a single integral that is done, in order.
   pure function found_points(it) result(points)
      type(integrator_dp), intent(in) :: it
      real(wp), allocatable :: points(:)

      allocate (points(0))
      if (it%is_done .and. it%started == 1) points = edges_of(it%slots(1)%search)
   end function found_points

end module prolate_integrator_dp
