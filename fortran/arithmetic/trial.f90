!> One exact product and one exact sum, as the kernels form them, for proof.f90. A kernel.
module prolate_trial_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_product_dp, only: two_product, times
   use prolate_two_sum_dp, only: two_sum
   implicit none
   private
   public :: try_kernel

contains

   !> a b and its error, a + b and its error, and a b less `product` after rounding.
   pure subroutine try_kernel(a, b, product, found)
      real(real64), intent(in) :: a, b, product
      real(real64), intent(out) :: found(5)

      call two_product(a, b, found(1), found(2))
      call two_sum(a, b, found(3), found(4))
      found(5) = times(b, -a) + product
   end subroutine try_kernel

end module prolate_trial_dp
