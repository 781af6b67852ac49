!> What becomes of a piece once its rules have their values.
!>
!> If they agree, it is done. If an open end is to blame, that gets an approach. Otherwise a zoom
!> finds out why, and probing.f90 goes on from there.
module prolate_judging_dp
   use prolate_agenda_dp, only: agenda, piece, add_probe, add_rules, by_zoom, can_afford, &
                                cost_of, credit, many_failures, may_leave, negligible, &
                                unresolved_errors
   use prolate_approaches_dp, only: approach_end
   use prolate_cutting_dp, only: cut_open, telling_periods
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_rule_estimate_dp, only: rule_estimate, are_usable, largest_usable, read_rules
   use prolate_roughness_dp, only: roughness, find_roughness, has_spike
   use prolate_rule_pairs_dp, only: rule_pair, capacity
   use prolate_shells_dp, only: border
   use prolate_subinterval_dp, only: is_short, length, middle
   use prolate_partial_sum_dp, only: blame, unbounded
   use prolate_troubles, only: trouble_blurred_end, trouble_none, trouble_not_finite, &
                               trouble_overflow, trouble_rough, trouble_too_fast
   use prolate_edge_detection_dp, only: edge_search_in
   implicit none
   private
   public :: after_rules

   !> Where the nodes of the two rules are in step, they err nearly alike on a faint kink. So its
   !> error may be this many times the null rules, or for small rules one in so many of their nodes.
   real(wp), parameter :: hiding = 48, hiding_nodes = 8
   !> On noise, or on waves that are too fast, the error is within so many times the null rules.
   real(wp), parameter :: random_errors = 16

contains

   !> `is_summed` says that the values went into a sum.
   pure subroutine after_rules(work, p, pair, x, values, is_summed)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      type(rule_pair), intent(in) :: pair
      real(wp), intent(in) :: x(:), values(:, :)
      logical, intent(out) :: is_summed
      real(wp) :: integral(size(values, 2)), doubt, bound, random
      type(rule_estimate) :: r
      type(blame) :: blamed
      logical :: is_refined
      integer :: n

      n = size(pair%inset)
      is_summed = are_usable(values, largest_usable(p%s))
      if (.not. is_summed) then
         call after_poles(work, p, n, x, values)
         return
      end if
      call read_rules(pair, p%s, x, values, work%roundoff, integral, r)
      doubt = unresolved_errors*(r%null + sum(r%hidden))
      bound = 2*r%rounding   ! a faint wave can hide in the rounding
      random = r%drift
      if (p%is_scout) then
         associate (peak => work%approaches(p%approach)%shells(p%shell)%peak)
            peak = max(peak, r%peak)
         end associate
      end if
      if (rules_agree(p, r)) then
         random = random + min(hiding, n/hiding_nodes)*r%null
      else if (p%is_scout) then
         call report_doubt(work, p, doubt, has_spike(values(:n, :)))
      else
         blamed = blame(p%trouble, middle(p%s))
         if (p%trouble == trouble_none) then
            call leave_or_refine(work, p, pair, x, values, r, doubt, is_refined, blamed)
            is_summed = .not. is_refined
            if (is_refined) return
         end if
         if (any(blamed%trouble == [trouble_none, trouble_blurred_end])) then
            blamed%error = doubt
            bound = bound + doubt
         else
            blamed%error = merge(hiding, random_errors, blamed%trouble == trouble_rough)*r%null
            random = random + blamed%error
         end if
      end if
      call credit(work, p%approach, p%shell, integral, r%norm, bound, random, blamed)
   end subroutine after_rules

   pure logical function rules_agree(p, r)
      type(piece), intent(in) :: p
      type(rule_estimate), intent(in) :: r
      !> Times what rounding explains. A scout's null rules have few nodes to average over.
      real(wp), parameter :: allowed = 1.25_wp, allowed_for_scouts = 4
      !> f may round worse than is usual. So each failure allows more, up to a point, unless the
      !> last refinement gained this much.
      integer, parameter :: more = 4, most_failures = 4
      real(wp), parameter :: gain = 16
      real(wp) :: allowance

      allowance = merge(allowed_for_scouts, allowed, p%is_scout)
      if (gain*r%null > p%failed%null) allowance = allowance*more**min(p%failures, most_failures)
      rules_agree = r%null <= allowance*(r%rounding + r%drift) &
                    .and. sum(r%hidden) <= r%rounding + r%drift
   end function rules_agree

   pure subroutine report_doubt(work, p, doubt, is_spike)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      real(wp), intent(in) :: doubt
      logical, intent(in) :: is_spike

      associate (scouted => work%approaches(p%approach)%shells(p%shell))
         scouted%is_resolved = .false.
         scouted%doubt = scouted%doubt + doubt
         scouted%has_spike = scouted%has_spike .or. is_spike
      end associate
   end subroutine report_doubt

   !> If it can be neither, `blamed` says why.
   pure subroutine leave_or_refine(work, p, pair, x, values, r, doubt, is_refined, blamed)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      type(rule_pair), intent(in) :: pair
      real(wp), intent(in) :: x(:), values(:, :), doubt
      type(rule_estimate), intent(in) :: r
      logical, intent(out) :: is_refined
      type(blame), intent(inout) :: blamed
      type(roughness) :: found
      type(piece) :: next
      logical :: is_left
      integer :: side

      is_refined = .false.
      if (p%approach == 0) work%scale = max(work%scale, r%sure_norm)
      if (.not. has_spike(values(:size(pair%inset), :))) then
         if (doubt <= negligible(work)) return
         if (p%failures >= many_failures) then
            call may_leave(work, doubt, is_left)
         else
            call may_leave(work, doubt, is_left, r%norm)
         end if
         if (is_left) return
      end if
      found = find_roughness(pair, p%s, x, values, r%sure_norm/length(p%s))
      side = end_to_blame(p, r, found)
      blamed%trouble = merge(trouble_too_fast, trouble_rough, found%is_wavy)
      if (side > 0) blamed = blame(trouble_blurred_end, p%s%ends(side))
      if (is_short(p%s, work%roundoff)) then
         blamed%trouble = trouble_blurred_end
      else if (capacity(p%order) < telling_periods) then
         is_refined = can_afford(work, cost_of(telling_periods, p%s))
         if (is_refined) call add_rules(work, p, p%s, telling_periods)
      else
         next = p
         next%failures = p%failures + 1
         next%failed = r
         if (side > 0) call approach_end(work, next, side, capacity(p%order), is_refined)
         if (is_refined) return
         next%stage = by_zoom
         next%zoom = edge_search_in(found%bracket, found%height)
         next%is_rough_at_point = found%is_at_point
         call add_probe(work, next, is_refined)
      end if
   end subroutine leave_or_refine

   !> 0 if there is none.
   pure integer function end_to_blame(p, r, found) result(side)
      type(piece), intent(in) :: p
      type(rule_estimate), intent(in) :: r
      type(roughness), intent(in) :: found
      logical :: counts

      side = maxloc(r%hidden, 1)
      if (found%is_wavy) then   ! beside waves that are not resolved, the scouts mean nothing
         counts = r%hidden(side) > r%rounding + r%drift &
                  .and. (p%is_sounded .or. p%failures > many_failures)
      else   ! they found more than the rules did, or the nodes are too smooth to have failed
         counts = r%hidden(side) > r%null .or. (r%hidden(side) > 0 &
                                                .and. r%null > found%height*length(p%s))
      end if
      if (.not. counts) side = 0
      if (side == 0) side = found%rough_end
   end function end_to_blame

   !> Some values are NaN, infinite or too large.
   pure subroutine after_poles(work, p, n, x, values)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      integer, intent(in) :: n
      real(wp), intent(in) :: x(:), values(:, :)
      !> A formula may fail beside an end, on up to one in so many of the nodes.
      integer, parameter :: end_share = 4
      logical :: is_bad(size(x)), is_stretch, is_done
      type(blame) :: blamed
      real(wp) :: area
      integer :: j, first, side

      is_bad = [(.not. are_usable(values(j:j, :), largest_usable(p%s)), j=1, size(x))]
      is_stretch = any(is_bad(2:n) .and. is_bad(:n - 1) .and. x(2:n) > x(:n - 1))
      first = maxloc(merge(1, 0, is_bad), 1)
      side = merge(1, 2, x(first) < middle(p%s))
      is_done = .false.
      if (p%is_scout) then   ! the other values still tell its size
         area = 0
         do j = 1, n
            if (.not. is_bad(j)) area = max(area, length(p%s)*maxval(abs(values(j, :))))
         end do
         call credit(work, p%approach, p%shell, size=area)
         call report_doubt(work, p, area, .true.)
         associate (a => work%approaches(p%approach))
            a%shells(p%shell)%peak = max(a%shells(p%shell)%peak, area/length(p%s))
            j = merge(1, n - n/end_share, border(a, p%shell - 1) == p%s%ends(1))
            a%shells(p%shell)%starts_well = .not. any(is_bad(j:j + n/end_share))
         end associate
      end if
      if (p%is_scout .and. .not. is_stretch) then
         is_done = .true.
      else if (p%s%is_open(side) .and. (first > n .or. is_bad(merge(1, n, side == 1))) &
               .and. .not. any(is_bad(n/end_share:n - n/end_share))) then
         call approach_end(work, p, side, capacity(p%order), is_done)
      else if (.not. (is_stretch .or. is_short(p%s, work%roundoff))) then
         call cut_open(work, p, x(first), is_done)
      end if
      if (is_done) return
      blamed = blame(trouble_overflow, x(first), unbounded, values(first, 1))
      if (.not. all(is_finite(values(first, :)))) blamed%trouble = trouble_not_finite
      if (p%approach > 0) work%approaches(p%approach)%shells(p%shell)%is_broken = .true.
      call credit(work, p%approach, p%shell, blamed=blamed)
   end subroutine after_poles

end module prolate_judging_dp
