!> The nodes that lie in a stretch of a walk from x = 1, with psi(1) = 1. A kernel.
module prolate_step_nodes_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_block_calculus_dp, only: block_roots, block_value, differentiate_block, &
                                        integrate_block
   use prolate_coefficients_dp, only: p_at, r_at
   use prolate_equation_dp, only: prolate_equation
   use prolate_guarded_dp
   use prolate_lanes, only: lanes
   use prolate_series_dp, only: series_block
   use prolate_stretch_dp, only: stretch
   implicit none
   private
   public :: find_step_nodes, find_step_moments

contains

   !> In each wanted step: the root of psi with its gauss weight (20), or that of psi' with its
   !> Lobatto weight (22); and the share s of the step at which it lies.
   pure subroutine find_step_nodes(equation, steps, of_slope, wanted, s, node, weight, converged)
      type(prolate_equation), intent(in) :: equation
      type(stretch), intent(in) :: steps
      logical, intent(in) :: of_slope, wanted(lanes)
      type(guarded), intent(out), dimension(lanes) :: s, node, weight
      logical, intent(out) :: converged
      type(series_block) :: derivative
      type(guarded) :: height(lanes), t(lanes)
      real(real64) :: ends(0:lanes), guess(lanes)
      integer :: i

      ends(:steps%count) = leading(merge(steps%slope(:steps%count), steps%value(:steps%count), &
                                       of_slope))
      guess = 0.5_real64
      do i = 1, steps%count
         if (wanted(i)) guess(i) = ends(i - 1)/(ends(i - 1) - ends(i))
      end do
      if (of_slope) then
         call differentiate_block(steps%series, derivative)
         call block_roots(derivative, wanted, guess, s, height, converged)
         call block_value(steps%series, s, height)
      else
         call block_roots(steps%series, wanted, guess, s, height, converged)
      end if
      do i = 1, lanes
         if (.not. wanted(i)) height(i) = 1
      end do
      t = steps%start + s*steps%step
      node = 1 - t
      if (of_slope) then
         weight = 2/(r_at(equation, t)*square(height))
      else
         weight = steps%step*((steps%step + steps%step)/(p_at(t)*square(height)))
      end if
   end subroutine find_step_nodes

   !> The integrals of x**e psi over the share s of each step, and over all of it.
   pure subroutine find_step_moments(steps, e, is_guarded, s, partial, whole)
      type(stretch), intent(in) :: steps
      integer, intent(in) :: e
      logical, intent(in) :: is_guarded
      type(guarded), intent(in) :: s(lanes)
      type(guarded), intent(out) :: partial(lanes), whole(lanes)
      type(series_block) :: integral
      type(guarded) :: h(lanes), one(lanes)

      h = steps%step
      one = 1
      call integrate_block(steps%series, h - e*h*steps%start, (-e)*h*steps%step, is_guarded, &
                           integral)
      call block_value(integral, s, partial)
      call block_value(integral, one, whole)
   end subroutine find_step_moments

end module prolate_step_nodes_dp
