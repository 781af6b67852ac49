!> Planning a rule: its n, its method, its errors and the warnings that it deserves.
module prolate_planning_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_equation_dp, only: prolate_equation
   use prolate_error_laws_dp, only: error_bound, integration_error
   use prolate_far_field_dp, only: integral_eigenvalue, find_eigenvalue, working_value
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_march_dp, only: march_bytes, march_rule
   use prolate_options, only: method_auto, method_march, method_phase, purpose_integrate, &
                              warning_collision, warning_unresolved, weights_gauss, &
                              weights_lagrange, weights_lobatto
   use prolate_order_dp, only: order_for_error
   use prolate_pass_dp, only: inward_pass
   use prolate_phase_condition_dp, only: solve_equation
   use prolate_phase_rule_dp, only: phase_rule, set_up_phase_rule
   use prolate_plunge_dp, only: is_resolved
   use prolate_request_dp, only: rule_request, judge_request, request_for
   use prolate_rounding_dp, only: rounding_of_rule, rounding_verdict
   use prolate_status, only: success, invalid_interval, out_of_memory, too_few_nodes_for_gauss, &
                             too_few_nodes_for_lobatto, too_few_nodes_for_phase
   use prolate_system, only: fits_in_memory
   implicit none
   private
   public :: plan_rule, plan_for_bandlimit, make_plan, judge_rounding, allocate_rule

   !> A rule that has not been written out. Read the components down to `bytes_needed`; set none.
   type, public :: rule_plan_dp
      real(wp) :: c = 0
      integer(int64) :: n = 0                    !< 0 unless planning succeeded
      real(wp) :: lower = -1, upper = 1
      integer :: weights = weights_lagrange
      integer :: method = method_auto            !< once planned, the march or the phase method
      real(wp) :: bandlimit = 0                  !< the highest angular frequency on the interval
      real(wp) :: unpadded_c = 0                 !< the c of that band: below c for a tight rule
      integer(int64) :: degree = 0               !< of a polynomial factor that error_bound covers
      integer :: purpose = purpose_integrate
      real(wp) :: chi = 0, abs_eigenvalue = 0    !< of psi_n, or of psi_(n-1) for a Lobatto rule
      real(wp) :: error_bound = 0                !< on [-1, 1], rounding aside
      real(wp) :: rounding_error = 0             !< what rounding adds, for the plan's purpose
      integer :: warnings = 0                    !< a rounding_ code, plus warning_ codes
      integer(int64) :: ample_n = 0              !< for full precision, unless it is resolved
      logical :: resolved = .false.              !< n > 2c/pi
      logical :: nodes_collide = .false.         !< with each other or an end, once rounded
      real(real64) :: stage_seconds(3) = 0       !< the march's t_prol, t_roots and t_weights
      real(real64) :: bytes_needed = 0           !< by the march, even if planning failed
      type(phase_rule) :: phase
      real(wp), allocatable :: x(:), w(:)        !< the march's whole rule, on [-1, 1]
   end type rule_plan_dp

contains

   !> Give n or eps; with neither, eps is the machine epsilon.
   subroutine plan_rule(c, plan, status, n, eps, weights, interval, method)
      real(wp), intent(in) :: c
      type(rule_plan_dp), intent(out) :: plan
      integer, intent(out) :: status
      integer(int64), intent(in), optional :: n
      real(wp), intent(in), optional :: eps, interval(2)
      integer, intent(in), optional :: weights, method
      type(rule_request) :: request

      request%c = c
      if (present(n)) request%n = n
      if (present(eps)) request%eps = eps
      if (present(weights)) request%weights = weights
      if (present(interval)) request%interval = interval
      if (present(method)) request%method = method
      call make_plan(request, plan, status)
   end subroutine plan_rule

   !> The smallest gauss rule that integrates every cos(omega x + phi) with |omega| <= bandlimit,
   !> times any Chebyshev polynomial of the interval up to the degree, to eps times the interval's
   !> half-length. A tight rule saves nodes by a larger c; with endpoints it is a Lobatto rule. For
   !> purpose_interpolate, it is the error of interpolation that is below eps.
   subroutine plan_for_bandlimit(bandlimit, interval, plan, status, eps, degree, tight, endpoints, &
                                 purpose)
      real(wp), intent(in) :: bandlimit, interval(2)
      type(rule_plan_dp), intent(out) :: plan
      integer, intent(out) :: status
      real(wp), intent(in), optional :: eps
      integer(int64), intent(in), optional :: degree
      logical, intent(in), optional :: tight, endpoints
      integer, intent(in), optional :: purpose
      type(rule_request) :: request

      request = request_for(.true., bandlimit)
      request%interval = interval
      if (present(eps)) request%eps = eps
      if (present(degree)) request%degree = degree
      if (present(tight)) request%tight = tight
      if (present(endpoints)) request%weights = merge(weights_lobatto, weights_gauss, endpoints)
      if (present(purpose)) request%purpose = purpose
      call make_plan(request, plan, status)
   end subroutine plan_for_bandlimit

   !> Every front door leads here, with a plan that is still new.
   subroutine make_plan(request, plan, status)
      type(rule_request), intent(inout) :: request
      type(rule_plan_dp), intent(inout) :: plan
      integer, intent(out) :: status
      real(wp) :: tolerance

      call judge_request(request, status)
      if (status /= success) return
      plan%c = request%c
      plan%unpadded_c = request%c
      plan%lower = request%interval(1)
      plan%upper = request%interval(2)
      plan%weights = request%weights
      plan%method = request%method
      plan%degree = request%degree
      plan%purpose = request%purpose
      if (allocated(request%n)) then
         plan%n = request%n
      else
         tolerance = epsilon(tolerance)
         if (allocated(request%eps)) tolerance = request%eps
         call order_for_error(request, tolerance, plan%c, plan%n, status)
         if (plan%weights == weights_lobatto) plan%n = plan%n + 1
      end if
      if (status == success) call choose_method(plan, status)

      if (status == success .and. plan%method == method_march) then
         call plan_by_march(plan, status)
      else if (status == success) then
         call plan_by_phase(plan, request, status)
      end if
      if (status == success) call find_warnings(request, plan, status)
      if (status /= success) plan%n = 0
   end subroutine make_plan

   !> Only for a band is eps about the caller's own integrand, so that rounding can defeat it.
   pure subroutine find_warnings(request, plan, status)
      type(rule_request), intent(in) :: request
      type(rule_plan_dp), intent(inout) :: plan
      integer, intent(inout) :: status
      real(wp) :: c

      plan%rounding_error = rounding_of_rule(plan%purpose, plan%c, plan%n, plan%degree, &
                                             request%interval)
      if (request%for_band) plan%warnings = judge_rounding(plan, request%eps)
      if (plan%nodes_collide) plan%warnings = plan%warnings + warning_collision
      if (plan%resolved) return
      plan%warnings = plan%warnings + warning_unresolved
      call order_for_error(request, epsilon(c), c, plan%ample_n, status)
   end subroutine find_warnings

   pure integer function judge_rounding(plan, eps) result(verdict)
      type(rule_plan_dp), intent(in) :: plan
      real(wp), intent(in), optional :: eps
      real(wp) :: if_centred

      if_centred = rounding_of_rule(plan%purpose, plan%c, plan%n, plan%degree, [-1.0_wp, 1.0_wp])
      verdict = rounding_verdict(plan%rounding_error, if_centred, eps)
   end function judge_rounding

   pure integer(int64) function psi_index(plan)
      type(rule_plan_dp), intent(in) :: plan

      psi_index = plan%n - merge(1, 0, plan%weights == weights_lobatto)
   end function psi_index

   !> Wherever the phase method applies, it is the more accurate, and nearly always the faster.
   pure subroutine choose_method(plan, status)
      type(rule_plan_dp), intent(inout) :: plan
      integer, intent(inout) :: status

      plan%resolved = is_resolved(plan%c, psi_index(plan))
      if (plan%method == method_auto) plan%method = merge(method_phase, method_march, plan%resolved)
      if (plan%resolved) return
      if (plan%weights == weights_gauss) status = too_few_nodes_for_gauss
      if (plan%method == method_phase) status = too_few_nodes_for_phase
      if (plan%weights == weights_lobatto) status = too_few_nodes_for_lobatto
   end subroutine choose_method

   subroutine plan_by_phase(plan, request, status)
      type(rule_plan_dp), intent(inout) :: plan
      type(rule_request), intent(in) :: request
      integer, intent(out) :: status
      type(prolate_equation) :: equation
      type(inward_pass) :: pass
      type(integral_eigenvalue) :: lambda
      type(guarded) :: forcing_eigenvalue
      real(wp) :: gap
      logical :: has_ends

      call solve_equation(plan%c, psi_index(plan), equation, status, pass)
      if (status /= success) return
      lambda = find_eigenvalue(plan%c, psi_index(plan), equation)
      plan%chi = rounded(equation%chi)
      plan%abs_eigenvalue = working_value(lambda)
      plan%error_bound = integration_error(request, plan%c, psi_index(plan), &
                                           rounded(equation%delta), plan%abs_eigenvalue)
      forcing_eigenvalue = 0
      if (plan%weights == weights_lagrange) forcing_eigenvalue = scale(lambda%value, lambda%scaling)
      has_ends = plan%weights == weights_lobatto
      call set_up_phase_rule(equation, pass, plan%n, has_ends, forcing_eigenvalue, plan%phase, &
                             status)
      if (status /= success) return
      gap = 2
      associate (outermost => merge(2, 1, has_ends), nodes => plan%phase%end_node)
         if (size(nodes) >= outermost) gap = rounded(1 - nodes(outermost))
      end associate
      call fit_to_interval(plan, gap, real(maxval(leading(plan%phase%end_weight)), wp), status)
   end subroutine plan_by_phase

   subroutine plan_by_march(plan, status)
      use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value
      type(rule_plan_dp), intent(inout) :: plan
      integer, intent(out) :: status
      real(wp) :: gap

      plan%bytes_needed = march_bytes(plan%c, plan%n)
      call allocate_rule(plan%n, plan%x, plan%w, status)
      if (status /= success) return
      call march_rule(plan%c, plan%n, plan%weights, plan%x, plan%w, plan%chi, plan%abs_eigenvalue, &
                      plan%stage_seconds, status)
      if (status /= success) return
      plan%error_bound = ieee_value(plan%c, ieee_positive_inf)
      if (plan%resolved) then
         plan%error_bound = error_bound(plan%c, plan%n, plan%weights, &
                                        rounded(widened(plan%chi) - square(widened(plan%c))), &
                                        plan%abs_eigenvalue)
      end if
      gap = min(1 - plan%x(plan%n), minval(plan%x(2:) - plan%x(:plan%n - 1)))
      call fit_to_interval(plan, gap, maxval(abs(plan%w)), status)
   end subroutine plan_by_march

   !> What the interval does to a rule whose least gap on [-1, 1], the ends included, is given.
   pure subroutine fit_to_interval(plan, gap, greatest_weight, status)
      type(rule_plan_dp), intent(inout) :: plan
      real(wp), intent(in) :: gap, greatest_weight
      integer, intent(inout) :: status
      real(wp) :: half, blur

      half = plan%upper/2 - plan%lower/2   ! the length itself may overflow
      ! A node is rounded once on [-1, 1], and up to four times on its way to another interval.
      blur = 2*epsilon(gap)*max(abs(plan%lower), abs(plan%upper))
      if (plan%lower == -1 .and. plan%upper == 1) blur = epsilon(gap)/4
      plan%nodes_collide = half*gap <= blur
      ! The weights and the bandlimit must stay in range. The least weight is about the least gap.
      if (half < tiny(gap)*max(1/max(gap, epsilon(gap)), plan%c)) status = invalid_interval
      if (half > huge(gap)/max(1.0_wp, greatest_weight)) status = invalid_interval
      if (status == success) plan%bandlimit = 2*plan%unpadded_c/half
   end subroutine fit_to_interval

   subroutine allocate_rule(n, x, w, status)
      integer(int64), intent(in) :: n
      real(wp), allocatable, intent(out) :: x(:), w(:)
      integer, intent(out) :: status

      status = out_of_memory
      if (.not. fits_in_memory(real(n, real64)*2*storage_size(1.0_wp)/8)) return
      allocate (x(n), w(n), stat=status)
      if (status == 0) return
      if (allocated(x)) deallocate (x)
      status = out_of_memory
   end subroutine allocate_rule

end module prolate_planning_dp
