!> The paper's error E: the worst for cos(omega x) on [-1, 1], among 100 frequencies up to 2c.
!> threads is the most to use, or 0 to leave that to OpenMP.
module prolate_rule_error_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_int64_t, c_ptr
   use prolate, only: rule_plan_dp, rule_error
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private
   public :: prolate_c_error_of_plan_dp, prolate_c_error_of_arrays_dp

contains

   !> E of a planned rule, in constant memory.
   subroutine prolate_c_error_of_plan_dp(plan, threads, error, status) bind(c)
      type(c_ptr), intent(in) :: plan
      integer(c_int), intent(in) :: threads
      real(wp), intent(out) :: error
      integer(c_int), intent(out) :: status
      type(rule_plan_dp), pointer :: planned

      call c_f_pointer(plan, planned)
      if (threads == 0) then
         call rule_error(planned, error, status)
      else
         call rule_error(planned, error, status, threads)
      end if
   end subroutine prolate_c_error_of_plan_dp

   !> E of any n nodes and weights on an interval.
   subroutine prolate_c_error_of_arrays_dp(c, lower, upper, n, x, w, threads, error, status) bind(c)
      integer(c_int64_t), intent(in) :: n
      real(wp), intent(in) :: c, lower, upper, x(n), w(n)
      integer(c_int), intent(in) :: threads
      real(wp), intent(out) :: error
      integer(c_int), intent(out) :: status

      if (threads == 0) then
         call rule_error(c, x, w, error, status, [lower, upper])
      else
         call rule_error(c, x, w, error, status, [lower, upper], threads)
      end if
   end subroutine prolate_c_error_of_arrays_dp

end module prolate_rule_error_in_c_dp
