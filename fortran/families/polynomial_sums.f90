!> Many series in the same orthogonal polynomials, at a block of points. A kernel.
!>
!> The polynomials obey Q_(k+1) = u Q_k - beta_k Q_(k-1), and table(:, :, k/2, mod(k, 2)) holds the
!> parts of Q_k. Near the ends that recurrence loses k**2 roundings, so it has guard digits. The
!> sums need none: in double the table keeps one part, and they are a plain product of matrices.
module prolate_polynomial_sums_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: parts
   use prolate_product_dp, only: times
   implicit none
   private
   public :: tabulate_polynomials, plain_sums, guarded_sums

   integer, parameter :: block = 4*lanes, kept = merge(1, parts, parts == 2)
   !> Terms that are summed apart. Their table stays in the nearest cache; short sums round less.
   integer, parameter :: run = 64

contains

   !> At u = factor x. The derivatives are by u.
   pure subroutine tabulate_polynomials(degree, beta, x, factor, derivatives, rows, table)
      integer, intent(in) :: degree, rows
      type(guarded), intent(in) :: beta(degree), x(4*lanes), factor
      logical, intent(in) :: derivatives
      real(real64), intent(inout) :: table(4*lanes, merge(1, parts, parts == 2), 0:rows - 1, 0:1)
      real(real64) :: points(block, parts), values(block, parts, 0:1), slopes(block, parts, 0:1)
      type(guarded) :: u, value, slope
      integer :: i, k, new, previous

      do i = 1, block
         u = factor*x(i) + 0.0_real64   ! the sum rounds the first part
         points(i, :) = u%part
      end do
      values(:, :, 0) = 0
      values(:, 1, 0) = 1
      values(:, :, 1) = points
      if (derivatives) slopes(:, :, 0) = 0
      if (derivatives) slopes(:, :, 1) = values(:, :, 0)
      do k = 0, degree
         new = iand(k, 1)
         previous = k - 1
         if (k > 1) call recur(points, beta(previous), values(:, :, 1 - new), values(:, :, new))
         if (.not. derivatives) then
            table(:, :, k/2, new) = values(:, :kept, new)
            cycle
         end if
         if (k > 1) then
            call recur(points, beta(previous), slopes(:, :, 1 - new), slopes(:, :, new))
            do i = 1, block
               value%part = values(i, :, 1 - new)
               slope%part = slopes(i, :, new)
               slope = slope + value
               slopes(i, :, new) = slope%part
            end do
         end if
         table(:, :, k/2, new) = slopes(:, :kept, new)
      end do
   end subroutine tabulate_polynomials

   !> Replace Q_(k-1) by Q_(k+1).
   pure subroutine recur(points, beta, middle, other)
      real(real64), intent(in) :: points(block, parts), middle(block, parts)
      type(guarded), intent(in) :: beta
      real(real64), intent(inout) :: other(block, parts)
      type(guarded) :: u, q, r
      integer :: i

      do i = 1, block
         u%part = points(i, :)
         q%part = middle(i, :)
         r%part = other(i, :)
         r = u*q - beta*r
         other(i, :) = r%part
      end do
   end subroutine recur

   !> The series of one parity, in groups of four, each over its own span of rows.
   pure subroutine plain_sums(rows, groups, spans, coefficients, table, sums)
      integer, intent(in) :: rows, groups, spans(2, groups)
      real(real64), intent(in) :: coefficients(4, rows, groups), table(4*lanes, rows)
      real(wp), intent(out) :: sums(4*lanes, 4, groups)
      integer :: first, last, from, to, g

      sums = 0
      do first = minval(spans(1, :)), maxval(spans(2, :)), run
         last = first + run - 1
         do g = 1, groups
            from = max(first, spans(1, g))
            to = min(last, spans(2, g))
            if (from > to) cycle
            call add_run(to - from + 1, coefficients(:, from:to, g), table(:, from:to), &
                         sums(:, :, g))
         end do
      end do
   end subroutine plain_sums

   !> Eight vectors of sums, which stay in registers. With one inner loop, the compiler would take
   !> two terms at once, and run out of them.
   pure subroutine add_run(terms, a, table, sums)
      integer, intent(in) :: terms
      real(real64), intent(in) :: a(4, terms), table(lanes, block/lanes, terms)
      real(wp), intent(inout) :: sums(lanes, block/lanes, 4)
      real(real64), dimension(lanes) :: first, second, third, fourth
      integer :: i, j, k

      do j = 1, block/lanes
         first = 0
         second = 0
         third = 0
         fourth = 0
         do k = 1, terms
            !$omp simd
            do i = 1, lanes
               first(i) = first(i) + times(a(1, k), table(i, j, k))
               second(i) = second(i) + times(a(2, k), table(i, j, k))
            end do
            !$omp simd
            do i = 1, lanes
               third(i) = third(i) + times(a(3, k), table(i, j, k))
               fourth(i) = fourth(i) + times(a(4, k), table(i, j, k))
            end do
         end do
         !$omp simd
         do i = 1, lanes
            sums(i, j, 1) = sums(i, j, 1) + first(i)
            sums(i, j, 2) = sums(i, j, 2) + second(i)
            sums(i, j, 3) = sums(i, j, 3) + third(i)
            sums(i, j, 4) = sums(i, j, 4) + fourth(i)
         end do
      end do
   end subroutine add_run

   !> One series, for quad.
   pure subroutine guarded_sums(rows, span, coefficients, table, sums)
      integer, intent(in) :: rows, span(2)
      type(guarded), intent(in) :: coefficients(rows)
      real(real64), intent(in) :: table(4*lanes, parts, rows)
      real(wp), intent(out) :: sums(4*lanes)
      real(real64) :: totals(block, parts)
      type(guarded) :: total, term
      integer :: i, k

      totals = 0
      do k = span(1), span(2)
         do i = 1, block
            total%part = totals(i, :)
            term%part = table(i, :, k)
            total = total + coefficients(k)*term
            totals(i, :) = total%part
         end do
      end do
      do i = 1, block
         total%part = totals(i, :)
         sums(i) = rounded(total)
      end do
   end subroutine guarded_sums

end module prolate_polynomial_sums_dp
