!> A rule's error peaks at the very edge of its band, so a slightly larger c serves a band better.
!> This chooses that c from closed-form estimates.
module prolate_padding_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_equation_dp, only: at_end
   use prolate_error_laws_dp, only: exp_of, goal_error, lobe_starts
   use prolate_estimates_dp, only: estimate_level, estimate_log_eigenvalue
   use prolate_guarded_dp, only: leading, widened
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: max_c
   use prolate_plunge_dp, only: spare_phase
   use prolate_request_dp, only: rule_request
   implicit none
   private
   public :: estimate_best_rule, forecast_best_rule

   real(real64), parameter :: pi = 4*atan(1.0_real64)

   !> A bandlimit for psi_m, with the estimates that go with it.
   type, public :: candidate
      real(wp) :: c
      real(real64) :: delta = 0, log_eigenvalue = -huge(1.0)   !< as good as 0, for c = 0
      real(real64) :: slope = 0   !< of the phase against delta
      real(wp) :: error = huge(1.0_wp)
   end type candidate

contains

   !> For m > 2c/pi. Unless the request is tight, c is the request's own.
   pure type(candidate) function estimate_best_rule(asked, m) result(best)
      type(rule_request), intent(in) :: asked
      integer(int64), intent(in) :: m

      best = padded_by(0.0_real64, asked, m)
      if (.not. asked%tight .or. asked%c == 0) return
      if (asked%degree == 0) then
         call try_lobes(asked, m, best)
      else
         call try_saddles(asked, m, best)
      end if
   end function estimate_best_rule

   !> The same for less, if the best rule ends on a lobe: only its error is then that of the padded
   !> rule. Where try_lobes makes twenty estimates, this makes one.
   pure type(candidate) function forecast_best_rule(asked, m) result(rule)
      type(rule_request), intent(in) :: asked
      integer(int64), intent(in) :: m
      real(wp) :: error
      integer :: lobe

      if (.not. asked%tight .or. asked%c == 0 .or. asked%degree > 0) then
         rule = estimate_best_rule(asked, m)
         return
      end if
      rule = padded_by(0.0_real64, asked, m)
      do lobe = 1, size(lobe_starts)
         error = forecast_lobe(lobe, rule, asked, m)
         if (error >= rule%error) return
         rule%error = error
      end do
   end function forecast_best_rule

   !> The error if the band ends on this lobe, from the estimates for a nearby c. That takes delta
   !> as fixed, and log |lambda| as linear in c, with the slope psi(1)**2/c.
   pure real(wp) function forecast_lobe(lobe, near, asked, m) result(error)
      integer, intent(in) :: lobe
      type(candidate), intent(in) :: near
      type(rule_request), intent(in) :: asked
      integer(int64), intent(in) :: m
      real(real64) :: margin, growth
      real(wp) :: c

      error = huge(1.0)
      margin = margin_for(lobe, near)
      if (margin >= 1) return
      c = padded_c(margin/(2 - margin), asked%c)
      growth = real((c - near%c)/near%c, real64)*pi/(4*near%slope)
      error = goal_error(asked, c, m, real(near%delta, wp), exp_of(near%log_eigenvalue + growth))
   end function forecast_lobe

   !> The rule of bandlimit (1 + share) c.
   pure type(candidate) function padded_by(share, asked, m) result(rule)
      real(real64), intent(in) :: share
      type(rule_request), intent(in) :: asked
      integer(int64), intent(in) :: m
      real(real64) :: spare

      rule%c = padded_c(share, asked%c)
      spare = leading(spare_phase(widened(rule%c), m))
      if (spare <= 0 .or. rule%c > max_c) return
      rule%delta = real(m, real64)*(m + 1)
      if (rule%c > 0) then
         call estimate_level(real(rule%c, real64), at_end, spare, rule%delta, rule%slope)
         rule%delta = max(rule%delta, epsilon(spare))
         rule%log_eigenvalue = estimate_log_eigenvalue(rule%c, rule%delta)
      end if
      rule%error = goal_error(asked, rule%c, m, real(rule%delta, wp), exp_of(rule%log_eigenvalue))
   end function padded_by

   !> (1 + share) c, rounded up.
   pure real(wp) function padded_c(share, c)
      real(real64), intent(in) :: share
      real(wp), intent(in) :: c

      padded_c = c + share*c
      if (padded_c - c < share*c) padded_c = nearest(padded_c, 1.0_wp)
   end function padded_c

   !> End the band where the error curve has fallen to the height of a side lobe. Each lobe is lower
   !> than the last, but lambda grows with c.
   pure subroutine try_lobes(asked, m, best)
      type(rule_request), intent(in) :: asked
      integer(int64), intent(in) :: m
      type(candidate), intent(inout) :: best
      !> delta falls as c grows, by a tenth or so; each pass gains that factor again.
      integer, parameter :: passes = 4
      type(candidate) :: rule
      real(real64) :: margin
      integer :: lobe, pass

      rule = best
      do lobe = 1, size(lobe_starts)
         ! The last lobe tried always loses, and a forecast can mostly tell. None that would have
         ! won was forecast to lose by a quarter of this margin, in 300,000 trials.
         if (lobe > 1) then
            if (forecast_lobe(lobe, best, asked, m) > (1.04_real64 + 2.0_real64/m)*best%error) exit
         end if
         do pass = 1, passes
            margin = margin_for(lobe, rule)
            if (margin >= 1) return
            rule = padded_by(margin/(2 - margin), asked, m)
            if (rule%delta == 0) return
         end do
         if (rule%error >= best%error) return
         best = rule
      end do
   end subroutine try_lobes

   !> How far below 2c the band must end, over c, to end on a side lobe: (2) of docs/choosing-n.md.
   pure real(real64) function margin_for(lobe, rule) result(margin)
      integer, intent(in) :: lobe
      type(candidate), intent(in) :: rule
      !> Aim a little past the lobe's start, since delta is only an estimate.
      real(real64), parameter :: overshoot = 0.05_real64
      real(real64) :: z

      z = lobe_starts(lobe) + overshoot
      margin = z*z/(2*(rule%delta + sqrt(rule%delta**2 + (z*real(rule%c, real64))**2/3)))
   end function margin_for

   !> With a polynomial factor the error falls with the padding, and rises again before the saddle
   !> vanishes. Climb to the best on a geometric ladder, from well short of there.
   pure subroutine try_saddles(asked, m, best)
      type(rule_request), intent(in) :: asked
      integer(int64), intent(in) :: m
      type(candidate), intent(inout) :: best
      integer, parameter :: rungs = 24
      real(real64), parameter :: ratio = 1.25_real64
      type(candidate) :: rule
      real(real64) :: share
      integer :: rung

      ! With delta held fixed, the saddle vanishes at four times this share or more.
      share = (asked%degree + 1.0_real64)**2/(32*best%delta)
      share = min(share, real(asked%degree/max(32*asked%c, 1.0_wp), real64), 1/8.0_real64)
      do rung = 1, rungs
         rule = padded_by(share, asked, m)
         if (rule%error < best%error) best = rule
         if (rule%error > best%error) return
         share = ratio*share
      end do
   end subroutine try_saddles

end module prolate_padding_dp
