!> Legendre series of one parity: alpha(i) multiplies the function of degree 2i + parity.
module prolate_legendre_series_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_kinds, only: xp => extended_dp
   implicit none
   private
   public :: first_kind_at_zero, second_kind_at_zero

contains

   !> The value at 0 of an even series in P_k, or the slope at 0 of an odd one.
   pure real(xp) function first_kind_at_zero(alpha, parity) result(total)
      real(xp), intent(in) :: alpha(0:)
      integer, intent(in) :: parity
      integer(int64) :: i

      ! Horner's rule, since each P_k(0) or P_k'(0) is a simple multiple of the one before.
      total = 0
      do i = ubound(alpha, 1, int64), 0, -1
         total = alpha(i) - total*real(2*(i + parity) + 1, xp)/real(2*i + 2, xp)
      end do
   end function first_kind_at_zero

   !> The slope at 0 of a series in Q_k of even degrees, or the value at 0 of one of odd degrees.
   pure real(xp) function second_kind_at_zero(alpha, parity) result(total)
      real(xp), intent(in) :: alpha(0:)
      integer, intent(in) :: parity
      integer(int64) :: i

      total = 0
      do i = ubound(alpha, 1, int64), 0, -1
         total = alpha(i) - total*real(2*i + 2, xp)/real(2*(i + parity) + 1, xp)
      end do
      ! Q_0'(0) = 1 and Q_1(0) = -1.
      if (parity == 1) total = -total
   end function second_kind_at_zero

end module prolate_legendre_series_dp
