!> What becomes of a subinterval, once it has its samples.
!>
!> If its rules agree, it is done. If an open end is to blame, that gets a tail. Otherwise an edge
!> search finds out why. A point where f is not smooth becomes an open end of two new subintervals.
!> Waves are measured, and get rules to match. Noise is left as it is, and anything else is halved.
module prolate_decision_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_edge_detection_dp, only: area_at_stake, bracket_of, edge_search_in, is_noise, &
                                        narrow
   use prolate_frequency_estimate_dp, only: cells, estimate_at_step, periods_to_hold, &
                                            quickening_side, read_clusters
   use prolate_kinds, only: wp => kind_dp
   use prolate_partial_sum_dp, only: blame, partial_sum, add_to, blame_for_value
   use prolate_roughness_dp, only: roughness, find_roughness, has_spike, jump_roughness
   use prolate_rule_estimate_dp, only: rule_estimate, are_usable, faint_error, hiding, &
                                       is_within_rounding, largest_usable, read_rules, unusable
   use prolate_rule_pairs_dp, only: rule_pair, capacity, least_order, most_nodes
   use prolate_subdivision_dp, only: add_runs, cut_open, cut_out, grade_towards, halve, &
                                     telling_periods, try_last
   use prolate_subinterval_dp, only: is_short, length, middle, ulp
   use prolate_tail_window_dp, only: panel_window_periods
   use prolate_task_dp, only: action, task, add_probe, add_rules, allow_for, by_edge_search, &
                              by_frequency, can_afford, cost_of, many_failures, negligible, &
                              unresolved_errors
   use prolate_troubles, only: trouble_blurred_end, trouble_noise, trouble_none, trouble_rough, &
                               trouble_too_fast
   implicit none
   private
   public :: after_rules, after_edge_search, after_frequency

   !> On noise, or on waves that are too fast, the error is within so many times the null rules.
   real(wp), parameter :: random_errors = 16
   !> A lone edge may cause an error of the null rules for every so many nodes.
   real(wp), parameter :: edge_nodes = 4
   !> A formula may fail beside an end, on up to one in so many of the nodes.
   integer, parameter :: end_share = 4

contains

   pure subroutine after_rules(t, pair, x, values, a)
      type(task), intent(in) :: t
      type(rule_pair), intent(in) :: pair
      real(wp), intent(in) :: x(:), values(:, :)
      type(action), intent(inout) :: a
      real(wp) :: integral(size(values, 2)), error, edge_error
      type(rule_estimate) :: r
      type(blame) :: blamed
      logical :: is_spike

      if (.not. are_usable(values, largest_usable(t%s))) then
         call after_poles(t, size(pair%inset), x, values, a)
         return
      end if
      call read_rules(pair, t%s, x, values, a%given%roundoff, integral, r)
      edge_error = size(pair%inset)/edge_nodes*r%null
      if (rules_agree(t, r)) then
         error = faint_error(pair, r)
         ! Rules that agree only by a wider allowance may have an edge under their waves.
         if (t%failures > 1 .and. .not. is_within_rounding(r, 1.0_wp)) error = edge_error
         call add_to(a%settled, integral, r%norm, 2*r%rounding, r%drift + error)
         return
      end if
      error = max(unresolved_errors*r%null, edge_error) + unresolved_errors*sum(r%hidden)
      blamed = blame(t%trouble, middle(t%s))
      is_spike = has_spike(values(:size(pair%inset), :))
      if (t%tail == 0) a%given%scale = max(a%given%scale, r%sure_norm)
      ! It is no more than the noise beside it, or it could hardly add to the noise elsewhere.
      if (random_errors*r%null < t%noise*r%norm .or. r%peak*length(t%s) < a%given%noise) then
         blamed%trouble = trouble_noise
      end if
      if (blamed%trouble == trouble_none .and. (is_spike .or. error > negligible(a))) then
         call refine(t, pair, x, values, r, a, blamed)
      end if
      if (a%count == 0) then
         call add_unresolved(a%settled, integral, r, error, blamed)
      else if (a%given%has_tolerance .and. t%tail == 0) then
         call offer_interim(t, integral, r, error, blamed, a)
         a%may_wait = a%may_wait .and. .not. is_spike
      end if
   end subroutine after_rules

   pure logical function rules_agree(t, r)
      type(task), intent(in) :: t
      type(rule_estimate), intent(in) :: r
      !> Times what rounding explains.
      real(wp), parameter :: allowed = 1.25_wp
      !> f may round worse than is usual. So each failure allows more, up to a point, unless the
      !> last refinement gained this much.
      integer, parameter :: more = 4, most_failures = 4
      real(wp), parameter :: gain = 16
      real(wp) :: allowance

      allowance = allowed
      if (gain*r%null > t%failed%null) allowance = allowance*more**min(t%failures, most_failures)
      rules_agree = is_within_rounding(r, allowance)
   end function rules_agree

   !> The errors of noise, of fast waves and of many jumps add at random.
   pure subroutine add_unresolved(total, integral, r, error, blamed)
      type(partial_sum), intent(inout) :: total
      real(wp), intent(in) :: integral(:), error
      type(rule_estimate), intent(in) :: r
      type(blame), value :: blamed

      if (any(blamed%trouble == [trouble_none, trouble_blurred_end])) then
         blamed%error = error
         call add_to(total, integral, r%norm, 2*r%rounding + error, r%drift, blamed)
      else
         blamed%error = merge(hiding, random_errors, blamed%trouble == trouble_rough)*r%null
         call add_to(total, integral, r%norm, 2*r%rounding, r%drift + blamed%error, blamed)
      end if
   end subroutine add_unresolved

   !> A faint sign in the first samples may be the foot of a peak. So in a thorough search, all of
   !> the subinterval is in doubt, and may wait only if it is little beside what lies elsewhere.
   pure subroutine offer_interim(t, integral, r, error, blamed, a)
      type(task), intent(in) :: t
      real(wp), intent(in) :: integral(:)
      type(rule_estimate), intent(in) :: r
      real(wp), value :: error
      type(blame), intent(in) :: blamed
      type(action), intent(inout) :: a
      integer, parameter :: little = 8

      a%may_wait = .not. a%given%is_thorough .or. t%failures >= many_failures
      if (.not. a%may_wait) then
         error = max(error, unresolved_errors*r%norm)
         a%may_wait = little*error < a%given%scale
      end if
      call add_to(a%interim, integral, r%norm, 2*r%rounding + error, r%drift, &
                  blame(blamed%trouble, blamed%place, error))
   end subroutine offer_interim

   !> `blamed` says what is wrong, in case nothing can be done.
   pure subroutine refine(t, pair, x, values, r, a, blamed)
      type(task), intent(in) :: t
      type(rule_pair), intent(in) :: pair
      real(wp), intent(in) :: x(:), values(:, :)
      type(rule_estimate), intent(in) :: r
      type(action), intent(inout) :: a
      type(blame), intent(inout) :: blamed
      type(roughness) :: found
      type(task) :: next
      real(real64) :: telling
      logical :: is_done
      integer :: side

      telling = telling_periods/merge(1, 3, a%given%is_thorough)   ! a costly f can risk a miss
      ! The smallest rules have too few nodes for differences.
      if (t%order > least_order) found = find_roughness(pair, t%s, x, values, &
                                                        r%sure_norm/length(t%s))
      side = end_to_blame(t, r, found)
      ! With no probes, the nodes may be too smooth to have failed, but for the one at an end.
      if (side == 0 .and. size(x) == size(pair%inset) .and. r%null > found%height*length(t%s) &
          .and. t%order > least_order) then
         side = maxloc([maxval(abs(values(1, :) - values(2, :))), &
                        maxval(abs(values(size(x), :) - values(size(x) - 1, :)))], 1, t%s%is_open)
      end if
      blamed%trouble = merge(trouble_too_fast, trouble_rough, found%is_wavy)
      if (side > 0) blamed = blame(trouble_blurred_end, t%s%ends(side))
      next = t
      next%failures = t%failures + 1
      next%failed = r
      is_done = .false.
      if (is_short(t%s, a%given%roundoff)) then
         blamed%trouble = trouble_blurred_end
      else if (capacity(t%order) < telling .and. (side == 0 .or. a%given%is_thorough)) then
         is_done = can_afford(a, cost_of(a, telling, t%s))
         if (is_done) call add_rules(a, t, t%s, telling)
      else
         if (side > 0) call grade_towards(a, next, side, capacity(t%order), is_done)
         if (is_done) return
         next%stage = by_edge_search
         next%edge = edge_search_in(found%bracket, found%height)
         next%is_rough_at_point = found%is_at_point
         call add_probe(a, next, is_done)
      end if
   end subroutine refine

   !> 0 if there is none.
   pure integer function end_to_blame(t, r, found) result(side)
      type(task), intent(in) :: t
      type(rule_estimate), intent(in) :: r
      type(roughness), intent(in) :: found
      logical :: counts

      side = maxloc(r%hidden, 1)
      if (found%is_wavy) then   ! beside waves that are not resolved, the probes mean nothing
         counts = r%hidden(side) > r%rounding + r%drift &
                  .and. (t%is_measured .or. t%failures > many_failures)
      else   ! they found more than the rules did, or the nodes are too smooth to have failed
         counts = r%hidden(side) > r%null .or. (r%hidden(side) > 0 &
                                                .and. r%null > found%height*length(t%s))
      end if
      if (.not. counts) side = 0
      if (side == 0) side = found%rough_end
   end function end_to_blame

   !> Some values are NaN, infinite or too large. The rules have the first n nodes.
   pure subroutine after_poles(t, n, x, values, a)
      type(task), intent(in) :: t
      integer, intent(in) :: n
      real(wp), intent(in) :: x(:), values(:, :)
      type(action), intent(inout) :: a
      logical :: is_bad(size(x)), is_stretch, is_done
      integer :: first, side

      call unusable(t%s, n, x, values, is_bad, first, is_stretch)
      side = merge(1, 2, x(first) < middle(t%s))
      is_done = .false.
      if (t%s%is_open(side) .and. (first > n .or. is_bad(merge(1, n, side == 1))) &
          .and. .not. any(is_bad(n/end_share:n - n/end_share))) then
         call grade_towards(a, t, side, capacity(t%order), is_done)
      else if (.not. (is_stretch .or. is_short(t%s, a%given%roundoff))) then
         call cut_open(a, t, x(first), is_done)
      end if
      if (.not. is_done) call add_to(a%settled, blamed=blame_for_value(x(first), values(first, :)))
   end subroutine after_poles

   pure subroutine after_edge_search(t, x, values, a)
      type(task), value :: t
      real(wp), intent(in) :: x(:), values(:, :)
      type(action), intent(inout) :: a
      !> On steps of height J, null rules of n nodes give about J/sqrt(n), and this many at most.
      real(wp), parameter :: deviations = 12
      !> Roughness that outlasts so many rounds is not that of waves.
      integer, parameter :: lasting_rounds = 4
      !> Waves are measured at a step this much finer than the last one that did not resolve f.
      integer, parameter :: finer = 8
      real(wp) :: jump
      logical :: explains, is_done

      call narrow(t%edge, x, values, t%failed%sure_norm/length(t%s), largest_usable(t%s), &
                  a%given%roundoff)
      associate (e => t%edge)
         explains = e%persists .and. t%failed%null*real(sqrt(most_nodes(t%order)), wp) &
                    <= deviations/jump_roughness*(e%height*length(t%s))
         if (.not. e%is_over) then
            is_done = .false.
            if (t%is_rough_at_point .and. t%tail == 0 &
                .and. area_at_stake(e) < a%given%tolerable/unresolved_errors) then
               call cut_out(a, t, bracket_of(e), is_done)
            end if
            if (.not. is_done) call add_probe(a, t, is_done)
         else if (explains .and. is_noise(e, t%failed%peak)) then
            call try_last(a, t, trouble_noise)
            return
         else if (explains .or. (t%is_rough_at_point .and. e%slow_rounds > 1)) then
            call cut_open(a, t, e%place, is_done)
            ! A jump is known only to its last place.
            jump = merge(min(e%height, e%first_height)/jump_roughness, 0.0_wp, e%persists)
            call add_to(a%settled, bound=2*jump*ulp(e%place, a%given%roundoff))
         else if (t%is_rough_at_point .or. e%wave_step == 0) then
            call halve(a, t, is_done)
         else
            t%stage = by_frequency
            t%frequency = estimate_at_step(e%wave_step/finer, t%s)
            call add_probe(a, t, is_done)
         end if
         if (is_done) return
         call try_last(a, t, merge(trouble_rough, trouble_too_fast, t%is_rough_at_point &
                                   .or. (e%slow_rounds > lasting_rounds .and. e%wave_step == 0)))
      end associate
   end subroutine after_edge_search

   pure subroutine after_frequency(t, x, values, a)
      type(task), value :: t
      real(wp), intent(in) :: x(:), values(:, :)
      type(action), intent(inout) :: a
      logical :: is_done
      integer :: side

      call read_clusters(t%frequency, t%s, x, values, a%given%roundoff)
      if (t%frequency%is_over) then
         is_done = .false.
         side = quickening_side(t%frequency, t%s)
         if (side > 0) call grade_towards(a, t, side, capacity(t%order), is_done)
         if (.not. is_done) call match_waves(t, a, is_done)
      else
         call add_probe(a, t, is_done)
      end if
      if (.not. is_done) call try_last(a, t, trouble_too_fast)
   end subroutine after_frequency

   pure subroutine match_waves(t, a, is_done)
      type(task), value :: t
      type(action), intent(inout) :: a
      logical, intent(out) :: is_done
      real(real64) :: periods(cells), least

      periods = periods_to_hold(t%frequency)
      least = capacity(t%order)*merge(2, 1, t%is_measured)
      if (t%panel_length > 0) then
         periods = periods + panel_window_periods*real(length(t%s)/t%panel_length, real64)
      end if
      if (maxval(periods) <= least) then
         call halve(a, t, is_done)
      else
         periods = max(periods, least)
         if (t%failures == 1 .and. .not. (t%is_measured .or. any(t%frequency%is_coarse)) &
             .and. t%tail == 0) call allow_for(a, cost_of(a, sum(periods)/cells, t%s))
         t%is_measured = .true.
         call add_runs(a, t, periods, is_done)
      end if
   end subroutine match_waves

end module prolate_decision_dp
