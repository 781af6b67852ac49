!> The test of whether a tail's panel holds one smooth wave, and what is kept for the next panel.
module prolate_single_wave_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_dyadic_panels_dp, only: border, panel_interval
   use prolate_elementary, only: portable_exp
   use prolate_envelope_dp, only: burst_nodes, burst_places, bursts, envelope_misfit, &
                                  envelope_nodes, mean_nodes, mean_settles, means, read_bursts
   use prolate_kinds, only: wp => kind_dp
   use prolate_partial_sum_dp, only: error_of
   use prolate_rule_estimate_dp, only: are_usable, largest_usable
   use prolate_subinterval_dp, only: subinterval, length, reach
   use prolate_tail_state_dp, only: tail, wave_law
   use prolate_task_dp, only: action, task, add_task, as_evidence, by_bursts, by_envelope, &
                              can_afford
   use prolate_wave_trend_dp, only: doublings
   implicit none
   private
   public :: test_panel, after_bursts, after_envelope, law_through, mean_distances, is_steady
   public :: phase_rounding

   !> Envelopes are tested to so many periods a panel. Beyond, rounding spoils the phase.
   real(real64), parameter :: tested_periods = 2.0_real64**22

contains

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
         if (e%horizon < k .or. maxval(e%periods) > tested_periods) then
            e%tries = 0
            e%has_phase = .false.
            return
         end if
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

   !> A little more than panel k, so that no feature falls between two tests, or hides at the end of
   !> the panel before, where the window is below a hundredth.
   pure type(subinterval) function tested_interval(t, k) result(s)
      type(tail), intent(in) :: t
      integer, intent(in) :: k
      !> Of the distances of its borders from the anchor.
      real(wp), parameter :: back = 1.125_wp, on = 1.015625_wp

      s%ends = t%anchor + ([border(t, k - 1), border(t, k)] - t%anchor) &
               *merge([1/back, on], [back, 1/on], t%is_infinite)
      if (s%ends(1) > s%ends(2)) s%ends = s%ends(2:1:-1)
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

end module prolate_single_wave_dp
