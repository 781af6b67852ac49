!> From samples of the phase to polynomials in the node's index. A kernel.
!>
!> Node k, counted from x = 1, has phase k pi, so dx/dk = -pi/a, and the gauss weight is
!> 2/(A**2 a) (20). One fit of 1/a against k gives the weights, and its integral gives the nodes.
module prolate_panel_fit_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_chebyshev_dp, only: left_end, right_end, samples
   use prolate_equation_dp, only: prolate_equation, rough_potential
   use prolate_forced_solution_dp, only: forced_solution
   use prolate_guarded_dp
   use prolate_interpolant_dp, only: integrate_polynomial, interpolate
   use prolate_layout_dp, only: phase_panel
   use prolate_node_panel_dp, only: node_panel, cut_panel, weight_tolerance
   use prolate_number_dp, only: guard_tolerance, pi
   use prolate_product_dp, only: times
   use prolate_series_dp, only: polynomial
   implicit none
   private
   public :: fit_panel

   !> The relative error of the fit, and so of the nodes next to 0: a thirtieth of a rounding error.
   real(real64), parameter :: fit_tolerance = 2*guard_tolerance

contains

   !> The middle of the samples lies at index panel%origin + shift. The weight of node k is
   !> (weight_factor + (-1)**k ripple_factor g sqrt(a p))/a, with g the solution forced by x**e.
   pure subroutine fit_panel(equation, sampled, shift, weight_factor, ripple_factor, e, panel)
      type(prolate_equation), intent(in) :: equation
      type(phase_panel), intent(in) :: sampled
      type(guarded), intent(in) :: shift, weight_factor, ripple_factor
      integer, intent(in) :: e
      type(node_panel), intent(inout) :: panel
      type(guarded), dimension(samples) :: u, period, g, p_slope
      type(guarded) :: per_radian
      type(polynomial) :: fit
      real(real64) :: radius, least_period, share

      per_radian = panel%scale/pi
      u = shift*panel%scale &
          + (equation%carrier*(sampled%t - sampled%middle) + sampled%gain)*per_radian
      radius = max(leading(u(right_end)), -leading(u(left_end)))
      period = 1/(equation%carrier + sampled%excess)
      least_period = min(leading(period(left_end)), leading(period(right_end)))
      call interpolate(u, period, times(fit_tolerance, least_period), fit)
      call integrate_polynomial(fit, pi*(-1/panel%scale), shift*panel%scale, 1 - sampled%middle, &
                                panel%node)
      panel%weight%degree = fit%degree
      panel%weight%a(:fit%degree) = weight_factor*fit%a(:fit%degree)

      ! The ripple's share of the weight at the roughest point, where g is about 1/r.
      share = abs(leading(ripple_factor)/leading(weight_factor))/rough_potential(equation, &
                                                                     leading(sampled%t(left_end)))
      share = times(share, sqrt(leading(sampled%ap(left_end))))
      panel%ripple%degree = -1
      if (share > guard_tolerance) then
         call forced_solution(equation, e, guard_tolerance/share, samples, sampled%t, g, p_slope)
         call interpolate(u, ripple_factor*g*sqrt(sampled%ap)*period, &
                          times(times(weight_tolerance, least_period), &
                                abs(leading(weight_factor))), &
                          panel%ripple)
      end if
      call cut_panel(panel, radius)
   end subroutine fit_panel

end module prolate_panel_fit_dp
