!> Panels that double in width from an anchor, and how many of them a tail needs.
module prolate_octaves_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_number_dp, only: is_quad
   use prolate_panel_dp, only: panel, largest, width
   use prolate_scale_scan_dp, only: last_change, own_scale, scan_distances, scan_masses, &
                                    scan_octaves
   use prolate_subinterval_dp, only: same_ulps, ulp
   use prolate_transform_request_dp, only: transform_request, cancelling_phase, is_bessel, &
                                           is_oscillatory, largest_phase
   implicit none
   private
   public :: border, octave_of, octave_at, are_in_step, scan_nodes, tail_octaves

   !> Borders are this far from the anchor, times a power of two. No user's kink lies on one.
   real(wp), parameter :: unit = (sqrt(5.0_wp) - 1)/2
   !> So many octaves of one law are enough for their limit.
   integer, parameter, public :: enough = merge(48, 24, is_quad)

contains

   elemental real(wp) function border(octave)
      integer, intent(in) :: octave

      border = scale(unit, octave)
   end function border

   !> The last border that is not beyond this distance.
   pure integer function octave_at(distance)
      real(wp), intent(in) :: distance

      octave_at = exponent(distance/(2*unit))
   end function octave_at

   pure integer function octave_of(p)
      type(panel), intent(in) :: p

      octave_of = octave_at(abs((p%ends(1) - p%anchor) + width(p)/2))
   end function octave_of

   pure logical function are_in_step(p, q)
      type(panel), intent(in) :: p, q

      are_in_step = p%side /= 0 .and. p%side == q%side .and. p%anchor == q%anchor
   end function are_in_step

   !> The nodes of a scan on one side of an anchor, out to a distance, or every so many of them.
   pure function scan_nodes(anchor, side, distance, stride, eps) result(x)
      real(wp), intent(in) :: anchor, distance, eps
      integer, intent(in) :: side, stride
      real(wp), allocatable :: x(:)
      real(wp) :: nearest

      nearest = max(scale(min(distance, 1.0_wp), -scan_octaves), tiny(eps))
      if (anchor /= 0) nearest = max(nearest, 2*same_ulps*ulp(anchor, eps))
      x = [real(wp) ::]
      if (4*nearest < distance) x = scan_distances(nearest, distance/2)
      x = anchor + side*x(::stride)
   end function scan_nodes

   !> The first and the last border of a tail, from its scan. Past `calm` nothing was seen.
   pure subroutine tail_octaves(p, r, first, last, calm)
      type(panel), intent(inout) :: p
      type(transform_request), intent(in) :: r
      integer, intent(out) :: first, last
      real(wp), intent(out) :: calm
      !> A thorough search begins so many octaves before f does anything, and ends so many after.
      integer, parameter :: before = 10, after = 52
      !> A frugal one ends so many after, unless it needs a limit.
      integer, parameter :: just_after = 4
      !> Underflow is no change of f's law.
      real(wp), parameter :: negligible = scale(tiny(1.0_wp), scan_octaves)/epsilon(1.0_wp)
      real(wp) :: distances(size(p%x)), masses(size(p%x)), active(2), needed, farthest
      integer :: beyond, n, c, inner, outer

      n = size(p%x)
      distances = abs(p%x - p%anchor)
      active = [largest, abs(p%anchor)]
      do c = 1, size(p%f)
         masses = scan_masses(distances, p%values(:, c:c))
         outer = last_change(masses, negligible, r%integral%machine_epsilon)
         inner = own_scale(masses)
         if (inner == 0) then
            inner = n + 1 - last_change(masses(n:1:-1), negligible, r%integral%machine_epsilon)
         end if
         if (outer > 0) active(2) = max(active(2), distances(outer))
         if (inner < n) active(1) = min(active(1), distances(inner + 1))
      end do
      if (active(2) == 0) active(2) = merge(1.0_wp, active(1), active(1) == largest)
      active(1) = minval(active)
      p%outset = active(1)
      calm = active(2)
      farthest = largest
      needed = 0
      beyond = enough
      if (.not. is_oscillatory(r)) then
         needed = scale(min(r%most, largest) + abs(p%anchor), enough)
      else if (r%most > 0) then
         ! The last whole octave must let the slowest wave stop.
         needed = 8*cancelling_phase
         if (is_bessel(r)) needed = max(needed, 4*max(r%bessel%far, 3*r%order))
         needed = needed/max(r%least, 1/largest)
         farthest = min(largest, largest_phase/max(1.0_wp, r%most))
         if (all(r%at /= 0)) beyond = just_after
      end if
      first = octave_at(active(1))
      if (r%integral%is_thorough) then
         first = first - before
         beyond = after
      end if
      if (p%anchor /= 0) first = max(first, exponent(p%anchor) - before)
      last = min(max(octave_at(active(2)) + beyond, octave_at(max(needed, active(2)))), &
                 octave_at(farthest))
      last = max(last, first + 2)
   end subroutine tail_octaves

end module prolate_octaves_dp
