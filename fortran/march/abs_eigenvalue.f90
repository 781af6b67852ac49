!> Algorithm 5: |lambda_n|, from the first Legendre coefficient of psi_n.
module prolate_abs_eigenvalue_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_given_expansion_dp, only: accept_expansion
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_expansion_dp, only: psi_expansion
   use prolate_legendre_series_dp, only: first_kind_at_zero
   use prolate_status, only: success
   implicit none
   private
   public :: abs_eigenvalue, eigenvalue_from

contains

   !> To high relative accuracy down to the smallest normal number, and 0 below that.
   subroutine abs_eigenvalue(c, n, alpha, value, status)
      real(wp), intent(in) :: c, alpha(0:)
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: value
      integer, intent(out) :: status
      type(psi_expansion) :: psi

      value = 0
      call accept_expansion(c, n, alpha, psi, status)
      if (status == success) value = eigenvalue_from(psi)
   end subroutine abs_eigenvalue

   !> 2 alpha_0/psi(0) for even n, and 2c alpha_1/(3 psi'(0)) for odd n.
   pure real(wp) function eigenvalue_from(psi) result(value)
      type(psi_expansion), intent(in) :: psi
      type(guarded) :: at_zero, ratio
      integer :: scaling

      call first_kind_at_zero(psi%alpha, psi%parity, at_zero)
      scaling = exponent(psi%rounded_alpha(0))
      ratio = widened(fraction(psi%rounded_alpha(0)))
      if (leading(psi%alpha(0)) /= 0) ratio = scale(psi%alpha(0), -scaling)
      ratio = 2*ratio/at_zero
      if (psi%parity == 1) then
         ratio = widened(fraction(psi%c))*ratio/3
         scaling = scaling + exponent(psi%c)
      end if
      value = abs(rounded_scaled(ratio, scaling))
      if (value < tiny(value)) value = 0
   end function eigenvalue_from

end module prolate_abs_eigenvalue_dp
