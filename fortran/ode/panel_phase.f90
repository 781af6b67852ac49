!> The frequency on a panel, and its integral. A kernel.
module prolate_panel_phase_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_chebyshev_dp, only: points, samples
   use prolate_equation_dp, only: prolate_equation
   use prolate_frequency_dp, only: find_frequency
   use prolate_guarded_dp
   use prolate_interpolant_dp, only: integrate_samples
   use prolate_layout_dp, only: phase_panel, panel_between
   use prolate_product_dp, only: times
   implicit none
   private
   public :: sample_panel, move_panel

contains

   !> With of_slope, the excess and its gain are those of the frequency of psi'. With
   !> only_ends, the gain is found only there.
   pure subroutine sample_panel(equation, tolerance, of_slope, only_ends, left, right, panel)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: tolerance, left, right
      logical, intent(in) :: of_slope, only_ends
      type(phase_panel), intent(out) :: panel

      call panel_between(equation, left, right, panel)
      panel%t = panel%middle + points*(panel%half + panel%bend*points)
      call find_frequency(equation, tolerance, of_slope, samples, panel%t, panel%excess, panel%ap, &
                          panel%tilt)
      call find_gain(only_ends, panel)
   end subroutine sample_panel

   !> Move a panel of psi, to first order (27), to an equation whose delta is not negative and is
   !> higher by `shift`; and find all of its gain.
   pure subroutine move_panel(equation, shift, panel)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: shift
      type(phase_panel), intent(inout) :: panel
      real(real64) :: t, x, p, c2p, half_over_r, q, rise_of_d1, rise_of_a
      integer :: i

      do i = 1, samples
         t = leading(panel%t(i))
         x = 1 - t
         p = times(t, 2 - t)
         c2p = times(leading(equation%c_squared), p)
         half_over_r = 0.5_real64/(equation%rough_level + c2p)
         q = times(c2p + c2p, half_over_r)
         rise_of_d1 = times(q, half_over_r)
         rise_of_a = times(shift, p + times(rise_of_d1, &
                                            times(times(x, x), 1 - times(5.0_real64, q)) - p)) &
                     /times(p + p, leading(panel%ap(i)))
         panel%excess(i) = panel%excess(i) + rise_of_a
         panel%ap(i) = panel%ap(i) + times(rise_of_a, p)
         panel%tilt(i) = panel%tilt(i) + times(times(shift, x), rise_of_d1)
      end do
      call find_gain(.false., panel)
   end subroutine move_panel

   pure subroutine find_gain(only_ends, panel)
      logical, intent(in) :: only_ends
      type(phase_panel), intent(inout) :: panel
      type(guarded) :: integrand(samples)

      integrand = panel%excess*(panel%half + (panel%bend + panel%bend)*points)
      call integrate_samples(integrand, only_ends, panel%gain)
   end subroutine find_gain

end module prolate_panel_phase_dp
