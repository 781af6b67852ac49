!> The frequency on a panel, and its integral. A kernel.
module prolate_panel_phase_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_chebyshev_dp, only: points, samples
   use prolate_equation_dp, only: prolate_equation
   use prolate_frequency_dp, only: find_frequency
   use prolate_guarded_dp
   use prolate_interpolant_dp, only: integrate_samples
   use prolate_layout_dp, only: phase_panel, panel_between
   implicit none
   private
   public :: sample_panel

contains

   !> With of_slope, the excess and its gain are those of the frequency of psi'. With
   !> only_ends, the gain is found only there.
   pure subroutine sample_panel(equation, tolerance, of_slope, only_ends, left, right, panel)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: tolerance, left, right
      logical, intent(in) :: of_slope, only_ends
      type(phase_panel), intent(out) :: panel
      type(guarded) :: integrand(samples)

      call panel_between(equation, left, right, panel)
      panel%t = panel%middle + points*(panel%half + panel%bend*points)
      call find_frequency(equation, tolerance, of_slope, samples, panel%t, panel%excess, panel%ap, &
                          panel%tilt)
      integrand = panel%excess*(panel%half + (panel%bend + panel%bend)*points)
      call integrate_samples(integrand, only_ends, panel%gain)
   end subroutine sample_panel

end module prolate_panel_phase_dp
