!> Fitting a wave's panels, and joining their phases.
module prolate_wave_panels_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_chebyshev_dp, only: left_end, points, right_end, samples
   use prolate_guarded_dp
   use prolate_interpolant_dp, only: integrate_polynomial, interpolate
   use prolate_number_dp, only: pi
   use prolate_series_dp, only: polynomial, cut_to_tolerance, value_at
   use prolate_wave_dp, only: wave_panel, wave_tolerance
   implicit none
   private
   public :: place_wave_panel, fit_wave, continue_phase

contains

   !> Set a panel's place, and give its sample points.
   pure subroutine place_wave_panel(left, right, panel, at)
      real(real64), intent(in) :: left, right
      type(wave_panel), intent(out) :: panel
      type(guarded), intent(out) :: at(samples)
      type(guarded) :: half

      half = 0.5_real64*(from_double(right) - left)
      at = (left + half) + half*points
      panel%left = left
      panel%middle = left + half
      panel%inverse_half = 1/half
   end subroutine place_wave_panel

   !> From the amplitude, and the phase's derivative less a constant carrier, at the sample points.
   !> The phase is 0 at the middle.
   pure subroutine fit_wave(amplitude, carrier, excess, panel)
      type(guarded), intent(in) :: amplitude(samples), carrier, excess(samples)
      type(wave_panel), intent(inout) :: panel
      type(polynomial) :: frequency
      type(guarded) :: zero
      real(real64) :: tolerance

      zero = 0
      tolerance = wave_tolerance*min(leading(amplitude(left_end)), leading(amplitude(right_end)))
      call interpolate(points, amplitude, tolerance, panel%amplitude)
      call cut_to_tolerance(panel%amplitude, 1.0_real64, tolerance)
      call interpolate(points, excess, wave_tolerance*leading(panel%inverse_half), frequency)
      frequency%a(0) = frequency%a(0) + carrier
      call integrate_polynomial(frequency, 1/(pi*panel%inverse_half), zero, zero, panel%turns)
      call cut_to_tolerance(panel%turns, 1.0_real64, wave_tolerance/4)
      panel%turns%head_degree = max(panel%turns%head_degree, 0)
      ! A slope's height is that of the wave times its frequency.
      associate (frequency_size => abs(leading(panel%turns%a(1))) + 1)
         call differentiate(panel%turns, wave_tolerance*frequency_size/4, panel%turns_slope)
         call differentiate(panel%amplitude, tolerance*frequency_size, panel%amplitude_slope)
      end associate
   end subroutine fit_wave

   !> Give the first panel of the list these turns at its middle, and make each other's phase meet
   !> that of the one before it. The list may run either way.
   pure subroutine continue_phase(turns, panels)
      type(guarded), intent(in) :: turns
      type(wave_panel), intent(inout) :: panels(:)
      real(real64) :: edge
      integer :: i

      panels(1)%turns%a(0) = turns
      do i = 2, size(panels)
         edge = sign(1.0_real64, panels(i)%left - panels(i - 1)%left)
         panels(i)%turns%a(0) = value_at(panels(i - 1)%turns, edge) &
                                - value_at(panels(i)%turns, -edge)
      end do
   end subroutine continue_phase

   pure subroutine differentiate(p, tolerance, slope)
      type(polynomial), intent(in) :: p
      real(real64), intent(in) :: tolerance
      type(polynomial), intent(out) :: slope
      integer :: k

      slope%degree = p%degree - 1
      do k = 1, p%degree
         slope%a(k - 1) = k*p%a(k)
      end do
      call cut_to_tolerance(slope, 1.0_real64, tolerance)
   end subroutine differentiate

end module prolate_wave_panels_dp
