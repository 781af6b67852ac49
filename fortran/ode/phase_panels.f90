!> Panels in t, from where the frequency becomes smooth to the centre, and integrals of a - c.
module prolate_phase_panels_dp
   use prolate_kinds, only: wp => kind_dp, xp => extended_dp
   use prolate_frequency_dp, only: excess_frequency, pi
   use prolate_walk_dp, only: shortened, turning_point
   implicit none
   private
   public :: lay_out_panels, sample_panel, phase_offsets

   !> A panel has Chebyshev points -side..side. Its nearest singularity is a panel's length away,
   !> so series in it converge like 5.8**(-k).
   integer, parameter, public :: side = merge(11, 22, digits(1.0_wp) < 64)
   !> The first edge is beyond 1/n**2, and n is below 2**52.
   integer, parameter, public :: max_panels = 104
   !> The last panel is symmetric about the centre; from here it too is its own length from x = 1.
   real(xp), parameter :: central_edge = 0.671875_xp

   integer :: i_, k_   ! for the constant tables only
   integer, parameter :: last = 2*side
   real(xp), parameter :: points(-side:side) = [(sin(i_*(pi/last)), i_=-side, side)]
   !> T(k) at the points that are not negative, as (point, k).
   real(wp), parameter :: chebyshev(0:side, 0:last + 1) = reshape( &
      [((real(cos(modulo(k_*(side - i_), 2*last)*(pi/last)), wp), i_=0, side), &
        k_=0, last + 1)], [side + 1, last + 2])
   !> The integral of T(k) over [0, 1], halved for the first and last as a cosine transform needs.
   real(xp), parameter :: moments(0:last) = [0.5_xp, 0.5_xp, &
      ((k_*nint(sin(k_*pi/2)) - 1)/real((k_**2 - 1)*merge(2, 1, k_ == last), xp), k_=2, last)]
   integer, parameter :: degrees(0:last) = [(k_, k_=0, last)]
   !> The Clenshaw-Curtis weights for [0, 1].
   real(xp), parameter :: inner_weights(-side:side) = &
      [(sum(moments*cos(modulo(degrees*(side - i_), 2*last)*(pi/last))) &
        /merge(last, side, abs(i_) == side), i_=-side, side)]

   !> t = middle + s (half + bend s) for s in [-1, 1]. The bend makes the phase nearly linear in s,
   !> so that the points are good for interpolation in the phase too.
   type, public :: phase_panel
      real(xp) :: middle, half, bend
      real(xp) :: t(-side:side)
      real(xp) :: excess(-side:side)    !< a - c
      real(xp) :: outer, inner          !< its integrals over the halves next to the end and centre
   end type phase_panel

contains

   !> Edges from `start` that at most double their distance from the nearest singular or turning
   !> point. The last two are symmetric about t = 1.
   pure subroutine lay_out_panels(c, delta, start, edges, count)
      real(xp), intent(in) :: c, delta, start
      real(xp), intent(out) :: edges(max_panels + 1)
      integer, intent(out) :: count
      real(xp) :: origin, distance
      real(wp) :: span, ratio
      integer :: i

      origin = 0
      if (delta < 0) origin = shortened(turning_point(c, delta, c*c + delta))
      span = real((central_edge - origin)/(start - origin), wp)
      count = exponent(span) + 1
      ratio = span**(1.0_wp/(count - 1))
      edges(1) = start
      distance = start - origin
      do i = 2, count - 1
         distance = distance*ratio
         edges(i) = origin + shortened(distance)
      end do
      edges(count:count + 1) = [central_edge, 2 - central_edge]
   end subroutine lay_out_panels

   pure subroutine sample_panel(c, delta, left, right, panel)
      real(xp), intent(in) :: c, delta, left, right
      type(phase_panel), intent(out) :: panel
      real(xp) :: at_middle, change
      real(wp) :: ends(2)
      integer :: i

      ends = real([left*(2 - left), right*(2 - right)], wp)
      ends = sqrt(real(c, wp)**2 + real(delta, wp)/ends)
      panel%half = (right - left)/2
      panel%bend = shortened(panel%half*(ends(1) - ends(2))/(2*(ends(1) + ends(2))))
      panel%middle = (left + right)/2 - panel%bend
      panel%t = panel%middle + points*(panel%half + panel%bend*points)
      panel%excess = excess_frequency(c, delta, panel%t)

      ! Integrating the change from the middle keeps the weights' own rounding out of the sum.
      at_middle = panel%excess(0)*panel%half
      panel%outer = 0
      panel%inner = 0
      do i = -side, side
         change = panel%excess(i)*(panel%half + 2*panel%bend*points(i)) - at_middle
         panel%outer = panel%outer + inner_weights(-i)*change
         panel%inner = panel%inner + inner_weights(i)*change
      end do
      panel%outer = panel%outer + at_middle
      panel%inner = panel%inner + at_middle
   end subroutine sample_panel

   !> The phase at each point, less that at the middle.
   pure function phase_offsets(c, panel) result(offsets)
      real(xp), intent(in) :: c
      type(phase_panel), intent(in) :: panel
      real(xp) :: offsets(-side:side)
      real(xp) :: at_middle
      real(wp) :: change(-side:side), series(0:last + 2)
      real(wp), dimension(0:side, 0:1) :: folded, integral   ! even and odd parts
      integer :: k

      at_middle = (c + panel%excess(0))*panel%half
      change = real((c + panel%excess)*(panel%half + 2*panel%bend*points) - at_middle, wp)
      change([-side, side]) = change([-side, side])/2
      folded(:, 0) = change(0:) + change(0:-side:-1)
      folded(:, 1) = change(0:) - change(0:-side:-1)
      folded(0, 0) = change(0)
      series = 0
      do k = 0, last
         series(k) = sum(folded(:, modulo(k, 2))*chebyshev(:, k))
      end do
      series(last) = series(last)/2
      integral = 0
      do k = last + 1, 1, -1
         integral(:, modulo(k, 2)) = integral(:, modulo(k, 2)) &
                                     + (series(k - 1) - series(k + 1))/(last*k)*chebyshev(:, k)
      end do
      offsets(0:) = (integral(:, 0) - integral(0, 0)) + integral(:, 1)
      offsets(0:-side:-1) = (integral(:, 0) - integral(0, 0)) - integral(:, 1)
      offsets(0) = 0
      offsets = at_middle*points + offsets
   end function phase_offsets

end module prolate_phase_panels_dp
