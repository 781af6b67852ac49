!> The state of one search: the pieces that wait for values of f, the sums so far, and the budget.
module prolate_agenda_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_rule_estimate_dp, only: rule_estimate, end_probes
   use prolate_rule_pairs_dp, only: capacity, most_nodes, order_for, top_order
   use prolate_shells_dp, only: approach
   use prolate_frequency_estimate_dp, only: frequency_estimate, frequency_nodes
   use prolate_subinterval_dp, only: subinterval, part_of
   use prolate_partial_sum_dp, only: blame, partial_sum, add_to
   use prolate_troubles, only: trouble_none
   use prolate_edge_detection_dp, only: edge_search, edge_steps
   implicit none
   private
   public :: cost_of, can_afford, allow_for, add_rules, add_probe, take_piece, close_piece
   public :: credit, negligible, tolerable, may_leave

   integer, parameter :: by_rules = 1
   integer, parameter, public :: by_zoom = 2, by_sounding = 3

   !> The error of a piece that is not resolved is at most this many times its null rules.
   real(wp), parameter, public :: unresolved_errors = 64

   !> Oldest first refines all of the interval evenly. Beyond this many pieces, newest first keeps
   !> the memory constant.
   integer, parameter :: longest_queue = 4096

   !> The first error that a goal lets stand may take one in so many parts of it.
   integer, parameter :: first_share = 8
   !> After so many failures, samples are close enough for a goal to let a piece stand.
   integer, parameter, public :: many_failures = 2

   type, public :: piece
      type(subinterval) :: s
      integer :: stage = by_rules
      integer :: order = 0
      real(real64) :: parts = 1, taken = 0   !< it stands for so many equal pieces
      integer :: approach = 0, shell = 0     !< where its integral belongs; 0 for the total
      integer :: failures = 0                !< of the pieces that it was cut from
      logical :: is_scout = .false.          !< it only reports to its shell, and is never cut
      logical :: is_sounded = .false.        !< its rules hold the waves that were measured
      integer :: trouble = trouble_none      !< why this try is its last
      type(rule_estimate) :: failed                !< what the rules gave when they last failed
      logical :: is_rough_at_point = .false.
      type(edge_search) :: zoom
      type(frequency_estimate) :: sounding
   end type piece

   type, public :: agenda
      integer :: components = 1
      real(wp) :: roundoff = epsilon(1.0_wp)
      logical :: is_costly = .false.
      real(wp) :: bandlimit = 0
      logical :: ignores_bandlimit = .false.
      integer :: thoroughness = 0             !< how many searches have found only zeros
      real(wp) :: relative_goal = 0, absolute_goal = 0
      logical :: is_goal_final = .false.      !< the size of the integral is known
      real(wp) :: scale = 0                   !< no more than about the integral of |f|
      real(wp) :: tolerated = 0               !< the errors that the goal has let stand
      integer :: tolerated_pieces = 0
      real(real64) :: planned = 0             !< evaluations: done, queued, or set aside
      real(real64) :: budget = 0, greatest_budget = 0
      type(partial_sum) :: total
      type(approach), allocatable :: approaches(:)
      type(piece), allocatable :: queue(:)
      real(wp), allocatable :: edges(:)
      integer :: head = 1, tail = 0
   end type agenda

contains

   !> The evaluations that rules for so many periods take.
   pure real(real64) function cost_of(periods, s) result(cost)
      real(real64), intent(in) :: periods
      type(subinterval), intent(in) :: s

      cost = parts_for(periods)*most_nodes(order_for(periods/parts_for(periods))) &
             + end_probes*count(s%is_open)
   end function cost_of

   !> A few more than are needed may fill their order better.
   pure real(real64) function parts_for(periods) result(parts)
      real(real64), intent(in) :: periods
      integer, parameter :: tries = 3
      real(real64) :: fewest, costs(0:tries)
      integer :: more

      parts = 1
      if (periods <= capacity(top_order)) return
      fewest = aint(periods/capacity(top_order)) + 1
      costs = [((fewest + more)*most_nodes(order_for(periods/(fewest + more))), more=0, tries)]
      parts = fewest + (minloc(costs, 1) - 1)
   end function parts_for

   pure logical function can_afford(work, cost)
      type(agenda), intent(in) :: work
      real(real64), intent(in) :: cost

      can_afford = work%planned + cost <= work%budget
   end function can_afford

   !> Waves that were measured or promised raise the budget, if they can be afforded at all.
   pure subroutine allow_for(work, cost)
      type(agenda), intent(inout) :: work
      real(real64), intent(in) :: cost
      integer, parameter :: allowance = 4

      if (work%planned + cost > work%greatest_budget) return
      work%budget = max(work%budget, min(work%planned + allowance*cost, work%greatest_budget))
   end subroutine allow_for

   !> Queue rules for so many periods on s, which inherit all else from `like`.
   pure subroutine add_rules(work, like, s, periods)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: like
      type(subinterval), intent(in) :: s
      real(real64), intent(in) :: periods
      type(piece) :: new

      if (s%ends(2) <= s%ends(1)) return
      new = like
      new%s = s
      new%stage = by_rules
      new%parts = parts_for(periods)
      new%taken = 0
      new%order = order_for(periods/new%parts)
      work%planned = work%planned + cost_of(periods, s)
      call push(work, new)
      call count_pending(work, new, new%parts)
   end subroutine add_rules

   !> Queue a round of a zoom or a sounding, if there is also enough left to give up on the piece.
   pure subroutine add_probe(work, p, is_added)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      logical, intent(out) :: is_added
      real(real64) :: cost

      cost = merge(edge_steps + 1, frequency_nodes, p%stage == by_zoom) &
             + cost_of(capacity(p%order), p%s)
      is_added = can_afford(work, cost)
      if (.not. is_added) return
      work%planned = work%planned + cost
      call push(work, p)
      call count_pending(work, p, 1.0_real64)
   end subroutine add_probe

   pure subroutine push(work, p)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      type(piece), allocatable :: longer(:)
      integer :: waiting

      waiting = work%tail - work%head + 1
      if (work%tail == size(work%queue)) then
         allocate (longer(max(size(work%queue), 2*waiting + 2)))
         longer(:waiting) = work%queue(work%head:work%tail)
         call move_alloc(longer, work%queue)
         work%head = 1
         work%tail = waiting
      end if
      work%tail = work%tail + 1
      work%queue(work%tail) = p
   end subroutine push

   !> The queue must not be empty.
   pure subroutine take_piece(work, p)
      type(agenda), intent(inout) :: work
      type(piece), intent(out) :: p
      type(piece) :: rest

      if (work%tail - work%head < longest_queue) then
         p = work%queue(work%head)
         work%head = work%head + 1
      else
         p = work%queue(work%tail)
         work%tail = work%tail - 1
      end if
      if (work%head > work%tail) then
         work%head = 1
         work%tail = 0
      end if
      if (p%parts == 1) return
      rest = p
      rest%taken = p%taken + 1
      if (rest%taken < rest%parts) call push(work, rest)
      p%s = part_of(p%s, p%taken/p%parts, rest%taken/p%parts)
      p%parts = 1
   end subroutine take_piece

   !> Call this before a piece's values are read. It frees what a probe had set aside.
   pure subroutine close_piece(work, p)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p

      if (p%stage /= by_rules) work%planned = work%planned - cost_of(capacity(p%order), p%s)
      call count_pending(work, p, -1.0_real64)
   end subroutine close_piece

   pure subroutine count_pending(work, p, more)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      real(real64), intent(in) :: more

      if (p%approach == 0) return
      work%approaches(p%approach)%pending = work%approaches(p%approach)%pending + more
   end subroutine count_pending

   !> Add to a shell of an approach, or for approach 0 to the total.
   pure subroutine credit(work, approach, shell, integral, size, bound, random, blamed)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: approach, shell
      real(wp), intent(in), optional :: integral(:), size, bound, random
      type(blame), intent(in), optional :: blamed

      if (approach > 0) then
         call add_to(work%approaches(approach)%shells(shell)%plain, integral, size, bound, &
                     random, blamed)
      else
         call add_to(work%total, integral, size, bound, random, blamed)
         work%scale = max(work%scale, work%total%norm)
      end if
   end subroutine credit

   !> An error that is lost in the rounding of the whole integral.
   pure real(wp) function negligible(work)
      type(agenda), intent(in) :: work

      negligible = work%roundoff*work%scale/2
   end function negligible

   !> The next error that the goal would let stand. Each gets a smaller share of what is left, so
   !> that it never runs out. An error may count twice, in its shell and in the total.
   pure real(wp) function tolerable(work)
      type(agenda), intent(in) :: work

      tolerable = (max(work%absolute_goal, work%relative_goal*work%scale)/2 - work%tolerated) &
                  /(first_share + work%tolerated_pieces)
   end function tolerable

   !> Whether it does, and if so count it against the goal. Where f has been sampled only once, give
   !> its `size`: all of that must be spared, and be little beside what was found elsewhere.
   pure subroutine may_leave(work, error, is_left, size)
      type(agenda), intent(inout) :: work
      real(wp), intent(in) :: error
      real(wp), intent(in), optional :: size
      logical, intent(out) :: is_left
      real(wp) :: at_stake

      at_stake = error
      if (present(size)) at_stake = max(error, unresolved_errors*size)
      is_left = at_stake < tolerable(work)
      if (present(size)) is_left = is_left .and. first_share*at_stake < work%scale
      if (.not. is_left) return
      work%tolerated = work%tolerated + error
      ! An extrapolation may pass over the shell that it is in, so it counts for the total too.
      call add_to(work%total, bound=error)
      work%tolerated_pieces = work%tolerated_pieces + 1
   end subroutine may_leave

end module prolate_agenda_dp
