!> Checks the alpha and chi that a caller hands to Algorithms 3 to 5. Those would turn any other
!> numbers into plausible nonsense, and only solving for psi_n again can tell.
module prolate_given_expansion_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_expansion_dp, only: psi_expansion, solve_expansion
   use prolate_limits_dp, only: index_status, is_finite
   use prolate_status, only: success, invalid_alpha, invalid_chi
   implicit none
   private
   public :: accept_expansion, agrees

   !> A given number may have lost its last quarter of digits, as an estimate of chi in double has.
   real(wp), parameter :: tolerance = epsilon(1.0_wp)**0.75_wp

contains

   !> The caller's numbers, with chi's digits beyond the working precision put back.
   subroutine accept_expansion(c, n, alpha, psi, status, chi)
      real(wp), intent(in) :: c, alpha(0:)
      integer(int64), intent(in) :: n
      type(psi_expansion), intent(out) :: psi
      integer, intent(out) :: status
      real(wp), intent(in), optional :: chi
      real(wp) :: given, expected, scale
      integer(int64) :: k, length

      length = size(alpha, kind=int64)
      status = index_status(c, n)
      if (status == success .and. length <= n) status = invalid_alpha
      if (status == success) call solve_expansion(c, n, psi, status)
      if (status /= success) return

      status = invalid_chi
      if (present(chi)) then
         if (.not. agrees(chi, psi%rounded_chi, psi%rounded_chi)) return
         psi%chi = psi%chi + widened(chi - psi%rounded_chi)
      end if

      status = invalid_alpha
      ! Two runs of Algorithm 2 differ by the rounding of chi over the gap, which grows with n.
      scale = maxval(abs(psi%rounded_alpha))*real(n + 1, wp)
      do k = 0, max(length, 2*size(psi%alpha, kind=int64)) - 1
         given = 0
         if (k < length) given = alpha(k)
         expected = 0
         if (mod(k, 2_int64) == psi%parity .and. k/2 < size(psi%alpha, kind=int64)) then
            expected = psi%rounded_alpha(k/2)
         end if
         ! Algorithm 5 needs the first coefficient to relative accuracy.
         if (k == psi%parity .and. .not. agrees(given, expected, expected*real(n + 1, wp))) return
         if (.not. agrees(given, expected, scale)) return
         if (mod(k, 2_int64) /= psi%parity .or. k/2 >= size(psi%alpha, kind=int64)) cycle
         psi%rounded_alpha(k/2) = given
         psi%alpha(k/2) = merge(widened(given), from_double(0.0_real64), &
                                abs(given) > sqrt(tiny(1.0_real64)))
      end do
      status = success
   end subroutine accept_expansion

   !> Whether a caller's number is the expected one, to a tolerance relative to the scale.
   elemental logical function agrees(given, expected, scale)
      real(wp), intent(in) :: given, expected, scale

      agrees = is_finite(given)
      if (agrees) agrees = abs(given - expected) <= tolerance*abs(scale) + tiny(given)
   end function agrees

end module prolate_given_expansion_dp
