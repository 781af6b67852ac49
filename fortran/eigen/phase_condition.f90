!> psi_n is even or odd, so its phase at the centre is (n + 1) pi/2 (2). That fixes chi, in
!> O(log n) and without a matrix.
module prolate_phase_condition_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_chebyshev_dp, only: left_end, right_end
   use prolate_equation_dp, only: prolate_equation, at_centre, at_end, equation_for, size_of_level
   use prolate_estimates_dp, only: estimate_level
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_number_dp, only: guard_tolerance, half_pi, least_tolerance
   use prolate_pass_dp, only: inward_pass, pass_for_phase
   use prolate_plunge_dp, only: spare_phase
   use prolate_polar_form_dp, only: polar_form
   use prolate_status, only: success, no_convergence
   use prolate_walk_dp, only: centre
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

   !> The equation of psi_n. A caller that wants its roots gives a new pass, and gets the last one.
   pure subroutine solve_equation(c, n, equation, status, last_pass)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      type(prolate_equation), intent(out) :: equation
      integer, intent(out) :: status
      type(inward_pass), intent(inout), optional :: last_pass
      type(guarded) :: spare
      real(real64) :: slope

      status = success
      call estimate_equation(c, n, equation, spare, slope)
      if (is_legendre(c)) return
      if (present(last_pass)) then
         call refine(n, spare, plain_tolerance, guard_tolerance, slope, .true., equation, &
                     last_pass, status)
      else
         block
            type(inward_pass) :: pass

            call refine(n, spare, plain_tolerance, guard_tolerance, slope, .false., equation, &
                        pass, status)
         end block
      end if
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
      type(inward_pass) :: pass
      type(guarded) :: spare
      real(real64) :: slope

      status = success
      tolerance = guard_tolerance
      if (n == 0) return
      call estimate_equation(c, n, estimate, spare, slope)
      tolerance = max(least_tolerance, &
                      min(tolerance, phase_error/(2*slope*size_of_level(estimate))))
      if (is_legendre(c) .or. tolerance == guard_tolerance) return
      call refine(n, spare, tolerance, tolerance, slope, .false., equation, pass, status)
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

   !> The secant method. Each step's phase is only as accurate as that step can use. With `keep`, a
   !> pass that may be the last is kept.
   pure subroutine refine(n, spare, first_noise, tolerance, first_slope, keep, equation, pass, &
                          status)
      integer(int64), intent(in) :: n
      type(guarded), intent(in) :: spare
      real(real64), intent(in) :: first_noise, tolerance, first_slope
      logical, intent(in) :: keep
      type(prolate_equation), intent(inout) :: equation
      type(inward_pass), intent(inout) :: pass
      integer, intent(out) :: status
      type(guarded) :: residual, previous, step, slope
      real(real64) :: noise, old_noise, slope_error, secant_error, change, error
      logical :: was_by_panels
      integer :: i

      slope = first_slope
      slope_error = estimate_slope_error(n)
      noise = first_noise
      call pass_for_phase(equation, noise, .false., pass, status)
      if (status /= success) return
      residual = mismatch_of(pass, n, spare)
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
         was_by_panels = pass%walk%t < centre
         call pass_for_phase(equation, noise, keep .and. noise == tolerance, pass, status)
         if (status /= success) return
         residual = mismatch_of(pass, n, spare)
         ! A secant's slope is as wrong as its chord is long, and as its ends are noisy.
         slope_error = slope_error + change
         secant_error = change + old_noise/max(change, old_noise)
         if ((pass%walk%t < centre) .neqv. was_by_panels) then   ! two angles, and two slopes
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
   pure type(guarded) function mismatch_of(pass, n, spare) result(mismatch)
      type(inward_pass), intent(in) :: pass
      integer(int64), intent(in) :: n
      type(guarded), intent(in) :: spare
      type(guarded) :: square_amplitude, phase
      integer :: i

      if (.not. pass%walk%t < centre) then
         call polar_form(pass%walk, square_amplitude, mismatch, quarters=n + 1)
         return
      end if

      ! From the centre outwards the partial sums shrink, and so do their rounding errors.
      mismatch = -spare
      do i = size(pass%panels), 1, -1
         if (i < size(pass%panels)) mismatch = mismatch + pass%panels(i)%gain(right_end)
         mismatch = mismatch - pass%panels(i)%gain(left_end)
      end do
      call polar_form(pass%walk, square_amplitude, phase, quarters=1_int64, panel=pass%panels(1))
      mismatch = mismatch + (phase - pass%walk%equation%carrier*pass%walk%t)
   end function mismatch_of

end module prolate_phase_condition_dp
