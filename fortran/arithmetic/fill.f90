!> Nodes and weights from a panel's polynomials, with guard digits until they are stored. A kernel.
module prolate_fill_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_node_panel_dp, only: node_panel, rule_slice
   use prolate_number_dp, only: parts
   use prolate_product_dp, only: times
   use prolate_series_dp, only: polynomial
   implicit none
   private
   public :: fill_panel, store

   !> As many independent sums as hide the latency of one.
   integer, parameter :: block = 4*lanes

contains

   !> Write a panel's nodes k_first to k_last, and their mirror images, into the slice.
   pure subroutine fill_panel(panel, k_first, k_last, slice, x, w)
      type(node_panel), intent(in) :: panel
      integer(int64), intent(in) :: k_first, k_last
      type(rule_slice), intent(in) :: slice
      real(wp), intent(inout) :: x(slice%first:slice%last), w(slice%first:slice%last)
      type(guarded), dimension(block) :: nodes, weights, ripples
      real(real64) :: u(block), signs(block), start
      integer(int64) :: k
      integer :: i

      signs(1::2) = 1 - 2*modulo(k_first, 2_int64)
      signs(2::2) = -signs(1)
      do k = k_first, k_last, block
         start = real(k, real64) - panel%origin
         do i = 1, block
            u(i) = times(start + (i - 1), panel%scale)
         end do
         call evaluate(panel%node, u, nodes)
         call evaluate(panel%weight, u, weights)
         if (panel%ripple%degree >= 0) then
            call evaluate(panel%ripple, u, ripples)
            weights = weights + signs*ripples
         end if
         call store(k, int(min(int(block, int64), k_last - k + 1)), nodes, weights, slice, x, w)
      end do
   end subroutine fill_panel

   pure subroutine evaluate(p, u, values)
      type(polynomial), intent(in) :: p
      real(real64), intent(in) :: u(block)
      type(guarded), intent(out) :: values(block)
      real(real64) :: tail(block), planes(block, parts)   ! part by part, as vector units load them
      type(guarded) :: y
      integer :: i, k

      tail = 0
      do k = p%degree, p%head_degree + 1, -1
         !GCC$ unroll 8
         do i = 1, block
            tail(i) = times(tail(i), u(i)) + p%plain(k)
         end do
      end do
      planes(:, 1) = tail
      planes(:, 2:) = 0
      do k = p%head_degree, 0, -1
         do i = 1, block
            y%part = planes(i, :)
            y = y*u(i) + p%a(k)
            planes(i, :) = y%part
         end do
      end do
      do i = 1, block
         values(i)%part = planes(i, :)
      end do
   end subroutine evaluate

   !> Map `count` nodes, from the k-th, to the interval, and write each where it and its mirror
   !> image fall in the slice.
   pure subroutine store(k, count, nodes, weights, slice, x, w)
      integer(int64), intent(in) :: k
      integer, intent(in) :: count
      type(guarded), intent(in) :: nodes(k:k + count - 1), weights(k:k + count - 1)
      type(rule_slice), intent(in) :: slice
      real(wp), intent(inout) :: x(slice%first:slice%last), w(slice%first:slice%last)
      real(wp), dimension(block) :: lefts, rights, rounded_weights
      type(guarded) :: mapped(block, 3)
      integer(int64) :: from, to, a, b
      integer :: length

      do from = k, k + count - 1, block
         to = min(from + block, k + count) - 1
         length = int(to - from) + 1
         if (slice%is_standard) then
            rights(:length) = rounded(nodes(from:to))
            lefts(:length) = -rights(:length)
            rounded_weights(:length) = rounded(weights(from:to))
         else
            mapped(:length, 3) = slice%scaled_half*nodes(from:to)
            mapped(:length, 1) = slice%scaled_middle - mapped(:length, 3)
            mapped(:length, 2) = slice%scaled_middle + mapped(:length, 3)
            mapped(:length, 3) = slice%scaled_half*weights(from:to)
            lefts(:length) = rounded_scaled(mapped(:length, 1), slice%scaling)
            rights(:length) = rounded_scaled(mapped(:length, 2), slice%scaling)
            rounded_weights(:length) = rounded_scaled(mapped(:length, 3), slice%scaling)
         end if
         a = max(from, slice%first)
         b = min(to, slice%last, slice%n/2)
         x(a:b) = lefts(a - from + 1:b - from + 1)
         w(a:b) = rounded_weights(a - from + 1:b - from + 1)
         a = max(from, slice%n + 1 - slice%last)
         b = min(to, slice%n + 1 - slice%first)
         x(slice%n + 1 - a:slice%n + 1 - b:-1) = rights(a - from + 1:b - from + 1)
         w(slice%n + 1 - a:slice%n + 1 - b:-1) = rounded_weights(a - from + 1:b - from + 1)
      end do
   end subroutine store

end module prolate_fill_dp
