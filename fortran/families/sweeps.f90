!> Sweeps over a symmetric tridiagonal matrix, with one eigenvalue in each lane. A kernel.
!>
!> off_diagonal(k) joins the rows k and k + 1, and is 0 for k = 0 and k = n. Only the residual
!> has guard digits: each correction that doubles find from it gains about ten digits.
module prolate_sweeps_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_guarded_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: parts
   use prolate_product_dp, only: times
   implicit none
   private
   public :: probe_spectrum, start_vectors, refine_vectors, normalise_vectors

   !> As many independent pivots as hide the latency of a division.
   integer, parameter :: width = 2*lanes
   !> Nothing beside the gaps between eigenvalues, which are above 1. Pivots stay above it, and
   !> entries of a vector far below it become 0, since subnormal numbers are slow.
   real(real64), parameter :: least_pivot = 2.0_real64**(-100)
   !> A solve loses as many digits as a pivot is small beside its row, and moving the pivot spoils
   !> as many as it is not. Either way a correction still gains seven.
   real(real64), parameter :: least_solving_pivot = 2.0_real64**(-30)

contains

   !> How many eigenvalues lie below each shift, and the sums over all eigenvalues of
   !> 1/(shift - eigenvalue) and of its square. Those are derivatives of the pivots' logarithms.
   pure subroutine probe_spectrum(n, diagonal, off_diagonal, shifts, below, poles, squares)
      integer, intent(in) :: n
      type(guarded), intent(in) :: diagonal(n), off_diagonal(0:n)
      real(real64), intent(in) :: shifts(2*lanes)
      real(real64), intent(out) :: below(2*lanes), poles(2*lanes), squares(2*lanes)
      real(real64), dimension(width) :: inverse, slope, bend
      real(real64) :: coupling, least, centre, inflow
      integer :: i, k

      below = 0
      poles = 0
      squares = 0
      inverse = 0
      slope = 0
      bend = 0
      do k = 1, n
         centre = diagonal(k)%part(1)
         coupling = times(off_diagonal(k - 1)%part(1), off_diagonal(k - 1)%part(1))
         least = times(epsilon(least), abs(off_diagonal(k)%part(1))) + least_pivot
         !$omp simd private(inflow)
         do i = 1, width
            inflow = times(coupling, inverse(i))
            inverse(i) = inverse_pivot((centre - shifts(i)) - inflow, least)
            below(i) = below(i) + (0.5_real64 - sign(0.5_real64, inverse(i)))
            bend(i) = times(times(inflow, inverse(i)), bend(i))
            slope(i) = times(times(inflow, slope(i)) - 1, inverse(i))
            poles(i) = poles(i) + slope(i)
            bend(i) = bend(i) + times(slope(i), slope(i))
            squares(i) = squares(i) + bend(i)
            bend(i) = bend(i) + times(slope(i), slope(i))
         end do
      end do
   end subroutine probe_spectrum

   elemental real(real64) function inverse_pivot(pivot, least)
      real(real64), intent(in) :: pivot, least

      inverse_pivot = 1/sign(max(abs(pivot), least), pivot)
   end function inverse_pivot

   !> Eliminate from both ends towards the row where the eigenvector is largest, as in
   !> march/twisted_solve.f90. `upper` holds the inverse pivots above that row and `lower` those
   !> below it, with 0 elsewhere. The vector z has a positive first entry, even if that underflows.
   pure subroutine start_vectors(n, diagonal, off_diagonal, shifts, upper, lower, z)
      integer, intent(in) :: n
      type(guarded), intent(in) :: diagonal(n), off_diagonal(0:n)
      real(real64), intent(in) :: shifts(2*lanes)
      real(real64), intent(out) :: upper(2*lanes, 0:n + 1), lower(2*lanes, 0:n + 1)
      real(real64), intent(out) :: z(2*lanes, 0:n + 1, parts)
      real(real64), dimension(width) :: best, twist, signs
      real(real64) :: above, under, least, pivot, defect, row, flip
      integer :: i, k

      upper(:, 0) = 0
      lower(:, n + 1) = 0
      do k = 1, n
         above = times(off_diagonal(k - 1)%part(1), off_diagonal(k - 1)%part(1))
         least = times(least_solving_pivot, abs(off_diagonal(k)%part(1))) + least_pivot
         !$omp simd
         do i = 1, width
            upper(i, k) = inverse_pivot((diagonal(k)%part(1) - shifts(i)) &
                                        - times(above, upper(i, k - 1)), least)
         end do
      end do
      best = huge(best)
      twist = 0
      do k = n, 1, -1
         row = k
         above = times(off_diagonal(k - 1)%part(1), off_diagonal(k - 1)%part(1))
         under = times(off_diagonal(k)%part(1), off_diagonal(k)%part(1))
         least = times(least_solving_pivot, abs(off_diagonal(k - 1)%part(1))) + least_pivot
         !$omp simd private(pivot, defect)
         do i = 1, width
            pivot = (diagonal(k)%part(1) - shifts(i)) - times(under, lower(i, k + 1))
            lower(i, k) = inverse_pivot(pivot, least)
            defect = abs(pivot - times(above, upper(i, k - 1)))
            twist(i) = merge(row, twist(i), defect < best(i))
            best(i) = min(defect, best(i))
         end do
      end do

      z = 0
      signs = 1
      do k = 1, n
         row = k
         flip = merge(1, -1, off_diagonal(k)%part(1) < 0)
         !$omp simd private(pivot)
         do i = 1, width
            z(i, k, 1) = times(signs(i), merge(1.0_real64, 0.0_real64, row == twist(i)))
            signs(i) = times(signs(i), sign(1.0_real64, times(flip, upper(i, k))))
            upper(i, k) = times(upper(i, k), merge(1.0_real64, 0.0_real64, row < twist(i)))
            lower(i, k) = times(lower(i, k), merge(1.0_real64, 0.0_real64, row > twist(i)))
         end do
      end do
      call substitute(n, off_diagonal, upper, lower, z(:, :, 1))
   end subroutine start_vectors

   !> Back substitution, from the twist outwards.
   pure subroutine substitute(n, off_diagonal, upper, lower, y)
      integer, intent(in) :: n
      type(guarded), intent(in) :: off_diagonal(0:n)
      real(real64), intent(in) :: upper(width, 0:n + 1), lower(width, 0:n + 1)
      real(real64), intent(inout) :: y(width, 0:n + 1)
      integer :: k

      do k = n - 1, 1, -1
         call subtract(off_diagonal(k)%part(1), upper(:, k), y(:, k + 1), y(:, k))
      end do
      do k = 2, n
         call subtract(off_diagonal(k - 1)%part(1), lower(:, k), y(:, k - 1), y(:, k))
      end do
   end subroutine substitute

   pure subroutine subtract(coupling, inverse, neighbour, y)
      real(real64), intent(in) :: coupling, inverse(width), neighbour(width)
      real(real64), intent(inout) :: y(width)
      real(real64) :: rest
      integer :: i

      !$omp simd private(rest)
      do i = 1, width
         rest = y(i) - times(times(coupling, inverse(i)), neighbour(i))
         y(i) = merge(rest, 0.0_real64, abs(rest) > least_pivot**3)
      end do
   end subroutine subtract

   !> One step of Newton's method on the eigenvalues and vectors, with the factors that
   !> start_vectors left. `change` is the largest correction to an entry, and y is scratch.
   pure subroutine refine_vectors(n, diagonal, off_diagonal, upper, lower, values, z, y, change)
      integer, intent(in) :: n
      type(guarded), intent(in) :: diagonal(n), off_diagonal(0:n)
      real(real64), intent(in) :: upper(2*lanes, 0:n + 1), lower(2*lanes, 0:n + 1)
      real(real64), intent(inout) :: values(2*lanes, parts), z(2*lanes, 0:n + 1, parts)
      real(real64), intent(out) :: y(2*lanes, 0:n + 1), change
      real(real64), dimension(width) :: moved, squares, largest
      type(guarded) :: value, before, here, after
      integer :: i, k

      moved = 0
      squares = 0
      do k = 1, n
         do i = 1, width
            value%part = values(i, :)
            before%part = z(i, k - 1, :)
            here%part = z(i, k, :)
            after%part = z(i, k + 1, :)
            y(i, k) = leading((diagonal(k) - value)*here &
                              + (off_diagonal(k - 1)*before + off_diagonal(k)*after))
            moved(i) = moved(i) + times(y(i, k), here%part(1))
            squares(i) = squares(i) + times(here%part(1), here%part(1))
         end do
      end do
      moved = moved/squares
      do i = 1, width
         value%part = values(i, :)
         value = value + moved(i)
         values(i, :) = value%part
      end do

      do k = 1, n
         y(:, k) = times(moved, z(:, k, 1)) - y(:, k)
         if (k > 1) call subtract(off_diagonal(k - 1)%part(1), upper(:, k - 1), y(:, k - 1), &
                                  y(:, k))
      end do
      do k = n, 1, -1
         if (k > 1) call subtract(off_diagonal(k - 1)%part(1), lower(:, k), y(:, k), y(:, k - 1))
         y(:, k) = times(y(:, k), upper(:, k) + lower(:, k))
      end do
      call substitute(n, off_diagonal, upper, lower, y)

      largest = 0
      do k = 1, n
         !$omp simd
         do i = 1, width
            here%part = z(i, k, :)
            here = here + y(i, k)
            z(i, k, :) = here%part
            largest(i) = max(largest(i), abs(y(i, k)))
         end do
      end do
      change = maxval(largest)
   end subroutine refine_vectors

   !> Give each vector unit length, and then multiply each row by its factor.
   pure subroutine normalise_vectors(n, factors, z)
      integer, intent(in) :: n
      type(guarded), intent(in) :: factors(n)
      real(real64), intent(inout) :: z(2*lanes, 0:n + 1, parts)
      real(real64) :: totals(width, parts)
      type(guarded) :: total, here
      integer :: i, k

      totals = 0
      do k = 1, n
         do i = 1, width
            total%part = totals(i, :)
            here%part = z(i, k, :)
            total = total + here*here
            totals(i, :) = total%part
         end do
      end do
      do i = 1, width
         total%part = totals(i, :)
         total = 1/sqrt(total)
         totals(i, :) = total%part
      end do
      do k = 1, n
         do i = 1, width
            total%part = totals(i, :)
            here%part = z(i, k, :)
            here = here*total*factors(k) + 0.0_real64   ! the sum rounds the first part
            z(i, k, :) = here%part
         end do
      end do
   end subroutine normalise_vectors

end module prolate_sweeps_dp
