!> Carry psi over a stretch. Given the points, each step's two basic solutions do not depend on
!> psi, so all the steps are expanded at once, and only 2 by 2 products are left in a row. A kernel.
module prolate_steps_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_coefficients_dp, only: p_at, r_at
   use prolate_equation_dp, only: prolate_equation
   use prolate_guarded_dp
   use prolate_horner_dp, only: horner_at_one
   use prolate_horner_plain, only: plain_at_one => horner_at_one
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: max_degree, plain_headroom
   use prolate_product_dp, only: times
   use prolate_recurrence_dp, only: continue_series, p_curve, p_slope, r_curve, r_level, r_slope
   use prolate_recurrence_plain, only: continue_plain => continue_series
   use prolate_stretch_dp, only: stretch
   implicit none
   private
   public :: cross_steps, leave_end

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
      ! The solutions that start with the value 1, and with the slope 1 a step.
      type(guarded) :: head(lanes, 2, -2:max_degree)
      real(real64) :: plain(lanes, 2, -2:max_degree)
      type(guarded) :: factors(lanes, 5), ends(lanes, 2), end_slopes(lanes, 2), mix(lanes, 2)
      real(real64) :: tails(lanes, 2), tail_slopes(lanes, 2), plain_mix(lanes, 2), small
      real(real64) :: last_term(lanes)
      integer :: head_degree, i, k

      call find_factors(equation, steps%start, steps%step, factors)
      head(:, :, -2:1) = 0
      head(:, 1, 0) = 1
      head(:, 2, 1) = 1
      head_degree = 1
      small = times(tolerance, plain_headroom)
      if (small < 1) call continue_series(factors, 2, degree, times(4.0_real64, small), head, &
                                          head_degree)
      k = merge(-2, head_degree - 3, with_series)
      plain(:, :, k:head_degree) = rough(head(:, :, k:head_degree))
      call continue_plain(rough(factors), head_degree + 1, degree, 0.0_real64, plain, k)

      tails = 0
      tail_slopes = 0
      call plain_at_one(degree, head_degree + 1, plain(1, 1, 0), tails, tail_slopes)
      ends = tails
      end_slopes = tail_slopes
      call horner_at_one(head_degree, 0, head(1, 1, 0), ends, end_slopes)
      ends(:, 2) = ends(:, 2)*steps%step
      end_slopes(:, 1) = end_slopes(:, 1)/steps%step
      do i = 1, steps%count
         steps%value(i) = steps%value(i - 1)*ends(i, 1) + steps%slope(i - 1)*ends(i, 2)
         steps%slope(i) = steps%value(i - 1)*end_slopes(i, 1) + steps%slope(i - 1)*end_slopes(i, 2)
      end do

      do i = 1, lanes
         mix(i, 1) = steps%value(min(i, steps%count) - 1)
         mix(i, 2) = steps%slope(min(i, steps%count) - 1)
      end do
      mix(:, 2) = mix(:, 2)*steps%step
      plain_mix = rough(mix)
      ! Next to x = 1 the basic solutions are singular and psi is not, so its terms are far smaller
      ! than their two shares, and only guard digits can tell their size.
      converged = .true.
      do k = degree - 1, degree
         if (k <= head_degree) then
            last_term = rough(mix(:, 1)*head(:, 1, k) + mix(:, 2)*head(:, 2, k))
         else
            last_term = times(plain_mix(:, 1), plain(:, 1, k)) &
                        + times(plain_mix(:, 2), plain(:, 2, k))
         end if
         if (any(abs(last_term) > times(tolerance/degree, &
                                        abs(plain_mix(:, 1)) + abs(plain_mix(:, 2))))) then
            converged = .false.
         end if
      end do
      if (.not. with_series) return

      steps%series%head_degree = head_degree
      steps%series%degree = degree
      do k = 0, head_degree
         steps%series%head(:, k) = mix(:, 1)*head(:, 1, k) + mix(:, 2)*head(:, 2, k)
         steps%series%plain(:, k) = rough(steps%series%head(:, k))
      end do
      do k = head_degree + 1, degree
         steps%series%plain(:, k) = times(plain_mix(:, 1), plain(:, 1, k)) &
                                    + times(plain_mix(:, 2), plain(:, 2, k))
      end do
   end subroutine cross_steps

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
      type(guarded) :: a(-2:max_degree), c2h, value, slope
      real(real64) :: h, small
      integer :: k, degree

      h = steps%step(1)
      c2h = equation%c_squared*h
      a(-2:-1) = 0
      a(0) = steps%value(0)
      ! The slope of psi_0 at a small c is far below its value.
      small = times(times(tolerance, abs(rough(a(0)))), &
                    min(1.0_real64, abs(rough(equation%delta*h)) + abs(rough(c2h))))
      value = a(0)
      slope = 0
      do k = 1, max_degree
         a(k) = ((equation%delta - k*(k - 1))*a(k - 1) + c2h*((a(k - 2) + a(k - 2)) - h*a(k - 3))) &
                *(square(reciprocal(k))*times(h, -0.5_real64))
         value = value + a(k)
         slope = slope + k*a(k)
         if (k > 2 .and. abs(rough(a(k))) + abs(rough(a(k - 1))) <= small) exit
      end do
      degree = min(k, max_degree)
      steps%value(1) = value
      steps%slope(1) = slope/h
      if (.not. with_series) return
      steps%series%head_degree = degree
      steps%series%degree = degree
      do k = 0, degree
         steps%series%head(:, k) = a(k)
         steps%series%plain(:, k) = rough(a(k))
      end do
   end subroutine leave_end

end module prolate_steps_dp
