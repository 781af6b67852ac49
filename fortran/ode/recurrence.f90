!> The recurrence (3) for the Taylor coefficients of two solutions in each lane.
module prolate_recurrence_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_guarded_dp
   use prolate_lanes, only: lanes
   implicit none
   private
   public :: continue_series

   !> The columns of `factors`: how p and r change over the step, in units of p and the step.
   integer, parameter, public :: p_slope = 1, p_curve = 2, r_level = 3, r_slope = 4, r_curve = 5

contains

   !> Find the terms first to last, or stop after two in a row whose slopes are below `small`.
   pure subroutine continue_series(factors, first, last, small, a, reached)
      type(guarded), intent(in) :: factors(lanes, 5)
      integer, intent(in) :: first, last
      real(real64), intent(in) :: small
      type(guarded), intent(inout) :: a(lanes, 2, -2:last)
      integer, intent(out) :: reached
      type(guarded) :: share, one_back, two_back
      integer :: i, k

      do k = first, last
         share = reciprocal(k)*reciprocal(k - 1)
         !$omp simd private(one_back, two_back)
         do i = 1, lanes
            one_back = (k - 1)**2*factors(i, p_slope)
            two_back = ((k - 1)*(k - 2))*factors(i, p_curve) - factors(i, r_level)
            a(i, 1, k) = share*(((factors(i, r_curve)*a(i, 1, k - 4) &
                                  - factors(i, r_slope)*a(i, 1, k - 3)) &
                                 + two_back*a(i, 1, k - 2)) - one_back*a(i, 1, k - 1))
            a(i, 2, k) = share*(((factors(i, r_curve)*a(i, 2, k - 4) &
                                  - factors(i, r_slope)*a(i, 2, k - 3)) &
                                 + two_back*a(i, 2, k - 2)) - one_back*a(i, 2, k - 1))
         end do
         if (small == 0 .or. k < 4) cycle
         if (all(abs(rough(a(:, :, k - 1:k))) < small/k)) exit
      end do
      reached = min(k, last)
   end subroutine continue_series

end module prolate_recurrence_dp
