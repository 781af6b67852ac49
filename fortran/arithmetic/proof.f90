!> Whether products and sums are exact in this build, on this processor and in this rounding mode.
!> core/limits.f90 asks on every call, since a program can change that mode at any time.
module prolate_proof_dp
   use, intrinsic :: iso_c_binding, only: c_bool
   use, intrinsic :: iso_fortran_env, only: real64, real128
   use prolate_product_dp, only: two_product
   use prolate_trial_dp, only: try_kernel
   use prolate_two_sum_dp, only: two_sum
   implicit none
   private
   public :: prolate_is_exact_dp

   !> Of their product and their sum, one rounds up and one down, so any other mode shows.
   real(real64), parameter :: first = 1/3.0_real64, second = 1/11.0_real64
   real(real128), parameter :: exact(2) = [real(first, real128)*second, &
                                           real(first, real128) + second]
   real(real64), parameter :: high(2) = real(exact, real64), low(2) = real(exact - high, real64)
   real(real64), parameter :: right(5) = [high(1), low(1), high(2), low(2), 0.0_real64]

contains

   logical(c_bool) function prolate_is_exact_dp() result(is_exact) bind(c)
      real(real64), volatile :: hidden(2)   ! so that no compiler works the answers out beforehand
      real(real64) :: a, b, in_kernel(5), outside(4)

      hidden(1) = first
      hidden(2) = second
      a = hidden(1)
      b = hidden(2)
      call try_kernel(a, b, high(1), in_kernel)
      call two_product(a, b, outside(1), outside(2))
      call two_sum(a, b, outside(3), outside(4))
      ! The last two fail if plain code is fused, reordered or held in wider registers.
      is_exact = all(in_kernel == right) .and. all(outside == right(:4)) &
                 .and. a*b - high(1) == 0 .and. a + b - a == second - low(2)
   end function prolate_is_exact_dp

end module prolate_proof_dp
