!> Panels in t, from where the frequency becomes smooth to the centre.
module prolate_layout_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_chebyshev_dp, only: samples
   use prolate_elementary, only: portable_exp, portable_log
   use prolate_equation_dp, only: prolate_equation, rough_potential, turning_point
   use prolate_guarded_dp
   implicit none
   private
   public :: lay_out_panels, waves_end, panel_between

   !> t = middle + s (half + bend s) for s in [-1, 1]. The bend makes the phase nearly linear in s,
   !> so that Chebyshev points in s are good for interpolation in the phase too.
   type, public :: phase_panel
      type(guarded) :: middle, half
      real(real64) :: bend
      type(guarded), dimension(samples) :: t, ap, tilt
      type(guarded) :: excess(samples)    !< a less the carrier
      type(guarded) :: gain(samples)      !< its integral from the middle
   end type phase_panel

contains

   !> The t of the singular or turning point at which psi stops oscillating, inside.
   pure real(real64) function waves_end(equation)
      type(prolate_equation), intent(in) :: equation

      waves_end = 0
      if (leading(equation%delta) < 0) waves_end = turning_point(equation)
   end function waves_end

   !> Edges from `start`, whose distances from a singularity at `origin` grow by the ratio at which
   !> a panel's samples give the tolerance (11). The last two are symmetric about t = 1.
   pure subroutine lay_out_panels(origin, start, tolerance, edges)
      real(real64), intent(in) :: origin, start, tolerance
      real(real64), allocatable, intent(out) :: edges(:)
      real(real64) :: decay, clearance, central_edge, log_span, ratio, distance
      integer :: count, i

      decay = portable_exp(-portable_log(tolerance)/samples)
      clearance = (decay + 1/decay)/2
      central_edge = 1 - (1 - origin)/clearance
      central_edge = 2 - (2 - central_edge)   ! so that its mirror image is exact
      if (central_edge <= start) central_edge = 2 - (2 - (start + (1 - start)/16))
      log_span = portable_log((central_edge - origin)/(start - origin))
      count = int(log_span/portable_log((clearance + 1)/(clearance - 1))) + 2
      ratio = portable_exp(log_span/(count - 1))
      allocate (edges(count + 1))
      edges(1) = start
      distance = start - origin
      do i = 2, count - 1
         distance = distance*ratio
         edges(i) = origin + distance
      end do
      edges(count:) = [central_edge, 2 - central_edge]
   end subroutine lay_out_panels

   !> Set a panel's middle, half and bend.
   pure subroutine panel_between(equation, left, right, panel)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: left, right
      type(phase_panel), intent(inout) :: panel
      real(real64) :: a_left, a_right

      a_left = sqrt(rough_potential(equation, left)/(left*(2 - left)))
      a_right = sqrt(rough_potential(equation, right)/(right*(2 - right)))
      panel%half = 0.5_real64*(from_double(right) - left)
      panel%bend = (right - left)*(a_left - a_right)/(4*(a_left + a_right))
      panel%middle = (panel%half + left) - panel%bend
   end subroutine panel_between

end module prolate_layout_dp
