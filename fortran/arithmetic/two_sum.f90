!> Sums of doubles with their rounding errors: a + b = total + error.
!>
!> Here and in the products, operands come by value: by reference, gfortran leaves the last pass of
!> a vector loop scalar.
module prolate_two_sum_dp
   use, intrinsic :: iso_fortran_env, only: real64
   implicit none
   private
   public :: two_sum, fast_two_sum

contains

   !> Knuth's, for any a and b.
   elemental subroutine two_sum(a, b, total, error)
      real(real64), intent(in), value :: a, b
      real(real64), intent(out) :: total, error
      real(real64) :: share

      total = a + b
      share = total - a
      error = (a - (total - share)) + (b - share)
   end subroutine two_sum

   !> Dekker's, for |a| >= |b|.
   elemental subroutine fast_two_sum(a, b, total, error)
      real(real64), intent(in), value :: a, b
      real(real64), intent(out) :: total, error

      total = a + b
      error = b - (total - a)
   end subroutine fast_two_sum

end module prolate_two_sum_dp
