!> Exact products by fused multiply-add. They have the bits of split_product.f90.
module prolate_product_dp
   use, intrinsic :: ieee_arithmetic, only: ieee_fma
   use, intrinsic :: iso_fortran_env, only: real64
   implicit none
   private
   public :: two_product, times

contains

   !> a b = product + error.
   elemental subroutine two_product(a, b, product, error)
      real(real64), intent(in), value :: a, b
      real(real64), intent(out) :: product, error

      product = a*b
      error = ieee_fma(a, b, -product)
   end subroutine two_product

   !> The rounded product: see contracted_product.f90.
   elemental real(real64) function times(a, b)
      real(real64), intent(in), value :: a, b

      times = a*b
   end function times

end module prolate_product_dp
