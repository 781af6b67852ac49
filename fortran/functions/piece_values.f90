!> The hot loops of a table: finding each point's piece, and summing its series. A kernel.
module prolate_piece_values_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: is_quad
   use prolate_pieces_dp, only: least_terms, taylor_table
   use prolate_product_dp, only: times
   implicit none
   private
   public :: fold_points, find_cells, find_pieces, sum_series

contains

   !> |x|, or 2 for a NaN; and whether all of those lie from `least` to 1.
   pure subroutine fold_points(groups, x, least, folded, all_within)
      integer, intent(in) :: groups
      real(wp), intent(in) :: x(lanes, groups), least
      real(wp), intent(out) :: folded(lanes, groups)
      logical, intent(out) :: all_within
      real(wp) :: lows(lanes), highs(lanes)
      integer :: i

      folded = merge(abs(x), 2.0_wp, x == x)
      lows = 1
      highs = 0
      do i = 1, groups
         lows = min(lows, folded(:, i))
         highs = max(highs, folded(:, i))
      end do
      all_within = all(lows >= least) .and. all(highs <= 1)
   end subroutine fold_points

   pure subroutine find_cells(table, count, x, cells)
      type(taylor_table), intent(in) :: table
      integer, intent(in) :: count
      real(wp), intent(in) :: x(count)
      integer, intent(out) :: cells(count)

      cells = int(max(0.0_wp, min(by(x - table%edge(1), table%cells_per_unit), table%cells)))
   end subroutine find_cells

   !> The piece of each point, and its s there.
   pure subroutine find_pieces(table, count, x, found, s)
      type(taylor_table), intent(in) :: table
      integer, intent(in) :: count
      real(wp), intent(in) :: x(count)
      integer, intent(out) :: found(count)
      real(wp), intent(out) :: s(count)
      integer(int64) :: low, high, middle
      integer :: i

      call find_cells(table, count, x, found)
      do i = 1, count
         low = table%first_piece(found(i))
         if (low < 0) then
            low = -low
            high = abs(table%first_piece(found(i) + 1))
            do while (high > low + 1)
               middle = (low + high)/2
               if (x(i) >= table%edge(middle)) low = middle
               if (x(i) < table%edge(middle)) high = middle
            end do
         end if
         low = low + merge(1, 0, x(i) >= table%edge(low + 1))
         found(i) = int(low)
         associate (piece => table%pieces(low))
            s(i) = by((x(i) - piece%origin) - piece%origin_rest, piece%inverse_step)
         end associate
      end do
   end subroutine find_pieces

   !> The sum over k of series(k, which) s**k. Neighbouring points share no coefficients, so it is a
   !> series' own terms that share a vector: it is summed as four series in s**4.
   pure subroutine sum_series(terms, columns, series, count, which, s, y)
      integer, intent(in) :: terms, columns, count, which(count)
      real(wp), intent(in) :: series(0:3, terms/4, columns), s(count)
      real(wp), intent(out) :: y(count)
      real(wp) :: fourth(count), sums(0:3, count), z, top
      integer :: i, j, k

      fourth = by(by(s, s), by(s, s))
      if (terms <= least_terms + 8) then   ! written out, a sum stays in a register
         do i = 1, count
            z = fourth(i)
            k = which(i)
            !GCC$ unroll 1
            do j = 0, 3
               top = series(j, terms/4, k)
               if (terms > least_terms + 4) top = series(j, 6, k) + by(z, top)
               if (terms > least_terms) top = series(j, 5, k) + by(z, top)
               sums(j, i) = series(j, 1, k) + by(z, series(j, 2, k) + by(z, series(j, 3, k) &
                            + by(z, series(j, 4, k) + by(z, top))))
            end do
         end do
      else
         sums = series(:, terms/4, which)
         do k = terms/4 - 1, 1, -1
            do i = 1, count
               !GCC$ unroll 1
               do j = 0, 3
                  sums(j, i) = series(j, k, which(i)) + by(fourth(i), sums(j, i))
               end do
            end do
         end do
      end if
      y = sums(0, :) + by(s, sums(1, :) + by(s, sums(2, :) + by(s, sums(3, :))))
   end subroutine sum_series

   !> `times` for the working precision.
   elemental real(wp) function by(a, b)
      real(wp), intent(in) :: a, b

      if (is_quad) then
         by = a*b
      else
         by = times(real(a, real64), real(b, real64))
      end if
   end function by

end module prolate_piece_values_dp
