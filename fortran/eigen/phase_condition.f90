!> psi_n is even or odd, so its phase at the centre is (n + 1) pi/2. That fixes delta.
module prolate_phase_condition_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_kinds, only: wp => kind_dp, xp => extended_dp
   use prolate_frequency_dp, only: pi, polar_form, walk_to_smooth
   use prolate_phase_panels_dp, only: phase_panel, lay_out_panels, max_panels, sample_panel
   use prolate_status, only: success, no_convergence
   use prolate_walk_dp, only: taylor_walk, rising_t, walk_from_end
   implicit none
   private
   public :: refine_delta

   !> The secant method needs two to four steps from the estimate.
   integer, parameter :: max_secant_steps = 20
   !> A secant over a shorter share of delta would be mostly rounding error.
   real(xp), parameter :: shortest_chord = 1.0e4_xp*epsilon(1.0_wp)
   !> An error in delta that is worth a hundredth of a rounding error in a node.
   real(xp), parameter :: tolerance = epsilon(1.0_wp)/32

contains

   !> The secant method, from an estimate of delta and of the slope of the phase against it.
   pure subroutine refine_delta(c, n, surplus, delta, slope, status)
      real(xp), intent(in) :: c, surplus
      integer(int64), intent(in) :: n
      real(xp), intent(inout) :: delta, slope
      integer, intent(out) :: status
      real(xp) :: slope_error, residual, previous, step, change
      integer :: i

      status = success
      slope_error = 1
      residual = mismatch(c, n, surplus, delta)
      do i = 1, max_secant_steps
         step = -residual/slope
         delta = delta + step
         ! A step is as wrong as its slope, and a secant's slope less wrong than its chord is long.
         ! Stopping on that forecast saves an evaluation, and cannot be upset by rounding noise.
         change = abs(step)/(abs(delta) + c)
         if (change*slope_error < tolerance) return
         previous = residual
         residual = mismatch(c, n, surplus, delta)
         if (change > shortest_chord) slope = (residual - previous)/step
         slope_error = change
      end do
      status = no_convergence
   end subroutine refine_delta

   !> The phase at the centre less (n + 1) pi/2, where surplus = n pi/2 - c.
   pure real(xp) function mismatch(c, n, surplus, delta)
      real(xp), intent(in) :: c, surplus, delta
      integer(int64), intent(in) :: n
      type(taylor_walk) :: walk
      type(phase_panel) :: panel
      real(xp) :: edges(max_panels + 1), square_amplitude, phase
      integer :: count, i

      call walk_from_end(walk, c, delta)
      call walk_to_smooth(walk, rising_t)
      call polar_form(walk, square_amplitude, phase)
      if (walk%t == 1) then
         mismatch = phase - (n + 1)*(pi/2)
         return
      end if

      call lay_out_panels(c, delta, walk%t, edges, count)
      ! From the centre outwards the partial sums shrink, and so do their rounding errors.
      mismatch = -surplus
      do i = count, 1, -1
         call sample_panel(c, delta, edges(i), edges(i + 1), panel)
         if (i < count) mismatch = mismatch + panel%inner
         mismatch = mismatch + panel%outer
      end do
      mismatch = mismatch + ((phase - c*walk%t) - pi/2)
   end function mismatch

end module prolate_phase_condition_dp
