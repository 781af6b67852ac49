!> Where a walk hands over: from psi and its slope to the amplitude and the phase (10).
module prolate_polar_form_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_angles_dp, only: polar_angle
   use prolate_chebyshev_dp, only: left_end
   use prolate_frequency_dp, only: find_frequency
   use prolate_guarded_dp
   use prolate_layout_dp, only: phase_panel
   use prolate_number_dp, only: half_pi
   use prolate_walk_dp, only: taylor_walk, centre
   implicit none
   private
   public :: polar_form

contains

   !> A**2 (over 4**scaling), and the phase less `quarters` right angles. Inside, the phase is k pi
   !> at the k-th root from x = 1; with of_slope, it is that of psi' (21). At the centre, where
   !> there may be no smooth frequency, it is Pruefer's angle, which agrees with the phase at every
   !> multiple of pi/2. A panel that starts where the walk ended has the frequency already.
   pure subroutine polar_form(walk, square_amplitude, phase, quarters, of_slope, panel)
      type(taylor_walk), intent(in) :: walk
      type(guarded), intent(out) :: square_amplitude
      type(guarded), intent(out), optional :: phase
      integer(int64), intent(in), optional :: quarters
      logical, intent(in), optional :: of_slope
      type(phase_panel), intent(in), optional :: panel
      type(guarded) :: t(1), excess(1), ap(1), tilt(1), sine, cosine, angle
      integer(int64) :: turned
      integer :: more

      t = walk%t
      if (walk%t == centre) then
         ap = sqrt(walk%equation%chi + 0.5_real64)   ! the limit for Legendre polynomials
         tilt = 0
      else if (present(panel)) then
         ap = panel%ap(left_end)
         tilt = panel%tilt(left_end)
      else
         call find_frequency(walk%equation, walk%tolerance, .false., 1, t, excess, ap, tilt)
      end if
      sine = ap(1)*walk%value
      cosine = t(1)*(2 - t(1))*walk%slope - tilt(1)*walk%value
      square_amplitude = (square(sine) + square(cosine))/ap(1)
      if (.not. present(phase)) return

      if (leading(walk%value) < 0) cosine = -cosine
      call polar_angle(abs(sine), cosine, more, phase)
      turned = 2*walk%sign_changes + more
      if (present(quarters)) turned = turned - quarters
      if (present(of_slope)) then
         if (of_slope) then
            call polar_angle(ap(1), tilt(1), more, angle)
            turned = turned + more
            phase = phase + angle
         end if
      end if
      phase = phase + half_pi*real(turned, real64)
   end subroutine polar_form

end module prolate_polar_form_dp
