!> Interpolation and differentiation at the n nodes of the rule for c, for frequencies up to
!> half of those that it integrates. `weights` is the code of the rule's kind of weights.
module prolate_interpolation_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_int64_t, c_ptr
   use prolate, only: differentiate, differentiation_matrix, interpolate, interpolation_matrix
   use prolate_interpolation_dp, only: apply_interpolant, interpolant_rows
   use prolate_kinds, only: wp => kind_dp
   use prolate_planning_dp, only: rule_plan_dp
   implicit none
   private
   public :: prolate_c_apply_interpolant_dp, prolate_c_interpolant_matrix_dp
   public :: prolate_c_interpolate_dp, prolate_c_interpolate_with_dp
   public :: prolate_c_interpolation_matrix_dp, prolate_c_differentiate_dp
   public :: prolate_c_differentiation_matrix_dp, prolate_c_differentiation_matrix_with_dp

contains

   !> values[k][j] is series k at node j of a planned rule. Sets results[k][i] to its interpolant
   !> at x[i], which must lie in the rule's interval. If slopes is not 0, it is the derivative at
   !> node i: points must then be n, and x is not read.
   subroutine prolate_c_apply_interpolant_dp(plan, slopes, n, nodes, points, x, series, values, &
                                             results, status) bind(c)
      type(c_ptr), intent(in) :: plan
      integer(c_int), intent(in) :: slopes
      integer(c_int64_t), intent(in) :: n, points, series
      real(wp), intent(in) :: nodes(n), x(points), values(n, series)
      real(wp), intent(out) :: results(points, series)
      integer(c_int), intent(out) :: status
      type(rule_plan_dp), pointer :: planned

      call c_f_pointer(plan, planned)
      call apply_interpolant(planned, slopes /= 0, nodes, values, x, results, status)
   end subroutine prolate_c_apply_interpolant_dp

   !> That result for i is the sum over j of matrix[i][j] times the value at node j.
   subroutine prolate_c_interpolant_matrix_dp(plan, slopes, n, nodes, points, x, matrix, status) &
      bind(c)
      type(c_ptr), intent(in) :: plan
      integer(c_int), intent(in) :: slopes
      integer(c_int64_t), intent(in) :: n, points
      real(wp), intent(in) :: nodes(n), x(points)
      real(wp), intent(out) :: matrix(n, points)
      integer(c_int), intent(out) :: status
      type(rule_plan_dp), pointer :: planned

      call c_f_pointer(plan, planned)
      call interpolant_rows(planned, slopes /= 0, nodes, x, matrix, status)
   end subroutine prolate_c_interpolant_matrix_dp

   !> Without a plan: values[k][j] is series k at node j. Sets interpolated[k][i] to its interpolant
   !> at x[i], which must lie in the rule's interval, for each i below points.
   subroutine prolate_c_interpolate_dp(c, lower, upper, n, nodes, series, values, points, x, &
                                       interpolated, status) bind(c)
      integer(c_int64_t), intent(in) :: n, series, points
      real(wp), intent(in) :: c, lower, upper, nodes(n), values(n, series), x(points)
      real(wp), intent(out) :: interpolated(points, series)
      integer(c_int), intent(out) :: status

      call interpolate(c, [lower, upper], nodes, values, x, interpolated, status)
   end subroutine prolate_c_interpolate_dp

   !> The same, where the first node is not left to tell whether it is a Lobatto rule.
   subroutine prolate_c_interpolate_with_dp(c, weights, lower, upper, n, nodes, series, values, &
                                            points, x, interpolated, status) bind(c)
      integer(c_int), intent(in) :: weights
      integer(c_int64_t), intent(in) :: n, series, points
      real(wp), intent(in) :: c, lower, upper, nodes(n), values(n, series), x(points)
      real(wp), intent(out) :: interpolated(points, series)
      integer(c_int), intent(out) :: status

      call interpolate(c, [lower, upper], nodes, values, x, interpolated, status, weights)
   end subroutine prolate_c_interpolate_with_dp

   !> The interpolant at x[i] is the sum over j of matrix[i][j] times the value at node j.
   subroutine prolate_c_interpolation_matrix_dp(c, weights, lower, upper, n, nodes, points, x, &
                                                matrix, status) bind(c)
      integer(c_int), intent(in) :: weights
      integer(c_int64_t), intent(in) :: n, points
      real(wp), intent(in) :: c, lower, upper, nodes(n), x(points)
      real(wp), intent(out) :: matrix(n, points)
      integer(c_int), intent(out) :: status

      call interpolation_matrix(c, [lower, upper], nodes, x, matrix, status, weights)
   end subroutine prolate_c_interpolation_matrix_dp

   !> values[k][j] is series k at node j. Sets slopes[k][j] to its derivative there.
   subroutine prolate_c_differentiate_dp(c, weights, n, nodes, series, values, slopes, status) &
      bind(c)
      integer(c_int), intent(in) :: weights
      integer(c_int64_t), intent(in) :: n, series
      real(wp), intent(in) :: c, nodes(n), values(n, series)
      real(wp), intent(out) :: slopes(n, series)
      integer(c_int), intent(out) :: status

      call differentiate(c, nodes, values, slopes, status, weights)
   end subroutine prolate_c_differentiate_dp

   !> The derivative at node i is the sum over j of matrix[i][j] times the value at node j.
   !> This is not for a Lobatto rule.
   subroutine prolate_c_differentiation_matrix_dp(c, n, nodes, matrix, status) bind(c)
      integer(c_int64_t), intent(in) :: n
      real(wp), intent(in) :: c, nodes(n)
      real(wp), intent(out) :: matrix(n, n)
      integer(c_int), intent(out) :: status

      call differentiation_matrix(c, nodes, matrix, status)
   end subroutine prolate_c_differentiation_matrix_dp

   !> The same for any rule.
   subroutine prolate_c_differentiation_matrix_with_dp(c, weights, n, nodes, matrix, status) bind(c)
      integer(c_int), intent(in) :: weights
      integer(c_int64_t), intent(in) :: n
      real(wp), intent(in) :: c, nodes(n)
      real(wp), intent(out) :: matrix(n, n)
      integer(c_int), intent(out) :: status

      call differentiation_matrix(c, nodes, matrix, status, weights)
   end subroutine prolate_c_differentiation_matrix_with_dp

end module prolate_interpolation_in_c_dp
