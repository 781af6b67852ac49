!> The recurrence (3) for the Taylor coefficients of some solutions in each lane.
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

   !> Find the terms first to last.
   pure subroutine continue_series(factors, solutions, first, last, a)
      type(guarded), intent(in) :: factors(lanes, 5)
      integer, intent(in) :: solutions, first, last
      type(guarded), intent(inout) :: a(lanes, solutions, -2:last)
      type(guarded) :: shares(0:2)
      integer :: i, j, k

      ! Three terms at a time, since a term that waits in memory for the next takes twice as long.
      do k = first, last - 2, 3
         shares(0) = reciprocal(k)*reciprocal(k - 1)
         shares(1) = reciprocal(k + 1)*reciprocal(k)
         shares(2) = reciprocal(k + 2)*reciprocal(k + 1)
         do j = 1, solutions
            !GCC$ ivdep
            do i = 1, lanes
               a(i, j, k) = shares(0)*sum_before(k)
               a(i, j, k + 1) = shares(1)*sum_before(k + 1)
               a(i, j, k + 2) = shares(2)*sum_before(k + 2)
            end do
         end do
      end do
      do k = k, last
         shares(0) = reciprocal(k)*reciprocal(k - 1)
         do j = 1, solutions
            !GCC$ ivdep
            do i = 1, lanes
               a(i, j, k) = shares(0)*sum_before(k)
            end do
         end do
      end do

   contains

      pure type(guarded) function sum_before(k) result(total)
         integer, intent(in), value :: k
         type(guarded) :: one_back, two_back

         one_back = (-(k - 1)**2)*factors(i, p_slope)
         two_back = ((k - 1)*(k - 2))*factors(i, p_curve) .plus. -factors(i, r_level)
         total = factors(i, r_curve)*a(i, j, k - 4) .plus. -factors(i, r_slope)*a(i, j, k - 3) &
                 .plus. two_back*a(i, j, k - 2) .plus. one_back*a(i, j, k - 1)
      end function sum_before

   end subroutine continue_series

end module prolate_recurrence_dp
