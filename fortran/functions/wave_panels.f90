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
   public :: place_wave_panel, fit_wave, continue_phase, even_out_degrees

contains

   !> Set a panel's place, for v = offset + [left, right], and give its sample points less offset.
   pure subroutine place_wave_panel(left, right, offset, panel, at)
      real(real64), intent(in) :: left, right, offset
      type(wave_panel), intent(out) :: panel
      type(guarded), intent(out) :: at(samples)
      type(guarded) :: half

      half = 0.5_real64*(from_double(right) - left)
      at = (left + half) + half*points
      panel%left = left + offset
      panel%middle = (left + half) + offset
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
      tolerance = wave_tolerance*min(rough(amplitude(left_end)), rough(amplitude(right_end)))
      call interpolate(points, amplitude, tolerance, panel%amplitude)
      call cut_to_tolerance(panel%amplitude, 1.0_real64, tolerance)
      call interpolate(points, excess, wave_tolerance*rough(panel%inverse_half), frequency)
      frequency%a(0) = frequency%a(0) + carrier
      call integrate_polynomial(frequency, 1/(pi*panel%inverse_half), zero, zero, panel%turns)
      call cut_to_tolerance(panel%turns, 1.0_real64, wave_tolerance/4)
      panel%turns%head_degree = max(panel%turns%head_degree, 0)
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

   pure subroutine even_out_degrees(panels)
      type(wave_panel), intent(inout) :: panels(:)

      call pad(panels%turns, maxval(panels%turns%head_degree), maxval(panels%turns%degree))
      call pad(panels%amplitude, maxval(panels%amplitude%head_degree), &
               maxval(panels%amplitude%degree))
   end subroutine even_out_degrees

   elemental subroutine pad(p, head_degree, degree)
      type(polynomial), intent(inout) :: p
      integer, intent(in) :: head_degree, degree

      p%a(p%degree + 1:) = 0
      p%plain(p%degree + 1:) = 0
      p%head_degree = head_degree
      p%degree = degree
   end subroutine pad

end module prolate_wave_panels_dp
