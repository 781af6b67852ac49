!> Closed-form estimates of delta and lambda from the WKB series, to start and steer iterations.
!>
!> With K and E the complete elliptic integrals of modulus c/sqrt(chi), and K', E' their
!> complements, the phase from centre to end is sqrt(chi) E + ..., and the barrier beyond x = 1 is
!> pi eta = sqrt(chi) (K' - E'). Near x = 1 the equation is Coulomb's, of parameter eta, whose
!> phase shift arg Gamma(1/2 + i eta) mends the series where the barrier is low.
module prolate_estimates_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private
   public :: estimate_surplus, estimate_delta, estimate_log_eigenvalue

   real(real64), parameter :: pi = 4*atan(1.0_real64)
   !> Below this delta/c**2, sqrt(chi) E - c cancels, and Coulomb's form alone is as good.
   real(real64), parameter :: coulomb_limit = 1.0e-8_real64
   !> From this size of argument, Stirling's series gives nine digits in three terms.
   integer, parameter :: stirling_limit = 6
   !> Newton's method takes about four steps; an estimate that is cut short is still a start.
   integer, parameter :: max_steps = 20
   !> The square root of the accuracy that an estimate can have.
   real(real64), parameter :: last_step = 1.0e-4_real64

contains

   !> n pi/2 - c as a function of delta, and its derivative.
   pure subroutine estimate_surplus(c, delta, surplus, slope)
      real(real64), intent(in) :: c, delta
      real(real64), intent(out) :: surplus, slope
      real(real64) :: root_chi, k, k_minus_e, e, eta, shift, shift_slope

      if (delta < coulomb_limit*c*c) then
         eta = delta/(4*c)
         call coulomb_shift(eta, shift, shift_slope)
         surplus = eta*log(4*c) - shift - pi/4
         slope = (log(4*c) - shift_slope)/(4*c)
         return
      end if

      root_chi = sqrt(c*c + delta)
      call elliptic(c/root_chi, sqrt(delta)/root_chi, k, k_minus_e)
      e = k - k_minus_e
      surplus = root_chi*e - c - pi/4 - ((8*c*c/delta + 10)*e - 16*k)/(48*root_chi)
      slope = k/(2*root_chi)
      if (c == 0) return
      call elliptic(sqrt(delta)/root_chi, c/root_chi, k, k_minus_e)
      eta = root_chi*k_minus_e/pi
      if (eta < stirling_limit) then
         call coulomb_shift(eta, shift, shift_slope)
         surplus = surplus + eta*(log(eta) - 1) + 1/(24*eta) - shift
         slope = slope + (log(eta) - shift_slope)*k/(2*pi*root_chi)
      else
         surplus = surplus - 7/(2880*eta**3)
         slope = slope + k/(48*pi*root_chi*eta**2)
      end if
   end subroutine estimate_surplus

   !> The delta that has this surplus, and the derivative of the surplus there.
   pure subroutine estimate_delta(c, surplus, delta, slope)
      real(real64), intent(in) :: c, surplus
      real(real64), intent(out) :: delta, slope
      real(real64) :: phase, reached, step
      integer :: i

      phase = surplus + pi/4
      delta = 4*c*phase/log(3 + 16*c/(1 + abs(phase)))
      if (surplus > c/2) delta = (2*(c + phase)/pi)**2 - c*c/2 - 0.25_real64
      do i = 1, max_steps
         call estimate_surplus(c, delta, reached, slope)
         step = (surplus - reached)/slope
         if (surplus > 0) step = max(step, -delta/2)
         delta = delta + step
         if (abs(step) < last_step*(abs(delta) + c)) exit
      end do
      call estimate_surplus(c, delta, reached, slope)
      delta = delta + (surplus - reached)/slope
   end subroutine estimate_delta

   !> log |lambda|, from mu = 1/(1 + exp(2 pi eta)). Needs c > 0, which may be below any double.
   pure real(real64) function estimate_log_eigenvalue(c, delta) result(estimate)
      real(wp), intent(in) :: c
      real(real64), intent(in) :: delta
      real(real64) :: rounded_c, log_c, root_chi, k, k_minus_e, barrier

      rounded_c = real(c, real64)
      log_c = real(log(c), real64)
      ! Langer's quarter makes the power of c right as c goes to 0.
      root_chi = sqrt(rounded_c**2 + delta + 0.25_real64)
      if (delta <= 0) then
         barrier = pi*delta/(4*rounded_c)
      else if (rounded_c < epsilon(delta)) then
         barrier = root_chi*(log(4*root_chi) - log_c - 1)
      else
         call elliptic(sqrt(delta + 0.25_real64)/root_chi, rounded_c/root_chi, k, k_minus_e)
         barrier = root_chi*k_minus_e
      end if
      estimate = (log(2*pi) - log_c - log(1 + exp(-min(2*abs(barrier), 40.0_real64))))/2 &
                 - max(barrier, 0.0_real64)
   end function estimate_log_eigenvalue

   !> K and K - E, by the arithmetic-geometric mean (DLMF 19.8.5 and 19.8.6).
   pure subroutine elliptic(modulus, complement, k, k_minus_e)
      real(real64), intent(in) :: modulus, complement
      real(real64), intent(out) :: k, k_minus_e
      real(real64) :: a, b, mean, gap, weight, total

      a = 1
      b = max(complement, tiny(b))
      gap = modulus
      weight = 0.5_real64
      total = weight*gap**2
      do while (gap > epsilon(a)*modulus)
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

   !> arg Gamma(1/2 + i eta) and its derivative, by recurrence up to Stirling's series.
   pure subroutine coulomb_shift(eta, shift, slope)
      real(real64), intent(in) :: eta
      real(real64), intent(out) :: shift, slope
      complex(real64) :: z, log_z

      z = cmplx(0.5_real64, eta, real64)
      shift = 0
      slope = 0
      do while (real(z)**2 + eta**2 < stirling_limit**2)
         shift = shift - atan(eta/real(z))
         slope = slope - real(1/z)
         z = z + 1
      end do
      log_z = log(z)
      shift = shift + aimag((z - 0.5_real64)*log_z - z + (1 - (1 - 2/(7*z*z))/(30*z*z))/(12*z))
      slope = slope + real(log_z - 1/(2*z) - (1 - 1/(10*z*z))/(12*z*z))
   end subroutine coulomb_shift

end module prolate_estimates_dp
