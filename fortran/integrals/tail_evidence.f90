!> The evidence that a tail's waves may be left to the window, which hides all that lies beyond it.
!>
!> Each further panel must hold one wave with a smooth envelope. A panel that does not, after others
!> that did, has a feature, and the window must wait until after it. Where there are several waves,
!> a single rule follows them instead, and must bear out the window's limit. Beyond the reach of
!> both, the pilot rules and a survey of the frequency must show no change.
module prolate_tail_evidence_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_dyadic_panels_dp, only: border, is_noisy, least_periods, panel_interval
   use prolate_elementary, only: portable_exp
   use prolate_envelope_dp, only: burst_nodes, burst_places, bursts, envelope_misfit, &
                                  envelope_nodes, mean_nodes, mean_settles, means, read_bursts
   use prolate_frequency_estimate_dp, only: estimate_for_periods
   use prolate_kinds, only: wp => kind_dp
   use prolate_partial_sum_dp, only: error_of
   use prolate_rule_estimate_dp, only: are_usable, largest_usable
   use prolate_subinterval_dp, only: subinterval, length, reach
   use prolate_tail_limits_dp, only: limit, windowed_limit
   use prolate_tail_state_dp, only: tail, wave_law, usable_panels
   use prolate_task_dp, only: action, task, add_probe, add_task, as_evidence, by_bursts, &
                              by_envelope, by_frequency, can_afford, negligible, to_follow
   use prolate_wave_trend_dp, only: trend, doublings, end_of_waves, last_bend, last_rise, &
                                    periods_ahead, trend_of
   implicit none
   private
   public :: seek_evidence, survey, after_bursts, after_envelope, law_through, mean_distances
   public :: is_followed, surveyed_from

   !> What seek_evidence finds: the limit holds, samples were asked for, or panels must be finished.
   integer, parameter, public :: is_borne_out = 1, is_sought = 2, needs_panels = 3

   !> Envelopes are tested to so many periods a panel. Beyond, rounding spoils the phase.
   real(real64), parameter :: tested_periods = 2.0_real64**22
   !> Several waves are followed for so many periods, but on no panel of more than the second.
   real(real64), parameter :: followed_periods = 1.0e5_real64, longest_panel = 2.0_real64**19
   !> The frequency is surveyed until its phase rounds by this share of a period, in double.
   real(wp), parameter :: surveyed_rounding = 2.0_wp**(-18)

contains

   !> l is the window's limit over the finished panels, and is settled.
   pure subroutine seek_evidence(t, l, a, outcome)
      type(tail), intent(inout) :: t
      type(limit), intent(in) :: l
      type(action), intent(inout) :: a
      integer, intent(out) :: outcome
      type(trend) :: o
      integer :: integrated, next, last

      associate (e => t%known)
         e%best = l
         integrated = max(t%finished, e%followed)
         next = max(integrated, e%confirmed) + 1
         o = trend_of(t%panels(:integrated))
         last = last_unresolved(t, a)
         outcome = is_sought
         if (e%failed < next .and. next <= last) call test_panel(t, next, a)
         if (a%count > 0) return
         if (e%failed > e%feature) then
            next = integrated + 1
            if (goes_on(t, o, integrated, last) .and. a%given%is_thorough) then
               if (.not. e%needs_pairs) call add_frequency_probe(t, next, to_follow, o, a)
               if (a%count == 0) outcome = needs_panels
               return
            end if
            outcome = needs_panels
            if (.not. is_confirmed_by_last_panels(t, l, integrated, a)) then
               if (e%followed <= t%finished) e%feature = e%feature + 1
               e%needs_pairs = .true.
               e%followed = 0
               return
            end if
         end if
         outcome = is_sought
         next = max(integrated, e%confirmed) + 1
         if (.not. (is_steady(t, next - 1) .or. o%is_explosive)) call survey(t, a)
         if (a%count > 0) return
         last = far_feature(t, next - 1, a)
         outcome = merge(needs_panels, is_borne_out, last >= next)
         if (last >= next) e%feature = last
      end associate
   end subroutine seek_evidence

   !> The last panel that the pilot rules leave in doubt.
   pure integer function last_unresolved(t, a) result(last)
      type(tail), intent(in) :: t
      type(action), intent(in) :: a

      do last = min(usable_panels(t), t%known%horizon), 1, -1
         if (t%panels(last)%pilot_error > negligible(a)) return
      end do
   end function last_unresolved

   !> Whether panels must be integrated further, since one has failed the test. That goes on until
   !> the test is passed again, or far enough. The window hides part of the last panel.
   pure logical function goes_on(t, o, integrated, last)
      type(tail), intent(in) :: t
      type(trend), intent(in) :: o
      integer, intent(in) :: integrated, last
      real(real64), parameter :: hidden_share = 0.5_real64

      goes_on = integrated < last
      if (.not. goes_on) return
      goes_on = sum(t%panels(:integrated)%periods) - hidden_share*o%periods < followed_periods &
                .and. max(periods_ahead(o, 1), t%panels(integrated + 1)%periods) < longest_panel &
                .and. integrated <= t%known%failed .and. .not. is_noisy(t%panels(t%finished))
   end function goes_on

   !> Whether a panel whose periods have just been measured is still worth the single rule.
   pure logical function is_followed(t, k)
      type(tail), intent(in) :: t
      integer, intent(in) :: k

      is_followed = t%panels(k)%periods < longest_panel
   end function is_followed

   pure logical function is_confirmed_by_last_panels(t, l, last, a) result(is_confirmed)
      type(tail), intent(in) :: t
      type(limit), intent(in) :: l
      integer, intent(in) :: last
      type(action), intent(in) :: a
      !> Enough for a limit where a power of x lies under the waves.
      integer, parameter :: panels = 3
      type(limit) :: late

      late = windowed_limit(t%panels(:last), max(t%known%feature, last - panels), &
                            a%given%components)
      is_confirmed = late%is_settled
      if (is_confirmed) is_confirmed = maxval(abs(late%value - l%value)) <= late%error + l%error
   end function is_confirmed_by_last_panels

   !> Ask for the bursts of panel k, or for its envelope once its phase is known.
   pure subroutine test_panel(t, k, a)
      type(tail), intent(inout) :: t
      integer, intent(in) :: k
      type(action), intent(inout) :: a
      !> With fewer, two of the envelope's points may fall on one period.
      real(wp), parameter :: fewest_periods = 150
      !> Its square is the faintest feature that can then be seen.
      real(wp), parameter :: most_phase_error = 3.0e-3_wp
      type(task) :: test
      real(real64) :: cost

      associate (e => t%known)
         test = task(tested_interval(t, k), by_bursts, as_evidence, panel=k)
         if (e%tries == 0) e%periods = expected_periods(t, test%s)
         if (e%has_phase .or. (e%tries == 0 .and. is_steady(t, k))) test%stage = by_envelope
         if (test%stage == by_bursts .and. e%tries == 0) then
            if (e%horizon == k) e%horizon = k - 1   ! noise would spoil a new measure of the phase
            if (phase_error(t, test%s, a%given%roundoff) > most_phase_error) return
         end if
         if (e%horizon < k .or. maxval(e%periods) > tested_periods) return
         cost = merge(burst_nodes, envelope_nodes + mean_nodes, test%stage == by_bursts)
         if (minval(e%periods) > fewest_periods .and. can_afford(a, cost)) then
            call add_task(a, test, cost)
         else
            call note_failure(t, k)
         end if
      end associate
   end subroutine test_panel

   !> In periods, from the rounding of x and of the argument of f.
   pure real(wp) function phase_rounding(s, periods, roundoff)
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: periods, roundoff

      phase_rounding = roundoff*periods*(reach(s)/length(s))
   end function phase_rounding

   !> In radians, of a phase that is summed from frequencies which rounding or noise has spoilt.
   pure real(wp) function phase_error(t, s, roundoff)
      type(tail), intent(in) :: t
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: roundoff
      real(wp), parameter :: amplified = 50

      associate (periods => maxval(t%known%periods))
         phase_error = periods*max(amplified*phase_rounding(s, periods, roundoff), &
                                   t%known%least_noise)
      end associate
   end function phase_error

   !> A little more than panel k, so that no feature falls between two tests.
   pure type(subinterval) function tested_interval(t, k) result(s)
      type(tail), intent(in) :: t
      integer, intent(in) :: k
      real(wp), parameter :: overlap = 1/32.0_wp

      s = panel_interval(t, k)
      s%ends = s%ends + [-overlap, overlap]*length(s)
   end function tested_interval

   !> From the anchor to the places in panel k where the mean of f is taken, a quarter octave apart.
   pure function mean_distances(t, k) result(distances)
      type(tail), intent(in) :: t
      integer, intent(in) :: k
      real(wp) :: distances(means)
      integer :: i
      real(wp), parameter :: steps(means) = 2**([(i - 0.5_wp, i=1, means)]/means)

      distances = abs(border(t, k - 1) - t%anchor)*merge(steps, 1/steps, t%is_infinite)
   end function mean_distances

   !> Whether the frequency last measured still gives the phase on panel k.
   pure logical function is_steady(t, k)
      type(tail), intent(in) :: t
      integer, intent(in) :: k
      real(wp), parameter :: slip_in_periods = 0.25_wp

      associate (law => t%known%law)
         is_steady = law%spread < slip_in_periods
         if (.not. is_steady) return
         is_steady = law%spread*law%rate*(length(panel_interval(t, k))/law%distance) &
                     < slip_in_periods
      end associate
   end function is_steady

   !> At each burst of s, by the law.
   pure function expected_periods(t, s) result(periods)
      type(tail), intent(in) :: t
      type(subinterval), intent(in) :: s
      real(wp) :: periods(bursts)
      real(real64), parameter :: most_doublings = 100
      real(real64) :: gain(bursts)

      associate (law => t%known%law)
         gain = (law%power - 1)*doublings(abs(burst_places(s) - t%anchor)/law%distance)
         periods = law%rate*(length(s)/law%distance)
         if (law%power == 1) return
         periods = periods*portable_exp(max(-most_doublings, min(gain, most_doublings)) &
                                        *log(2.0_real64))
      end associate
   end function expected_periods

   !> From the periods that the waves at two places of s would have over all of it.
   pure type(wave_law) function law_through(t, s, places, periods) result(law)
      type(tail), intent(in) :: t
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: places(2), periods(2)
      real(wp) :: distances(2)

      distances = abs(places - t%anchor)
      if (minval(periods) <= 0 .or. distances(1) == distances(2)) return
      law%distance = distances(2)
      law%rate = periods(2)*(distances(2)/length(s))
      law%power = 1 + doublings(periods(2)/periods(1))/doublings(distances(2)/distances(1))
   end function law_through

   pure subroutine after_bursts(t, test, x, values)
      type(tail), intent(inout) :: t
      type(task), intent(in) :: test
      real(wp), intent(in) :: x(:), values(:, :)
      !> In radians a step. The filter then leaks less than the rounding of the phase.
      real(wp), parameter :: near_enough = 0.02_wp
      integer, parameter :: most_tries = 3
      real(wp) :: places(bursts), miss
      integer :: c

      associate (e => t%known)
         miss = huge(miss)
         if (are_usable(values, largest_usable(test%s))) then
            c = maxloc(maxval(abs(values(2:, :) - values(:size(x) - 1, :)), 1), 1)
            call read_bursts(test%s, x, values(:, c), e%periods, miss)
         end if
         e%tries = e%tries + 1
         e%has_phase = miss < near_enough
         if (.not. e%has_phase) then
            if (miss == huge(miss) .or. e%tries == most_tries) call note_failure(t, test%panel)
            return
         end if
         places = burst_places(test%s)
         e%law = law_through(t, test%s, places([1, bursts]), e%periods([1, bursts]))
         e%law%spread = (maxval(e%periods) - minval(e%periods))/e%periods(1)
         if (is_steady(t, test%panel + 1)) e%law%power = 1
      end associate
   end subroutine after_bursts

   pure subroutine after_envelope(t, test, x, values, roundoff)
      type(tail), intent(inout) :: t
      type(task), intent(in) :: test
      real(wp), intent(in) :: x(:), values(:, :), roundoff
      !> Of the phase, in periods. Both the node and the argument of f are rounded.
      real(wp), parameter :: phase_ulps = 50
      !> Noise is less than this times what the last panel leads one to expect. Where a formula
      !> cancels it grows by the second, and has taken over once it is the third share of f.
      real(wp), parameter :: noisier = 16, growing = 4, all_noise = 1.0e-3_wp
      !> So much of a wave with one period on the panel would be left in its mean.
      real(wp), parameter :: leak = 1000
      real(wp) :: misfit, peak, rounding, allowed
      integer :: c

      associate (e => t%known, k => test%panel)
         rounding = phase_ulps*phase_rounding(test%s, maxval(e%periods), roundoff)
         if (e%has_phase) rounding = rounding + phase_error(t, test%s, roundoff)**2
         e%has_phase = .false.
         e%tries = 0
         if (e%confirmed /= k - 1) e%noise = noise_of_integrated(t, k - 1)
         ! The peak before counts too, since a polynomial need not hold the last digits of a decay.
         peak = max(maxval(t%panels(k - 1:k)%peak), tiny(peak))
         misfit = 1
         if (are_usable(values, largest_usable(test%s))) then
            misfit = min(envelope_misfit(test%s, x, values(:envelope_nodes, :)), peak)/peak
         end if
         allowed = max(noisier*e%noise, rounding)
         do c = 1, merge(size(values, 2), 0, misfit <= allowed)
            if (mean_settles(mean_distances(t, k), values(envelope_nodes + 1:, c), &
                             peak*(allowed + leak/minval(e%periods)**4))) cycle
            misfit = 1
         end do
         if (misfit > allowed .or. misfit == 1) then
            call note_failure(t, k)
            return
         end if
         ! Noise is a share of the values, which are small if the phase is near a zero.
         e%noise = max(misfit, merge(e%noise, 0.0_wp, e%noise > growing*rounding &
                                     .and. e%confirmed == k - 1))
         if (misfit > rounding) then
            e%noise = max(e%noise, growing*misfit*(peak/max(maxval(abs(values)), misfit*peak)))
         end if
         if (e%confirmed /= k - 1 .or. e%noise < e%least_noise) e%least_noise = e%noise
         ! If it grows and has outgrown the rounding, it will be all there is further on.
         e%horizon = huge(k)
         if (e%noise > noisier*max(growing*rounding, e%least_noise)) e%horizon = k + 1
         if (e%noise > all_noise) e%horizon = k
         e%confirmed = k
         t%panels(k)%periods = real(sum(e%periods)/bursts*(length(panel_interval(t, k)) &
                                                           /length(test%s)), real64)
      end associate
   end subroutine after_envelope

   !> The noise in one value, as a share of f, from the error of a sum of them.
   pure real(wp) function noise_of_integrated(t, k) result(noise)
      type(tail), intent(in) :: t
      integer, intent(in) :: k
      !> The error is some deviations of a sum over two or three nodes a period.
      real(wp), parameter :: deviations = 5
      !> So much is no longer noise beside a wave.
      real(wp), parameter :: most_noise = 1.0e-5_wp

      associate (p => t%panels(k)%plain)
         noise = error_of(p)/max(p%norm, error_of(p), tiny(noise))*sqrt(t%panels(k)%periods)
      end associate
      noise = min(noise/deviations, most_noise)
   end function noise_of_integrated

   pure subroutine note_failure(t, k)
      type(tail), intent(inout) :: t
      integer, intent(in) :: k

      associate (e => t%known)
         if (e%confirmed > max(t%finished, e%followed)) e%feature = k
         e%failed = k
         e%tries = 0
         e%confirmed = 0
      end associate
   end subroutine note_failure

   !> Ask for the periods of the next panel that has none, unless the survey is over.
   pure subroutine survey(t, a)
      type(tail), intent(inout) :: t
      type(action), intent(inout) :: a
      type(trend) :: o
      integer :: k

      associate (e => t%known)
         k = max(t%finished, e%followed, e%confirmed, e%surveyed)
         if (t%panels(k)%periods < least_periods) then
            e%is_survey_over = .true.
            k = k - 1
         end if
         e%surveyed = k
         o = trend_of(t%panels(:k))
         if (k >= last_unresolved(t, a)) e%is_survey_over = .true.
         if (phase_rounding(panel_interval(t, k), real(periods_ahead(o, 1), wp), &
                            max(a%given%roundoff, real(epsilon(1.0_real64), wp))) &
             > surveyed_rounding) e%is_survey_over = .true.
         if (e%is_survey_over) return
         call add_frequency_probe(t, k + 1, as_evidence, o, a)
         e%is_survey_over = a%count == 0
         if (a%count > 0) e%surveyed = k + 1
      end associate
   end subroutine survey

   pure subroutine add_frequency_probe(t, k, purpose, o, a)
      type(tail), intent(in) :: t
      integer, intent(in) :: k, purpose
      type(trend), intent(in) :: o
      type(action), intent(inout) :: a
      !> Longer steps than usual keep the differences above the rounding of a large phase.
      real(real64), parameter :: longer = 2.5_real64
      type(task) :: probe
      logical :: is_added

      probe = task(panel_interval(t, k), by_frequency, purpose, panel=k)
      probe%frequency = estimate_for_periods(max(periods_ahead(o, 1)/longer, least_periods), &
                                             probe%s)
      call add_probe(a, probe, is_added)
   end subroutine add_frequency_probe

   !> The first of the panels, up to the last that was surveyed, whose periods were all measured.
   pure integer function surveyed_from(t) result(first)
      type(tail), intent(in) :: t

      do first = t%known%surveyed + 1, 2, -1
         if (t%panels(first - 1)%periods < least_periods) exit
      end do
   end function surveyed_from

   !> The last panel on which the pilot rules or the survey show a change.
   pure integer function far_feature(t, known, a) result(k)
      type(tail), intent(in) :: t
      integer, intent(in) :: known
      type(action), intent(in) :: a
      integer :: last, first, bend

      last = max(known, min(usable_panels(t), t%known%horizon))
      k = max(last_rise(t%panels(:last), known, negligible(a)), &
              end_of_waves(t%panels(:last), negligible(a)))
      first = surveyed_from(t)
      bend = last_bend(t%panels(first:t%known%surveyed))
      if (bend > 0) k = max(k, first - 1 + bend)
   end function far_feature

end module prolate_tail_evidence_dp
