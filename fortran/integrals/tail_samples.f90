!> Placing and reading the samples that a tail asks for, and entering sums in its panels.
module prolate_tail_samples_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_dyadic_panels_dp, only: panel, border, end_of
   use prolate_envelope_dp, only: burst_nodes, envelope_nodes, mean_nodes, place_at_whole_periods, &
                                  place_bursts, place_for_means
   use prolate_frequency_estimate_dp, only: cells, periods_to_hold, read_clusters
   use prolate_kinds, only: wp => kind_dp
   use prolate_last_places_dp, only: last_distances, last_nodes, sum_last_places
   use prolate_partial_sum_dp, only: partial_sum, add_sum, add_to, blame_for_value, empty_sum, &
                                     has_no_value
   use prolate_roughness_dp, only: has_spike
   use prolate_rule_estimate_dp, only: rule_estimate, are_usable, disagreement, faint_error, &
                                       is_within_rounding, largest_usable, read_rules, unusable
   use prolate_rule_pairs_dp, only: rule_pair
   use prolate_scale_scan_dp, only: scan_masses
   use prolate_single_wave_dp, only: after_bursts, after_envelope, law_through, mean_distances
   use prolate_status, only: success
   use prolate_subdivision_dp, only: add_runs, try_last
   use prolate_subinterval_dp, only: subinterval, length, ulp
   use prolate_tail_evidence_dp, only: is_followed
   use prolate_tail_limits_dp, only: limit, sum_of
   use prolate_tail_state_dp, only: tail
   use prolate_tail_verdict_dp, only: close_with
   use prolate_tail_window_dp, only: window, panel_window_periods, window_values
   use prolate_task_dp, only: action, task, add_probe, add_task, as_evidence, by_bursts, &
                              by_envelope, by_last_places, by_scan, by_single_rule, for_decision, &
                              to_follow, to_open_tail, to_refine, unresolved_errors
   use prolate_troubles, only: trouble_noise, trouble_too_fast
   implicit none
   private
   public :: place_for_tail, read_for_tail, read_rules_for_tail, enter_sum, add_windowed
   public :: restart_panel

contains

   pure subroutine place_for_tail(t, asked, roundoff, x, n)
      type(tail), intent(in) :: t
      type(task), intent(in) :: asked
      real(wp), intent(in) :: roundoff
      real(wp), intent(inout), contiguous :: x(:)
      integer, intent(out) :: n

      select case (asked%stage)
      case (by_scan)
         n = size(t%distances)
         x(:n) = t%anchor + sign(t%distances, t%start)
      case (by_last_places)
         n = last_nodes
         x(:n) = t%anchor + sign(last_distances(length(asked%s), ulp(t%anchor, roundoff)), t%start)
      case (by_bursts)
         n = burst_nodes
         call place_bursts(asked%s, t%known%periods, roundoff, x)
      case default
         n = envelope_nodes + mean_nodes
         call place_at_whole_periods(asked%s, t%known%periods, x)
         call place_for_means(asked%s, t%known%periods, &
                              t%anchor + sign(mean_distances(t, asked%panel), t%start), &
                              x(envelope_nodes + 1:))
      end select
   end subroutine place_for_tail

   !> Any samples but those of rules.
   pure subroutine read_for_tail(t, asked, x, values, a)
      type(tail), intent(inout) :: t
      type(task), intent(in) :: asked
      real(wp), intent(in) :: x(:), values(:, :)
      type(action), intent(inout) :: a

      select case (asked%stage)
      case (by_scan)
         t%masses = scan_masses(t%distances, values)
      case (by_last_places)
         call after_last_places(t, asked%s, x, values)
      case (by_bursts)
         call after_bursts(t, asked, x, values)
      case (by_envelope)
         call after_envelope(t, asked, x, values, a%given%roundoff)
      case default
         call after_panel_frequency(t, asked, x, values, a)
      end select
   end subroutine read_for_tail

   pure subroutine after_last_places(t, s, x, values)
      type(tail), intent(inout) :: t
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: x(:), values(:, :)
      real(wp) :: integral(size(values, 2)), error
      logical :: is_level

      if (.not. are_usable(values, largest_usable(s))) return
      call sum_last_places(abs(x - t%anchor), values, integral, error, is_level)
      if (is_level) t%last_places = limit(integral, error, .true.)
   end subroutine after_last_places

   !> Pilot rules, or a single rule, whose values stand in for those of its partner.
   pure subroutine read_rules_for_tail(t, asked, pair, x, values, roundoff)
      type(tail), intent(inout) :: t
      type(task), intent(in) :: asked
      type(rule_pair), intent(in) :: pair
      real(wp), intent(in) :: x(:), values(:, :), roundoff
      !> Times what rounding explains. These null rules have few nodes to average over.
      real(wp), parameter :: allowed = 4
      real(wp) :: integral(size(values, 2))
      type(rule_estimate) :: r

      associate (p => t%panels(asked%panel))
         if (.not. are_usable(values, largest_usable(asked%s))) then
            if (asked%stage == by_single_rule) deallocate (p%windowed)
            if (asked%stage /= by_single_rule) call after_poles(t, asked, x, values, roundoff)
            return
         end if
         call read_rules(pair, asked%s, x, values, roundoff, integral, r)
         call add_to(p%plain, integral, r%norm, 2*r%rounding, r%drift)
         if (asked%stage == by_single_rule) return
         p%peak = max(p%peak, r%peak)
         if (is_within_rounding(r, allowed)) then
            call add_to(p%plain, random=faint_error(pair, r))
         else
            p%is_resolved = .false.
            p%pilot_error = p%pilot_error + unresolved_errors*r%null
            p%has_spike = p%has_spike .or. has_spike(values)
         end if
      end associate
   end subroutine read_rules_for_tail

   !> The values that are usable still tell the panel's size.
   pure subroutine after_poles(t, pilot, x, values, roundoff)
      type(tail), intent(inout) :: t
      type(task), intent(in) :: pilot
      real(wp), intent(in) :: x(:), values(:, :), roundoff
      logical :: is_bad(size(x)), is_stretch
      real(wp) :: sizes(size(x)), peak
      integer :: j, n, first

      n = size(x)
      call unusable(pilot%s, n, x, values, is_bad, first, is_stretch)
      sizes = 0
      do j = 1, n
         if (.not. is_bad(j)) sizes(j) = maxval(abs(values(j, :)))
      end do
      peak = maxval(sizes)
      associate (p => t%panels(pilot%panel))
         call add_to(p%plain, norm=peak*length(pilot%s))
         p%is_resolved = .false.
         p%pilot_error = p%pilot_error + peak*length(pilot%s)
         p%has_spike = .true.
         p%peak = max(p%peak, peak)
         j = merge(1, n - 1, border(t, pilot%panel - 1) == pilot%s%ends(1))
         p%starts_well = .not. any(is_bad(j:j + 1))
         if (.not. is_stretch) return
         ! The stretch may reach to the outer border, from where f has died away.
         j = merge(first - 1, findloc(is_bad, .true., 1, back=.true.) + 1, j == 1)
         if (p%starts_well .and. count(is_bad) == n - merge(j, n + 1 - j, j < first) &
             .and. t%is_infinite) then
            ! A denominator that overflows first makes zeros too, but not by way of tiny values.
            if (any(sizes > 0 .and. sizes < roundoff*peak) .and. sizes(j) < roundoff*peak) then
               p%dies_at = x(j)
            end if
            if (p%dies_at /= 0) return
         end if
         p%is_broken = .true.
         call add_to(p%plain, blamed=blame_for_value(x(first), values(first, :)))
      end associate
   end subroutine after_poles

   !> Give a panel the rules that its waves need, unless they were only to be surveyed.
   pure subroutine after_panel_frequency(t, probe, x, values, a)
      type(tail), intent(inout) :: t
      type(task), value :: probe
      real(wp), intent(in) :: x(:), values(:, :)
      type(action), intent(inout) :: a
      real(wp), parameter :: outer_cells(2) = [0.5_wp, cells - 0.5_wp]/cells
      real(real64) :: periods(cells)
      logical :: is_done

      call read_clusters(probe%frequency, probe%s, x, values, a%given%roundoff)
      is_done = .false.
      if (.not. probe%frequency%is_over) call add_probe(a, probe, is_done)
      if (is_done) return
      periods = merge(0.0_real64, probe%frequency%periods, probe%frequency%is_coarse)
      t%panels(probe%panel)%periods = typical(periods)
      if (probe%purpose == as_evidence) return
      if (probe%purpose == to_follow .and. .not. is_followed(t, probe%panel)) return
      if (probe%purpose == to_refine) call start_afresh_if_explosive(t, periods, a)
      if (t%is_closed) return
      t%known%law = law_through(t, probe%s, probe%s%ends(1) + length(probe%s)*outer_cells, &
                                real(periods([1, cells]), wp))
      call add_panel_rules(t, probe, periods_to_hold(probe%frequency), a)
   end subroutine after_panel_frequency

   !> For so many periods in each cell of the panel, and for the window.
   pure subroutine add_panel_rules(t, like, periods, a)
      type(tail), intent(inout) :: t
      type(task), value :: like
      real(real64), intent(in) :: periods(:)
      type(action), intent(inout) :: a
      logical :: is_checked, is_done

      is_checked = like%purpose /= to_follow
      if (is_checked) like%purpose = for_decision
      if (.not. is_checked) like%stage = by_single_rule
      like%is_measured = .true.
      call add_runs(a, like, max(periods + panel_window_periods, &
                                 t%panels(like%panel)%pilot_periods), is_done)
      if (is_checked) then
         if (.not. is_done) call try_last(a, like, trouble_too_fast)
      else
         t%known%needs_pairs = .not. is_done
         if (.not. is_done) return
         t%known%followed = like%panel
      end if
      call restart_panel(t%panels(like%panel), is_checked, a)
   end subroutine add_panel_rules

   !> The mean of the cells in which a wave was found.
   pure real(real64) function typical(periods)
      real(real64), intent(in) :: periods(:)

      typical = sum(periods)/max(count(periods > 0), size(periods)/2)
   end function typical

   !> Forget its sums, for those of better rules.
   pure subroutine restart_panel(p, is_checked, a)
      type(panel), intent(inout) :: p
      logical, intent(in) :: is_checked
      type(action), intent(in) :: a

      p = panel(peak=p%peak, periods=p%periods, pilot_periods=p%pilot_periods, &
                dies_at=p%dies_at, is_resolved=is_checked, &
                pilot_error=merge(0.0_wp, p%pilot_error, is_checked))
      call empty_sum(p%plain, a%given%components)
      allocate (p%windowed(2, a%given%components), source=0.0_wp)
   end subroutine restart_panel

   !> Waves like sin(exp(x)) quicken so much within an octave that the next panel would be out of
   !> reach. A tail from this panel's start has panels in which they do not.
   pure subroutine start_afresh_if_explosive(t, periods, a)
      type(tail), intent(inout) :: t
      real(real64), intent(in) :: periods(cells)
      type(action), intent(inout) :: a
      !> A phase like x**5 quickens less than this.
      real(real64), parameter :: explosive = 20, many_periods = 300
      type(subinterval) :: rest
      integer :: outer

      outer = merge(2, 1, t%start > 0)
      associate (ends => periods([1, cells]), middle => maxval(periods(cells/2:cells/2 + 1)))
         ! One cell may lie in the null of a beat.
         if (ends(outer) <= max(explosive*ends(3 - outer), 2*middle, many_periods)) return
      end associate
      if (.not. t%is_infinite) return
      rest%ends = border(t, t%finished)
      rest%ends(outer) = end_of(t)
      call close_with(t, sum_of(t%panels(:t%finished), a%given%components, 0.0_wp), a)
      call add_task(a, task(rest, to_open_tail, side=outer), 0.0_real64)
   end subroutine start_afresh_if_explosive

   !> From a subinterval of panel k, or from a tail within it, which has no windowed sums.
   pure subroutine enter_sum(t, k, part, has_edge, is_from_tail)
      type(tail), intent(inout) :: t
      integer, intent(in) :: k
      type(partial_sum), intent(in) :: part
      logical, intent(in) :: has_edge, is_from_tail

      associate (p => t%panels(k))
         call add_sum(p%plain, part)
         ! The steps of rounding are no change of law.
         if (has_edge .and. t%panels(max(1, k - 1))%noise == 0) p%edges = p%edges + 1
         if (has_no_value(part%blamed) .and. .not. is_from_tail) p%is_broken = .true.
         if (part%blamed%trouble == trouble_noise .and. part%blamed%error < part%norm) then
            p%noise = max(p%noise, part%blamed%error/part%norm)
         end if
         if (is_from_tail .and. allocated(p%windowed)) deallocate (p%windowed)
      end associate
   end subroutine enter_sum

   !> A panel has two windows, one over each half octave, since every term that an extrapolation can
   !> have without going further out saves half of the work. x are the nodes of the rules.
   subroutine add_windowed(t, asked, pair, x, values, w, status)
      type(tail), intent(inout) :: t
      type(task), intent(in) :: asked
      type(rule_pair), intent(in) :: pair
      real(wp), intent(in) :: x(:), values(:, :)
      type(window), intent(inout) :: w
      integer, intent(out) :: status
      real(wp) :: u(size(x)), fall(size(x)), weighted(size(x)), borders(0:2), error
      logical :: is_first(size(x))
      integer :: half, c

      status = success
      associate (p => t%panels(asked%panel), width => length(asked%s))
         if (.not. allocated(p%windowed)) return
         borders(::2) = [border(t, asked%panel - 1), border(t, asked%panel)] - t%anchor
         borders(1) = borders(0)*sqrt(merge(2.0_wp, 0.5_wp, t%is_infinite))
         u = (x - t%anchor - borders(1))/(borders(1) - borders(0))
         is_first = u < 0
         u = merge(2*u + 1, 2*(x - t%anchor - borders(1))/(borders(2) - borders(1)) - 1, is_first)
         call window_values(w, u, fall, status)
         if (status /= success) return
         error = 0
         do c = 1, size(values, 2)
            do half = 1, 2
               weighted = values(:, c)*merge(fall, real(half - 1, wp), is_first .eqv. half == 1)
               p%windowed(half, c) = p%windowed(half, c) + width*dot_product(pair%weight, weighted)
               error = max(error, width*disagreement(pair, weighted))
            end do
         end do
         p%window_error = p%window_error + error
      end associate
   end subroutine add_windowed

end module prolate_tail_samples_dp
