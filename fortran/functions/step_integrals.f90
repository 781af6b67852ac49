!> What a table takes from the series of a stretch. A kernel.
module prolate_step_integrals_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_product_dp, only: times
   use prolate_stretch_dp, only: stretch
   implicit none
   private
   public :: integrate_steps, round_series

contains

   !> The integral of psi over each step.
   pure subroutine integrate_steps(steps, integrals)
      type(stretch), intent(in) :: steps
      type(guarded), intent(out) :: integrals(lanes)
      real(real64) :: tail(lanes)
      integer :: k

      tail = 0
      do k = steps%series%degree, steps%series%head_degree + 1, -1
         tail = tail + times(steps%series%plain(:, k), leading(reciprocal(k + 1)))
      end do
      integrals = tail
      do k = steps%series%head_degree, 0, -1
         integrals = integrals .plus. steps%series%head(:, k)*reciprocal(k + 1)
      end do
      integrals = (integrals + 0)*steps%step
   end subroutine integrate_steps

   !> The coefficients times factor 2**scaling, rounded once, and padded with zeros.
   pure subroutine round_series(steps, factor, scaling, degree, terms)
      type(stretch), intent(in) :: steps
      type(guarded), intent(in) :: factor
      integer, intent(in) :: scaling, degree
      real(wp), intent(out) :: terms(lanes, 0:degree)
      type(guarded) :: term(lanes)
      integer :: k

      do k = 0, min(degree, steps%series%degree)
         if (k <= steps%series%head_degree) then
            term = factor*steps%series%head(:, k)
         else
            term = times(leading(factor), steps%series%plain(:, k))
         end if
         terms(:, k) = rounded_scaled(term, scaling)
      end do
      terms(:, k:) = 0
   end subroutine round_series

end module prolate_step_integrals_dp
