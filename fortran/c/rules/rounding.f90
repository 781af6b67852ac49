!> What rounding adds to a rule's error.
module prolate_rounding_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_int64_t, c_ptr
   use prolate, only: rule_plan_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: eps_status
   use prolate_planning_dp, only: judge_rounding
   use prolate_rounding_dp, only: rounding_error
   use prolate_status, only: success
   implicit none
   private
   public :: prolate_c_rounding_error_dp, prolate_c_rounding_error_with_degree_dp
   public :: prolate_c_judge_rounding_dp

contains

   !> PROLATE_PLAN_ROUNDING_ERROR of the n-point rule for c, without its plan.
   subroutine prolate_c_rounding_error_dp(c, n, lower, upper, error, status) bind(c)
      real(wp), intent(in) :: c, lower, upper
      integer(c_int64_t), intent(in) :: n
      real(wp), intent(out) :: error
      integer(c_int), intent(out) :: status

      call rounding_error(c, n, 0_c_int64_t, [lower, upper], error, status)
   end subroutine prolate_c_rounding_error_dp

   !> The same for a rule that was planned with PROLATE_OPTION_DEGREE.
   subroutine prolate_c_rounding_error_with_degree_dp(c, n, degree, lower, upper, error, status) &
      bind(c)
      real(wp), intent(in) :: c, lower, upper
      integer(c_int64_t), intent(in) :: n, degree
      real(wp), intent(out) :: error
      integer(c_int), intent(out) :: status

      call rounding_error(c, n, degree, [lower, upper], error, status)
   end subroutine prolate_c_rounding_error_with_degree_dp

   !> Whether rounding spoils a plan, as one of PROLATE_ROUNDING_... eps is the error that is
   !> wanted, or 0 for whatever the precision allows.
   subroutine prolate_c_judge_rounding_dp(plan, eps, verdict, status) bind(c)
      type(c_ptr), intent(in) :: plan
      real(wp), intent(in) :: eps
      integer(c_int), intent(out) :: verdict, status
      type(rule_plan_dp), pointer :: planned

      call c_f_pointer(plan, planned)
      status = merge(success, eps_status(eps), eps == 0)
      verdict = judge_rounding(planned)
      if (status == success .and. eps /= 0) verdict = judge_rounding(planned, eps)
   end subroutine prolate_c_judge_rounding_dp

end module prolate_rounding_in_c_dp
