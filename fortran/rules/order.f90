!> The number of nodes that a tolerance needs.
module prolate_order_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_equation_dp, only: prolate_equation, at_end
   use prolate_error_laws_dp, only: edge_factor, goal_error
   use prolate_estimates_dp, only: estimate_level, estimate_log_eigenvalue, log_of
   use prolate_far_field_dp, only: integral_eigenvalue, find_eigenvalue, working_value
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: eps_status, index_status
   use prolate_options, only: purpose_integrate, weights_lagrange
   use prolate_padding_dp, only: candidate, estimate_best_rule
   use prolate_phase_condition_dp, only: solve_equation
   use prolate_plunge_dp, only: least_resolved, spare_phase
   use prolate_request_dp, only: rule_request
   use prolate_search, only: integer_search, is_over, report, search_from
   use prolate_spectrum_dp, only: abs_eigenvalue_of
   use prolate_status, only: success
   implicit none
   private
   public :: min_order, order_for_error

   real(wp), parameter :: pi = 4*atan(1.0_wp)
   !> In place of a kind of weights: aim at |lambda| itself.
   integer, parameter :: eigenvalue_only = -1

contains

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

   !> The least n > 2c/pi for which the rule of psi_n meets the request to eps, with its c, equation
   !> and lambda.
   pure subroutine order_for_error(asked, eps, c, n, equation, lambda, status)
      type(rule_request), intent(in) :: asked
      real(wp), intent(in) :: eps
      real(wp), intent(out) :: c
      integer(int64), intent(out) :: n
      type(prolate_equation), intent(out) :: equation
      type(integral_eigenvalue), intent(out) :: lambda
      integer, intent(out) :: status
      type(integer_search) :: search
      type(candidate) :: probe
      type(prolate_equation) :: probe_equation
      type(integral_eigenvalue) :: probe_lambda
      logical :: passes

      c = asked%c
      probe%c = c
      n = estimated_order(c, eps, asked%weights)
      if (asked%tight .or. asked%degree > 0 .or. asked%purpose /= purpose_integrate) then
         n = estimated_order_for_goal(asked, eps, n + asked%degree/2)
      end if
      search = search_from(n, least_resolved(c))
      do while (.not. is_over(search))
         if (asked%tight) probe = estimate_best_rule(asked, search%probe)
         call solve_equation(probe%c, search%probe, probe_equation, status)
         if (status /= success) return
         probe_lambda = find_eigenvalue(probe%c, search%probe, probe_equation)
         passes = goal_error(asked, probe%c, search%probe, rounded(probe_equation%delta), &
                             working_value(probe_lambda)) < eps
         if (passes) then
            c = probe%c
            equation = probe_equation
            lambda = probe_lambda
         end if
         call report(search, passes)
      end do
      n = search%passed
   end subroutine order_for_error

   pure integer(int64) function estimated_order_for_goal(asked, eps, guess) result(n)
      type(rule_request), intent(in) :: asked
      real(wp), intent(in) :: eps
      integer(int64), intent(in) :: guess
      type(integer_search) :: search
      type(candidate) :: probe

      search = search_from(guess, least_resolved(asked%c))
      do while (.not. is_over(search))
         probe = estimate_best_rule(asked, search%probe)
         call report(search, probe%error < eps)
      end do
      n = search%passed
   end function estimated_order_for_goal

   !> The plain search on the closed-form estimates, which nearly always find the very n.
   pure integer(int64) function estimated_order(c, eps, weights) result(n)
      real(wp), intent(in) :: c, eps
      integer, intent(in) :: weights
      type(integer_search) :: search
      real(real64) :: spare, delta, slope, log_eps, log_eigenvalue, log_gauss, log_error

      n = least_resolved(c)
      if (c == 0) return
      spare = leading(spare_phase(widened(c), n))
      log_eps = log_of(eps)
      search = search_from(n, n)
      do while (.not. is_over(search))
         call estimate_level(real(c, real64), at_end, &
                             spare + (search%probe - n)*real(pi/2, real64), delta, slope)
         log_eigenvalue = estimate_log_eigenvalue(c, delta)
         log_gauss = 2*log_eigenvalue + log_of(edge_factor(search%probe, weights)*abs(delta))
         log_error = merge(log_eigenvalue, log_gauss, weights == eigenvalue_only)
         if (weights == weights_lagrange) log_error = max(log_error, log_eigenvalue)
         call report(search, log_error < log_eps)
      end do
      n = search%passed
   end function estimated_order

end module prolate_order_dp
