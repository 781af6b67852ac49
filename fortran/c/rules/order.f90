!> The paper's choice of n.
module prolate_order_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t
   use prolate, only: min_order
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private
   public :: prolate_c_min_order_dp

contains

   !> The least n with |lambda_n| < eps. To choose a rule, plan it with PROLATE_OPTION_EPS.
   subroutine prolate_c_min_order_dp(c, eps, n, status) bind(c)
      real(wp), intent(in) :: c, eps
      integer(c_int64_t), intent(out) :: n
      integer(c_int), intent(out) :: status

      call min_order(c, eps, n, status)
   end subroutine prolate_c_min_order_dp

end module prolate_order_in_c_dp
