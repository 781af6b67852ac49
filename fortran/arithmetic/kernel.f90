!> The inner loop of the fill. It is compiled once for each set of vector instructions, with
!> _baseline renamed; no operations are fused, so all the copies give the same bits.
module prolate_kernel_baseline_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_node_panel_dp, only: node_panel, tiered_polynomial, is_software, max_terms
   implicit none
   private
   public :: fill_panel, store

   !> A block is as many independent sums as hide the latency of the widest vector unit.
   integer, parameter :: lanes = 8, block = 8*lanes

contains

   !> Write a panel's nodes k_first to k_last, and their mirror images, into the slice of the rule.
   pure subroutine fill_panel(panel, k_first, k_last, n, middle, half, first, last, x, w)
      type(node_panel), intent(in) :: panel
      integer(int64), intent(in) :: k_first, k_last, n, first, last
      real(wp), intent(in) :: middle, half
      real(wp), intent(inout) :: x(first:last), w(first:last)
      real(real64), dimension(lanes, 0:max_terms - 1, 2) :: nodes, weights
      real(real64) :: j(block), u(block), origin
      real(wp), dimension(block) :: line, rest, weight
      integer(int64) :: k
      integer :: i, count, parity

      parity = int(modulo(k_first, 2_int64))
      call spread_over_lanes(panel%node_rest, parity, nodes)
      call spread_over_lanes(panel%weight_rest, parity, weights)
      do k = k_first, k_last, block
         count = int(min(int(block, int64), k_last - k + 1))
         origin = real(k, real64) - panel%origin
         do i = 1, block
            j(i) = origin + (i - 1)
            u(i) = j(i)*panel%scale
         end do
         call evaluate(panel%node_rest, nodes, parity, count, u, rest)
         call evaluate(panel%weight_rest, weights, parity, count, u, weight)
         ! A whole block is quicker on the vector units, and slower in software.
         do i = 1, merge(count, block, is_software)
            line(i) = panel%start + j(i)*panel%slope
            weight(i) = panel%weight_base + weight(i)
         end do
         call store(k, count, line, rest, weight, n, middle, half, first, last, x, w)
      end do
   end subroutine fill_panel

   !> Lay the coefficients out as vectors, whose lanes alternate between even and odd indices.
   pure subroutine spread_over_lanes(polynomial, parity, coefficients)
      type(tiered_polynomial), intent(in) :: polynomial
      integer, intent(in) :: parity
      real(real64), intent(out) :: coefficients(:, 0:, :)
      integer :: lane

      do lane = 1, lanes
         associate (row => modulo(parity + lane - 1, 2), &
                    terms => polynomial%terms, paired => polynomial%paired)
            coefficients(lane, :terms - 1, 1) = polynomial%high(row, :terms - 1)
            coefficients(lane, :paired - 1, 2) = polynomial%low(row, :paired - 1)
         end associate
      end do
   end subroutine spread_over_lanes

   !> Horner's rule through the three tiers, for the first `count` of a block of points.
   pure subroutine evaluate(polynomial, coefficients, parity, count, u, values)
      type(tiered_polynomial), intent(in) :: polynomial
      real(real64), intent(in) :: coefficients(lanes, 0:max_terms - 1, 2), u(block)
      integer, intent(in) :: parity, count
      real(wp), intent(out) :: values(block)
      real(real64) :: high(block), low(block)
      real(wp) :: point
      integer :: group, i, k

      call horner(coefficients(:, polynomial%paired:polynomial%terms - 1, 1), u, high)
      if (.not. is_software) then
         values = high
         return
      end if

      low = 0
      do k = polynomial%paired - 1, polynomial%full, -1
         do group = 0, block - lanes, lanes
            !$omp simd
            do i = 1, lanes
               call paired_step(high(group + i), low(group + i), u(group + i), &
                                coefficients(i, k, 1), coefficients(i, k, 2))
            end do
         end do
      end do
      values(:count) = real(high(:count), wp) + low(:count)
      do i = 1, merge(count, 0, polynomial%full > 0)
         point = u(i)
         do k = polynomial%full - 1, 0, -1
            values(i) = values(i)*point + polynomial%exact(modulo(parity + i - 1, 2), k)
         end do
      end do
   end subroutine evaluate

   pure subroutine horner(coefficients, u, values)
      real(real64), intent(in), contiguous :: coefficients(:, :)
      real(real64), intent(in) :: u(lanes, block/lanes)
      real(real64), intent(out) :: values(lanes, block/lanes)
      real(real64) :: sums(lanes, block/lanes)
      integer :: group, lane, k

      if (size(coefficients, 2) == 0) then
         values = 0
         return
      end if
      do group = 1, block/lanes
         sums(:, group) = coefficients(:lanes, size(coefficients, 2))
      end do
      do k = size(coefficients, 2) - 1, 1, -1
         !GCC$ unroll 8
         do group = 1, block/lanes
            !$omp simd
            do lane = 1, lanes
               sums(lane, group) = sums(lane, group)*u(lane, group) + coefficients(lane, k)
            end do
         end do
      end do
      values = sums
   end subroutine horner

   !> (high + low) u + (a + a_low), keeping the rounding errors of the product (Dekker) and of the
   !> sum (Knuth) in `low`.
   elemental subroutine paired_step(high, low, u, a, a_low)
      real(real64), intent(inout) :: high, low
      real(real64), intent(in) :: u, a, a_low
      real(real64), parameter :: splitter = 2.0_real64**27 + 1
      real(real64) :: h1, h2, u1, u2, product, error, share

      h1 = splitter*high - (splitter*high - high)
      h2 = high - h1
      u1 = splitter*u - (splitter*u - u)
      u2 = u - u1
      product = high*u
      error = (((h1*u1 - product) + h1*u2) + h2*u1) + h2*u2
      high = product + a
      share = high - product
      low = low*u + ((error + a_low) + ((product - (high - share)) + (a - share)))
   end subroutine paired_step

   !> Map `count` nodes line + rest, from the k-th, to the interval, and write each where it and
   !> its mirror image fall in the slice. The rest is added last, so that a node next to an end of
   !> the interval at 0 keeps its relative accuracy.
   pure subroutine store(k, count, line, rest, weight, n, middle, half, first, last, x, w)
      integer(int64), intent(in) :: k, n, first, last
      integer, intent(in) :: count
      real(wp), intent(in) :: line(k:k + count - 1), rest(k:k + count - 1), weight(k:k + count - 1)
      real(wp), intent(in) :: middle, half
      real(wp), intent(inout) :: x(first:last), w(first:last)
      integer(int64) :: i, left(2), right(2)

      left = [max(k, first), min(k + count - 1, last, n/2)]
      right = [max(k, n + 1 - last), min(k + count - 1, n + 1 - first)]
      if (middle == 0 .and. half == 1) then
         do i = left(1), left(2)
            x(i) = -(line(i) + rest(i))
            w(i) = weight(i)
         end do
         do i = right(1), right(2)
            x(n + 1 - i) = line(i) + rest(i)
            w(n + 1 - i) = weight(i)
         end do
      else
         do i = left(1), left(2)
            x(i) = (middle - half*line(i)) - half*rest(i)
            w(i) = half*weight(i)
         end do
         do i = right(1), right(2)
            x(n + 1 - i) = (middle + half*line(i)) + half*rest(i)
            w(n + 1 - i) = half*weight(i)
         end do
      end if
   end subroutine store

end module prolate_kernel_baseline_dp
