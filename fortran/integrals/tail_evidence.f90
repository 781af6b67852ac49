!> The evidence that a tail's waves may be left to the window, which hides all that lies beyond it.
!>
!> Each further panel must hold one wave with a smooth envelope. A panel that does not, after others
!> that did, has a feature, and the window must wait until after it. Where there are several waves,
!> a single rule follows them instead, and must bear out the window's limit. Beyond the reach of
!> both, the pilot rules and a survey of the frequency must show no change.
module prolate_tail_evidence_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_dyadic_panels_dp, only: is_noisy, least_periods, panel_interval
   use prolate_frequency_estimate_dp, only: estimate_for_periods
   use prolate_kinds, only: wp => kind_dp
   use prolate_single_wave_dp, only: is_steady, phase_rounding, test_panel
   use prolate_tail_limits_dp, only: limit, windowed_limit
   use prolate_tail_state_dp, only: tail, usable_panels
   use prolate_task_dp, only: action, task, add_probe, as_evidence, by_frequency, negligible, &
                              to_follow
   use prolate_wave_trend_dp, only: trend, end_of_waves, last_bend, last_rise, periods_ahead, &
                                    trend_of
   implicit none
   private
   public :: seek_evidence, survey, is_followed, surveyed_from

   !> What seek_evidence finds: the limit holds, samples were asked for, or panels must be finished.
   integer, parameter, public :: is_borne_out = 1, is_sought = 2, needs_panels = 3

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
