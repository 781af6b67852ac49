!> The fill of a short window in a long panel, in double. A node there is an exact straight line
!> plus a small polynomial, so only the last addition has a rounding error that counts, and no
!> guard digits are needed. A kernel.
module prolate_window_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_chebyshev_dp, only: samples
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_node_panel_dp, only: node_panel, rule_slice, node_tolerance, weight_tolerance
   use prolate_number_dp, only: is_quad
   use prolate_product_dp, only: times
   use prolate_series_dp, only: polynomial, value_at
   implicit none
   private
   public :: fill_window

   !> Nodes at a time: few enough for the cache.
   integer, parameter :: groups = 32, block = groups*lanes
   !> A window is so short a share of its panel that no further term can count.
   integer, parameter :: max_terms = 20
   integer :: i_, k_   ! for the constant tables only
   real(real64), parameter :: steps(block) = [(i_, i_=0, block - 1)]
   real(real64), parameter :: alternating(lanes) = [((-1)**i_, i_=0, lanes - 1)]
   !> (i + k)!/(i! k!)
   real(real64), parameter :: binomials(0:max_terms - 1, 0:samples) = reshape( &
      [((anint(gamma(i_ + k_ + 1.0_real64)/gamma(i_ + 1.0_real64)/gamma(k_ + 1.0_real64)), &
         i_=0, max_terms - 1), k_=0, samples)], [max_terms, samples + 1])

contains

   !> Write the nodes k_first to k_last, and their mirror images, into the slice. They lie within
   !> `reach` of the index panel%origin + offset.
   pure subroutine fill_window(panel, offset, reach, k_first, k_last, slice, x, w)
      type(node_panel), intent(in) :: panel
      real(real64), intent(in) :: offset, reach
      integer(int64), intent(in) :: k_first, k_last
      type(rule_slice), intent(in) :: slice
      real(wp), intent(inout) :: x(slice%first:slice%last), w(slice%first:slice%last)
      real(real64), dimension(0:max_terms - 1) :: node, weight, ripple
      real(real64), dimension(lanes, 0:max_terms - 1) :: nodes, weights
      real(real64), dimension(block) :: j, rest, weight_rest
      real(real64) :: centre, radius, start, slope, lift, weight_base, tolerance, power
      type(guarded) :: at_centre, steepness
      integer(int64) :: k, last
      integer :: node_degree, weight_degree, i

      if (is_quad) return   ! it is never called there, and so need not be compiled
      centre = times(offset, panel%scale)
      radius = times(reach, panel%scale)
      call move_plain_origin(panel%node, 2, centre, node)
      call move_plain_origin(panel%weight, 1, centre, weight)
      call move_plain_origin(panel%ripple, 0, centre, ripple)

      ! The line's two numbers lie on a grid on which all its values are exact.
      at_centre = value_at(panel%node, centre)
      steepness = (panel%node%a(1) + node(1))*panel%scale
      lift = times(6.0_real64, leading(at_centre) - times(reach, leading(steepness)))
      start = (leading(at_centre) + lift) - lift
      slope = (leading(steepness) + lift) - lift
      node(0) = leading(at_centre - start)
      node(1) = leading(steepness - slope)/panel%scale
      node_degree = degree_within(node, radius, &
                                  node_tolerance(at_centre, -times(reach, leading(steepness))))

      at_centre = value_at(panel%weight, centre)
      weight_base = leading(at_centre)
      weight(0) = leading(at_centre - weight_base)
      tolerance = times(weight_tolerance, abs(weight_base))
      weight_degree = max(degree_within(weight, radius, tolerance), &
                          degree_within(ripple, radius, tolerance))
      if (btest(k_first, 0)) ripple = -ripple
      power = 1
      do i = 0, max(node_degree, weight_degree)
         nodes(:, i) = times(node(i), power)
         weights(:, i) = times(weight(i) + times(alternating, ripple(i)), power)
         power = times(power, panel%scale)
      end do

      do k = k_first, k_last, block
         last = min(k + block - 1, k_last)
         associate (used => int(last - k)/lanes + 1)
            j(:used*lanes) = ((real(k, real64) - panel%origin) - offset) + steps(:used*lanes)
            call horner(node_degree, nodes, used, j, rest)
            call horner(weight_degree, weights, used, j, weight_rest)
         end associate
         call store(k, last, start, slope, j, rest, weight_base, weight_rest, slice, x, w)
      end do
   end subroutine fill_window

   !> Taylor's shift to u = centre of the terms from `lowest`: the others need guard digits.
   pure subroutine move_plain_origin(p, lowest, centre, moved)
      type(polynomial), intent(in) :: p
      integer, intent(in) :: lowest
      real(real64), intent(in) :: centre
      real(real64), intent(out) :: moved(0:max_terms - 1)
      real(real64) :: a(0:samples + max_terms)
      integer :: k

      a = 0
      a(lowest:p%degree) = p%plain(lowest:p%degree)
      moved = 0
      do k = p%degree, 0, -1
         moved = times(moved, centre) + times(binomials(:, k), a(k:k + max_terms - 1))
      end do
   end subroutine move_plain_origin

   !> The last term that counts within the radius, rounded up to suit `horner`.
   pure integer function degree_within(a, radius, tolerance) result(degree)
      real(real64), intent(in) :: a(0:max_terms - 1), radius, tolerance
      real(real64) :: power
      integer :: k

      degree = 4
      power = 1
      do k = 1, max_terms - 2
         power = times(power, radius)
         if (times(abs(a(k)), power) > tolerance) degree = max(degree, k + modulo(k, 2))
      end do
   end function degree_within

   !> For an even degree from 4, with several terms to a pass. The coefficients are given for each
   !> lane, since they alternate with the index.
   pure subroutine horner(degree, a, used, u, y)
      integer, intent(in) :: degree, used
      real(real64), intent(in) :: a(lanes, 0:degree), u(lanes, used)
      real(real64), intent(out) :: y(lanes, used)
      real(real64) :: s
      integer :: group, i, k

      k = degree
      do group = 1, used
         do i = 1, lanes
            s = u(i, group)
            y(i, group) = times(times(times(times(a(i, k), s) + a(i, k - 1), s) + a(i, k - 2), s) &
                                + a(i, k - 3), s) + a(i, k - 4)
         end do
      end do
      do k = degree - 5, 3, -4
         do group = 1, used
            do i = 1, lanes
               s = u(i, group)
               y(i, group) = times(times(times(times(y(i, group), s) + a(i, k), s) &
                                         + a(i, k - 1), s) + a(i, k - 2), s) + a(i, k - 3)
            end do
         end do
      end do
      if (k < 1) return
      do group = 1, used
         y(:, group) = times(times(y(:, group), u(:, group)) + a(:, 1), u(:, group)) + a(:, 0)
      end do
   end subroutine horner

   !> Map the nodes start + j slope + rest to the interval, and write each where it and its mirror
   !> image fall in the slice. The rest is added last, so that a node next to an end of the interval
   !> at 0 keeps its relative accuracy.
   pure subroutine store(from, to, start, slope, j, rest, weight_base, weight_rest, slice, x, w)
      integer(int64), intent(in) :: from, to
      real(real64), intent(in) :: start, slope, weight_base
      real(real64), intent(in), dimension(from:to) :: j, rest, weight_rest
      type(rule_slice), intent(in) :: slice
      real(wp), intent(inout) :: x(slice%first:slice%last), w(slice%first:slice%last)
      real(real64) :: middle, half, node, weight
      integer(int64) :: i, mirror, left(2), right(2)

      mirror = slice%n + 1
      left = [max(from, slice%first), min(to, slice%last, slice%n/2)]
      right = [max(from, mirror - slice%last), min(to, mirror - slice%first)]
      if (slice%is_standard .and. all(left == right)) then
         !GCC$ ivdep
         do i = left(1), left(2)
            node = (start + times(j(i), slope)) + rest(i)
            weight = weight_base + weight_rest(i)
            x(i) = -node
            w(i) = weight
            x(mirror - i) = node
            w(mirror - i) = weight
         end do
         return
      end if
      middle = real(slice%middle, real64)
      half = real(slice%half, real64)
      do i = left(1), left(2)
         x(i) = (middle - times(half, start + times(j(i), slope))) - times(half, rest(i))
         w(i) = times(half, weight_base + weight_rest(i))
      end do
      do i = right(1), right(2)
         x(mirror - i) = (middle + times(half, start + times(j(i), slope))) + times(half, rest(i))
         w(mirror - i) = times(half, weight_base + weight_rest(i))
      end do
   end subroutine store

end module prolate_window_dp
