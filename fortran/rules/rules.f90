!> Planning a rule and writing it out. Every policy about a rule is here, for Python and the driver.
module prolate_rules_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_equation_dp, only: prolate_equation
   use prolate_error_laws_dp, only: error_bound, integration_error
   use prolate_far_field_dp, only: integral_eigenvalue, find_eigenvalue, working_value
   use prolate_goal_dp, only: rule_goal, cover_band, goal_status
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: arithmetic_status, eps_status, is_finite, rule_status
   use prolate_march_dp, only: march_bytes, march_rule
   use prolate_options, only: method_auto, method_march, method_phase, purpose_integrate, &
                              weights_gauss, weights_lagrange, weights_lobatto
   use prolate_order_dp, only: order_for_error
   use prolate_phase_condition_dp, only: solve_equation
   use prolate_phase_fill_dp, only: fill_phase_rule
   use prolate_phase_rule_dp, only: phase_rule, set_up_phase_rule
   use prolate_plunge_dp, only: is_resolved
   use prolate_status, only: success, both_n_and_eps, invalid_interval, invalid_method, &
                             invalid_slice, invalid_threads, invalid_weights, lobatto_by_march, &
                             out_of_memory, too_few_nodes_for_gauss, too_few_nodes_for_lobatto, &
                             too_few_nodes_for_phase
   use prolate_system, only: fits_in_memory
   implicit none
   private
   public :: plan_rule, plan_for_bandlimit, fill_rule, quadrature

   !> A rule that has not been written out. Read its components; do not set them.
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
      logical :: resolved = .false.              !< n > 2c/pi
      logical :: nodes_collide = .false.         !< with each other or an end, once rounded
      real(real64) :: stage_seconds(3) = 0       !< the march's t_prol, t_roots and t_weights
      real(real64) :: bytes_needed = 0           !< by the march, even if planning failed
      type(phase_rule), private :: phase
      real(wp), allocatable, private :: x(:), w(:)   !< the march's whole rule, on [-1, 1]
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

      if (present(weights)) plan%weights = weights
      if (present(method)) plan%method = method
      if (present(interval)) plan%lower = interval(1)
      if (present(interval)) plan%upper = interval(2)
      call plan_for_goal(rule_goal(c, plan%weights), plan, status, n, eps)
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
      type(rule_goal) :: goal

      if (present(degree)) goal%degree = degree
      if (present(tight)) goal%tight = tight
      if (present(endpoints)) goal%weights = merge(weights_lobatto, weights_gauss, endpoints)
      if (present(purpose)) goal%purpose = purpose
      plan%weights = goal%weights
      plan%lower = interval(1)
      plan%upper = interval(2)
      status = options_status(plan)
      if (status == success) status = goal_status(goal)
      if (status == success) call cover_band(bandlimit, half_length(plan), goal, status)
      if (status == success) call plan_for_goal(goal, plan, status, eps=eps)
   end subroutine plan_for_bandlimit

   !> The plan comes with its interval, weights and method.
   subroutine plan_for_goal(asked, plan, status, n, eps)
      type(rule_goal), intent(in) :: asked
      type(rule_plan_dp), intent(inout) :: plan
      integer, intent(out) :: status
      integer(int64), intent(in), optional :: n
      real(wp), intent(in), optional :: eps
      type(rule_goal) :: goal
      type(prolate_equation) :: equation
      type(integral_eigenvalue) :: lambda
      real(wp) :: tolerance

      goal = asked
      goal%c = abs(goal%c)   ! -0 is 0
      plan%c = goal%c
      plan%unpadded_c = goal%c
      plan%degree = goal%degree
      plan%purpose = goal%purpose
      plan%n = 1
      tolerance = epsilon(tolerance)
      if (present(n)) plan%n = n
      if (present(eps)) tolerance = eps

      status = rule_status(asked%c, plan%n)
      if (status == success) status = eps_status(tolerance)
      if (status == success) status = options_status(plan)
      if (present(n) .and. present(eps)) status = both_n_and_eps
      if (status == success .and. .not. present(n)) then
         call order_for_error(goal, tolerance, plan%c, plan%n, equation, lambda, status)
         if (plan%weights == weights_lobatto) plan%n = plan%n + 1
      end if
      if (status == success) call choose_method(plan, status)

      if (status == success .and. plan%method == method_march) then
         call plan_by_march(plan, status)
      else if (status == success) then
         if (present(n)) then
            call solve_equation(plan%c, psi_index(plan), equation, status)
            if (status == success) lambda = find_eigenvalue(plan%c, psi_index(plan), equation)
         end if
         if (status == success) call plan_by_phase(plan, goal, equation, lambda, status)
      end if
      if (status /= success) plan%n = 0
   end subroutine plan_for_goal

   pure integer(int64) function psi_index(plan)
      type(rule_plan_dp), intent(in) :: plan

      psi_index = plan%n - merge(1, 0, plan%weights == weights_lobatto)
   end function psi_index

   !> Nodes and weights number first, first + step and so on, counted from 1. The step is 1
   !> unless it is given, and may be negative.
   subroutine fill_rule(plan, first, x, w, status, threads, step)
      type(rule_plan_dp), intent(in) :: plan
      integer(int64), intent(in) :: first
      real(wp), intent(out), contiguous :: x(:), w(:)
      integer, intent(out) :: status
      integer, intent(in), optional :: threads
      integer(int64), intent(in), optional :: step
      integer(int64) :: count, stride

      count = size(x, kind=int64)
      stride = 1
      if (present(step) .and. count > 1) stride = step
      status = arithmetic_status()
      if (size(w, kind=int64) /= count .or. .not. holds(plan%n, first, stride, count)) then
         status = invalid_slice
      end if
      if (present(threads)) then
         if (threads < 1) status = invalid_threads
      end if
      if (status /= success .or. count == 0) return

      if (stride == 1) then
         call fill_run(plan, first, x, w, status, threads)
      else
         call fill_strided(plan, first, stride, x, w, status)
      end if
   end subroutine fill_rule

   !> Whether a rule of n nodes holds this slice. An empty one may start just past the end.
   pure logical function holds(n, first, stride, count)
      integer(int64), intent(in) :: n, first, stride, count

      holds = n > 0 .and. first >= 1 .and. first <= n + 1 - min(count, 1_int64) .and. stride /= 0
      if (.not. holds .or. count < 2) return
      holds = stride <= (n - first)/(count - 1) .and. stride >= -((first - 1)/(count - 1))
   end function holds

   subroutine fill_run(plan, first, x, w, status, threads)
      type(rule_plan_dp), intent(in) :: plan
      integer(int64), intent(in) :: first
      real(wp), intent(out), contiguous :: x(:), w(:)
      integer, intent(out) :: status
      integer, intent(in), optional :: threads

      status = success
      associate (last => first + size(x, kind=int64) - 1, middle => plan%lower/2 + plan%upper/2, &
                 half => half_length(plan))
         if (plan%method == method_phase) then
            call fill_phase_rule(plan%phase, middle, half, first, last, x, w, status, threads)
         else
            x = middle + half*plan%x(first:last)
            w = half*plan%w(first:last)
         end if
         if (plan%weights == weights_lobatto) then   ! middle - half may round to a neighbour
            if (first == 1) x(1) = plan%lower
            if (last == plan%n) x(size(x, kind=int64)) = plan%upper
         end if
      end associate
   end subroutine fill_run

   !> Pick the nodes out of short runs, so that the memory does not grow with the stride.
   subroutine fill_strided(plan, first, stride, x, w, status)
      type(rule_plan_dp), intent(in) :: plan
      integer(int64), intent(in) :: first, stride
      real(wp), intent(out) :: x(:), w(:)
      integer, intent(out) :: status
      !> A run stays in the cache. A node alone costs about as much as widest_stride in a run.
      integer(int64), parameter :: longest_run = 1024, widest_stride = 128
      real(real64), parameter :: run_nanoseconds = 2000
      real(wp) :: run_x(longest_run), run_w(longest_run)
      type(interrupt_poll) :: poll
      integer(int64) :: per_run, i, picked, length, from, to

      status = success
      per_run = merge(longest_run/abs(stride), 1_int64, abs(stride) <= widest_stride)
      do i = 1, size(x, kind=int64), per_run
         picked = min(per_run, size(x, kind=int64) - i + 1)
         length = (picked - 1)*abs(stride) + 1
         from = merge(1_int64, length, stride > 0)
         to = length + 1 - from
         call fill_run(plan, first + (i - 1)*stride - (from - 1), run_x(:length), run_w(:length), &
                       status, threads=1)
         if (status /= success) return
         x(i:i + picked - 1) = run_x(from:to:stride)
         w(i:i + picked - 1) = run_w(from:to:stride)
         if (is_interrupted(poll, run_nanoseconds, status)) return
      end do
   end subroutine fill_strided

   !> Plan a rule and write all of it out. x and w are allocated only on success.
   subroutine quadrature(c, x, w, status, n, eps, weights, interval, method, threads, plan)
      real(wp), intent(in) :: c
      real(wp), allocatable, intent(out) :: x(:), w(:)
      integer, intent(out) :: status
      integer(int64), intent(in), optional :: n
      real(wp), intent(in), optional :: eps, interval(2)
      integer, intent(in), optional :: weights, method, threads
      type(rule_plan_dp), intent(out), optional :: plan
      type(rule_plan_dp) :: own_plan

      if (present(plan)) then
         call build(plan)
      else
         call build(own_plan)
      end if

   contains

      subroutine build(planned)
         type(rule_plan_dp), intent(out) :: planned

         call plan_rule(c, planned, status, n, eps, weights, interval, method)
         if (status == success) call allocate_rule(planned%n, x, w, status)
         if (status /= success) return
         call fill_rule(planned, 1_int64, x, w, status, threads)
         if (status /= success) deallocate (x, w)
      end subroutine build

   end subroutine quadrature

   pure real(wp) function half_length(plan)
      type(rule_plan_dp), intent(in) :: plan

      half_length = plan%upper/2 - plan%lower/2   ! the length itself may overflow
   end function half_length

   pure integer function options_status(plan) result(status)
      type(rule_plan_dp), intent(in) :: plan

      status = invalid_interval
      if (.not. (is_finite(plan%lower) .and. is_finite(plan%upper))) return
      if (half_length(plan) < tiny(plan%c)) return
      status = success
      if (plan%weights == weights_lobatto .and. plan%method == method_march) then
         status = lobatto_by_march
      end if
      if (plan%weights < weights_lagrange .or. plan%weights > weights_lobatto) then
         status = invalid_weights
      end if
      if (all(plan%method /= [method_auto, method_march, method_phase])) status = invalid_method
   end function options_status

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

   subroutine plan_by_phase(plan, goal, equation, lambda, status)
      type(rule_plan_dp), intent(inout) :: plan
      type(rule_goal), intent(in) :: goal
      type(prolate_equation), intent(in) :: equation
      type(integral_eigenvalue), intent(in) :: lambda
      integer, intent(out) :: status
      type(guarded) :: forcing_eigenvalue
      real(wp) :: gap
      logical :: has_ends

      plan%chi = rounded(equation%chi)
      plan%abs_eigenvalue = working_value(lambda)
      plan%error_bound = integration_error(goal, plan%c, psi_index(plan), rounded(equation%delta), &
                                           plan%abs_eigenvalue)
      forcing_eigenvalue = 0
      if (plan%weights == weights_lagrange) forcing_eigenvalue = scale(lambda%value, lambda%scaling)
      has_ends = plan%weights == weights_lobatto
      call set_up_phase_rule(equation, plan%n, has_ends, forcing_eigenvalue, plan%phase, status)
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

      half = half_length(plan)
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

end module prolate_rules_dp
