!> The number of nodes that a tolerance needs.
module prolate_order_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_elementary, only: portable_log
   use prolate_equation_dp, only: prolate_equation, at_end
   use prolate_error_laws_dp, only: edge_factor, exp_of, goal_error
   use prolate_estimates_dp, only: estimate_level, estimate_log_eigenvalue, estimate_spare, log_of
   use prolate_far_field_dp, only: find_eigenvalue, working_value
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: eps_status, index_status
   use prolate_options, only: purpose_integrate, weights_lagrange
   use prolate_padding_dp, only: candidate, estimate_best_rule, forecast_best_rule
   use prolate_phase_condition_dp, only: solve_equation
   use prolate_plunge_dp, only: least_resolved, spare_phase
   use prolate_request_dp, only: rule_request
   use prolate_search, only: integer_search, is_over, report, search_from
   use prolate_spectrum_dp, only: abs_eigenvalue_of
   use prolate_status, only: success
   implicit none
   private
   public :: min_order, order_for_error

   real(real64), parameter :: pi = 4*atan(1.0_real64)
   !> In place of a kind of weights: aim at |lambda| itself.
   integer, parameter :: eigenvalue_only = -1
   !> The nodes that a tight rule saves, as a start for the search.
   integer, parameter :: usual_saving = 2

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
      if (c*eps**2 > 8*atan(1.0_wp)) return

      search = search_from(estimated_order(c, eps, eigenvalue_only), 0_int64)
      do while (.not. is_over(search))
         call abs_eigenvalue_of(c, search%probe, abs_eigenvalue, status)
         if (status /= success) return
         call report(search, abs_eigenvalue < eps)
      end do
      n = search%passed
   end subroutine min_order

   !> The least n > 2c/pi for which the rule of psi_n meets the request to eps, and its c.
   pure subroutine order_for_error(asked, eps, c, n, status)
      type(rule_request), intent(in) :: asked
      real(wp), intent(in) :: eps
      real(wp), intent(out) :: c
      integer(int64), intent(out) :: n
      integer, intent(out) :: status
      type(integer_search) :: search
      real(wp) :: probe_c
      logical :: passes

      c = asked%c
      ! With a degree, a tight rule's error does not always fall with n, so where the search ends
      ! depends on where it starts. A call keeps its n only while this start is kept.
      if (asked%degree > 0) then
         n = estimated_order(c, eps, asked%weights) + asked%degree/2
      else
         n = guessed_order(c, eps, asked%weights) - merge(usual_saving, 0, asked%tight)
      end if
      if (asked%tight .or. asked%degree > 0 .or. asked%purpose /= purpose_integrate) then
         n = estimated_order_for_goal(asked, eps, n)
      end if
      status = success
      search = search_from(n, least_resolved(c))
      do while (.not. is_over(search))
         passes = .true.
         if (asked%tight .and. asked%degree == 0 .and. search%probe < n) then
            passes = could_pass(forecast_best_rule(asked, search%probe), search%probe, eps)
         end if
         if (passes) call try_order(asked, eps, search%probe, probe_c, passes, status)
         if (status /= success) return
         if (passes) c = probe_c
         call report(search, passes)
      end do
      n = search%passed
   end subroutine order_for_error

   !> Whether the rule of psi_m meets the request, and if so with which c. The equation is solved
   !> only if the estimates' errors could change the answer.
   pure subroutine try_order(asked, eps, m, c, passes, status)
      type(rule_request), intent(in) :: asked
      real(wp), intent(in) :: eps
      integer(int64), intent(in) :: m
      real(wp), intent(out) :: c
      logical, intent(out) :: passes
      integer, intent(out) :: status
      type(candidate) :: rule
      type(prolate_equation) :: equation
      real(real64) :: spread
      real(wp) :: deltas(2), eigenvalues(2), errors(4)
      integer :: i, j

      status = success
      rule = estimate_best_rule(asked, m)
      c = rule%c
      spread = delta_doubt(m)*(rule%delta + real(c, real64))
      deltas = [max(rule%delta - spread, epsilon(spread)), rule%delta + spread]
      eigenvalues = exp_of(rule%log_eigenvalue + [-1, 1]*log_doubt(rule, m))
      errors = [((goal_error(asked, c, m, deltas(i), eigenvalues(j)), i=1, 2), j=1, 2)]
      passes = maxval(errors) < eps
      if (passes) return
      ! Next to a saddle that vanishes, the error dips between those ends. But its log is convex.
      if (min(minval(errors), rule%error*(rule%error/maxval(errors))) >= eps) return

      call solve_equation(c, m, equation, status)
      if (status /= success) return
      passes = goal_error(asked, c, m, rounded(equation%delta), &
                          working_value(find_eigenvalue(c, m, equation))) < eps
   end subroutine try_order

   !> A tight rule's forecast was measured at up to 1.1 + 0.35/m times its estimate.
   pure logical function could_pass(forecast, m, eps)
      type(candidate), intent(in) :: forecast
      integer(int64), intent(in) :: m
      real(wp), intent(in) :: eps
      !> Errors above this can be on either side of the jump that the laws make at the plunge.
      real(wp), parameter :: loose_eps = 0.05_wp

      could_pass = forecast%error*exp_of(-2*log_doubt(forecast, m)) &
                   < (1.2_real64 + 1.0_real64/m)*eps .or. eps > loose_eps
   end function could_pass

   !> A bound on an estimate's error in delta, over delta + c. It was measured at up to 0.015/m.
   pure real(real64) function delta_doubt(m)
      integer(int64), intent(in) :: m

      delta_doubt = 0.05_real64/m + 1.0e-7_real64
   end function delta_doubt

   !> A bound on an estimate's error in log |lambda|: that of (17), measured at up to 0.32/m, and
   !> what the error in delta does to a high barrier.
   pure real(real64) function log_doubt(rule, m)
      type(candidate), intent(in) :: rule
      integer(int64), intent(in) :: m

      log_doubt = 0.6_real64/m + 1.0e-3_real64 + delta_doubt(m)*abs(rule%log_eigenvalue)/2
   end function log_doubt

   pure integer(int64) function estimated_order_for_goal(asked, eps, guess) result(n)
      type(rule_request), intent(in) :: asked
      real(wp), intent(in) :: eps
      integer(int64), intent(in) :: guess
      type(integer_search) :: search
      type(candidate) :: probe

      search = search_from(guess, least_resolved(asked%c))
      do while (.not. is_over(search))
         probe = forecast_best_rule(asked, search%probe)
         call report(search, probe%error < eps)
      end do
      n = search%passed
   end function estimated_order_for_goal

   !> The plain search on the closed-form estimates. It tries the least n before the guess, since
   !> lambda**2 delta rises from 0 before it falls.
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
         call estimate_level(real(c, real64), at_end, spare + (search%probe - n)*(pi/2), delta, &
                             slope)
         log_eigenvalue = estimate_log_eigenvalue(c, delta)
         log_gauss = 2*log_eigenvalue + log_of(edge_factor(search%probe, weights)*abs(delta))
         log_error = merge(log_eigenvalue, log_gauss, weights == eigenvalue_only)
         if (weights == weights_lagrange) log_error = max(log_error, log_eigenvalue)
         if (search%probe == n .and. .not. log_error < log_eps) then
            search = search_from(guessed_order(c, eps, weights), n + 1)
         else
            call report(search, log_error < log_eps)
         end if
      end do
      n = search%passed
   end function estimated_order

   !> Nearly always the very n, for a plain rule. The barrier (13) is nearly proportional to
   !> sqrt(chi + 1/4) - c, so a few scalings find the delta at which the error is eps.
   pure integer(int64) function guessed_order(c, eps, weights) result(n)
      real(wp), intent(in) :: c, eps
      integer, intent(in) :: weights
      integer, parameter :: max_scalings = 12
      !> In e-folds. Below the first, lambda no longer follows the barrier.
      real(real64), parameter :: least_barrier = 1, near_enough = 0.02_real64
      real(real64) :: rough_c, log_eps, plateau, rise, delta, log_eigenvalue, wanted, reached
      real(real64) :: spare, slope
      integer :: i

      n = least_resolved(c)
      if (c == 0) return
      rough_c = real(c, real64)
      log_eps = log_of(eps)
      plateau = (log(2*pi) - log_of(c))/2
      rise = 4
      do i = 1, max_scalings
         delta = rise*(rise + 2*rough_c) - 0.25_real64
         log_eigenvalue = (log_eps - portable_log(1.1_real64*delta))/2
         if (weights == weights_lagrange) log_eigenvalue = min(log_eigenvalue, log_eps)
         if (weights == eigenvalue_only) log_eigenvalue = log_eps
         wanted = max(plateau - log_eigenvalue, least_barrier)
         reached = plateau - estimate_log_eigenvalue(c, delta)
         if (abs(wanted - reached) < near_enough) exit
         rise = max(rise*wanted/reached, 0.6_real64)   ! which keeps delta positive
      end do
      call estimate_spare(rough_c, delta, delta + rough_c**2, at_end, spare, slope)
      n = max(n, n + ceiling((spare - leading(spare_phase(widened(c), n)))/(pi/2), int64))
   end function guessed_order

end module prolate_order_dp
