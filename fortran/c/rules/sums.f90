!> Sums that keep their rounding errors, so that length costs no digits.
module prolate_sums_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: arithmetic_status
   use prolate_status, only: success
   use prolate_weighted_sum_dp, only: accumulate
   implicit none
   private
   public :: prolate_c_add_weighted_dp

contains

   !> Adds the sum over j of w[j] values[k][j] to sums[0][k], for each k below series. sums[1][k]
   !> carries the rounding error from one call to the next. Start with both at 0.
   subroutine prolate_c_add_weighted_dp(n, series, w, values, sums, status) bind(c)
      integer(c_int64_t), intent(in) :: n, series
      real(wp), intent(in) :: w(n), values(n, series)
      real(wp), intent(inout) :: sums(series, 2)
      integer(c_int), intent(out) :: status
      integer(c_int64_t) :: i

      status = arithmetic_status()
      if (status /= success) return
      do i = 1, series
         call accumulate(w, values(:, i), sums(i, 1), sums(i, 2))
      end do
   end subroutine prolate_c_add_weighted_dp

end module prolate_sums_in_c_dp
