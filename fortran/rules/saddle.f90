!> A rule's error on a sinusoid times a Chebyshev polynomial, by the saddle-point method.
!> Numbers in brackets cite docs/choosing-n.md.
!>
!> The error is a contour integral of the integrand over psi**power, where the power is 2 for
!> integration and 1 for interpolation. Its saddle is at x = i sinh(theta). Everything is written
!> in y = c cosh(theta) and in logarithms, since c and the error can lie below any double.
module prolate_saddle
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_elementary, only: portable_exp, portable_log
   implicit none
   private
   public :: find_saddle

   real(real64), parameter :: pi = 4*atan(1.0_real64)
   !> Half of the 8-point Gauss-Legendre rule. The exponent's singularities are pi/2 off the axis,
   !> so on a panel of length 1 it gives 13 digits: enough for a degree of 1e9.
   real(real64), parameter :: nodes(4) = [0.1834346424956498_real64, 0.525532409916329_real64, &
                                          0.7966664774136267_real64, 0.9602898564975363_real64]
   real(real64), parameter :: weights(4) = [0.362683783378362_real64, 0.31370664587788727_real64, &
                                            0.22238103445337448_real64, 0.10122853629037626_real64]
   !> Below this y/sqrt(delta), the square of y is lost beside delta.
   real(real64), parameter :: negligible_y = 1.0e-7_real64

   type, public :: saddle_point
      !> If not, the nodes do not resolve the integrand, or its band ends among the side lobes.
      logical :: exists = .false.
      real(real64) :: log_error = 0                !< (6)
      real(real64) :: log_cosh = 0, tanh = 0       !< of theta
      real(real64) :: root = 0                     !< R = sqrt(delta + 1/4 + y**2)
   end type saddle_point

contains

   !> For the frequency (power - margin) c, with c > 0, and a degree that Legendre's rule of as many
   !> nodes would take exactly.
   pure type(saddle_point) function find_saddle(log_c, delta, power, margin, degree) result(saddle)
      real(real64), intent(in) :: log_c, delta, margin, degree
      integer, intent(in) :: power
      real(real64) :: langer, slack, frequency, discriminant, y, sech, theta, curvature

      langer = delta + 0.25_real64   ! Langer's quarter makes the power of x right as c goes to 0
      slack = power**2*langer - (degree + 1)**2
      frequency = power - margin
      discriminant = (frequency*(degree + 1))**2 - slack*margin*(power + frequency)
      if (slack <= 0 .or. discriminant <= 0) return
      y = slack/(frequency*(degree + 1) + sqrt(discriminant))   ! (5)
      saddle%log_cosh = portable_log(y) - log_c
      if (saddle%log_cosh <= 0) return
      sech = decay(saddle%log_cosh)
      saddle%tanh = sqrt((1 - sech)*(1 + sech))
      saddle%root = sqrt(langer + y*y)
      theta = saddle%log_cosh + portable_log(1 + saddle%tanh)
      curvature = y*saddle%tanh*(power*langer/((saddle%root + y)*saddle%root) - margin)
      if (curvature <= 0) return

      saddle%exists = .true.
      saddle%log_error = exponent_at(theta) + portable_log(2*pi/curvature)/2 &
                         + portable_log((1 + decay(2*theta))*(1 + decay(2*degree*theta))/4)

   contains

      !> (4), with R - y formed without cancellation.
      pure real(real64) function exponent_at(last) result(total)
         real(real64), intent(in) :: last
         real(real64) :: first, half, t(8), heights(8)
         integer :: panels, k

         first = min(max(portable_log(negligible_y*sqrt(langer)) - log_c, 0.0_real64), last)
         total = (degree + 1 - power*sqrt(langer))*first &
                 + frequency*(decay(-log_c - first) - decay(first - log_c))/2
         panels = 1 + int(last - first)
         half = (last - first)/(2*panels)
         do k = 1, panels
            t = first + half*(2*k - 1 + [-nodes, nodes])
            heights = (decay(-log_c - t) + decay(t - log_c))/2
            total = total + half*sum([weights, weights]*(degree + 1 - margin*heights &
                                     - power*langer/(sqrt(langer + heights**2) + heights)))
         end do
      end function exponent_at

   end function find_saddle

   !> exp(-x), or once that is far below any rounding error, a number that is too.
   elemental real(real64) function decay(x)
      real(real64), intent(in) :: x

      decay = portable_exp(-min(x, 200.0_real64))
   end function decay

end module prolate_saddle
