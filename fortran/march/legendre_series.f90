!> Legendre series of one parity: alpha(i) multiplies the function of degree 2i + parity. A kernel.
module prolate_legendre_series_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_guarded_dp
   implicit none
   private
   public :: first_kind_at_zero, second_kind_at_zero, first_kind_at_one

contains

   !> The value at 0 of an even series in P_k, or the slope at 0 of an odd one.
   pure subroutine first_kind_at_zero(alpha, parity, total)
      type(guarded), intent(in) :: alpha(0:)
      integer, intent(in) :: parity
      type(guarded), intent(out) :: total
      integer(int64) :: i

      ! Horner's rule, since each P_k(0) or P_k'(0) is a simple multiple of the one before.
      total = 0
      do i = ubound(alpha, 1, int64), 0, -1
         total = alpha(i) - total*ratio(2*(i + parity) + 1, 2*i + 2)
      end do
   end subroutine first_kind_at_zero

   !> The slope at 0 of a series in Q_k of even degrees, or the value at 0 of one of odd degrees.
   pure subroutine second_kind_at_zero(alpha, parity, total)
      type(guarded), intent(in) :: alpha(0:)
      integer, intent(in) :: parity
      type(guarded), intent(out) :: total
      integer(int64) :: i

      total = 0
      do i = ubound(alpha, 1, int64), 0, -1
         total = alpha(i) - total*ratio(2*i + 2, 2*(i + parity) + 1)
      end do
      ! Q_0'(0) = 1 and Q_1(0) = -1.
      if (parity == 1) total = -total
   end subroutine second_kind_at_zero

   pure subroutine first_kind_at_one(alpha, total)
      type(guarded), intent(in) :: alpha(0:)
      type(guarded), intent(out) :: total
      integer(int64) :: i

      total = 0
      do i = 0, ubound(alpha, 1, int64)
         total = total + alpha(i)
      end do
   end subroutine first_kind_at_one

   pure type(guarded) function ratio(above, below)
      integer(int64), intent(in) :: above, below

      ratio = from_double(real(above, real64))/real(below, real64)
   end function ratio

end module prolate_legendre_series_dp
