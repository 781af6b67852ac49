!> psi_n is even or odd, so its phase at the centre is (n + 1) pi/2 (2). That fixes chi, in
!> O(log n) and without a matrix.
module prolate_phase_condition_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_chebyshev_dp, only: left_end, right_end
   use prolate_equation_dp, only: prolate_equation, at_centre, at_end, equation_for
   use prolate_estimates_dp, only: estimate_level
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_layout_dp, only: phase_panel, lay_out_panels, waves_end
   use prolate_number_dp, only: guard_tolerance, half_pi, least_tolerance
   use prolate_panel_phase_dp, only: sample_panel
   use prolate_plunge_dp, only: spare_phase
   use prolate_polar_form_dp, only: polar_form
   use prolate_status, only: success, no_convergence
   use prolate_walk_dp, only: taylor_walk, centre, finish_walk, walk_through_tail
   implicit none
   private
   public :: solve_equation, sharpen_equation, estimate_equation, is_legendre

   !> The secant method needs two to six steps from the estimate.
   integer, parameter :: max_secant_steps = 20
   !> The first steps aim no higher than this, which plain doubles give.
   real(real64), parameter :: plain_tolerance = 2.0_real64**(-48)
   !> The phase from the centre to the turning point, over c, at which chi is c**2/2.
   real(real64), parameter :: half_height_phase = 0.4236_real64
   !> Below this c, psi_0 is nearer to a constant than to a wave.
   real(real64), parameter :: least_wave_c = 1.5_real64

contains

   !> Whether c is so small that the equation is Legendre's to the last guard digit.
   pure logical function is_legendre(c)
      real(wp), intent(in) :: c

      is_legendre = c < sqrt(guard_tolerance)
   end function is_legendre

   !> The equation of psi_n.
   pure subroutine solve_equation(c, n, equation, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      type(prolate_equation), intent(out) :: equation
      integer, intent(out) :: status
      type(guarded) :: spare
      real(real64) :: slope

      status = success
      call estimate_equation(c, n, equation, spare, slope)
      if (is_legendre(c)) return
      call refine(n, spare, plain_tolerance, guard_tolerance, slope, equation, status)
   end subroutine solve_equation

   !> Make a solved equation good enough to give the phase to phase_error radians, as far as the
   !> arithmetic allows. `tolerance` is the relative error that this asks for.
   pure subroutine sharpen_equation(c, n, phase_error, equation, tolerance, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(real64), intent(in) :: phase_error
      type(prolate_equation), intent(inout) :: equation
      real(real64), intent(out) :: tolerance
      integer, intent(out) :: status
      type(prolate_equation) :: estimate
      type(guarded) :: spare
      real(real64) :: slope

      status = success
      tolerance = guard_tolerance
      if (n == 0) return
      call estimate_equation(c, n, estimate, spare, slope)
      tolerance = max(least_tolerance, &
                      min(tolerance, phase_error/(2*slope*size_of_level(estimate))))
      if (is_legendre(c) .or. tolerance == guard_tolerance) return
      call refine(n, spare, tolerance, tolerance, slope, equation, status)
   end subroutine sharpen_equation

   !> A first equation, n pi/2 less its carrier, and the slope of the phase against its level.
   pure subroutine estimate_equation(c, n, equation, spare, slope)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      type(prolate_equation), intent(out) :: equation
      type(guarded), intent(out) :: spare
      real(real64), intent(out) :: slope
      type(guarded) :: wide_c, level
      real(real64) :: rough_c, rough_level
      integer :: anchor

      wide_c = widened(c)
      if (is_legendre(c) .and. n > 0) wide_c = 0
      rough_c = leading(wide_c)
      anchor = at_end
      if (n == 0) anchor = at_centre
      if ((n + 0.5_real64)*leading(half_pi) < half_height_phase*rough_c) anchor = at_centre
      spare = spare_phase((1 - anchor)*wide_c, n)
      if (n == 0 .and. rough_c < least_wave_c) then
         level = square(wide_c)*(1 - 2*square(wide_c)/45)/3   ! DLMF 30.3.8
         slope = 1/sqrt(leading(level) + 0.5_real64)
      else if (rough_c == 0) then
         level = from_double(real(n, real64))*real(n + 1, real64)
         slope = leading(half_pi)/(2*n + 1)
      else
         call estimate_level(rough_c, anchor, leading(spare), rough_level, slope)
         level = rough_level
      end if
      equation = equation_for(wide_c, anchor, level)
   end subroutine estimate_equation

   !> What an error in the level is measured against.
   pure real(real64) function size_of_level(equation)
      type(prolate_equation), intent(in) :: equation

      size_of_level = abs(equation%rough_level) + (1 - equation%anchor)*equation%rough_c
   end function size_of_level

   !> The secant method. Each step's phase is only as accurate as that step can use.
   pure subroutine refine(n, spare, first_noise, tolerance, first_slope, equation, status)
      integer(int64), intent(in) :: n
      type(guarded), intent(in) :: spare
      real(real64), intent(in) :: first_noise, tolerance, first_slope
      type(prolate_equation), intent(inout) :: equation
      integer, intent(out) :: status
      type(guarded) :: residual, previous, step, slope
      real(real64) :: noise, old_noise, slope_error, secant_error, change, error
      logical :: by_panels, was_by_panels
      integer :: i

      status = success
      slope = first_slope
      slope_error = estimate_slope_error(n)
      noise = first_noise
      call find_mismatch(equation, n, spare, noise, residual, by_panels)
      do i = 1, max_secant_steps
         step = -residual/slope
         if (step < -0.5_real64*equation%chi) step = -0.5_real64*equation%chi
         equation = equation_for(equation%c, equation%anchor, equation%level + step)
         ! A step is as wrong as its slope. Stopping on that forecast saves an evaluation.
         change = abs(leading(step))/size_of_level(equation)
         error = change*slope_error
         if (max(noise, error) <= tolerance) return

         old_noise = noise
         noise = max(tolerance, min(noise, max(noise, error)**2))
         previous = residual
         was_by_panels = by_panels
         call find_mismatch(equation, n, spare, noise, residual, by_panels)
         ! A secant's slope is as wrong as its chord is long, and as its ends are noisy.
         slope_error = slope_error + change
         secant_error = change + old_noise/max(change, old_noise)
         if (by_panels .neqv. was_by_panels) then   ! two angles, with one root but two slopes
            slope_error = slope_error + estimate_slope_error(n)
         else if (secant_error < slope_error) then
            slope = (residual - previous)/step
            slope_error = secant_error
         end if
      end do
      status = no_convergence
   end subroutine refine

   !> A bound on the relative error of the estimate's slope: measured at up to 0.05/n at the
   !> plunge, and less elsewhere. It is also taken one of Newton's steps early.
   pure real(real64) function estimate_slope_error(n) result(error)
      integer(int64), intent(in) :: n

      error = 0.2_real64/(n + 0.5_real64) + 1.0e-5_real64
   end function estimate_slope_error

   !> The phase at the centre less (n + 1) pi/2: by panels, or as Pruefer's angle if the walk gets
   !> there.
   pure subroutine find_mismatch(equation, n, spare, tolerance, mismatch, by_panels)
      type(prolate_equation), intent(in) :: equation
      integer(int64), intent(in) :: n
      type(guarded), intent(in) :: spare
      real(real64), intent(in) :: tolerance
      type(guarded), intent(out) :: mismatch
      logical, intent(out) :: by_panels
      type(taylor_walk) :: walk
      type(phase_panel) :: panel
      type(guarded) :: square_amplitude, phase
      real(real64), allocatable :: edges(:)
      integer :: i

      walk = walk_through_tail(equation, tolerance)
      call finish_walk(walk)
      by_panels = walk%t < centre
      if (.not. by_panels) then
         call polar_form(walk, square_amplitude, mismatch, quarters=n + 1)
         return
      end if

      call lay_out_panels(waves_end(equation), walk%t, tolerance, edges)
      ! From the centre outwards the partial sums shrink, and so do their rounding errors.
      mismatch = -spare
      do i = size(edges) - 1, 1, -1
         call sample_panel(equation, tolerance, .false., .true., edges(i), edges(i + 1), panel)
         if (edges(i + 1) < centre) mismatch = mismatch + panel%gain(right_end)
         mismatch = mismatch - panel%gain(left_end)
      end do
      ! The loop ends on the panel that starts at the walk's end.
      call polar_form(walk, square_amplitude, phase, quarters=1_int64, panel=panel)
      mismatch = mismatch + (phase - equation%carrier*walk%t)
   end subroutine find_mismatch

end module prolate_phase_condition_dp
