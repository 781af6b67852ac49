!> The driver of one integral. It owns the queue, the budget and the one test of the tolerance.
!>
!> Samples go to decision.f90 or to a tail, and an action comes back: a sum, or more tasks. With a
!> tolerance, an action that offers an interim sum is held back until the queue is empty. Then the
!> search ends if the total error is small enough, and else the worst are carried out. Which those
!> are does not depend on the tolerance, so a looser one can only end the search sooner.
module prolate_search_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_decision_dp, only: after_edge_search, after_frequency, after_rules
   use prolate_edge_detection_dp, only: edge_steps
   use prolate_first_mesh_dp, only: cover_interval
   use prolate_frequency_estimate_dp, only: frequency_nodes, place_clusters
   use prolate_integral_request_dp, only: integral_request, integral_report, breaks_of, &
                                          budgets_of, has_tolerance, judge_result, sorted, &
                                          tolerance_of
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_partial_sum_dp, only: partial_sum, add_sum, empty_sum, error_of, has_no_value, &
                                     is_fatal, value_of
   use prolate_rule_estimate_dp, only: are_usable, largest_usable, place_nodes
   use prolate_rule_pairs_dp, only: rule_pair, least_order, make_pair, single_rule, top_order, &
                                    top_order_for
   use prolate_search_state_dp, only: held_action, search, conditions_now, hold_or_queue, &
                                      queue_tasks, take_action, take_tail_action
   use prolate_status, only: success
   use prolate_subinterval_dp, only: equal_steps, inner_ends
   use prolate_tail_dp, only: advance_tail
   use prolate_tail_pilots_dp, only: add_first_pilots, add_stub
   use prolate_tail_samples_dp, only: add_windowed, place_for_tail, read_for_tail, &
                                      read_rules_for_tail
   use prolate_tail_window_dp, only: window
   use prolate_task_dp, only: action, conditions, task, by_edge_search, by_frequency, by_rules, &
                              by_single_rule, for_decision, last_try_cost
   use prolate_task_queue_dp, only: clear, is_empty, pop
   implicit none
   private
   public :: start_search, has_tasks, take_task, read_task, advance_search, search_result
   public :: planned_evaluations, edges_of

   !> No task has more nodes.
   integer, parameter, public :: most_task_nodes = 2**12

   !> What all searches share. Each part is made when it is first needed.
   type, public :: rule_cache
      type(rule_pair) :: pairs(least_order:top_order), singles(0:top_order)
      type(window) :: window
   end type rule_cache

contains

   pure subroutine start_search(s, request, ends)
      type(search), intent(inout) :: s
      type(integral_request), intent(in) :: request
      real(wp), intent(in) :: ends(2)

      s%ends = ends
      s%given = conditions(request%components, top_order_for(request%components), &
                           request%machine_epsilon, request%bandlimit, request%is_thorough, &
                           has_tolerance(request))
      call budgets_of(request, s%budget, s%greatest_budget)
      s%done = 0
      s%planned = 0
      s%tolerance = 0
      call cover(s, request)
      call advance_search(s, request)
   end subroutine start_search

   pure subroutine cover(s, request)
      type(search), intent(inout) :: s
      type(integral_request), intent(in) :: request
      type(action) :: a

      call empty_sum(s%total, request%components)
      call clear(s%queue)
      if (allocated(s%tails)) deallocate (s%tails)
      s%held_count = 0
      s%edge_count = 0
      a%given = conditions_now(s)
      call cover_interval(breaks_of(request, s%ends), a, s%ignores_bandlimit)
      call take_action(s, a, 0, 0)
   end subroutine cover

   pure logical function has_tasks(s)
      type(search), intent(in) :: s

      has_tasks = .not. (is_empty(s%queue) .or. has_no_value(s%total%blamed))
   end function has_tasks

   !> The next task, which wants f at x(:n).
   subroutine take_task(s, rules, t, x, n, status)
      type(search), intent(inout) :: s
      type(rule_cache), intent(inout) :: rules
      type(task), intent(inout) :: t
      real(wp), intent(inout), contiguous :: x(:)
      integer, intent(out) :: n, status

      status = success
      n = 0
      call pop(s%queue, t)
      select case (t%stage)
      case (by_rules, by_single_rule)
         if (.not. allocated(rules%pairs(t%order)%null)) then
            call make_pair(t%order, rules%pairs(t%order), status)
            if (status /= success) return
         end if
         if (t%stage == by_rules) then
            call place_nodes(rules%pairs(t%order), t%s, s%given%roundoff, s%given%is_thorough, x, n)
         else
            if (.not. allocated(rules%singles(t%order)%null)) then
               rules%singles(t%order) = single_rule(rules%pairs(t%order))
            end if
            call place_nodes(rules%singles(t%order), t%s, s%given%roundoff, .false., x, n)
         end if
      case (by_edge_search)
         n = edge_steps + 1
         call equal_steps(t%edge%first, t%edge%step, inner_ends(t%s, s%given%roundoff), &
                          s%given%roundoff, x(:n))
      case (by_frequency)
         n = frequency_nodes
         call place_clusters(t%frequency, t%s, s%given%roundoff, x(:n))
      case default
         call place_for_tail(s%tails(t%tail)%tail, t, s%given%roundoff, x, n)
      end select
   end subroutine take_task

   subroutine read_task(s, rules, t, x, values, status)
      type(search), intent(inout) :: s
      type(rule_cache), intent(inout) :: rules
      type(task), intent(in) :: t
      real(wp), intent(in) :: x(:), values(:, :)
      integer, intent(out) :: status
      type(action) :: a

      status = success
      s%done = s%done + size(x)
      s%planned = s%planned - last_try_cost(t)
      a%given = conditions_now(s)
      if (t%tail > 0) s%tails(t%tail)%pending = s%tails(t%tail)%pending - 1
      if (t%stage == by_rules) then
         call read_rules_of(rules%pairs(t%order))
      else if (t%stage == by_single_rule) then
         call read_rules_of(rules%singles(t%order))
      else if (t%purpose /= for_decision) then
         call read_for_tail(s%tails(t%tail)%tail, t, x, values, a)
      else if (t%stage == by_edge_search) then
         call after_edge_search(t, x, values, a)
      else
         call after_frequency(t, x, values, a)
      end if
      if (t%purpose == for_decision) call take_action(s, a, t%tail, t%panel)
      if (t%purpose /= for_decision) call take_tail_action(s, a, t%tail)

   contains

      subroutine read_rules_of(pair)
         type(rule_pair), intent(in) :: pair
         integer :: n

         if (t%purpose == for_decision) then
            call after_rules(t, pair, x, values, a)
            if (t%tail == 0 .or. .not. allocated(a%settled%sums)) return
         else
            call read_rules_for_tail(s%tails(t%tail)%tail, t, pair, x, values, s%given%roundoff)
            if (t%stage /= by_single_rule .or. .not. are_usable(values, largest_usable(t%s))) return
         end if
         n = size(pair%inset)
         call add_windowed(s%tails(t%tail)%tail, t, pair, x(:n), values(:n, :), rules%window, &
                           status)
      end subroutine read_rules_of

   end subroutine read_task

   !> Call this once the tasks that were taken have all been read.
   pure subroutine advance_search(s, request)
      type(search), intent(inout) :: s
      type(integral_request), intent(in) :: request
      logical :: is_over

      if (has_wrong_unit(s)) then
         s%given%is_thorough = .true.
         s%planned = s%done
         call cover(s, request)
      end if
      is_over = .false.
      do while (.not. is_over)   ! each turn ends the search, or lets go of a held action
         if (allocated(s%tails)) call advance_tails(s)
         if (.not. is_empty(s%queue)) return
         if (s%held_count > 0) then
            call test_tolerance(s, request, is_over)
         else
            is_over = .not. looks_again(s)
            if (is_over) return
            s%given%blank_searches = s%given%blank_searches + 1
            s%given%scale = 0
            call cover(s, request)
         end if
      end do
   end subroutine advance_search

   !> A search that is not thorough starts its way to infinity at 1. If f has no value there, or
   !> the first panel or the whole is dear, it is cheaper to find the scale of f.
   pure logical function has_wrong_unit(s)
      type(search), intent(in) :: s
      real(real64), parameter :: dear = 2**13, dear_in_all = 2**17
      integer :: i

      has_wrong_unit = .false.
      if (s%given%is_thorough .or. all(is_finite(s%ends)) .or. .not. allocated(s%tails)) return
      has_wrong_unit = s%planned > dear_in_all
      do i = 1, size(s%tails)
         if (.not. allocated(s%tails(i)%tail)) cycle
         associate (t => s%tails(i)%tail)
            if (.not. t%is_infinite .or. t%finished > 0 .or. size(t%panels) == 0) cycle
            if (s%planned > dear .or. t%panels(1)%is_broken) has_wrong_unit = .true.
         end associate
      end do
   end function has_wrong_unit

   !> All that wait for nothing. To close one may complete a panel of another.
   pure subroutine advance_tails(s)
      type(search), intent(inout) :: s
      logical :: is_idle
      integer :: i

      is_idle = .false.
      do while (.not. is_idle)   ! each step closes a tail, or gives it its stub or some tasks
         is_idle = .true.
         do i = 1, size(s%tails)
            if (.not. allocated(s%tails(i)%tail) .or. s%tails(i)%pending > 0) cycle
            call step_tail(s, i)
            is_idle = .false.
         end do
      end do
   end subroutine advance_tails

   pure subroutine step_tail(s, i)
      type(search), intent(inout) :: s
      integer, intent(in) :: i
      type(action) :: a

      a%given = conditions_now(s)
      if (size(s%tails(i)%tail%panels) == 0) then
         call add_first_pilots(s%tails(i)%tail, a)
      else if (s%tails(i)%tail%lacks_stub) then
         call add_stub(s%tails(i)%tail, a)
         call take_action(s, a, 0, 0)
         return
      else
         call advance_tail(s%tails(i)%tail, s%given%has_tolerance .and. s%tails(i)%owner == 0, a)
      end if
      call take_tail_action(s, a, i)
   end subroutine step_tail

   !> End the search with the interim sums, or carry out the actions that matter most.
   pure subroutine test_tolerance(s, request, is_met)
      type(search), intent(inout) :: s
      type(integral_request), intent(in) :: request
      logical, intent(out) :: is_met
      !> Errors within this factor of the largest are refined together, to save calls of f.
      real(wp), parameter :: alike = 16
      type(partial_sum) :: total
      type(held_action), allocatable :: held(:)
      real(wp) :: worst
      integer :: i, count

      total = s%total
      worst = 0
      is_met = .true.
      do i = 1, s%held_count
         call add_sum(total, s%held(i)%action%interim)
         worst = max(worst, error_of(s%held(i)%action%interim))
         is_met = is_met .and. s%held(i)%action%may_wait
      end do
      if (.not. is_met) worst = huge(worst)
      s%tolerance = tolerance_of(request, value_of(total), total%norm)
      is_met = is_met .and. error_of(total) <= s%tolerance .and. .not. is_blank(s, total)
      count = s%held_count
      s%held_count = 0
      if (is_met) then
         s%total = total
         return
      end if
      call move_alloc(s%held, held)
      do i = 1, count
         associate (a => held(i)%action, holder => held(i)%tail)
            if (holder > 0) s%tails(holder)%pending = s%tails(holder)%pending - 1
            if (a%may_wait .and. error_of(a%interim) < worst/alike) then
               a%given%spare = 0
               a%has_edge = .false.
               call hold_or_queue(s, a, holder, holder)
            else if (s%planned + a%cost <= s%budget) then
               call queue_tasks(s, a)
            else
               call add_sum(s%total, a%interim)
               if (holder > 0) deallocate (s%tails(holder)%tail)
            end if
         end associate
      end do
   end subroutine test_tolerance

   !> Only zeros were found. The foot of a peak that is lost in underflow is as good as 0.
   pure logical function is_blank(s, total)
      type(search), intent(in) :: s
      type(partial_sum), intent(in) :: total

      is_blank = s%given%is_thorough .and. total%norm <= error_of(total) &
                 .and. error_of(total) < sqrt(tiny(total%norm)) .and. .not. is_fatal(total%blamed)
   end function is_blank

   !> Each search for what is not 0 is four times as close, until they have taken their share of the
   !> budget. An infinite interval has more places to hide in.
   pure logical function looks_again(s)
      type(search), intent(in) :: s
      real(real64), parameter :: finite_share = 1/32.0_real64, infinite_share = 1/3.0_real64

      looks_again = is_blank(s, s%total) .and. s%ends(1) /= s%ends(2) .and. s%planned <= s%budget &
                    *merge(finite_share, infinite_share, &
                           s%given%blank_searches > 0 .and. all(is_finite(s%ends)))
   end function looks_again

   pure subroutine search_result(s, request, value, report)
      type(search), intent(in) :: s
      type(integral_request), intent(in) :: request
      real(wp), intent(out) :: value(:)
      type(integral_report), intent(out) :: report

      call judge_result(request, s%total, s%ignores_bandlimit, value, report)
      if (s%ends(2) < s%ends(1)) value = -value
   end subroutine search_result

   pure real(real64) function planned_evaluations(s)
      type(search), intent(in) :: s

      planned_evaluations = s%planned - s%done
   end function planned_evaluations

   pure function edges_of(s) result(edges)
      type(search), intent(in) :: s
      real(wp), allocatable :: edges(:)

      allocate (edges(0))
      if (s%edge_count == 0) return
      edges = sorted(s%edges(:s%edge_count))
      edges = pack(edges, [.true., edges(2:) > edges(:size(edges) - 1)])
   end function edges_of

end module prolate_search_dp
