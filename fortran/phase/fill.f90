!> Nodes and weights from a panel's polynomials, with guard digits until they are stored. A kernel.
!>
!> A short panel's polynomials are summed with guard digits for their large terms. A long one is
!> filled in windows, near whose middles far fewer terms count. In double, a node there is an exact
!> straight line plus a small polynomial, so only the last addition's rounding matters.
module prolate_fill_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_guarded_dp
   use prolate_horner_dp, only: horner
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_node_panel_dp, only: node_panel, rule_slice
   use prolate_product_dp, only: times
   implicit none
   private
   public :: fill_panel, fill_listed

   !> Enough independent sums to hide the latency of one, and the overhead of a loop.
   integer, parameter :: groups = 8, block = groups*lanes

contains

   !> Write a panel's nodes k_first to k_last, and their mirror images, into the slice.
   pure subroutine fill_panel(panel, k_first, k_last, slice, x, w)
      type(node_panel), intent(in) :: panel
      integer(int64), intent(in) :: k_first, k_last
      type(rule_slice), intent(in) :: slice
      real(wp), intent(inout) :: x(slice%first:slice%last), w(slice%first:slice%last)
      integer :: count, used, group, i
      real(real64), parameter :: steps(block) = [(i, i=0, block - 1)]
      real(real64), parameter :: alternating(lanes) = [((-1)**i, i=0, lanes - 1)]
      type(guarded_lanes), dimension(groups) :: nodes, weights, ripples
      real(real64) :: u(block), signs(lanes)
      integer(int64) :: k

      signs = merge(-alternating, alternating, btest(k_first, 0))
      do k = k_first, k_last, block
         count = int(min(int(block, int64), k_last - k + 1))
         used = (count - 1)/lanes + 1
         u = times((real(k, real64) - panel%origin) + steps, panel%scale)
         call horner(panel%node, used, u, nodes)
         call horner(panel%weight, used, u, weights)
         if (panel%ripple%degree >= 0) then
            call horner(panel%ripple, used, u, ripples)
            do group = 1, used
               do i = 1, lanes
                  call set_lane(weights(group), i, in_lane(weights(group), i) &
                                .plus. signs(i)*in_lane(ripples(group), i))
               end do
            end do
         end if
         call store(k, count, nodes, weights, slice, x, w)
      end do
   end subroutine fill_panel

   !> The same for the first nodes, which are given.
   pure subroutine fill_listed(count, nodes, weights, slice, x, w)
      integer, intent(in) :: count
      type(guarded), intent(in) :: nodes(count), weights(count)
      type(rule_slice), intent(in) :: slice
      real(wp), intent(inout) :: x(slice%first:slice%last), w(slice%first:slice%last)
      type(guarded_lanes) :: node_lanes(1), weight_lanes(1)
      integer :: k, i

      do k = 1, count, lanes
         do i = 1, lanes
            call set_lane(node_lanes(1), i, nodes(min(k + i - 1, count)))
            call set_lane(weight_lanes(1), i, weights(min(k + i - 1, count)))
         end do
         call store(int(k, int64), min(lanes, count - k + 1), node_lanes, weight_lanes, slice, x, w)
      end do
   end subroutine fill_listed

   !> Map `count` nodes, from the k-th, to the interval, and write each where it and its mirror
   !> image fall in the slice.
   pure subroutine store(k, count, nodes, weights, slice, x, w)
      integer(int64), intent(in) :: k
      integer, intent(in) :: count
      type(guarded_lanes), intent(in), dimension((count - 1)/lanes + 1) :: nodes, weights
      type(rule_slice), intent(in) :: slice
      real(wp), intent(inout) :: x(slice%first:slice%last), w(slice%first:slice%last)
      real(wp), dimension(0:block - 1) :: lefts, rights, rounded_weights
      type(guarded_lanes) :: left, right, weight
      type(guarded) :: offset
      integer(int64) :: j, last
      integer :: group, at, i

      do group = 1, size(nodes)
         at = (group - 1)*lanes
         if (slice%is_standard) then
            call round_lanes(nodes(group), 0, rights(at))
            call round_lanes(weights(group), 0, rounded_weights(at))
            lefts(at:at + lanes - 1) = -rights(at:at + lanes - 1)
         else
            do i = 1, lanes
               offset = slice%scaled_half*in_lane(nodes(group), i)
               call set_lane(left, i, slice%scaled_middle - offset)
               call set_lane(right, i, slice%scaled_middle + offset)
               call set_lane(weight, i, slice%scaled_half*in_lane(weights(group), i))
            end do
            call round_lanes(left, slice%scaling, lefts(at))
            call round_lanes(right, slice%scaling, rights(at))
            call round_lanes(weight, slice%scaling, rounded_weights(at))
         end if
      end do
      last = k + count - 1
      !GCC$ ivdep
      do j = max(k, slice%first), min(last, slice%last, slice%n/2)
         x(j) = lefts(j - k)
         w(j) = rounded_weights(j - k)
      end do
      associate (mirror => slice%n + 1)
         !GCC$ ivdep
         do j = max(k, mirror - slice%last), min(last, mirror - slice%first)
            x(mirror - j) = rights(j - k)
            w(mirror - j) = rounded_weights(j - k)
         end do
      end associate
   end subroutine store

end module prolate_fill_dp
