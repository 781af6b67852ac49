!> The set-up of the phase method: a table of end nodes and O(log n) panels, from which any node
!> and weight follows in a few multiplications.
!>
!> The paper's weight is the gauss weight times W (23). With psi(1) = 1, W = 1 + forcing times the
!> integral from x to 1 of x**e psi, where e is 1 for even n and 0 for odd n.
module prolate_phase_rule_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_chebyshev_dp, only: left_end, right_end
   use prolate_elementary, only: power_of_two
   use prolate_end_nodes_dp, only: end_nodes, find_end_nodes
   use prolate_equation_dp, only: prolate_equation
   use prolate_forced_solution_dp, only: forced_solution
   use prolate_frequency_dp, only: find_frequency
   use prolate_guarded_dp
   use prolate_layout_dp, only: phase_panel, waves_end
   use prolate_node_panel_dp, only: node_panel
   use prolate_number_dp, only: guard_tolerance, pi
   use prolate_panel_fit_dp, only: fit_panel
   use prolate_pass_dp, only: inward_pass, pass_for_nodes
   use prolate_polar_form_dp, only: polar_form
   use prolate_status, only: success, out_of_memory
   use prolate_walk_dp, only: centre
   implicit none
   private
   public :: set_up_phase_rule

   !> Panels within this share of the way to the end count their phase from the centre.
   real(real64), parameter :: halfway = 0.55_real64

   !> The half of a rule that is not negative, counted from x = 1.
   type, public :: phase_rule
      integer(int64) :: n = 0
      type(guarded), allocatable :: end_node(:), end_weight(:)
      type(node_panel), allocatable :: panels(:)
   end type phase_rule

contains

   !> The n roots of psi_n, with the paper's weights if abs_eigenvalue is not 0 and else with the
   !> gauss weights; or with of_slope, the Lobatto rule of psi_(n-1). Only the nodes mean anything
   !> below the plunge. The pass is the one that solve_equation left.
   pure subroutine set_up_phase_rule(equation, pass, n, of_slope, abs_eigenvalue, rule, status)
      type(prolate_equation), intent(in) :: equation
      type(inward_pass), intent(inout) :: pass
      integer(int64), intent(in) :: n
      logical, intent(in) :: of_slope
      type(guarded), intent(in) :: abs_eigenvalue
      type(phase_rule), intent(out) :: rule
      integer, intent(out) :: status
      type(end_nodes) :: ends
      type(guarded) :: forcing, square_amplitude, phase, excess(1), a(1), tilt(1)
      real(real64) :: ripple

      rule%n = n
      ! W differs from 1 by about |lambda| sqrt(c) at most.
      ripple = leading(abs_eigenvalue)*(1 + equation%rough_c)
      if (ripple < guard_tolerance .or. equation%rough_c == 0) ripple = 0
      call pass_for_nodes(equation, of_slope, pass, status)
      if (status == success) call find_end_nodes(pass, n, of_slope, ripple, ends, status)
      if (status /= success) return
      if (pass%walk%t < centre) then
         call polar_form(pass%walk, square_amplitude, phase, of_slope=of_slope, &
                         panel=pass%panels(1))
      end if

      ! Algorithm 5 read backwards (24): c**2 alpha_0 for even n, c**2 alpha_1/3 for odd n.
      forcing = 0
      if (ripple > 0 .and. pass%walk%t == centre) then
         forcing = abs(merge(pass%walk%slope, equation%c*pass%walk%value, btest(n, 0)))
      else if (ripple > 0) then
         call find_frequency(equation, guard_tolerance/ripple, .false., 1, [from_double(centre)], &
                             excess, a, tilt)
         forcing = sqrt(square_amplitude*a(1))
         if (.not. btest(n, 0)) forcing = forcing*equation%c/a(1)
      end if
      forcing = 0.5_real64*forcing*equation%c*abs_eigenvalue

      rule%end_node = ends%node(:ends%count)
      rule%end_weight = ends%weight(:ends%count)
      if (ripple > 0) rule%end_weight = rule%end_weight*(1 + forcing*ends%moment(:ends%count))
      if (pass%walk%t == centre) then
         allocate (rule%panels(0))
      else
         call set_up_panels(pass, ends, square_amplitude, phase, forcing, ripple, rule, status)
      end if
   end subroutine set_up_phase_rule

   !> Between the end nodes, W = constant + p psi' g forcing at a root, with g the forced solution.
   pure subroutine set_up_panels(pass, ends, square_amplitude, end_phase, forcing, ripple, &
                                 rule, status)
      type(inward_pass), intent(in) :: pass
      type(end_nodes), intent(in) :: ends
      type(guarded), intent(in) :: square_amplitude, end_phase, forcing
      real(real64), intent(in) :: ripple
      type(phase_rule), intent(inout) :: rule
      integer, intent(out) :: status
      type(guarded), allocatable :: shifts(:)
      type(guarded) :: t(1), g(1), p_slope(1), weight_factor, ripple_factor
      integer :: i, count, e

      associate (walk => pass%walk, equation => pass%walk%equation, sampled => pass%panels)
         count = size(sampled)
         allocate (shifts(count), rule%panels(count), stat=status)
         if (status /= 0) status = out_of_memory
         if (status /= success) return
         call place_panels(equation, rule%n, end_phase - equation%carrier*walk%t, sampled, &
                           rule%panels, shifts)
         rule%panels%first = [ends%count + 1_int64, rule%panels(:count - 1)%last + 1]

         e = merge(0, 1, btest(rule%n, 0))
         weight_factor = 2/square_amplitude
         ripple_factor = 0
         if (ripple > 0) then   ! (25)
            t = walk%t
            call forced_solution(equation, e, guard_tolerance/ripple, 1, t, g, p_slope)
            weight_factor = weight_factor*(1 + forcing*(ends%last_moment - walk%value*p_slope(1) &
                                                        + t(1)*(2 - t(1))*walk%slope*g(1)))
            ripple_factor = (-2)*forcing/sqrt(square_amplitude)
         end if
         do i = 1, count
            call fit_panel(equation, sampled(i), shifts(i), weight_factor, ripple_factor, e, &
                           rule%panels(i))
         end do
      end associate
   end subroutine set_up_panels

   !> Give each panel its last index, a scale and an origin, and return how far its middle lies past
   !> that. start_gain is the phase less carrier t where the panels begin.
   pure subroutine place_panels(equation, n, start_gain, sampled, panels, shifts)
      type(prolate_equation), intent(in) :: equation
      integer(int64), intent(in) :: n
      type(guarded), intent(in) :: start_gain
      type(phase_panel), intent(in) :: sampled(:)
      type(node_panel), intent(inout) :: panels(:)
      type(guarded), intent(out) :: shifts(:)
      type(guarded) :: gain
      real(real64) :: base, whole, reach
      integer :: i, count, from_centre

      count = size(sampled)
      gain = start_gain
      do from_centre = 1, count - 1
         associate (panel => sampled(from_centre))
            if (leading(1 - panel%middle) < halfway*(1 - waves_end(equation))) exit
            gain = gain - panel%gain(left_end)
            shifts(from_centre) = equation%carrier*panel%middle + gain
            gain = gain + panel%gain(right_end)
         end associate
      end do
      gain = 0
      do i = count, from_centre, -1
         if (i < count) gain = gain - sampled(i)%gain(right_end)
         shifts(i) = equation%carrier*(sampled(i)%middle - 1) + gain
         gain = gain + sampled(i)%gain(left_end)
      end do

      do i = 1, count
         associate (panel => sampled(i))
            base = merge(real(n + 1, real64)/2, 0.0_real64, i >= from_centre)
            shifts(i) = shifts(i)/pi
            whole = anint(leading(shifts(i)))
            shifts(i) = shifts(i) - whole
            reach = leading(equation%carrier*(panel%half + panel%bend) + panel%gain(right_end)) &
                    /pi%part(1)
            panels(i)%origin = base + whole
            panels(i)%last = floor(panels(i)%origin + (leading(shifts(i)) + reach), int64)
            panels(i)%scale = power_of_two(-exponent(reach))
         end associate
      end do
      panels(count)%last = (n + 1)/2
   end subroutine place_panels

end module prolate_phase_rule_dp
