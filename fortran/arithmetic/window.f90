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
   use prolate_product_dp, only: times
   use prolate_series_dp, only: value_at
   implicit none
   private
   public :: fill_window

   !> As many independent sums as hide the latency of one.
   integer, parameter :: block = 4*lanes
   !> A window is so short a share of its panel that no further term can count.
   integer, parameter :: max_terms = 2*lanes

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
      real(real64), dimension(block) :: j, u, line, rest, weight_rest
      real(real64) :: centre, radius, start, slope, lift, weight_base, tolerance, from
      type(guarded) :: at_centre, steepness
      integer(int64) :: k
      integer :: node_degree, weight_degree, i

      centre = times(offset, panel%scale)
      radius = times(reach, panel%scale)
      call move_plain_origin(panel, centre, node, weight, ripple)

      ! The line's two numbers lie on a grid on which all its values are exact.
      at_centre = value_at(panel%node, centre)
      steepness = (panel%node%a(1) + node(1))*panel%scale
      lift = times(6.0_real64, rough(at_centre) - times(reach, rough(steepness)))
      start = (rough(at_centre) + lift) - lift
      slope = (rough(steepness) + lift) - lift
      node(0) = rough(at_centre - start)
      node(1) = rough(steepness - slope)/panel%scale
      node_degree = degree_within(node, radius, &
                                  node_tolerance(at_centre, -times(reach, rough(steepness))))

      at_centre = value_at(panel%weight, centre)
      weight_base = rough(at_centre)
      weight(0) = rough(at_centre - weight_base)
      tolerance = times(weight_tolerance, abs(weight_base))
      weight_degree = max(degree_within(weight, radius, tolerance), &
                          degree_within(ripple, radius, tolerance))
      if (btest(k_first, 0)) ripple = -ripple
      do i = 1, lanes
         nodes(i, :node_degree) = node(:node_degree)
         weights(i, :weight_degree) = weight(:weight_degree) + ripple(:weight_degree)
         ripple = -ripple
      end do

      do k = k_first, k_last, block
         from = (real(k, real64) - panel%origin) - offset
         do i = 1, block
            j(i) = from + (i - 1)
            u(i) = times(j(i), panel%scale)
            line(i) = start + times(j(i), slope)
         end do
         call horner(node_degree, nodes, u, rest)
         call horner(weight_degree, weights, u, weight_rest)
         call store(k, min(k + block - 1, k_last), line, rest, weight_base, weight_rest, slice, &
                    x, w)
      end do
   end subroutine fill_window

   !> Taylor's shift to u = centre of the three polynomials, less the terms that need guard digits.
   pure subroutine move_plain_origin(panel, centre, node, weight, ripple)
      type(node_panel), intent(in) :: panel
      real(real64), intent(in) :: centre
      real(real64), intent(out), dimension(0:max_terms - 1) :: node, weight, ripple
      real(real64) :: a(4, 0:samples), moved(4, -1:max_terms - 1)   ! side by side, as a vector
      integer :: degree, i, k, row

      degree = max(panel%node%degree, panel%weight%degree, panel%ripple%degree)
      a = 0
      a(1, 2:panel%node%degree) = panel%node%plain(2:panel%node%degree)
      a(2, 1:panel%weight%degree) = panel%weight%plain(1:panel%weight%degree)
      a(3, :panel%ripple%degree) = panel%ripple%plain(:panel%ripple%degree)
      moved = 0
      do k = degree, 0, -1
         moved(:, -1) = a(:, k)
         do i = min(degree - k, max_terms - 1), 0, -1
            !$omp simd
            do row = 1, 4
               moved(row, i) = times(moved(row, i), centre) + moved(row, i - 1)
            end do
         end do
      end do
      node = moved(1, 0:)
      weight = moved(2, 0:)
      ripple = moved(3, 0:)
   end subroutine move_plain_origin

   !> The last term that counts within the radius.
   pure integer function degree_within(a, radius, tolerance) result(degree)
      real(real64), intent(in) :: a(0:max_terms - 1), radius, tolerance
      real(real64) :: power
      integer :: k

      degree = 0
      power = 1
      do k = 1, max_terms - 1
         power = times(power, radius)
         if (times(abs(a(k)), power) > tolerance) degree = k
      end do
   end function degree_within

   !> The coefficients are given for each lane, since they alternate with the index.
   pure subroutine horner(degree, a, u, values)
      integer, intent(in) :: degree
      real(real64), intent(in) :: a(lanes, 0:degree), u(lanes, block/lanes)
      real(real64), intent(out) :: values(lanes, block/lanes)
      real(real64) :: sums(lanes, block/lanes)
      integer :: group, lane, k

      do group = 1, block/lanes
         sums(:, group) = a(:, degree)
      end do
      do k = degree - 1, 0, -1
         !GCC$ unroll 8
         do group = 1, block/lanes
            !$omp simd
            do lane = 1, lanes
               sums(lane, group) = times(sums(lane, group), u(lane, group)) + a(lane, k)
            end do
         end do
      end do
      values = sums
   end subroutine horner

   !> Map the nodes line + rest to the interval, and write each where it and its mirror image fall
   !> in the slice. The rest is added last, so that a node next to an end of the interval at 0 keeps
   !> its relative accuracy.
   pure subroutine store(from, to, line, rest, weight_base, weight_rest, slice, x, w)
      integer(int64), intent(in) :: from, to
      real(real64), intent(in) :: line(from:to), rest(from:to), weight_base, weight_rest(from:to)
      type(rule_slice), intent(in) :: slice
      real(wp), intent(inout) :: x(slice%first:slice%last), w(slice%first:slice%last)
      real(real64) :: middle, half
      integer(int64) :: i, mirror, left(2), right(2)

      mirror = slice%n + 1
      left = [max(from, slice%first), min(to, slice%last, slice%n/2)]
      right = [max(from, mirror - slice%last), min(to, mirror - slice%first)]
      if (slice%is_standard) then
         do i = left(1), left(2)
            x(i) = -(line(i) + rest(i))
            w(i) = weight_base + weight_rest(i)
         end do
         do i = right(1), right(2)
            x(mirror - i) = line(i) + rest(i)
            w(mirror - i) = weight_base + weight_rest(i)
         end do
      else
         middle = real(slice%middle, real64)
         half = real(slice%half, real64)
         do i = left(1), left(2)
            x(i) = (middle - times(half, line(i))) - times(half, rest(i))
            w(i) = times(half, weight_base + weight_rest(i))
         end do
         do i = right(1), right(2)
            x(mirror - i) = (middle + times(half, line(i))) + times(half, rest(i))
            w(mirror - i) = times(half, weight_base + weight_rest(i))
         end do
      end if
   end subroutine store

end module prolate_window_dp
