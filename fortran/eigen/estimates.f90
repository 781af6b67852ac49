!> Closed-form estimates of chi and lambda from the WKB series, to start and steer iterations.
!>
!> The phase from the centre to the end, and the barrier pi eta between the end and the turning
!> point, are complete elliptic integrals (12, 13). Near x = 1 the equation is Coulomb's, of
!> parameter eta, whose phase shift arg Gamma(1/2 + i eta) corrects the series where the barrier is
!> low (15).
module prolate_estimates_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_elementary, only: portable_atan, portable_exp, portable_log
   use prolate_equation_dp, only: at_centre, at_end
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private
   public :: estimate_level, estimate_spare, estimate_log_eigenvalue, log_of

   real(real64), parameter :: pi = 4*atan(1.0_real64)
   !> Below this |delta|/c**2, the phase less c cancels, and Coulomb's form alone is as good.
   real(real64), parameter :: coulomb_limit = 1.0e-8_real64
   !> From this size of argument, Stirling's series gives eleven digits in five terms.
   integer, parameter :: stirling_limit = 6
   !> Newton's method takes about three steps; an estimate that is cut short is still a start.
   integer, parameter :: max_steps = 20
   !> The arithmetic-geometric mean of 1 and the least double takes 13 steps.
   integer, parameter :: max_means = 20
   !> The square root of the accuracy that an estimate can have.
   real(real64), parameter :: last_step = 1.0e-5_real64

contains

   !> The delta (at_end) or chi (at_centre) at which n pi/2, less c at_end, is `spare`; and the
   !> derivative of that there.
   pure subroutine estimate_level(c, anchor, spare, level, slope)
      real(real64), intent(in) :: c, spare
      integer, intent(in) :: anchor
      real(real64), intent(out) :: level, slope
      real(real64) :: phase, reached, step, least
      integer :: i

      phase = spare + pi/4
      least = merge(-c*c, 0.0_real64, anchor == at_end .and. spare <= 0)
      if (anchor == at_centre) then
         level = (4*phase/pi)*(c - phase/(2*pi)) - 0.625_real64   ! DLMF 30.9.1
      else if (spare > c/2) then
         level = (2*(c + phase)/pi)**2 - c*c/2 - 0.25_real64
      else
         level = 4*c*phase/portable_log(3 + 16*c/(1 + abs(phase)))
      end if
      do i = 1, max_steps
         call estimate_spare(c, level - anchor*c*c, level + (1 - anchor)*c*c, anchor, reached, &
                             slope)
         step = max((spare - reached)/slope, (least - level)/2)
         level = level + step
         if (abs(step) < last_step*(abs(level) + c)) exit
      end do
   end subroutine estimate_level

   !> n pi/2, less c at_end, as a function of the eigenvalue; and its derivative.
   pure subroutine estimate_spare(c, delta, chi, anchor, spare, slope)
      real(real64), intent(in) :: c, delta, chi
      integer, intent(in) :: anchor
      real(real64), intent(out) :: spare, slope
      real(real64) :: larger, modulus, complement, k, k_minus_e, e, eta, shift, shift_slope, log_eta

      if (abs(delta) < coulomb_limit*c*c) then   ! (16)
         eta = delta/(4*c)
         call coulomb_shift(eta, shift, shift_slope)
         spare = eta*portable_log(4*c) - shift - pi/4 + anchor*c
         slope = (portable_log(4*c) - shift_slope)/(4*c)
         return
      end if

      larger = max(sqrt(chi), c)
      modulus = min(sqrt(chi), c)/larger
      complement = sqrt(abs(delta))/larger
      call elliptic(modulus, complement, k, k_minus_e)
      ! (12) and (14); below the plunge by the transformation to the reciprocal modulus.
      e = merge(k, modulus**2*k, delta > 0) - k_minus_e
      spare = larger*e - (1 - anchor)*c - pi/4
      if (delta < 0) e = e/modulus**2
      spare = spare - ((8*c*c/delta + 10)*e - 16*k)/(48*larger)
      slope = k/(2*larger)
      if (c == 0) return

      call elliptic(complement, modulus, k, k_minus_e)
      eta = larger*(k_minus_e - merge(0.0_real64, complement**2*k, delta > 0))/pi   ! (13)
      if (abs(eta) < stirling_limit) then   ! (15)
         call coulomb_shift(eta, shift, shift_slope)
         log_eta = portable_log(abs(eta))
         spare = spare + eta*(log_eta - 1) + 1/(24*eta) - shift
         slope = slope + (log_eta - shift_slope)*k/(2*pi*larger)
      else   ! the same, by Stirling's series
         spare = spare - (7/2880.0_real64 + (31/40320.0_real64 + 127/(215040*eta**2))/eta**2)/eta**3
         slope = slope + (1 + 7/(40*eta**2))*k/(48*pi*larger*eta**2)
      end if
   end subroutine estimate_spare

   !> log |lambda|, from mu = 1/(1 + exp(2 pi eta)) (17). For any c > 0, even below any double.
   pure real(real64) function estimate_log_eigenvalue(c, delta) result(estimate)
      real(wp), intent(in) :: c
      real(real64), intent(in) :: delta
      real(real64) :: rounded_c, log_c, root_chi, k, k_minus_e, barrier

      rounded_c = real(c, real64)
      log_c = log_of(c)
      ! Langer's quarter makes the power of c right as c goes to 0.
      root_chi = sqrt(max(rounded_c**2 + delta, 0.0_real64) + 0.25_real64)
      if (delta <= 0 .and. rounded_c > 0) then
         barrier = pi*delta/(4*rounded_c)
      else if (rounded_c < epsilon(delta)) then
         barrier = root_chi*(portable_log(4*root_chi) - log_c - 1)
      else
         call elliptic(sqrt(delta + 0.25_real64)/root_chi, rounded_c/root_chi, k, k_minus_e)
         barrier = root_chi*k_minus_e
      end if
      estimate = (portable_log(2*pi/(1 + portable_exp(-min(2*abs(barrier), 40.0_real64)))) &
                  - log_c)/2 - max(barrier, 0.0_real64)
   end function estimate_log_eigenvalue

   !> For any x > 0 of the working precision.
   elemental real(real64) function log_of(x)
      real(wp), intent(in) :: x

      log_of = portable_log(real(fraction(x), real64)) + exponent(x)*log(2.0_real64)
   end function log_of

   !> K and K - E, by the arithmetic-geometric mean (DLMF 19.8.5 and 19.8.6).
   pure subroutine elliptic(modulus, complement, k, k_minus_e)
      real(real64), intent(in) :: modulus, complement
      real(real64), intent(out) :: k, k_minus_e
      real(real64) :: a, b, mean, gap, weight, total
      integer :: i

      a = 1
      b = max(complement, tiny(b))
      gap = modulus
      weight = 0.5_real64
      total = weight*gap**2
      ! Each gap is about the square of the last.
      do i = 1, max_means
         if (gap <= sqrt(epsilon(a))*modulus*a) exit
         mean = (a + b)/2
         b = sqrt(a*b)
         a = mean
         gap = gap**2/(4*a)
         weight = 2*weight
         total = total + weight*gap**2
      end do
      k = pi/(2*a)
      k_minus_e = k*total
   end subroutine elliptic

   !> arg Gamma(1/2 + i eta) and its derivative, by recurrence and Stirling's series (DLMF 5.11.1).
   pure subroutine coulomb_shift(eta, shift, slope)
      real(real64), intent(in) :: eta
      real(real64), intent(out) :: shift, slope
      real(real64), parameter :: series(5) = 1/[12.0_real64, -360.0_real64, 1260.0_real64, &
                                                -1680.0_real64, 1188.0_real64]
      complex(real64) :: z, log_z, inverse, sums(2)
      real(real64) :: x
      integer :: k

      x = 0.5_real64
      shift = 0
      slope = 0
      do while (x**2 + eta**2 < stirling_limit**2)
         shift = shift - portable_atan(eta, x)
         slope = slope - x/(x**2 + eta**2)
         x = x + 1
      end do
      z = cmplx(x, eta, real64)
      log_z = cmplx(portable_log(x**2 + eta**2)/2, portable_atan(eta, x), real64)
      inverse = conjg(z)*(1/(x**2 + eta**2))
      sums = 0
      do k = size(series), 1, -1
         sums = sums*inverse**2 + [1, 2*k - 1]*series(k)
      end do
      shift = shift + aimag((z - 0.5_real64)*log_z - z + sums(1)*inverse)
      slope = slope + real(log_z - inverse*(0.5_real64 + sums(2)*inverse))
   end subroutine coulomb_shift

end module prolate_estimates_dp
