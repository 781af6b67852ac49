!> Taking a tail towards its end: which panel to finish next, and when to stop.
module prolate_tail_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_dyadic_panels_dp, only: panel, border, fewest_panels, least_periods, panel_at, &
                                       panel_interval, panels_that_fit
   use prolate_frequency_estimate_dp, only: estimate_for_periods
   use prolate_kinds, only: wp => kind_dp
   use prolate_partial_sum_dp, only: blame, error_of, unbounded
   use prolate_scale_scan_dp, only: scan_octaves
   use prolate_subinterval_dp, only: length
   use prolate_tail_evidence_dp, only: is_borne_out, needs_panels, seek_evidence, survey, &
                                       surveyed_from
   use prolate_tail_limits_dp, only: limit, bounded_by_norms, keeps_shrinking, norms_shrink, &
                                     limit_without_waves, mean_diverges, sum_of, windowed_limit
   use prolate_tail_noise_dp, only: averaging_periods, follows_noise, is_all_noise, &
                                    is_lost_in_noise
   use prolate_tail_pilots_dp, only: add_pilots, inward_octaves, octaves_above, panels_needed, &
                                     unseen_error
   use prolate_tail_samples_dp, only: restart_panel
   use prolate_tail_state_dp, only: tail, usable_panels
   use prolate_tail_verdict_dp, only: at_broken_panel, at_budget, at_divergence, at_last_panel, &
                                      at_noise, close_short, close_with, total_of
   use prolate_tail_window_dp, only: panel_window_periods
   use prolate_task_dp, only: action, task, add_probe, add_rules, allow_for, by_frequency, &
                              can_afford, cost_of, negligible, to_refine, unresolved_errors
   use prolate_troubles, only: trouble_rough, trouble_too_fast
   use prolate_wave_trend_dp, only: trend, far_growth, periods_ahead, periods_on, swing_gain, &
                                    trend_of
   implicit none
   private
   public :: advance_tail

contains

   !> It has all the samples that it asked for. The action closes it, or gives it more tasks. If it
   !> `may_wait`, the action offers what the tail is worth so far.
   pure subroutine advance_tail(t, may_wait, a)
      type(tail), intent(inout) :: t
      logical, intent(in) :: may_wait
      type(action), intent(inout) :: a
      integer :: k, reason

      ! No panel is worth finishing while the scan shows more beyond them all.
      if (a%given%is_thorough .and. .not. t%is_infinite .and. size(t%panels) < inward_octaves) then
         if (unseen_error(t, a) > sum(t%panels%plain%norm)) call add_pilots(t, inward_octaves, a)
         if (a%count > 0) return
      end if
      do k = t%finished + 1, size(t%panels)
         reason = obstacle(t, k)
         if (reason == 0) then
            call finish_if_good_enough(t, k, a)
            if (t%finished < k) then
               call window_or_refine(t, may_wait, a)
               return
            end if
            if (is_lost_in_noise(t, a)) reason = at_noise
         end if
         if (reason /= 0) then
            call close_short(t, reason, a)
            return
         end if
      end do
      call extrapolate_or_extend(t, may_wait, a)
   end subroutine advance_tail

   !> Why panel k cannot be used, or 0.
   pure integer function obstacle(t, k) result(reason)
      type(tail), intent(in) :: t
      integer, intent(in) :: k
      real(wp), parameter :: falling = 1/4.0_wp
      !> A tenth power overflows so many octaves out.
      integer, parameter :: overflowing = 100

      reason = 0
      if (any(t%panels(k)%plain%blamed%trouble == [trouble_too_fast, trouble_rough])) then
         reason = at_budget
      end if
      if (t%panels(k)%is_broken) reason = at_broken_panel
      ! Far out, a formula such as x/(1 + x**2) drops to 0 because its denominator overflows.
      if (.not. t%is_infinite .or. k == size(t%panels)) return
      if (k <= max(overflowing, panel_at(t, scale(1.0_wp, octaves_above)))) return
      associate (norms => t%panels%plain%norm)
         if (norms(k + 1) > 0 .or. norms(k - 2) == 0) return
         if (norms(k - 1) > falling*norms(k - 2)) reason = at_broken_panel
      end associate
   end function obstacle

   pure subroutine finish_if_good_enough(t, k, a)
      type(tail), intent(inout) :: t
      integer, intent(in) :: k
      type(action), intent(inout) :: a
      !> Towards a finite end, a panel so far ahead counts for the scale, or a generous cut would be
      !> integrated to full precision where f is nothing. Those beyond may be rounding errors.
      integer, parameter :: trusted = 6

      associate (p => t%panels(k), scale => a%given%scale)
         if (k > 1) scale = max(scale, t%panels(k - 1)%plain%norm)
         if (.not. t%is_infinite) then
            scale = max(scale, t%panels(min(k + trusted, size(t%panels)))%plain%norm/2)
         end if
         if (p%pilot_error > negligible(a)) return
         if (p%has_spike .and. .not. follows_noise(t%panels(:k))) return
         p%plain%bound = p%plain%bound + p%pilot_error
         p%pilot_error = 0
         t%finished = k
      end associate
   end subroutine finish_if_good_enough

   !> Every panel is finished.
   pure subroutine extrapolate_or_extend(t, may_wait, a)
      type(tail), intent(inout) :: t
      logical, intent(in) :: may_wait
      type(action), intent(inout) :: a
      !> More panels are cheap, so a limit must be this good to do without them. A worse one may
      !> come from a logarithm, or from a wave so slow that it passes for a power.
      real(wp), parameter :: few_errors = 2**11
      type(limit) :: l, plain
      integer :: n, needed

      n = size(t%panels)
      l = limit_without_waves(t%panels, a%given%components, negligible(a))
      if (t%last_places%is_settled) then
         ! An extrapolation may have seen nothing of the levelling out.
         plain = sum_of(t%panels, a%given%components, t%last_places%error)
         plain%value = plain%value + t%last_places%value
         if (plain%error < l%error .or. maxval(abs(plain%value - l%value)) > plain%error) l = plain
         call close_with(t, l, a)
         return
      end if
      needed = panels_needed(t, a)
      if (l%is_settled .and. l%error <= few_errors*negligible(a) + 2*sum(error_of(t%panels%plain)) &
          .and. min(needed, panels_that_fit(t, a%given%roundoff)) <= n) then
         call close_with(t, l, a)
         return
      end if
      if (may_wait .and. keeps_shrinking(t%panels)) call offer(t, l, a)
      if (a%given%is_thorough) then
         call add_pilots(t, merge(inward_octaves, max(2*n, needed), &
                                  n < inward_octaves .and. .not. t%is_infinite), a)
      else if (n < max(scan_octaves, needed) .or. norms_shrink(t%panels)) then
         call add_pilots(t, n + max(1, n/fewest_panels), a)
      end if
      if (a%count == 0) call close_short(t, at_last_panel, a)
   end subroutine extrapolate_or_extend

   !> The next panel is not resolved. Leave it and the rest to the window, or start on it.
   pure subroutine window_or_refine(t, may_wait, a)
      type(tail), intent(inout) :: t
      logical, intent(in) :: may_wait
      type(action), intent(inout) :: a
      type(trend) :: o
      type(limit) :: l
      integer :: outcome, feature
      logical :: converges

      o = trend_of(t%panels(:t%finished))
      converges = o%has_waves
      if (o%has_waves .and. o%is_far_enough) call look_ahead(t, octaves_above/2, a)
      if (a%count > 0) return
      if (o%has_waves) call judge_swing(t, o, a, converges)
      if (a%count > 0 .or. t%is_closed) return
      outcome = needs_panels
      do while (converges .and. o%is_far_enough)
         feature = t%known%feature
         l = windowed_limit(t%panels(:t%finished), feature, a%given%components)
         if (.not. l%is_settled) exit
         call seek_evidence(t, l, a, outcome)
         if (outcome /= needs_panels .or. t%known%feature == feature) exit
      end do
      if (outcome == is_borne_out) call close_with(t, l, a)
      if (outcome /= needs_panels) return
      if (converges .and. mean_diverges(t%panels, t%finished)) then
         call close_short(t, at_divergence, a)
         return
      end if
      if (may_wait) call offer_pilots(t, a)
      if (t%known%feature > t%finished) then   ! the window needs a panel beyond it
         associate (cost => 2*cost_of(a, periods_on(t%panels, t%known%feature + 1)))
            call allow_for(a, cost)
            if (can_afford(a, cost)) call refine(t, t%finished + 1, periods_ahead(o, 1), a)
         end associate
      else
         call refine(t, t%finished + 1, periods_ahead(o, 1), a)
      end if
      if (a%count == 0) call close_short(t, at_budget, a)
   end subroutine window_or_refine

   !> See to it that pilot rules show how the waves go on, for at least so many panels.
   pure subroutine look_ahead(t, panels, a)
      type(tail), intent(inout) :: t
      integer, intent(in) :: panels
      type(action), intent(inout) :: a

      if (size(t%panels) >= t%finished + panels .or. usable_panels(t) < size(t%panels)) return
      call add_pilots(t, t%finished + panels + octaves_above/2, a)
      if (a%count > 0) t%known%is_survey_over = .false.
   end subroutine look_ahead

   !> The window gives a sum to any wave, so the swing of the integral must be known to shrink. If
   !> that is in doubt, survey the periods, and then close the tail as divergent.
   pure subroutine judge_swing(t, o, a, converges)
      type(tail), intent(inout) :: t
      type(trend), intent(in) :: o
      type(action), intent(inout) :: a
      logical, intent(out) :: converges
      !> This is 5 times what pilot rules make of a swing that is constant. Where several waves
      !> unsettle the measure of a few panels, it takes the second.
      real(real64), parameter :: margin = 0.03_real64, clear_gain = 0.3_real64
      integer :: last

      last = usable_panels(t)
      converges = swing_gain(t%panels(t%finished - 1:last), o%least_growth, t%is_infinite) &
                  > clear_gain
      if (converges .or. .not. o%is_far_enough) return
      call survey(t, a)
      if (a%count > 0) return
      converges = swing_gain(t%panels(t%finished - 1:last), &
                             far_growth(t%panels(surveyed_from(t):t%known%surveyed)), &
                             t%is_infinite) > margin
      if (converges) return
      call look_ahead(t, 3*octaves_above/2, a)
      if (a%count == 0) call close_short(t, at_divergence, a)
   end subroutine judge_swing

   !> As for a subinterval, a thorough search has all of a panel in doubt if only its pilot rules
   !> have failed.
   pure subroutine offer_pilots(t, a)
      type(tail), intent(in) :: t
      type(action), intent(inout) :: a
      type(panel), allocatable :: panels(:)
      type(limit) :: l

      allocate (panels, source=t%panels(:usable_panels(t)))
      if (size(panels) < size(t%panels) .or. any(panels%has_spike)) return
      if (a%given%is_thorough) then
         where (.not. panels%is_resolved .and. panels%pilot_error > 0)
            panels%pilot_error = max(panels%pilot_error, unresolved_errors*panels%plain%norm)
         end where
      end if
      panels%plain%bound = panels%plain%bound + panels%pilot_error
      if (.not. keeps_shrinking(panels)) return
      if (panels(size(panels))%pilot_error > negligible(a)) then   ! waves follow no law of powers
         l = bounded_by_norms(panels, a%given%components, negligible(a))
      else
         l = limit_without_waves(panels, a%given%components, negligible(a))
      end if
      call offer(t, l, a)
   end subroutine offer_pilots

   pure subroutine offer(t, l, a)
      type(tail), intent(in) :: t
      type(limit), intent(in) :: l
      type(action), intent(inout) :: a
      real(wp) :: unseen

      unseen = unseen_error(t, a)
      a%may_wait = max(l%error, unseen) < unbounded
      if (.not. a%may_wait) return
      ! The foot of a peak may be all that has been found.
      if (a%given%is_thorough) a%may_wait = l%error + unseen < a%given%scale
      a%interim = total_of(t, limit(l%value, l%error + unseen), &
                           blame(trouble_too_fast, border(t, t%finished), l%error + unseen))
   end subroutine offer

   pure subroutine refine(t, k, expected_periods, a)
      type(tail), intent(inout) :: t
      integer, intent(in) :: k
      real(real64), intent(in) :: expected_periods
      type(action), intent(inout) :: a
      !> What a panel is taken to hold when it is the first that its pilot rules do not resolve.
      real(real64), parameter :: usual_periods = 8
      !> Pilot rules that disagree by less than this may have met noise, which would pass for a fast
      !> wave. Only an edge search can tell, unless the last panel had about as much.
      real(wp), parameter :: faint = 1.0e-3_wp, noisier = 16
      !> An error of this share may come from waves that the rules have missed.
      real(wp), parameter :: most_noise = 0.25_wp
      type(task) :: next
      real(real64) :: periods
      real(wp) :: null
      logical :: is_added

      null = t%panels(k)%pilot_error/unresolved_errors
      next = task(panel_interval(t, k), panel=k)
      next%panel_length = length(next%s)
      if (t%panels(k)%dies_at /= 0) next%s%ends(merge(2, 1, t%start > 0)) = t%panels(k)%dies_at
      if (k > 1) next%noise = min(noisier*t%panels(k - 1)%noise, most_noise)
      if (is_all_noise(t, k)) next%noise = unresolved_errors
      if (null < max(faint, next%noise)*t%panels(k)%plain%norm &
          .and. expected_periods < 2*least_periods) then
         periods = usual_periods + merge(panel_window_periods, 0.0_real64, a%given%is_thorough)
         periods = max(periods, t%panels(k)%pilot_periods, averaging_periods(t, k, a))
         if (.not. can_afford(a, cost_of(a, periods))) return
         call add_rules(a, next, next%s, periods)
         call restart_panel(t%panels(k), .true., a)
      else
         next%stage = by_frequency
         next%purpose = to_refine
         next%frequency = estimate_for_periods(max(expected_periods, usual_periods), next%s)
         call add_probe(a, next, is_added)
      end if
   end subroutine refine

end module prolate_tail_dp
