!> Rules for boxes, disks and spheres. Plan one, read its properties, write it out, and free it.
module prolate_cubature_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_int64_t, c_loc, c_null_ptr, c_ptr
   use prolate, only: cubature_plan_dp, fill_cubature, plan_box, plan_disk, plan_sphere
   use prolate_kinds, only: wp => kind_dp
   use prolate_request_dp, only: rule_request, code, option_degree, option_eps, set_option
   use prolate_status, only: success, invalid_option, invalid_property, out_of_memory
   implicit none
   private
   public :: prolate_c_plan_box_dp, prolate_c_plan_disk_dp, prolate_c_plan_sphere_dp
   public :: prolate_c_free_cubature_dp, prolate_c_cubature_property_dp, prolate_c_fill_cubature_dp

   !> The option that makes a disk an annulus. Codes from 20 to 29 are for cubatures alone.
   integer, parameter, public :: option_inner_radius = 20
   !> The properties of a cubature: the number of nodes, and of axes.
   integer, parameter, public :: cubature_n = 1, cubature_dimension = 2
   !> The error for a unit plane wave, over the volume: of the rule, and of rounding. Then whether
   !> rounding spoils the rule, as one of PROLATE_ROUNDING_...
   integer, parameter, public :: cubature_error_bound = 3, cubature_rounding_error = 4, &
                                 cubature_rounding = 5

contains

   !> Plans the rule for the box whose axis k runs from intervals[k][0] to intervals[k][1], for
   !> angular frequencies up to bandlimits[k] along it. The error is below the option EPS times the
   !> volume. bytes is the size of the nodes and weights, and is set for PROLATE_OUT_OF_MEMORY too.
   !> The option DEGREE may be given once for all the axes, or once for each in turn.
   subroutine prolate_c_plan_box_dp(axes, bandlimits, intervals, option_count, options, bytes, &
                                    cubature, status) bind(c)
      integer(c_int64_t), intent(in) :: axes, option_count
      real(wp), intent(in) :: bandlimits(axes), intervals(2, axes), options(2, option_count)
      real(wp), intent(out) :: bytes
      type(c_ptr), intent(out) :: cubature
      integer(c_int), intent(out) :: status
      type(cubature_plan_dp), pointer :: planned
      type(rule_request) :: request
      integer(c_int64_t), allocatable :: degrees(:)

      call start(options, request, planned, bytes, cubature, status)
      if (status /= success) return
      degrees = pack(code(options(2, :)), code(options(1, :)) == option_degree)
      if (size(degrees) <= 1) degrees = spread(request%degree, 1, axes)
      call plan_box(bandlimits, intervals, planned, status, request%eps, degrees)
      call hand_over(planned, bytes, cubature, status)
   end subroutine prolate_c_plan_box_dp

   !> The same for a disk, and every wave vector of length up to bandlimit. Its options are EPS,
   !> INNER_RADIUS, and the DEGREE of a polynomial factor that is at most 1 on the region.
   subroutine prolate_c_plan_disk_dp(bandlimit, radius, center, option_count, options, bytes, &
                                     cubature, status) bind(c)
      integer(c_int64_t), intent(in) :: option_count
      real(wp), intent(in) :: bandlimit, radius, center(2), options(2, option_count)
      real(wp), intent(out) :: bytes
      type(c_ptr), intent(out) :: cubature
      integer(c_int), intent(out) :: status
      type(cubature_plan_dp), pointer :: planned
      type(rule_request) :: request
      real(wp) :: inner_radius

      call start(options, request, planned, bytes, cubature, status, inner_radius)
      if (status /= success) return
      call plan_disk(bandlimit, radius, center, planned, status, request%eps, request%degree, &
                     inner_radius)
      call hand_over(planned, bytes, cubature, status)
   end subroutine prolate_c_plan_disk_dp

   !> The same for the surface of a sphere. Its options are EPS and DEGREE.
   subroutine prolate_c_plan_sphere_dp(bandlimit, radius, center, option_count, options, bytes, &
                                       cubature, status) bind(c)
      integer(c_int64_t), intent(in) :: option_count
      real(wp), intent(in) :: bandlimit, radius, center(3), options(2, option_count)
      real(wp), intent(out) :: bytes
      type(c_ptr), intent(out) :: cubature
      integer(c_int), intent(out) :: status
      type(cubature_plan_dp), pointer :: planned
      type(rule_request) :: request

      call start(options, request, planned, bytes, cubature, status)
      if (status /= success) return
      call plan_sphere(bandlimit, radius, center, planned, status, request%eps, request%degree)
      call hand_over(planned, bytes, cubature, status)
   end subroutine prolate_c_plan_sphere_dp

   !> Frees a cubature, which may be null.
   subroutine prolate_c_free_cubature_dp(cubature) bind(c)
      type(c_ptr), intent(in) :: cubature
      type(cubature_plan_dp), pointer :: planned

      call c_f_pointer(cubature, planned)
      deallocate (planned)
   end subroutine prolate_c_free_cubature_dp

   !> The property whose code is name, one of PROLATE_CUBATURE_...
   subroutine prolate_c_cubature_property_dp(cubature, name, number, status) bind(c)
      type(c_ptr), intent(in) :: cubature
      integer(c_int), intent(in) :: name
      real(wp), intent(out) :: number
      integer(c_int), intent(out) :: status
      type(cubature_plan_dp), pointer :: planned

      call c_f_pointer(cubature, planned)
      status = success
      select case (name)
      case (cubature_n)
         number = real(planned%n, wp)
      case (cubature_dimension)
         number = planned%dimension
      case (cubature_error_bound)
         number = planned%error_bound
      case (cubature_rounding_error)
         number = planned%rounding_error
      case (cubature_rounding)
         number = planned%rounding
      case default
         status = invalid_property
      end select
   end subroutine prolate_c_cubature_property_dp

   !> Writes coordinate k of node i to x[k][i], and its weight to w[i]. n and axes must be the
   !> cubature's own.
   subroutine prolate_c_fill_cubature_dp(cubature, n, axes, x, w, status) bind(c)
      type(c_ptr), intent(in) :: cubature
      integer(c_int64_t), intent(in) :: n, axes
      real(wp), intent(out) :: x(n, axes), w(n)
      integer(c_int), intent(out) :: status
      type(cubature_plan_dp), pointer :: planned

      call c_f_pointer(cubature, planned)
      call fill_cubature(planned, x, w, status)
   end subroutine prolate_c_fill_cubature_dp

   subroutine start(options, request, planned, bytes, cubature, status, inner_radius)
      real(wp), intent(in) :: options(:, :)
      type(rule_request), intent(out) :: request
      type(cubature_plan_dp), pointer, intent(out) :: planned
      real(wp), intent(out) :: bytes
      type(c_ptr), intent(out) :: cubature
      integer, intent(out) :: status
      real(wp), intent(out), optional :: inner_radius   !< if the region takes one
      integer(c_int64_t) :: i
      integer :: option

      bytes = 0
      cubature = c_null_ptr
      planned => null()
      if (present(inner_radius)) inner_radius = 0
      do i = 1, size(options, 2, kind=c_int64_t)
         option = code(options(1, i))
         status = invalid_option
         if (option == option_eps .or. option == option_degree) then
            call set_option(request, option, options(2, i), status)
         else if (option == option_inner_radius .and. present(inner_radius)) then
            inner_radius = options(2, i)
            status = success
         end if
         if (status /= success) return
      end do
      allocate (planned, stat=status)
      if (status /= 0) status = out_of_memory
   end subroutine start

   subroutine hand_over(planned, bytes, cubature, status)
      type(cubature_plan_dp), pointer, intent(inout) :: planned
      real(wp), intent(out) :: bytes
      type(c_ptr), intent(inout) :: cubature
      integer, intent(in) :: status

      bytes = real(planned%bytes_needed, wp)
      if (status == success) cubature = c_loc(planned)
      if (status /= success) deallocate (planned)
   end subroutine hand_over

end module prolate_cubature_in_c_dp
