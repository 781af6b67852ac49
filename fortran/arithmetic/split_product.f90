!> Exact products on a processor that cannot fuse a multiplication with an addition.
module prolate_product_dp
   use, intrinsic :: iso_fortran_env, only: real64
   implicit none
   private
   public :: two_product, times

contains

   !> a b = product + error, by Dekker's halves.
   elemental subroutine two_product(a, b, product, error)
      real(real64), intent(in), value :: a, b
      real(real64), intent(out) :: product, error
      real(real64), parameter :: splitter = 2.0_real64**27 + 1
      real(real64) :: a1, a2, b1, b2

      a1 = splitter*a - (splitter*a - a)
      b1 = splitter*b - (splitter*b - b)
      a2 = a - a1
      b2 = b - b1
      product = a*b
      error = (((a1*b1 - product) + a1*b2) + a2*b1) + a2*b2
   end subroutine two_product

   !> The rounded product: see contracted_product.f90.
   elemental real(real64) function times(a, b)
      real(real64), intent(in), value :: a, b

      times = a*b
   end function times

end module prolate_product_dp
