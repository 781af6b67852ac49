!> Sums of weights times values that keep their rounding errors, so that length costs no digits.
module prolate_weighted_sum_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   implicit none
   private
   public :: accumulate, add_compensated

   !> Independent sums, for the vector units.
   integer, parameter :: partial_sums = 8

contains

   !> Add the sum of w*values to total + error, and leave the rounded result in total.
   pure subroutine accumulate(w, values, total, error)
      real(wp), intent(in), contiguous :: w(:), values(:)
      real(wp), intent(inout) :: total, error
      real(wp) :: totals(partial_sums), errors(partial_sums), left_over
      integer(int64) :: i, whole

      totals = 0
      errors = 0
      whole = size(w, kind=int64)/partial_sums*partial_sums
      do i = 1, whole, partial_sums
         call add_compensated(totals, errors, &
                              w(i:i + partial_sums - 1)*values(i:i + partial_sums - 1))
      end do
      do i = whole + 1, size(w, kind=int64)
         call add_compensated(total, error, w(i)*values(i))
      end do
      do i = 1, partial_sums
         call add_compensated(total, error, totals(i))
      end do
      ! After an infinite value the errors are NaN, and the plain sum is the answer.
      left_over = error + sum(errors)
      error = 0
      if (is_finite(left_over)) call add_compensated(total, error, left_over)
   end subroutine accumulate

   !> Knuth's two-sum.
   elemental subroutine add_compensated(total, error, term)
      real(wp), intent(inout) :: total, error
      real(wp), intent(in) :: term
      real(wp) :: rounded, share

      rounded = total + term
      share = rounded - total
      error = error + ((total - (rounded - share)) + (term - share))
      total = rounded
   end subroutine add_compensated

end module prolate_weighted_sum_dp
