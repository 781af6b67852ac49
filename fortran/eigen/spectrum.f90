!> chi_n, |lambda_n| and mu_n for any c and n, each by the cheapest method that applies.
module prolate_spectrum_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_kinds, only: wp => kind_dp, xp => extended_dp
   use prolate_frequency_dp, only: pi
   use prolate_limits_dp, only: index_status
   use prolate_march_dp, only: march_eigenvalues
   use prolate_phase_eigenvalues_dp, only: abs_eigenvalue_at, narrow_plunge, phase_covers, &
                                           solve_delta, top_of_plunge
   use prolate_status, only: success
   implicit none
   private
   public :: chi_of, abs_eigenvalue_of, concentration_of, find_eigenvalues

   !> Once c is this many times 2n + 3, the first term that large_c_chi leaves out is negligible.
   real(xp), parameter :: asymptotic_ratio = epsilon(1.0_xp)**(-1/7.0_xp)

contains

   subroutine chi_of(c, n, value, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: value
      integer, intent(out) :: status
      real(xp) :: chi, delta

      call find_eigenvalues(c, n, chi, delta, status)
      value = real(chi, wp)
   end subroutine chi_of

   subroutine abs_eigenvalue_of(c, n, value, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: value
      integer, intent(out) :: status
      real(xp) :: abs_eigenvalue

      call find_abs_eigenvalue(c, n, abs_eigenvalue, status)
      value = real(abs_eigenvalue, wp)
   end subroutine abs_eigenvalue_of

   !> mu_n = c |lambda_n|**2/(2 pi): the share of the energy of psi_n that lies in [-1, 1].
   subroutine concentration_of(c, n, value, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: value
      integer, intent(out) :: status
      real(xp) :: abs_eigenvalue

      value = 0
      call find_abs_eigenvalue(c, n, abs_eigenvalue, status)
      if (status /= success) return
      value = min(1.0_wp, real(abs(c)*abs_eigenvalue*abs_eigenvalue/(2*pi), wp))
      if (c > 1) then
         if (abs_eigenvalue >= plateau(c)) value = 1
      end if
      if (value < tiny(value)) value = 0
   end subroutine concentration_of

   !> chi and delta = chi - c**2, the smaller of them to its own relative accuracy.
   subroutine find_eigenvalues(c, n, chi, delta, status, abs_eigenvalue)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(xp), intent(out) :: chi, delta
      integer, intent(out) :: status
      real(xp), intent(out), optional :: abs_eigenvalue
      real(xp) :: found

      chi = 0
      delta = 0
      found = 0
      status = index_status(c, n)
      if (status == success) then
         if (phase_covers(abs(c), n)) then
            call solve_delta(abs(c), n, delta, status)
            chi = real(c, xp)**2 + delta
            if (present(abs_eigenvalue) .and. status == success) then
               found = abs_eigenvalue_at(abs(c), n, delta)
            end if
         else
            if (c > asymptotic_ratio*(2*n + 3)) then
               chi = large_c_chi(real(c, xp), real(2*n + 1, xp))
            else
               call march_eigenvalues(abs(c), n, chi, found, status)
            end if
            delta = chi - real(c, xp)**2
            ! For a smaller c, Coulomb's eta = delta/(4c) only understates how near mu is to 1.
            if (is_before_plunge(c, n) .or. delta < 4*c*top_of_plunge) found = plateau(c)
         end if
      end if
      if (present(abs_eigenvalue)) abs_eigenvalue = found
   end subroutine find_eigenvalues

   subroutine find_abs_eigenvalue(c, n, abs_eigenvalue, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(xp), intent(out) :: abs_eigenvalue
      integer, intent(out) :: status
      real(xp) :: chi, delta

      abs_eigenvalue = 0
      status = index_status(c, n)
      if (status /= success) return
      if (is_before_plunge(c, n)) then
         abs_eigenvalue = plateau(c)
      else
         call find_eigenvalues(c, n, chi, delta, status, abs_eigenvalue)
      end if
   end subroutine find_abs_eigenvalue

   !> |lambda| where mu is 1.
   pure real(xp) function plateau(c)
      real(wp), intent(in) :: c

      plateau = sqrt(2*pi/c)
   end function plateau

   !> Where mu is known to round to 1.
   pure logical function is_before_plunge(c, n)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n

      is_before_plunge = c >= narrow_plunge
      if (is_before_plunge) is_before_plunge = .not. phase_covers(c, n)
   end function is_before_plunge

   !> DLMF 30.9.1 and 30.9.2, with q = 2n + 1.
   pure real(xp) function large_c_chi(c, q) result(chi)
      real(xp), intent(in) :: c, q
      real(xp) :: s

      s = q*q
      chi = q*(((527*s + 61529)*s + 1043961)*s + 2241599)/2**20
      chi = chi/c + (((63*s + 4940)*s + 43327)*s + 22470)/2**16
      chi = chi/c + q*((33*s + 1594)*s + 5621)/2**14
      chi = chi/c + 5*((s + 26)*s + 21)/2**10
      chi = chi/c + q*(s + 11)/2**6
      chi = c*q - (chi/c + (s + 5)/8)
   end function large_c_chi

end module prolate_spectrum_dp
