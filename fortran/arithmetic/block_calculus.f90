!> Values, derivatives, integrals and roots of the polynomials in a block. A kernel.
module prolate_block_calculus_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_guarded_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: max_taylor_degree, parts
   use prolate_product_dp, only: times
   use prolate_series_dp, only: series_block
   implicit none
   private
   public :: block_value, block_value_and_slope, differentiate_block, integrate_block
   public :: block_square_integral, block_roots

   !> Halley's method starts within a fifth of a radian, and needs three steps.
   integer, parameter :: max_halley_steps = 12
   !> It leaves about the cube of its last step.
   real(real64), parameter :: last_halley_step = 2.0_real64**(-19)

contains

   !> The terms from `lowest`, over s**lowest, in doubles; their slope; and half their curvature.
   !> The lanes are the outer loop, so that the sums stay in registers.
   pure subroutine sum_plain(series, lowest, s, value, slope, half_curve)
      type(series_block), intent(in) :: series
      integer, intent(in) :: lowest
      real(real64), intent(in) :: s(lanes)
      real(real64), intent(out), dimension(lanes) :: value, slope, half_curve
      real(real64) :: y, dy, half_ddy
      integer :: i, k

      value = 0
      slope = 0
      half_curve = 0
      if (series%degree < lowest) return   ! lets the compiler make vectors of the outer loop
      do i = 1, lanes
         y = 0
         dy = 0
         half_ddy = 0
         do k = series%degree, lowest, -1
            half_ddy = times(half_ddy, s(i)) + dy
            dy = times(dy, s(i)) + y
            y = times(y, s(i)) + series%plain(i, k)
         end do
         value(i) = y
         slope(i) = dy
         half_curve(i) = half_ddy
      end do
   end subroutine sum_plain

   pure subroutine block_value(series, s, value)
      type(series_block), intent(in) :: series
      type(guarded), intent(in) :: s(lanes)
      type(guarded), intent(out) :: value(lanes)
      type(guarded_lanes) :: x, y
      real(real64), dimension(lanes) :: tail, tail_slope, tail_curve
      integer :: i, k

      call sum_plain(series, series%head_degree + 1, leading(s), tail, tail_slope, tail_curve)
      x = s
      y = tail
      do k = series%head_degree, 0, -1
         do i = 1, lanes
            call set_lane(y, i, in_lane(y, i)*in_lane(x, i) .plus. series%head(i, k))
         end do
      end do
      value = y
      value = value + 0
   end subroutine block_value

   pure subroutine block_value_and_slope(series, s, value, slope)
      type(series_block), intent(in) :: series
      type(guarded), intent(in) :: s(lanes)
      type(guarded), intent(out) :: value(lanes), slope(lanes)
      type(guarded_lanes) :: x, y, dy
      real(real64), dimension(lanes) :: tail, tail_slope, tail_curve
      integer :: i, k

      call sum_plain(series, series%head_degree + 1, leading(s), tail, tail_slope, tail_curve)
      x = s
      y = tail
      dy = tail_slope
      do k = series%head_degree, 0, -1
         do i = 1, lanes
            call set_lane(dy, i, in_lane(dy, i)*in_lane(x, i) .plus. in_lane(y, i))
            call set_lane(y, i, in_lane(y, i)*in_lane(x, i) .plus. series%head(i, k))
         end do
      end do
      value = y
      slope = dy
      value = value + 0
      slope = slope + 0
   end subroutine block_value_and_slope

   pure subroutine differentiate_block(series, derivative)
      type(series_block), intent(in) :: series
      type(series_block), intent(out) :: derivative
      integer :: k

      derivative%head_degree = series%head_degree - 1
      derivative%degree = series%degree - 1
      do k = 1, series%degree
         derivative%plain(:, k - 1) = times(real(k, real64), series%plain(:, k))
         if (k <= series%head_degree) derivative%head(:, k - 1) = k*series%head(:, k)
      end do
   end subroutine differentiate_block

   !> The integral from 0 of the series times base + rise s, with or without guard digits. Its
   !> further terms are negligible.
   pure subroutine integrate_block(series, base, rise, is_guarded, integral)
      type(series_block), intent(in) :: series
      logical, intent(in) :: is_guarded
      type(guarded), intent(in) :: base(lanes), rise(lanes)
      type(series_block), intent(out) :: integral
      real(real64) :: plain_base(lanes), plain_rise(lanes)
      integer :: k

      integral%head_degree = merge(series%head_degree, 1, is_guarded)
      integral%degree = series%degree
      integral%head(:, 0) = 0
      integral%head(:, 1) = base*series%head(:, 0)
      do k = 2, integral%head_degree
         integral%head(:, k) = (base*series%head(:, k - 1) .plus. rise*series%head(:, k - 2)) &
                               *reciprocal(k)
      end do
      plain_base = leading(base)
      plain_rise = leading(rise)
      do k = integral%head_degree + 1, series%degree
         integral%plain(:, k) = times(times(plain_base, series%plain(:, k - 1)) &
                                      + times(plain_rise, series%plain(:, k - 2)), &
                                      leading(reciprocal(k)))
      end do
   end subroutine integrate_block

   !> The integral of the square from 0 to 1: each product of two terms is taken once, and has
   !> guard digits if both terms do.
   pure subroutine block_square_integral(series, integral)
      type(series_block), intent(in) :: series
      type(guarded), intent(out) :: integral(lanes)
      real(real64) :: product(lanes, 0:2*max_taylor_degree), factor(lanes), tail(lanes)
      type(guarded) :: term(lanes)
      integer :: j, m

      associate (a => series%head, top => series%head_degree, last => series%degree)
         product(:, :2*last) = 0
         do j = 0, last
            factor = series%plain(:, j)
            if (j > top) product(:, 2*j) = product(:, 2*j) + times(factor, factor)
            factor = factor + factor
            do m = max(top, j) + 1, last
               product(:, j + m) = product(:, j + m) + times(factor, series%plain(:, m))
            end do
         end do
         tail = 0
         do m = 2*last, 0, -1
            tail = tail + times(product(:, m), leading(reciprocal(m + 1)))
         end do

         integral = tail
         do m = 2*top, 0, -1
            term = 0
            do j = max(0, m - top), (m + 1)/2 - 1
               term = term .plus. a(:, j)*a(:, m - j)
            end do
            term = 2*term
            if (modulo(m, 2) == 0) term = term .plus. square(a(:, m/2))
            integral = integral .plus. term*reciprocal(m + 1)
         end do
         integral = integral + 0
      end associate
   end subroutine block_square_integral

   !> In each wanted lane, the root near the guess and the slope there. In any other, the guess.
   pure subroutine block_roots(series, wanted, guess, s, slope, converged)
      type(series_block), intent(in) :: series
      logical, intent(in) :: wanted(lanes)
      real(real64), intent(in) :: guess(lanes)
      type(guarded), intent(out) :: s(lanes), slope(lanes)
      logical, intent(out) :: converged
      type(guarded) :: value(lanes)
      real(real64), dimension(lanes) :: x, y, dy, half_ddy, change, moves
      integer :: step

      moves = merge(1, 0, wanted)
      x = guess
      do step = 1, max_halley_steps
         call sum_plain(series, 0, x, y, dy, half_ddy)
         y = times(y, moves)
         dy = merge(dy, 1.0_real64, wanted)
         change = times(y, dy)/(times(dy, dy) - times(y, half_ddy))
         x = x - change
         converged = all(abs(change) < last_halley_step)
         if (converged) exit
      end do

      ! Each of Newton's steps adds a part. The curvature brings the slope along.
      s = x
      do step = 2, parts
         call block_value_and_slope(series, s, value, slope)
         change = times(leading(value), moves)/merge(leading(slope), 1.0_real64, wanted)
         s = s - change
      end do
      slope = slope - times(change, half_ddy + half_ddy)
   end subroutine block_roots

end module prolate_block_calculus_dp
