!> Rules. Plan one, read its properties, write out all of it or any slice, and free the plan.
module prolate_plans_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_int64_t, c_loc, c_null_ptr, c_ptr
   use prolate, only: rule_plan_dp, fill_rule
   use prolate_kinds, only: wp => kind_dp
   use prolate_planning_dp, only: make_plan
   use prolate_request_dp, only: rule_request, read_options, request_for
   use prolate_status, only: success, invalid_property, out_of_memory
   implicit none
   private
   public :: prolate_c_plan_rule_dp, prolate_c_plan_for_bandlimit_dp, prolate_c_plan_memory_dp
   public :: prolate_c_make_plan_dp, prolate_c_free_plan_dp, prolate_c_fill_rule_dp
   public :: prolate_c_plan_size_dp, prolate_c_plan_property_dp, prolate_c_plan_properties_dp

   !> The properties of a plan: what was built. A real holds each whole number exactly.
   integer, parameter, public :: plan_c = 1, plan_n = 2, plan_lower = 3, plan_upper = 4, &
                                 plan_weights = 5, plan_method = 6
   !> The highest angular frequency on the interval, chi_n and |lambda_n| (n - 1 for LOBATTO).
   integer, parameter, public :: plan_bandlimit = 7, plan_chi = 8, plan_abs_eigenvalue = 9
   !> The error for a unit sinusoid, over half the interval's length: of the rule, and of rounding.
   !> With PROLATE_PURPOSE_INTERPOLATE, the second is that of the interpolant.
   integer, parameter, public :: plan_error_bound = 10, plan_rounding_error = 11
   !> 1 or 0: whether n > 2c/pi, and whether rounded nodes collide with each other or an end.
   integer, parameter, public :: plan_resolved = 12, plan_nodes_collide = 13
   !> The seconds that the march spent on the paper's three stages; 0 for the phase method.
   integer, parameter, public :: plan_t_prol = 14, plan_t_roots = 15, plan_t_weights = 16
   !> The degree of a polynomial factor that the errors cover.
   integer, parameter, public :: plan_degree = 17
   !> 0, or the sum of a PROLATE_ROUNDING_... code and of PROLATE_WARNING_... codes. With
   !> PROLATE_WARNING_UNRESOLVED, the n that is enough for full precision.
   integer, parameter, public :: plan_warnings = 18, plan_ample_n = 19

contains

   !> Plans the rule for c, which on [-1, 1] integrates angular frequencies up to 2c.
   !> option_count is the number of pairs in options.
   subroutine prolate_c_plan_rule_dp(c, option_count, options, plan, status) bind(c)
      integer(c_int64_t), intent(in) :: option_count
      real(wp), intent(in) :: c, options(2, option_count)
      type(c_ptr), intent(out) :: plan
      integer(c_int), intent(out) :: status
      real(wp) :: bytes

      call prolate_c_make_plan_dp(0, c, option_count, options, bytes, plan, status)
   end subroutine prolate_c_plan_rule_dp

   !> Plans the smallest gauss rule that integrates every cos(omega x + phi) with |omega| up to
   !> bandlimit to EPS times half the interval's length. It takes the options EPS, LOWER, UPPER,
   !> DEGREE, TIGHT, ENDPOINTS and PURPOSE.
   subroutine prolate_c_plan_for_bandlimit_dp(bandlimit, option_count, options, plan, status) &
      bind(c)
      integer(c_int64_t), intent(in) :: option_count
      real(wp), intent(in) :: bandlimit, options(2, option_count)
      type(c_ptr), intent(out) :: plan
      integer(c_int), intent(out) :: status
      real(wp) :: bytes

      call prolate_c_make_plan_dp(1, bandlimit, option_count, options, bytes, plan, status)
   end subroutine prolate_c_plan_for_bandlimit_dp

   !> Either of those: number is c if for_band is 0, and else the bandlimit. bytes is what the march
   !> needs, and is set for PROLATE_OUT_OF_MEMORY too.
   subroutine prolate_c_make_plan_dp(for_band, number, option_count, options, bytes, plan, status) &
      bind(c)
      integer(c_int), intent(in) :: for_band
      integer(c_int64_t), intent(in) :: option_count
      real(wp), intent(in) :: number, options(2, option_count)
      real(wp), intent(out) :: bytes
      type(c_ptr), intent(out) :: plan
      integer(c_int), intent(out) :: status
      type(rule_plan_dp), pointer :: planned
      type(rule_request) :: request

      plan = c_null_ptr
      bytes = 0
      request = request_for(for_band /= 0, number)
      call read_options(options, request, status)
      if (status /= success) return
      allocate (planned, stat=status)
      if (status /= 0) status = out_of_memory
      if (status /= success) return
      call make_plan(request, planned, status)
      bytes = real(planned%bytes_needed, wp)
      if (status == success) plan = c_loc(planned)
      if (status /= success) deallocate (planned)
   end subroutine prolate_c_make_plan_dp

   !> Only those bytes, for a given c. It finds out by planning, so it is quick only if that fails.
   subroutine prolate_c_plan_memory_dp(c, option_count, options, bytes, status) bind(c)
      integer(c_int64_t), intent(in) :: option_count
      real(wp), intent(in) :: c, options(2, option_count)
      real(wp), intent(out) :: bytes
      integer(c_int), intent(out) :: status
      type(c_ptr) :: plan

      call prolate_c_make_plan_dp(0, c, option_count, options, bytes, plan, status)
      if (status == success) call prolate_c_free_plan_dp(plan)
      if (status == out_of_memory) status = success
   end subroutine prolate_c_plan_memory_dp

   !> Frees a plan, which may be null.
   subroutine prolate_c_free_plan_dp(plan) bind(c)
      type(c_ptr), intent(in) :: plan
      type(rule_plan_dp), pointer :: planned

      call c_f_pointer(plan, planned)
      deallocate (planned)
   end subroutine prolate_c_free_plan_dp

   !> The number of nodes.
   subroutine prolate_c_plan_size_dp(plan, n) bind(c)
      type(c_ptr), intent(in) :: plan
      integer(c_int64_t), intent(out) :: n
      type(rule_plan_dp), pointer :: planned

      call c_f_pointer(plan, planned)
      n = planned%n
   end subroutine prolate_c_plan_size_dp

   !> The property whose code is name, one of PROLATE_PLAN_...
   subroutine prolate_c_plan_property_dp(plan, name, number, status) bind(c)
      type(c_ptr), intent(in) :: plan
      integer(c_int), intent(in) :: name
      real(wp), intent(out) :: number
      integer(c_int), intent(out) :: status
      type(rule_plan_dp), pointer :: planned

      call c_f_pointer(plan, planned)
      status = success
      select case (name)
      case (plan_c)
         number = planned%c
      case (plan_n)
         number = real(planned%n, wp)
      case (plan_lower)
         number = planned%lower
      case (plan_upper)
         number = planned%upper
      case (plan_weights)
         number = planned%weights
      case (plan_method)
         number = planned%method
      case (plan_bandlimit)
         number = planned%bandlimit
      case (plan_chi)
         number = planned%chi
      case (plan_abs_eigenvalue)
         number = planned%abs_eigenvalue
      case (plan_error_bound)
         number = planned%error_bound
      case (plan_rounding_error)
         number = planned%rounding_error
      case (plan_warnings)
         number = planned%warnings
      case (plan_ample_n)
         number = real(planned%ample_n, wp)
      case (plan_degree)
         number = real(planned%degree, wp)
      case (plan_resolved)
         number = merge(1, 0, planned%resolved)
      case (plan_nodes_collide)
         number = merge(1, 0, planned%nodes_collide)
      case (plan_t_prol:plan_t_weights)
         number = real(planned%stage_seconds(name - plan_t_prol + 1), wp)
      case default
         status = invalid_property
      end select
   end subroutine prolate_c_plan_property_dp

   !> Several properties in one call.
   subroutine prolate_c_plan_properties_dp(plan, count, names, numbers, status) bind(c)
      type(c_ptr), intent(in) :: plan
      integer(c_int64_t), intent(in) :: count
      integer(c_int), intent(in) :: names(count)
      real(wp), intent(out) :: numbers(count)
      integer(c_int), intent(out) :: status
      integer(c_int64_t) :: i

      status = success
      do i = 1, count
         call prolate_c_plan_property_dp(plan, names(i), numbers(i), status)
         if (status /= success) return
      end do
   end subroutine prolate_c_plan_properties_dp

   !> Writes count nodes to x and their weights to w: those of index first, first + step and so on.
   !> The step may be negative. threads is the most to use, or 0 to leave that to OpenMP.
   subroutine prolate_c_fill_rule_dp(plan, first, step, count, x, w, threads, status) bind(c)
      type(c_ptr), intent(in) :: plan
      integer(c_int64_t), intent(in) :: first, step, count
      real(wp), intent(out) :: x(count), w(count)
      integer(c_int), intent(in) :: threads
      integer(c_int), intent(out) :: status
      type(rule_plan_dp), pointer :: planned

      call c_f_pointer(plan, planned)
      associate (from_one => min(first, huge(first) - 1) + 1)
         if (threads == 0) then
            call fill_rule(planned, from_one, x, w, status, step=step)
         else
            call fill_rule(planned, from_one, x, w, status, threads, step)
         end if
      end associate
   end subroutine prolate_c_fill_rule_dp

end module prolate_plans_in_c_dp
