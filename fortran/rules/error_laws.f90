!> The worst error of a rule on [-1, 1], rounding aside, from the delta and lambda of its psi_m.
!> These are measured laws, not theorems. Numbers in brackets cite docs/choosing-n.md.
module prolate_error_laws_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_elementary, only: portable_exp, portable_log
   use prolate_estimates_dp, only: log_of
   use prolate_kinds, only: wp => kind_dp
   use prolate_options, only: purpose_integrate, purpose_interpolate, weights_gauss, &
                              weights_lagrange, weights_lobatto
   use prolate_request_dp, only: rule_request
   use prolate_saddle, only: saddle_point, find_saddle
   implicit none
   private
   public :: error_bound, edge_factor, integration_error, goal_error, exp_of

   !> The side lobes of 2 J_1(z)/z: their heights, and the z from which it stays within each.
   real(real64), parameter, public :: lobe_starts(10) = [ &
      3.3050_real64, 6.3171_real64, 9.3700_real64, 12.4470_real64, 15.5389_real64, &
      18.6408_real64, 21.7497_real64, 24.8637_real64, 27.9816_real64, 31.1026_real64]
   real(real64), parameter :: lobe_heights(0:10) = [1.0_real64, &
      0.13228_real64, 0.06449_real64, 0.04001_real64, 0.02792_real64, 0.02091_real64, &
      0.01641_real64, 0.01333_real64, 0.01110_real64, 0.00944_real64, 0.00815_real64]

   real(wp), parameter :: pi = 4*atan(1.0_wp)
   !> The error of the gauss weights is within this of lambda**2 delta.
   real(wp), parameter :: gauss_factor = 1.1_wp
   !> The laws hold while mu = c lambda**2/(2 pi) is below 0.03, so for errors up to about 0.4.
   !> For the first few n past 2c/pi they would promise up to four times too much.
   real(wp), parameter :: greatest_concentration = 0.02_wp
   !> What is left to say there: the integral and the sum of the weights are each at most 2.
   !> Lobatto weights can sum to a little more.
   real(wp), parameter :: trivial_bound = 4, trivial_lobatto_bound = 5
   !> A saddle overstates the error, but for the next term of the WKB series.
   real(real64), parameter :: saddle_factor = 1.03_real64

contains

   !> Over cos(omega x + phi) with omega <= 2c, for m > 2c/pi (1).
   pure real(wp) function error_bound(c, m, weights, delta, abs_eigenvalue)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: m
      integer, intent(in) :: weights
      real(wp), intent(in) :: delta, abs_eigenvalue

      error_bound = abs_eigenvalue*(edge_factor(m, weights)*delta*abs_eigenvalue &
                                    + merge(1, 0, weights == weights_lagrange))
      if (is_in_plunge(c, abs_eigenvalue)) then
         error_bound = merge(trivial_lobatto_bound, trivial_bound, weights == weights_lobatto)
      end if
   end function error_bound

   !> The error at the edge of the band, over lambda**2 delta. The trapezoidal rule's is 2.55.
   pure real(wp) function edge_factor(m, weights)
      integer(int64), intent(in) :: m
      integer, intent(in) :: weights

      edge_factor = gauss_factor
      if (weights == weights_lobatto) edge_factor = edge_factor*(1 + 5/(real(m, wp)**2 + 2))
   end function edge_factor

   pure logical function is_in_plunge(c, abs_eigenvalue)
      real(wp), intent(in) :: c, abs_eigenvalue

      is_in_plunge = c*abs_eigenvalue**2 > 2*pi*greatest_concentration
   end function is_in_plunge

   !> What must be below eps, for a rule whose c >= asked%c.
   pure real(wp) function goal_error(asked, c, m, delta, abs_eigenvalue) result(error)
      type(rule_request), intent(in) :: asked
      real(wp), intent(in) :: c, delta, abs_eigenvalue
      integer(int64), intent(in) :: m

      if (asked%purpose == purpose_interpolate) then
         error = interpolation_error(asked, m, real(delta, real64), abs_eigenvalue)
      else
         error = integration_error(asked, c, m, delta, abs_eigenvalue)
      end if
   end function goal_error

   pure real(wp) function integration_error(asked, c, m, delta, abs_eigenvalue) result(error)
      type(rule_request), intent(in) :: asked
      real(wp), intent(in) :: c, delta, abs_eigenvalue
      integer(int64), intent(in) :: m
      type(saddle_point) :: saddle
      real(real64) :: margin, factor

      error = error_bound(c, m, asked%weights, delta, abs_eigenvalue)
      margin = 0
      if (c > asked%c) then
         margin = real(2*(c - asked%c)/c, real64)
         error = min(error, abs_eigenvalue*(abs_eigenvalue &
                            *padded_factor(real(c, real64), m, real(delta, real64), margin)))
      end if
      if (asked%degree >= 2*m) error = trivial_bound
      if (asked%degree == 0 .or. c == 0 .or. error >= trivial_bound) return

      saddle = find_saddle(log_of(c), real(delta, real64), 2, margin, real(asked%degree, real64))
      factor = saddle_factor
      ! Far away, Q'/P' is -(m + 1)/m times Q/P for Legendre's functions.
      if (asked%weights == weights_lobatto) factor = factor*(1 + 1/real(m, real64))
      error = max(error, error_at(saddle, portable_log(factor)))
   end function integration_error

   !> The error over lambda**2 for frequencies up to (2 - margin) c: the greater of the next side
   !> lobe (2) and the peak at frequency 0 (3). They disturb each other by about 1/m.
   pure real(real64) function padded_factor(c, m, delta, margin) result(factor)
      real(real64), intent(in) :: c, delta, margin
      integer(int64), intent(in) :: m
      integer :: lobe

      lobe = count(lobe_starts**2 <= 4*margin*(delta + margin*c*c/3))
      factor = huge(1.0)
      if (lobe == 0) return
      ! The lobes stand a little higher than Bessel's, by the square of u/eta.
      associate (order => real(m, real64), rise => 1 + (2*margin*c*c/delta)**2/12)
         factor = max(lobe_heights(lobe)*rise*delta, (order + 0.5_real64)/2)
         factor = (1.02_real64 + 4/order)*factor
      end associate
   end function padded_factor

   !> Of the barycentric interpolant, for frequencies up to c (7, 8).
   pure real(wp) function interpolation_error(asked, m, delta, abs_eigenvalue) result(error)
      type(rule_request), intent(in) :: asked
      integer(int64), intent(in) :: m
      real(real64), intent(in) :: delta
      real(wp), intent(in) :: abs_eigenvalue
      type(saddle_point) :: saddle
      real(real64) :: c, order, root_chi, inverse_eta, log_factor
      logical :: has_ends

      has_ends = asked%weights == weights_lobatto
      error = trivial_bound
      if (asked%degree >= m + merge(1, 0, has_ends)) return
      if (is_in_plunge(asked%c, abs_eigenvalue)) return
      c = real(asked%c, real64)
      order = real(m, real64)
      root_chi = sqrt(delta + c*c)
      inverse_eta = 2*c/delta
      if (has_ends) then
         error = abs_eigenvalue*asked%c*sqrt((1.9_real64/order + 0.5_real64*inverse_eta)/root_chi)
      else
         error = abs_eigenvalue*(delta/2*(1.03_real64 + 1/order**2 + inverse_eta**2/2))
      end if
      if (asked%degree == 0 .or. asked%c == 0) return

      if (asked%degree < m) then
         saddle = find_saddle(log_of(asked%c), delta, 1, 0.0_real64, real(asked%degree, real64))
      end if
      log_factor = 0
      if (saddle%exists) then
         log_factor = portable_log(saddle_factor) &
                      + (portable_log(saddle%root/real(2*pi, real64)) - saddle%log_cosh)/2
         if (has_ends) log_factor = log_factor - saddle%log_cosh &
                                    + portable_log(sqrt(root_chi)/(saddle%root*saddle%tanh))
      end if
      error = max(error, error_at(saddle, log_factor))
   end function interpolation_error

   pure real(wp) function error_at(saddle, log_factor) result(error)
      type(saddle_point), intent(in) :: saddle
      real(real64), intent(in) :: log_factor

      error = trivial_bound
      if (saddle%exists) error = min(error, exp_of(min(saddle%log_error + log_factor, 2.0_real64)))
   end function error_at

   !> The inverse of log_of, and 0 below the normal numbers.
   elemental real(wp) function exp_of(x)
      real(real64), intent(in) :: x
      real(real64), parameter :: log_2 = log(2.0_real64)
      integer :: power

      exp_of = 0
      if (x < log_2*(minexponent(exp_of) - 1)) return
      power = floor(x/log_2)
      exp_of = scale(real(portable_exp(x - power*log_2), wp), power)
   end function exp_of

end module prolate_error_laws_dp
