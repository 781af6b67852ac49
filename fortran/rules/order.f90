!> The error of a rule, and the number of nodes that a tolerance needs.
module prolate_order_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_equation_dp, only: prolate_equation, at_end
   use prolate_estimates_dp, only: estimate_level, estimate_log_eigenvalue, log_of
   use prolate_far_field_dp, only: integral_eigenvalue, find_eigenvalue, working_value
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: eps_status, index_status
   use prolate_options, only: weights_gauss, weights_lagrange
   use prolate_phase_condition_dp, only: solve_equation
   use prolate_plunge_dp, only: least_resolved, spare_phase
   use prolate_search, only: integer_search, is_over, report, search_from
   use prolate_spectrum_dp, only: abs_eigenvalue_of
   use prolate_status, only: success
   implicit none
   private
   public :: error_bound, min_order, order_for_error

   real(wp), parameter :: pi = 4*atan(1.0_wp)
   !> The error of the gauss weights is measured, not proved, to be within this of lambda**2 delta.
   real(wp), parameter :: gauss_factor = 1.1_wp
   !> That law holds while mu = c lambda**2/(2 pi) is below 0.03, so for errors up to about 0.4.
   !> For the first few n past 2c/pi it would promise up to four times too much.
   real(wp), parameter :: greatest_concentration = 0.02_wp
   !> What is left to say there: the integral and the sum of the weights are each at most 2.
   real(wp), parameter :: trivial_bound = 4
   !> In place of a kind of weights: aim at |lambda| itself.
   integer, parameter :: eigenvalue_only = -1

contains

   !> The worst error on [-1, 1] over cos(omega x + phi), omega <= 2c, for n > 2c/pi.
   pure real(wp) function error_bound(c, weights, delta, abs_eigenvalue)
      real(wp), intent(in) :: c
      integer, intent(in) :: weights
      real(wp), intent(in) :: delta, abs_eigenvalue

      error_bound = abs_eigenvalue*(gauss_factor*delta*abs_eigenvalue &
                                    + merge(1, 0, weights == weights_lagrange))
      if (c*abs_eigenvalue**2 > 2*pi*greatest_concentration) error_bound = trivial_bound
   end function error_bound

   !> The paper's n(eps): the least n with |lambda_n| < eps.
   subroutine min_order(c, eps, n, status)
      real(wp), intent(in) :: c, eps
      integer(int64), intent(out) :: n
      integer, intent(out) :: status
      type(integer_search) :: search
      real(wp) :: abs_eigenvalue

      n = 0
      status = index_status(c, n)
      if (status == success) status = eps_status(eps)
      if (status /= success) return
      ! mu < 1, so even |lambda_0| is below sqrt(2 pi/c).
      if (c*eps**2 > 2*pi) return

      search = search_from(estimated_order(c, eps, eigenvalue_only), 0_int64)
      do while (.not. is_over(search))
         call abs_eigenvalue_of(c, search%probe, abs_eigenvalue, status)
         if (status /= success) return
         call report(search, abs_eigenvalue < eps)
      end do
      n = search%passed
   end subroutine min_order

   !> The least n > 2c/pi whose error bound is below eps, with its equation and lambda.
   pure subroutine order_for_error(c, eps, weights, n, equation, lambda, status)
      real(wp), intent(in) :: c, eps
      integer, intent(in) :: weights
      integer(int64), intent(out) :: n
      type(prolate_equation), intent(out) :: equation
      type(integral_eigenvalue), intent(out) :: lambda
      integer, intent(out) :: status
      type(integer_search) :: search
      type(prolate_equation) :: probe_equation
      type(integral_eigenvalue) :: probe_lambda
      logical :: passes

      n = 0
      search = search_from(estimated_order(c, eps, weights), least_resolved(c))
      do while (.not. is_over(search))
         call solve_equation(c, search%probe, probe_equation, status)
         if (status /= success) return
         probe_lambda = find_eigenvalue(c, search%probe, probe_equation)
         passes = error_bound(c, weights, rounded(probe_equation%delta), &
                              working_value(probe_lambda)) < eps
         if (passes) then
            equation = probe_equation
            lambda = probe_lambda
         end if
         call report(search, passes)
      end do
      n = search%passed
   end subroutine order_for_error

   !> The same search on the closed-form estimates, which nearly always find the very n.
   pure integer(int64) function estimated_order(c, eps, weights) result(n)
      real(wp), intent(in) :: c, eps
      integer, intent(in) :: weights
      type(integer_search) :: search
      real(real64) :: spare, delta, slope, log_eps, log_eigenvalue, log_gauss, log_error

      n = least_resolved(c)
      if (c == 0) return
      spare = rough(spare_phase(widened(c), n))
      log_eps = log_of(eps)
      search = search_from(n, n)
      do while (.not. is_over(search))
         call estimate_level(real(c, real64), at_end, &
                             spare + (search%probe - n)*real(pi/2, real64), delta, slope)
         log_eigenvalue = estimate_log_eigenvalue(c, delta)
         log_gauss = 2*log_eigenvalue + log_of(gauss_factor*abs(delta))
         log_error = merge(log_gauss, log_eigenvalue, weights == weights_gauss)
         if (weights == weights_lagrange) log_error = max(log_error, log_gauss)
         call report(search, log_error < log_eps)
      end do
      n = search%passed
   end function estimated_order

end module prolate_order_dp
