!> Interpolation and differentiation at the n nodes of a rule of bandlimit c, for frequencies up to
!> half of those that it integrates.
module prolate_interpolation_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t
   use prolate, only: differentiation_matrix, interpolate
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private
   public :: prolate_c_interpolate_dp, prolate_c_differentiation_matrix_dp

contains

   !> values[k][j] is series k at node j. Sets interpolated[k][i] to its interpolant at x[i], which
   !> must lie in the rule's interval, for each i below points.
   subroutine prolate_c_interpolate_dp(c, lower, upper, n, nodes, series, values, points, x, &
                                       interpolated, status) bind(c)
      integer(c_int64_t), intent(in) :: n, series, points
      real(wp), intent(in) :: c, lower, upper, nodes(n), values(n, series), x(points)
      real(wp), intent(out) :: interpolated(points, series)
      integer(c_int), intent(out) :: status

      call interpolate(c, [lower, upper], nodes, values, x, interpolated, status)
   end subroutine prolate_c_interpolate_dp

   !> The derivative at node i is the sum over j of matrix[i][j] times the value at node j.
   subroutine prolate_c_differentiation_matrix_dp(c, n, nodes, matrix, status) bind(c)
      integer(c_int64_t), intent(in) :: n
      real(wp), intent(in) :: c, nodes(n)
      real(wp), intent(out) :: matrix(n, n)
      integer(c_int), intent(out) :: status

      call differentiation_matrix(c, nodes, matrix, status)
   end subroutine prolate_c_differentiation_matrix_dp

end module prolate_interpolation_in_c_dp
