!> What the parts of a search tell each other: a task asks for samples, and an action answers them.
module prolate_task_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_edge_detection_dp, only: edge_search, edge_steps
   use prolate_frequency_estimate_dp, only: frequency_estimate, frequency_nodes
   use prolate_kinds, only: wp => kind_dp
   use prolate_partial_sum_dp, only: partial_sum
   use prolate_rule_estimate_dp, only: rule_estimate, probe_count
   use prolate_rule_pairs_dp, only: capacity, most_nodes, order_for, top_order
   use prolate_subinterval_dp, only: subinterval, length
   use prolate_troubles, only: trouble_none
   implicit none
   private
   public :: cost_of, can_afford, allow_for, add_task, add_rules, add_probe, last_try_cost
   public :: negligible, hinted_periods

   !> The samples that a task asks for. A tail places those from by_scan on. The last opens a tail.
   integer, parameter, public :: by_rules = 1, by_single_rule = 2, by_edge_search = 3, &
                                 by_frequency = 4, by_scan = 5, by_bursts = 6, by_envelope = 7, &
                                 by_last_places = 8, to_open_tail = 9
   !> What a tail wants a task for. The others go to the decision.
   integer, parameter, public :: for_decision = 0, as_pilot = 1, to_refine = 2, to_follow = 3, &
                                 as_evidence = 4

   !> The error of a subinterval that is not resolved is at most this many times its null rules.
   real(wp), parameter, public :: unresolved_errors = 64
   !> After so many failures, samples are close enough for a tolerance to let an error stand.
   integer, parameter, public :: many_failures = 2

   type, public :: task
      type(subinterval) :: s
      integer :: stage = by_rules, purpose = for_decision
      integer :: order = 0
      real(real64) :: parts = 1, taken = 0   !< it stands for so many equal subintervals
      real(real64) :: cost = 0               !< in evaluations
      integer :: tail = 0, panel = 0         !< where its integral belongs; 0 for the total
      real(wp) :: panel_length = 0
      real(wp) :: noise = 0                  !< an error of this share of its norm is just noise
      integer :: side = 0                    !< the end to which a new tail leads,
      real(real64) :: periods = 0            !< and what its first panel must hold
      integer :: failures = 0                !< of the subintervals that it was cut from
      logical :: is_measured = .false.       !< its rules hold the waves that were measured
      integer :: trouble = trouble_none      !< why this try is its last
      type(rule_estimate) :: failed          !< what the rules gave when they last failed
      logical :: is_rough_at_point = .false.
      type(edge_search) :: edge
      type(frequency_estimate) :: frequency
   end type task

   !> What the driver tells those who decide.
   type, public :: conditions
      integer :: components = 1
      integer :: top_order = top_order
      real(wp) :: roundoff = epsilon(1.0_wp)
      real(wp) :: bandlimit = 0
      logical :: is_thorough = .true.
      logical :: has_tolerance = .false.
      integer :: blank_searches = 0        !< how many have found only zeros
      real(wp) :: scale = 0                !< no more than about the L1 norm of f
      real(wp) :: noise = 0                !< the error that noise has already caused
      real(wp) :: tolerable = 0            !< an error that one more edge may leave
      real(real64) :: spare = 0            !< the evaluations that are left,
      real(real64) :: greatest_spare = 0   !< and those that measured waves may claim
   end type conditions

   type, public :: action
      type(conditions) :: given            !< its scale and its spare evaluations may be raised
      type(partial_sum) :: settled
      type(task), allocatable :: tasks(:)
      integer :: count = 0
      real(real64) :: cost = 0
      type(partial_sum) :: interim         !< if it has sums, what the tasks would improve on
      logical :: may_wait = .false.        !< the interim may stand if the tolerance is met
      logical :: has_edge = .false.
      real(wp) :: edge = 0
   end type action

contains

   !> The evaluations that rules for so many periods take.
   pure real(real64) function cost_of(a, periods, s) result(cost)
      type(action), intent(in) :: a
      real(real64), intent(in) :: periods
      type(subinterval), intent(in), optional :: s
      real(real64) :: parts

      parts = parts_for(periods, a%given%top_order)
      cost = parts*most_nodes(order_for(periods/parts))
      if (present(s) .and. a%given%is_thorough) cost = cost + sum(probe_count(s, [1, 2], 0))
   end function cost_of

   !> A few more than are needed may fill their order better.
   pure real(real64) function parts_for(periods, top) result(parts)
      real(real64), intent(in) :: periods
      integer, intent(in) :: top
      integer, parameter :: tries = 3
      real(real64) :: fewest, costs(0:tries)
      integer :: more

      parts = 1
      if (periods <= capacity(top)) return
      fewest = aint(periods/capacity(top)) + 1
      costs = [((fewest + more)*most_nodes(order_for(periods/(fewest + more))), more=0, tries)]
      parts = fewest + (minloc(costs, 1) - 1)
   end function parts_for

   pure logical function can_afford(a, cost)
      type(action), intent(in) :: a
      real(real64), intent(in) :: cost

      can_afford = a%cost + cost <= a%given%spare
   end function can_afford

   !> Waves that were measured or promised raise the budget, if they can be afforded at all.
   pure subroutine allow_for(a, cost)
      type(action), intent(inout) :: a
      real(real64), intent(in) :: cost
      integer, parameter :: allowance = 4

      if (a%cost + cost > a%given%greatest_spare) return
      a%given%spare = max(a%given%spare, min(a%cost + allowance*cost, a%given%greatest_spare))
   end subroutine allow_for

   pure subroutine add_task(a, t, cost)
      type(action), intent(inout) :: a
      type(task), intent(in) :: t
      real(real64), intent(in) :: cost
      type(task), allocatable :: longer(:)

      if (.not. allocated(a%tasks)) allocate (a%tasks(1))
      if (a%count == size(a%tasks)) then
         allocate (longer(4*a%count))
         longer(:a%count) = a%tasks
         call move_alloc(longer, a%tasks)
      end if
      a%count = a%count + 1
      a%tasks(a%count) = t
      a%tasks(a%count)%cost = cost
      a%cost = a%cost + cost
   end subroutine add_task

   !> Rules for so many periods on s, which inherit all else from `like`.
   pure subroutine add_rules(a, like, s, periods)
      type(action), intent(inout) :: a
      type(task), intent(in) :: like
      type(subinterval), intent(in) :: s
      real(real64), intent(in) :: periods

      if (s%ends(2) <= s%ends(1)) return
      call add_task(a, like, cost_of(a, periods, s))
      associate (new => a%tasks(a%count))
         new%s = s
         if (new%stage /= by_single_rule) new%stage = by_rules
         new%parts = parts_for(periods, a%given%top_order)
         new%taken = 0
         new%order = order_for(periods/new%parts)
      end associate
   end subroutine add_rules

   !> A round of an edge search or a frequency estimate, if there is also enough left to give up.
   pure subroutine add_probe(a, t, is_added)
      type(action), intent(inout) :: a
      type(task), intent(in) :: t
      logical, intent(out) :: is_added
      real(real64) :: cost

      cost = merge(edge_steps + 1, frequency_nodes, t%stage == by_edge_search) + last_try_cost(t)
      is_added = can_afford(a, cost)
      if (is_added) call add_task(a, t, cost)
   end subroutine add_probe

   !> What a probe sets aside.
   pure real(real64) function last_try_cost(t) result(cost)
      type(task), intent(in) :: t

      cost = 0
      if (all(t%stage /= [by_edge_search, by_frequency])) return
      cost = most_nodes(t%order) + sum(probe_count(t%s, [1, 2], 0))
   end function last_try_cost

   !> An error that is lost in the rounding of the whole integral.
   pure real(wp) function negligible(a)
      type(action), intent(in) :: a

      negligible = a%given%roundoff*a%given%scale/2
   end function negligible

   pure real(real64) function hinted_periods(a, s) result(periods)
      type(action), intent(in) :: a
      type(subinterval), intent(in) :: s
      integer, parameter :: beyond_any_budget = 80

      if (a%given%bandlimit == 0) then
         periods = 0
      else if (exponent(a%given%bandlimit) + exponent(length(s)) > beyond_any_budget) then
         periods = 2.0_real64**beyond_any_budget
      else
         periods = real(a%given%bandlimit*length(s), real64)/(2*acos(-1.0_real64))
      end if
   end function hinted_periods

end module prolate_task_dp
