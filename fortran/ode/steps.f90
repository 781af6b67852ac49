!> Carry psi over a stretch. A kernel.
!>
!> Given the points, each step's two basic solutions do not depend on psi, so all the steps are
!> expanded at once in doubles, and 2 by 2 products give psi at every point. Then psi itself is
!> expanded from those values with guard digits, and the same products close the gaps that this
!> leaves between the steps.
module prolate_steps_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_coefficients_dp, only: p_at, r_at
   use prolate_equation_dp, only: prolate_equation
   use prolate_guarded_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: max_taylor_degree, plain_headroom
   use prolate_product_dp, only: times
   use prolate_recurrence_dp, only: continue_series, p_curve, p_slope, r_curve, r_level, r_slope
   use prolate_recurrence_plain, only: continue_plain => continue_series
   use prolate_series_dp, only: series_block
   use prolate_stretch_dp, only: stretch
   implicit none
   private
   public :: cross_steps, leave_end, move_steps

   !> What doubles leave of an error, over a whole stretch.
   real(real64), parameter :: pass_error = 2.0_real64**(-48)

contains

   !> Fill in a stretch from its points and its first value and slope. If the degree was too low,
   !> `converged` is false.
   pure subroutine cross_steps(equation, tolerance, degree, with_series, steps, converged)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: tolerance
      integer, intent(in) :: degree
      logical, intent(in) :: with_series
      type(stretch), intent(inout) :: steps
      logical, intent(out) :: converged
      real(real64) :: basic(lanes, 2, -2:max_taylor_degree), ends(lanes, 2), end_slopes(lanes, 2)
      real(real64) :: plain_factors(lanes, 5), gaps(0:lanes, 2), mix(lanes, 2), sizes(lanes), aim
      type(guarded) :: factors(lanes, 5)
      integer :: k

      call find_factors(equation, steps%start, steps%step, factors)
      plain_factors = leading(factors)
      call expand_basic(plain_factors, steps%step, degree, basic, ends, end_slopes)

      gaps = 0
      gaps(0, :) = [leading(steps%value(0)), leading(steps%slope(0))]
      steps%value(1:) = 0
      steps%slope(1:) = 0
      call close_gaps(ends, end_slopes, gaps, steps, mix)
      ! Where the potential is weak, as for psi_0 at a small c, a slope far below the value counts.
      sizes = abs(plain_factors(:, r_level)) + abs(plain_factors(:, r_slope))
      sizes = times(abs(mix(:, 1)), min(1.0_real64, times(4.0_real64, sizes))) + abs(mix(:, 2))
      steps%series%head_degree = -1
      steps%series%degree = degree
      steps%series%plain(:, :degree) = 0
      aim = pass_error
      do while (aim > tolerance)
         call add_basic(mix, basic, 0, steps%series)
         aim = max(times(aim, pass_error), tolerance)
         call expand_psi(factors, plain_factors, times(times(32*plain_headroom, aim), sizes), &
                         steps, gaps)
         call close_gaps(ends, end_slopes, gaps, steps, mix)
      end do
      call add_basic(mix, basic, merge(0, degree - 1, with_series), steps%series)
      converged = all(max(abs(steps%series%plain(:, degree - 1)), &
                          abs(steps%series%plain(:, degree))) <= times(tolerance/degree, sizes))
      if (.not. with_series) return
      do k = 0, steps%series%head_degree
         steps%series%head(:, k) = steps%series%head(:, k) + (times(mix(:, 1), basic(:, 1, k)) &
                                                              + times(mix(:, 2), basic(:, 2, k)))
      end do
   end subroutine cross_steps

   !> Move a stretch and its series, to first order (26), to an equation whose level is higher by
   !> `shift` and to a psi that starts with this value and slope.
   pure subroutine move_steps(equation, shift, value, slope, steps)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: shift
      type(guarded), intent(in) :: value, slope
      type(stretch), intent(inout) :: steps
      real(real64) :: basic(lanes, 2, -2:max_taylor_degree), ends(lanes, 2), end_slopes(lanes, 2)
      real(real64) :: b(lanes, -2:max_taylor_degree), f(lanes, 5), gaps(0:lanes, 2), mix(lanes, 2)
      real(real64), dimension(lanes) :: push, one_back, two_back, rise, change
      type(guarded) :: factors(lanes, 5)
      integer :: k, last

      last = 2*steps%series%degree/3   ! which gives the change half of psi's digits
      call find_factors(equation, steps%start, steps%step, factors)
      f = leading(factors)
      call expand_basic(f, steps%step, last, basic, ends, end_slopes)
      ! The part of the change that starts from nothing in each step.
      push = times(shift, f(:, p_curve))
      b(:, -2:1) = 0
      gaps = 0
      rise = 0
      do k = 2, last
         one_back = times(real(-(k - 1)**2, real64), f(:, p_slope))
         two_back = times(real((k - 1)*(k - 2), real64), f(:, p_curve)) - f(:, r_level)
         b(:, k) = times(times(f(:, r_curve), b(:, k - 4)) - times(f(:, r_slope), b(:, k - 3)) &
                         - times(push, steps%series%plain(:, k - 2)) &
                         + times(two_back, b(:, k - 2)) + times(one_back, b(:, k - 1)), &
                         times(leading(reciprocal(k)), leading(reciprocal(k - 1))))
         gaps(1:, 1) = gaps(1:, 1) + b(:, k)
         rise = rise + times(real(k, real64), b(:, k))
      end do
      gaps(1:, 2) = rise/steps%step
      gaps(0, :) = [leading(value - steps%value(0)), leading(slope - steps%slope(0))]
      steps%value(0) = value
      steps%slope(0) = slope
      call close_gaps(ends, end_slopes, gaps, steps, mix)
      do k = 0, last
         change = b(:, k) + (times(mix(:, 1), basic(:, 1, k)) + times(mix(:, 2), basic(:, 2, k)))
         steps%series%plain(:, k) = steps%series%plain(:, k) + change
         if (k > steps%series%head_degree) cycle
         steps%series%head(:, k) = steps%series%head(:, k) + change
      end do
   end subroutine move_steps

   !> In each step, the solutions that start with the value 1, and with the slope 1 a step; and
   !> what a first value and a first d/dt of 1 give of those two at the step's end.
   pure subroutine expand_basic(factors, step, degree, basic, ends, end_slopes)
      real(real64), intent(in) :: factors(lanes, 5), step(lanes)
      integer, intent(in) :: degree
      real(real64), intent(out) :: basic(lanes, 2, -2:max_taylor_degree)
      real(real64), intent(out) :: ends(lanes, 2), end_slopes(lanes, 2)

      basic(:, :, -2:1) = 0
      basic(:, 1, 0) = 1
      basic(:, 2, 1) = 1
      call continue_plain(factors, 2, 2, degree, basic)
      call sum_terms(2*lanes, 0, degree, basic, ends, end_slopes)
      ends(:, 2) = times(ends(:, 2), step)
      end_slopes(:, 1) = end_slopes(:, 1)/step
   end subroutine expand_basic

   !> The value and slope at s = 1 of the terms first to last, over s**first.
   pure subroutine sum_terms(count, first, last, a, value, slope)
      integer, intent(in) :: count, first, last
      real(real64), intent(in) :: a(count, -2:last)
      real(real64), intent(out) :: value(count), slope(count)
      real(real64) :: y, dy
      integer :: i, k

      value = 0
      slope = 0
      if (last < first) return   ! lets the compiler make vectors of the outer loop
      do i = 1, count
         y = 0
         dy = 0
         do k = last, first, -1
            dy = dy + y
            y = y + a(i, k)
         end do
         value(i) = y
         slope(i) = dy
      end do
   end subroutine sum_terms

   !> Carry each gap in value and slope on to the later points, and add them there. `mix` is what
   !> that adds of the basic solutions in each step.
   pure subroutine close_gaps(ends, end_slopes, gaps, steps, mix)
      real(real64), intent(in) :: ends(lanes, 2), end_slopes(lanes, 2)
      real(real64), intent(inout) :: gaps(0:lanes, 2)
      type(stretch), intent(inout) :: steps
      real(real64), intent(out) :: mix(lanes, 2)
      integer :: i

      do i = 1, steps%count
         gaps(i, 1) = (gaps(i, 1) + times(gaps(i - 1, 1), ends(i, 1))) &
                      + times(gaps(i - 1, 2), ends(i, 2))
         gaps(i, 2) = (gaps(i, 2) + times(gaps(i - 1, 1), end_slopes(i, 1))) &
                      + times(gaps(i - 1, 2), end_slopes(i, 2))
      end do
      steps%value(1:) = steps%value(1:) + gaps(1:, 1)
      steps%slope(1:) = steps%slope(1:) + gaps(1:, 2)
      do i = 1, lanes
         mix(i, :) = gaps(min(i, steps%count) - 1, :)
      end do
      mix(:, 2) = times(mix(:, 2), steps%step)
   end subroutine close_gaps

   pure subroutine add_basic(mix, basic, first, series)
      real(real64), intent(in) :: mix(lanes, 2), basic(lanes, 2, -2:max_taylor_degree)
      integer, intent(in) :: first
      type(series_block), intent(inout) :: series
      integer :: k

      do k = first, series%degree
         series%plain(:, k) = series%plain(:, k) + (times(mix(:, 1), basic(:, 1, k)) &
                                                    + times(mix(:, 2), basic(:, 2, k)))
      end do
   end subroutine add_basic

   !> The series of psi from each point, with guard digits for the terms whose slopes were above
   !> `small`, and how far each ends from the next point's value and slope.
   pure subroutine expand_psi(factors, plain_factors, small, steps, gaps)
      type(guarded), intent(in) :: factors(lanes, 5)
      real(real64), intent(in) :: plain_factors(lanes, 5), small(lanes)
      type(stretch), intent(inout) :: steps
      real(real64), intent(out) :: gaps(0:lanes, 2)
      type(guarded_lanes) :: value, rise
      real(real64) :: last_large(lanes), tail(lanes), tail_rise(lanes), order
      integer :: i, k

      associate (top => steps%series%head_degree, degree => steps%series%degree)
         ! A term is rounded as coarsely as the two before it, so those must both be small.
         last_large = 1
         do k = 2, degree - 2
            order = k
            last_large = max(last_large, &
                             sign(order, times(abs(steps%series%plain(:, k)), order) - small))
         end do
         top = int(maxval(last_large)) + 2
         steps%series%head(:, -2:-1) = 0
         steps%series%head(:, 0) = steps%value(:lanes - 1)
         steps%series%head(:, 1) = steps%slope(:lanes - 1)*steps%step
         do i = steps%count + 1, lanes
            steps%series%head(i, 0:1) = steps%series%head(steps%count, 0:1)
         end do
         call continue_series(factors, 1, 2, top, steps%series%head)
         do k = -2, top
            steps%series%plain(:, k) = leading(steps%series%head(:, k))
         end do
         call continue_plain(plain_factors, 1, top + 1, degree, steps%series%plain)

         call sum_terms(lanes, top + 1, degree, steps%series%plain, tail, tail_rise)
         value = tail
         rise = tail_rise
         do k = top, 0, -1
            do i = 1, lanes
               call set_lane(rise, i, in_lane(rise, i) .plus. in_lane(value, i))
               call set_lane(value, i, in_lane(value, i) .plus. steps%series%head(i, k))
            end do
         end do
      end associate
      gaps(0, :) = 0
      !GCC$ ivdep
      do i = 1, lanes
         gaps(i, 1) = leading(in_lane(value, i) - steps%value(i))
         gaps(i, 2) = leading(in_lane(rise, i) - steps%slope(i)*steps%step(i))/steps%step(i)
      end do
   end subroutine expand_psi

   pure subroutine find_factors(equation, start, step, factors)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: start(lanes), step(lanes)
      type(guarded), intent(out) :: factors(lanes, 5)
      type(guarded) :: t(lanes), step_over_p(lanes), ch_squared(lanes)

      t = start
      step_over_p = step/p_at(t)
      ch_squared = equation%c_squared*step*step
      factors(:, p_slope) = 2*(1 - t)*step_over_p
      factors(:, p_curve) = step*step_over_p
      factors(:, r_level) = r_at(equation, t)*factors(:, p_curve)
      factors(:, r_slope) = ch_squared*factors(:, p_slope)
      factors(:, r_curve) = ch_squared*factors(:, p_curve)
   end subroutine find_factors

   !> The one step from t = 0, by Frobenius's series (4).
   pure subroutine leave_end(equation, tolerance, with_series, steps)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: tolerance
      logical, intent(in) :: with_series
      type(stretch), intent(inout) :: steps
      type(guarded) :: a(-2:max_taylor_degree), c2h, value, slope
      real(real64) :: h, small
      integer :: k, degree

      h = steps%step(1)
      c2h = equation%c_squared*h
      a(-2:-1) = 0
      a(0) = steps%value(0)
      ! The slope of psi_0 at a small c is far below its value.
      small = times(times(tolerance, abs(leading(a(0)))), &
                    min(1.0_real64, abs(leading(equation%delta*h)) + abs(leading(c2h))))
      value = a(0)
      slope = 0
      do k = 1, max_taylor_degree
         a(k) = ((equation%delta - k*(k - 1))*a(k - 1) .plus. c2h*(2*a(k - 2) .plus. -h*a(k - 3))) &
                *(square(reciprocal(k))*times(h, -0.5_real64))
         value = value .plus. a(k)
         slope = slope .plus. k*a(k)
         if (k > 2 .and. abs(leading(a(k))) + abs(leading(a(k - 1))) <= small) exit
      end do
      degree = min(k, max_taylor_degree)
      steps%value(1) = value + 0
      steps%slope(1) = (slope + 0)/h
      if (.not. with_series) return
      steps%series%head_degree = degree
      steps%series%degree = degree
      do k = 0, degree
         steps%series%head(:, k) = a(k)
         steps%series%plain(:, k) = leading(a(k))
      end do
   end subroutine leave_end

end module prolate_steps_dp
