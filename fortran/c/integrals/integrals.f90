!> Integrals over any interval, of a function that may oscillate, jump or be singular.
module prolate_integrals_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_f_pointer, c_f_procpointer, c_funptr, c_int, &
                                          c_int64_t, c_loc, c_null_ptr, c_ptr
   use prolate_integral_request_dp, only: integral_request
   use prolate_integrate_dp, only: sampler, integrate_by
   use prolate_integrator_dp, only: integrator_dp, continue_integrals, count_evaluations, &
                                    found_points, integrals_result, start_integrals
   use prolate_kinds, only: wp => kind_dp
   use prolate_request_dp, only: code, option_eps, whole
   use prolate_status, only: success, invalid_option, out_of_memory
   implicit none
   private
   public :: prolate_c_integrate_dp, prolate_c_make_integrator_dp, prolate_c_free_integrator_dp
   public :: prolate_c_start_integral_dp, prolate_c_continue_integral_dp
   public :: prolate_c_integral_result_dp, prolate_c_integral_progress_dp
   public :: prolate_c_integral_points_dp, prolate_c_integrate_each_dp
   public :: prolate_c_start_integrals_dp, prolate_c_continue_integrals_dp
   public :: prolate_c_integrals_result_dp, read_request

   !> An integral takes these options, and EPS, which is relative to the integral of |f|. The search
   !> ends when any tolerance is met. Give POINT once for each place where f is not smooth.
   integer, parameter, public :: option_epsabs = 40, option_epsrel = 41, option_point = 42, &
                                 option_bandlimit = 43, option_max_nodes = 44
   !> COSTLY is 1 for an f that is slow, to give up sooner. GRAIN is the machine epsilon of the
   !> arithmetic in which f is computed, if that is less precise than the integral's.
   integer, parameter, public :: option_costly = 45, option_grain = 46
   !> THOROUGH is 0 to take only the samples that the tolerance needs, and search for nothing else.
   integer, parameter, public :: option_thorough = 47
   !> The most nodes at which f is wanted at once.
   integer, parameter, public :: batch_nodes = 32768

   abstract interface
      integer(c_int) function integrand(count, x, values, data) bind(c)
         import :: c_int, c_int64_t, c_ptr, wp
         implicit none
         integer(c_int64_t), intent(in), value :: count
         real(wp), intent(in) :: x(count)
         real(wp), intent(out) :: values(count)   ! and so many again for each further component
         type(c_ptr), intent(in), value :: data
      end function integrand

      integer(c_int) function owned_integrand(count, x, owners, values, data) bind(c)
         import :: c_int, c_int64_t, c_ptr, wp
         implicit none
         integer(c_int64_t), intent(in), value :: count
         real(wp), intent(in) :: x(count)
         integer(c_int64_t), intent(in) :: owners(count)
         real(wp), intent(out) :: values(count)
         type(c_ptr), intent(in), value :: data
      end function owned_integrand
   end interface

   type, extends(sampler), public :: c_sampler
      type(c_funptr) :: f
      type(c_ptr) :: data
      logical :: takes_owners = .false.
   contains
      procedure :: sample => call_c
   end type c_sampler

contains

   !> The integral of each component of f from a to b, which may be infinite, and an estimate of the
   !> largest error. After PROLATE_INTEGRAL_IN_DOUBT these are still the best that was found, and
   !> trouble is one of PROLATE_TROUBLE_..., near the place; either may be null. If f stops it:
   !> PROLATE_INTERRUPTED.
   subroutine prolate_c_integrate_dp(f, data, a, b, option_count, options, components, value, &
                                     error, trouble, place, status) bind(c)
      type(c_funptr), intent(in) :: f
      type(c_ptr), intent(in) :: data
      real(wp), intent(in) :: a, b
      integer(c_int64_t), intent(in) :: option_count
      real(wp), intent(in) :: options(2, option_count)
      integer(c_int), intent(in) :: components
      real(wp), intent(out) :: value(components, 1), error
      integer(c_int), intent(out) :: trouble   !< may be null
      real(wp), intent(out) :: place           !< may be null
      integer(c_int), intent(out) :: status
      type(integral_request) :: request
      real(wp) :: errors(1), places(1)
      integer :: troubles(1)

      call read_request(options, components, request, status)
      if (status /= success) return
      call integrate_by(c_sampler(f, data), request, [a], [b], value, errors, status, troubles, &
                        places)
      error = errors(1)
      trouble = troubles(1)
      place = places(1)
   end subroutine prolate_c_integrate_dp

   !> One integral from each a to its b, each with its own mesh, tolerance and trouble. Component k
   !> of integral i is values[i*components + k].
   subroutine prolate_c_integrate_each_dp(integrands, data, integrals, a, b, option_count, &
                                          options, components, values, errors, troubles, places, &
                                          status) bind(c)
      type(c_funptr), intent(in) :: integrands
      type(c_ptr), intent(in) :: data
      integer(c_int64_t), intent(in) :: integrals, option_count
      real(wp), intent(in) :: a(integrals), b(integrals), options(2, option_count)
      integer(c_int), intent(in) :: components
      real(wp), intent(out) :: values(components, integrals), errors(integrals), places(integrals)
      integer(c_int), intent(out) :: troubles(integrals), status
      type(integral_request) :: request

      call read_request(options, components, request, status)
      if (status /= success) return
      call integrate_by(c_sampler(integrands, data, .true.), request, a, b, values, errors, &
                        status, troubles, places)
   end subroutine prolate_c_integrate_each_dp

   !> An integrator does the same with no callback, and keeps its rules for the next integral.
   subroutine prolate_c_make_integrator_dp(integrator, status) bind(c)
      type(c_ptr), intent(out) :: integrator
      integer(c_int), intent(out) :: status
      type(integrator_dp), pointer :: it

      integrator = c_null_ptr
      allocate (it, stat=status)
      if (status /= 0) status = out_of_memory
      if (status == success) integrator = c_loc(it)
   end subroutine prolate_c_make_integrator_dp

   !> Frees an integrator, which may be null.
   subroutine prolate_c_free_integrator_dp(integrator) bind(c)
      type(c_ptr), intent(in) :: integrator
      type(integrator_dp), pointer :: it

      call c_f_pointer(integrator, it)
      deallocate (it)
   end subroutine prolate_c_free_integrator_dp

   !> Starts an integral, and drops any other. x has room for PROLATE_BATCH_NODES, and f is wanted
   !> at the first `wanted` of them.
   subroutine prolate_c_start_integral_dp(integrator, a, b, option_count, options, components, x, &
                                          wanted, status) bind(c)
      type(c_ptr), intent(inout) :: integrator
      real(wp), intent(in) :: a, b
      integer(c_int64_t), intent(in) :: option_count
      real(wp), intent(in) :: options(2, option_count)
      integer(c_int), intent(in) :: components
      real(wp), intent(inout) :: x(32768)
      integer(c_int), intent(out) :: wanted, status
      type(integral_request) :: request
      type(integrator_dp), pointer :: it

      call c_f_pointer(integrator, it)
      wanted = 0
      call read_request(options, components, request, status)
      if (status == success) call start_integrals(it, request, [a], [b], x, wanted, status)
   end subroutine prolate_c_start_integral_dp

   !> Takes the count values that were wanted of each component, and says where f is wanted next.
   !> Once that is nowhere, the result is ready.
   subroutine prolate_c_continue_integral_dp(integrator, components, count, values, x, wanted, &
                                             status) bind(c)
      type(c_ptr), intent(inout) :: integrator
      integer(c_int), intent(in) :: components, count
      real(wp), intent(in) :: values(count, components)
      real(wp), intent(inout) :: x(32768)
      integer(c_int), intent(out) :: wanted, status
      type(integrator_dp), pointer :: it

      call c_f_pointer(integrator, it)
      call continue_integrals(it, values, x, wanted, status)
   end subroutine prolate_c_continue_integral_dp

   !> The results and the status are those of prolate_integrate.
   subroutine prolate_c_integral_result_dp(integrator, components, value, error, trouble, place, &
                                           status) bind(c)
      type(c_ptr), intent(in) :: integrator
      integer(c_int), intent(in) :: components
      real(wp), intent(out) :: value(components, 1), error
      integer(c_int), intent(out) :: trouble   !< may be null
      real(wp), intent(out) :: place           !< may be null
      integer(c_int), intent(out) :: status
      type(integrator_dp), pointer :: it
      real(wp) :: errors(1), places(1)
      integer :: troubles(1)

      errors = 0
      troubles = 0
      places = 0
      call c_f_pointer(integrator, it)
      call integrals_result(it, value, errors, troubles, places, status)
      error = errors(1)
      trouble = troubles(1)
      place = places(1)
   end subroutine prolate_c_integral_result_dp

   !> The jumps, kinks and singular points that a single integral has found, in order. There are
   !> count of them, and as many as there is room for are written.
   subroutine prolate_c_integral_points_dp(integrator, room, points, count) bind(c)
      type(c_ptr), intent(in) :: integrator
      integer(c_int64_t), intent(in) :: room
      real(wp), intent(inout) :: points(room)
      integer(c_int64_t), intent(out) :: count
      type(integrator_dp), pointer :: it

      call c_f_pointer(integrator, it)
      associate (found => found_points(it))
         count = size(found)
         points(:min(room, count)) = found(:min(room, count))
      end associate
   end subroutine prolate_c_integral_points_dp

   !> These three do for prolate_integrate_each what the three above do for prolate_integrate.
   !> owners has room for PROLATE_BATCH_NODES, and says to which integral each node belongs.
   subroutine prolate_c_start_integrals_dp(integrator, integrals, a, b, option_count, options, &
                                           components, x, owners, wanted, status) bind(c)
      type(c_ptr), intent(inout) :: integrator
      integer(c_int64_t), intent(in) :: integrals, option_count
      real(wp), intent(in) :: a(integrals), b(integrals), options(2, option_count)
      integer(c_int), intent(in) :: components
      real(wp), intent(inout) :: x(32768)
      integer(c_int64_t), intent(inout) :: owners(32768)
      integer(c_int), intent(out) :: wanted, status
      type(integral_request) :: request
      type(integrator_dp), pointer :: it

      call c_f_pointer(integrator, it)
      wanted = 0
      call read_request(options, components, request, status)
      if (status == success) call start_integrals(it, request, a, b, x, wanted, status, owners)
      owners(:wanted) = owners(:wanted) - 1
   end subroutine prolate_c_start_integrals_dp

   !> Takes the count values that were wanted of each component, and says where f is wanted next.
   subroutine prolate_c_continue_integrals_dp(integrator, components, count, values, x, owners, &
                                              wanted, status) bind(c)
      type(c_ptr), intent(inout) :: integrator
      integer(c_int), intent(in) :: components, count
      real(wp), intent(in) :: values(count, components)
      real(wp), intent(inout) :: x(32768)
      integer(c_int64_t), intent(inout) :: owners(32768)
      integer(c_int), intent(out) :: wanted, status
      type(integrator_dp), pointer :: it

      call c_f_pointer(integrator, it)
      call continue_integrals(it, values, x, wanted, status, owners)
      owners(:wanted) = owners(:wanted) - 1
   end subroutine prolate_c_continue_integrals_dp

   !> The results and the status are those of prolate_integrate_each.
   subroutine prolate_c_integrals_result_dp(integrator, components, integrals, values, errors, &
                                            troubles, places, status) bind(c)
      type(c_ptr), intent(in) :: integrator
      integer(c_int), intent(in) :: components
      integer(c_int64_t), intent(in) :: integrals
      real(wp), intent(out) :: values(components, integrals), errors(integrals), places(integrals)
      integer(c_int), intent(out) :: troubles(integrals), status
      type(integrator_dp), pointer :: it

      call c_f_pointer(integrator, it)
      call integrals_result(it, values, errors, troubles, places, status)
   end subroutine prolate_c_integrals_result_dp

   !> The evaluations of f so far, and about how many there will be by what is known now.
   subroutine prolate_c_integral_progress_dp(integrator, done, foreseen) bind(c)
      type(c_ptr), intent(in) :: integrator
      integer(c_int64_t), intent(out) :: done, foreseen
      type(integrator_dp), pointer :: it

      call c_f_pointer(integrator, it)
      call count_evaluations(it, done, foreseen)
   end subroutine prolate_c_integral_progress_dp

   pure subroutine read_request(options, components, request, status)
      real(wp), intent(in) :: options(:, :)
      integer, intent(in) :: components
      type(integral_request), intent(out) :: request
      integer, intent(out) :: status
      integer(c_int64_t) :: i

      request = integral_request(components)
      status = success
      do i = 1, size(options, 2, kind=c_int64_t)
         select case (code(options(1, i)))
         case (option_eps)
            request%eps = options(2, i)
         case (option_epsabs)
            request%epsabs = options(2, i)
         case (option_epsrel)
            request%epsrel = options(2, i)
         case (option_point)
            if (allocated(request%points)) cycle
            request%points = pack(options(2, :), code(options(1, :)) == option_point)
         case (option_bandlimit)
            request%bandlimit = options(2, i)
         case (option_max_nodes)
            request%max_nodes = whole(options(2, i), 2.0_wp**62)
         case (option_costly)
            request%is_costly = options(2, i) /= 0
         case (option_grain)
            request%machine_epsilon = options(2, i)
         case (option_thorough)
            request%is_thorough = options(2, i) /= 0
         case default
            status = invalid_option
         end select
      end do
   end subroutine read_request

   recursive subroutine call_c(source, x, owners, values, is_stopped)
      class(c_sampler), intent(in) :: source
      real(wp), intent(in), contiguous :: x(:)
      integer(c_int64_t), intent(in), contiguous :: owners(:)
      real(wp), intent(out), contiguous :: values(:, :)
      logical, intent(out) :: is_stopped
      procedure(integrand), pointer :: f
      procedure(owned_integrand), pointer :: each

      if (source%takes_owners) then
         call c_f_procpointer(source%f, each)
         is_stopped = each(size(x, kind=c_int64_t), x, owners - 1, values, source%data) /= 0
      else
         call c_f_procpointer(source%f, f)
         is_stopped = f(size(x, kind=c_int64_t), x, values, source%data) /= 0
      end if
   end subroutine call_c

end module prolate_integrals_in_c_dp
