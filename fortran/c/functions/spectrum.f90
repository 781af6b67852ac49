!> Eigenvalues.
module prolate_spectrum_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate, only: abs_eigenvalue_of, chi_of, concentration_of, leakage_of, min_bandlimit
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: index_status
   use prolate_status, only: success, invalid_property
   use prolate_system, only: wall_seconds
   implicit none
   private
   public :: prolate_c_chi_dp, prolate_c_abs_eigenvalue_dp, prolate_c_concentration_dp
   public :: prolate_c_leakage_dp, prolate_c_min_bandlimit_dp, prolate_c_spectrum_dp

   !> What prolate_spectrum computes.
   integer, parameter, public :: spectrum_chi = 0, spectrum_abs_eigenvalue = 1, &
                                 spectrum_concentration = 2, spectrum_leakage = 3

contains

   !> chi_n, the eigenvalue in ((1 - x^2) psi')' + (chi - c^2 x^2) psi = 0.
   subroutine prolate_c_chi_dp(c, n, chi, status) bind(c)
      real(wp), intent(in) :: c
      integer(c_int64_t), intent(in) :: n
      real(wp), intent(out) :: chi
      integer(c_int), intent(out) :: status

      call chi_of(c, n, chi, status)
   end subroutine prolate_c_chi_dp

   !> |lambda_n|, or 0 below the range of the precision. lambda_n is i^n times it.
   subroutine prolate_c_abs_eigenvalue_dp(c, n, modulus, status) bind(c)
      real(wp), intent(in) :: c
      integer(c_int64_t), intent(in) :: n
      real(wp), intent(out) :: modulus
      integer(c_int), intent(out) :: status

      call abs_eigenvalue_of(c, n, modulus, status)
   end subroutine prolate_c_abs_eigenvalue_dp

   !> mu_n = c |lambda_n|^2/(2 pi), the share of the energy of psi_n that lies in [-1, 1].
   subroutine prolate_c_concentration_dp(c, n, mu, status) bind(c)
      real(wp), intent(in) :: c
      integer(c_int64_t), intent(in) :: n
      real(wp), intent(out) :: mu
      integer(c_int), intent(out) :: status

      call concentration_of(c, n, mu, status)
   end subroutine prolate_c_concentration_dp

   !> 1 - mu_n, to relative accuracy.
   subroutine prolate_c_leakage_dp(c, n, leakage, status) bind(c)
      real(wp), intent(in) :: c
      integer(c_int64_t), intent(in) :: n
      real(wp), intent(out) :: leakage
      integer(c_int), intent(out) :: status

      call leakage_of(c, n, leakage, status)
   end subroutine prolate_c_leakage_dp

   !> The least c at which 1 - mu_n (PROLATE_MEASURE_LEAKAGE), or psi_n(1) for unit norm
   !> (PROLATE_MEASURE_EDGE), is at most eps.
   subroutine prolate_c_min_bandlimit_dp(eps, n, measure, c, status) bind(c)
      real(wp), intent(in) :: eps
      integer(c_int64_t), intent(in) :: n
      integer(c_int), intent(in) :: measure
      real(wp), intent(out) :: c
      integer(c_int), intent(out) :: status

      call min_bandlimit(eps, n, c, status, measure)
   end subroutine prolate_c_min_bandlimit_dp

   !> One of PROLATE_SPECTRUM_... for each pair c[i], n[i]. After a failure, at is the pair's index.
   subroutine prolate_c_spectrum_dp(name, count, c, n, values, at, status) bind(c)
      integer(c_int), intent(in) :: name
      integer(c_int64_t), intent(in) :: count, n(count)
      real(wp), intent(in) :: c(count)
      real(wp), intent(out) :: values(count)
      integer(c_int64_t), intent(out) :: at
      integer(c_int), intent(out) :: status
      type(interrupt_poll) :: poll
      real(real64) :: before, now

      status = success
      do at = 0, count - 1
         status = index_status(c(at + 1), n(at + 1))
         if (status /= success) return
      end do
      now = wall_seconds()
      do at = 0, count - 1
         select case (name)
         case (spectrum_chi)
            call chi_of(c(at + 1), n(at + 1), values(at + 1), status)
         case (spectrum_abs_eigenvalue)
            call abs_eigenvalue_of(c(at + 1), n(at + 1), values(at + 1), status)
         case (spectrum_concentration)
            call concentration_of(c(at + 1), n(at + 1), values(at + 1), status)
         case (spectrum_leakage)
            call leakage_of(c(at + 1), n(at + 1), values(at + 1), status)
         case default
            status = invalid_property
         end select
         if (status /= success) return
         ! By the clock, since a pair can take nanoseconds or seconds.
         before = now
         now = wall_seconds()
         if (is_interrupted(poll, 1.0e9_real64*(now - before), status)) return
      end do
   end subroutine prolate_c_spectrum_dp

end module prolate_spectrum_in_c_dp
