!> fused_product.f90 for gfortran 12, which has no ieee_fma.
!>
!> The compiler is let fuse whatever it can, so a kernel must write every product of doubles as
!> times(a, b). test_fusing.py checks that no multiplication is left unfused.
module prolate_product_dp
   use, intrinsic :: iso_fortran_env, only: real64
   implicit none
   private
   public :: two_product, times

contains

   !> a b = product + error. Both lines are fused, or neither: that is why the first adds 0.
   elemental subroutine two_product(a, b, product, error)
      real(real64), intent(in), value :: a, b
      real(real64), intent(out) :: product, error

      product = a*b + 0.0_real64
      error = a*b - product
   end subroutine two_product

   !> The rounded product. It is fused with the 0, and so not with what follows.
   elemental real(real64) function times(a, b)
      real(real64), intent(in), value :: a, b

      times = a*b + 0.0_real64
   end function times

end module prolate_product_dp
