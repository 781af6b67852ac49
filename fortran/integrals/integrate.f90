!> An integral of a function that the library calls.
module prolate_integrate_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_integral_request_dp, only: integral_report, integral_request
   use prolate_integrator_dp, only: integrator_dp, continue_integral, integral_result, &
                                    most_batch_nodes, start_integral
   use prolate_kinds, only: wp => kind_dp
   use prolate_status, only: success, interrupted, out_of_memory
   implicit none
   private
   public :: integrate, integrate_by

   interface integrate
      module procedure integrate_scalar, integrate_array
   end interface integrate

   !> Whatever can give the values of f, by node and component.
   type, abstract, public :: sampler
   contains
      procedure(sampling), deferred :: sample
   end type sampler

   abstract interface
      subroutine sampling(source, x, values, is_stopped)
         import :: sampler, wp
         implicit none
         class(sampler), intent(in) :: source
         real(wp), intent(in), contiguous :: x(:)
         real(wp), intent(out), contiguous :: values(:, :)
         logical, intent(out) :: is_stopped
      end subroutine sampling

      subroutine scalar_integrand(x, values, data)
         import :: wp
         implicit none
         real(wp), intent(in) :: x(:)
         real(wp), intent(out) :: values(:)
         class(*), intent(inout), optional :: data
      end subroutine scalar_integrand

      subroutine array_integrand(x, values, data)
         import :: wp
         implicit none
         real(wp), intent(in) :: x(:)
         real(wp), intent(out) :: values(:, :)
         class(*), intent(inout), optional :: data
      end subroutine array_integrand
   end interface

   type, extends(sampler) :: fortran_sampler
      procedure(scalar_integrand), pointer, nopass :: scalar => null()
      procedure(array_integrand), pointer, nopass :: array => null()
      class(*), pointer :: data => null()
   contains
      procedure :: sample => call_fortran
   end type fortran_sampler

contains

   !> An integrator that is given keeps its rules for the next call.
   recursive subroutine integrate_scalar(f, a, b, value, error, status, data, points, bandlimit, &
                                         eps, epsabs, epsrel, max_nodes, trouble, place, integrator)
      procedure(scalar_integrand) :: f
      real(wp), intent(in) :: a, b
      real(wp), intent(out) :: value, error
      integer, intent(out) :: status
      class(*), intent(inout), optional, target :: data
      real(wp), intent(in), optional :: points(:), bandlimit, eps, epsabs, epsrel
      integer, intent(in), optional :: max_nodes
      integer, intent(out), optional :: trouble
      real(wp), intent(out), optional :: place
      type(integrator_dp), intent(inout), optional :: integrator
      type(fortran_sampler) :: source
      type(integral_request) :: request
      real(wp) :: values(1)

      source%scalar => f
      if (present(data)) source%data => data
      request = request_of(a, b, 1, points, bandlimit, eps, epsabs, epsrel, max_nodes)
      call integrate_by(source, request, values, error, status, trouble, place, integrator)
      value = values(1)
   end subroutine integrate_scalar

   recursive subroutine integrate_array(f, a, b, value, error, status, data, points, bandlimit, &
                                        eps, epsabs, epsrel, max_nodes, trouble, place, integrator)
      procedure(array_integrand) :: f
      real(wp), intent(in) :: a, b
      real(wp), intent(out) :: value(:), error
      integer, intent(out) :: status
      class(*), intent(inout), optional, target :: data
      real(wp), intent(in), optional :: points(:), bandlimit, eps, epsabs, epsrel
      integer, intent(in), optional :: max_nodes
      integer, intent(out), optional :: trouble
      real(wp), intent(out), optional :: place
      type(integrator_dp), intent(inout), optional :: integrator
      type(fortran_sampler) :: source
      type(integral_request) :: request

      source%array => f
      if (present(data)) source%data => data
      request = request_of(a, b, size(value), points, bandlimit, eps, epsabs, epsrel, max_nodes)
      call integrate_by(source, request, value, error, status, trouble, place, integrator)
   end subroutine integrate_array

   pure type(integral_request) function request_of(a, b, components, points, bandlimit, eps, &
                                                   epsabs, epsrel, max_nodes) result(request)
      real(wp), intent(in) :: a, b
      integer, intent(in) :: components
      real(wp), intent(in), optional :: points(:), bandlimit, eps, epsabs, epsrel
      integer, intent(in), optional :: max_nodes

      request%a = a
      request%b = b
      request%components = components
      if (present(points)) request%points = points
      if (present(bandlimit)) request%bandlimit = bandlimit
      if (present(eps)) request%eps = eps
      if (present(epsabs)) request%epsabs = epsabs
      if (present(epsrel)) request%epsrel = epsrel
      if (present(max_nodes)) request%max_nodes = int(max_nodes, int64)
   end function request_of

   recursive subroutine call_fortran(source, x, values, is_stopped)
      class(fortran_sampler), intent(in) :: source
      real(wp), intent(in), contiguous :: x(:)
      real(wp), intent(out), contiguous :: values(:, :)
      logical, intent(out) :: is_stopped

      is_stopped = .false.
      if (associated(source%scalar)) then
         call source%scalar(x, values(:, 1), source%data)
      else
         call source%array(x, values, source%data)
      end if
   end subroutine call_fortran

   recursive subroutine integrate_by(source, request, value, error, status, trouble, place, &
                                     integrator)
      class(sampler), intent(in) :: source
      type(integral_request), intent(in) :: request
      real(wp), intent(out) :: value(:), error
      integer, intent(out) :: status
      integer, intent(out), optional :: trouble
      real(wp), intent(out), optional :: place
      type(integrator_dp), intent(inout), optional, target :: integrator
      type(integrator_dp), allocatable, target :: own
      type(integrator_dp), pointer :: it
      type(integral_report) :: report
      real(wp), allocatable :: x(:), values(:, :)
      integer :: count
      logical :: is_stopped

      if (present(integrator)) then
         it => integrator
      else
         allocate (own)
         it => own
      end if
      value = 0
      allocate (x(most_batch_nodes))
      call start_integral(it, request, x, count, status)
      do while (count > 0 .and. status == success)
         allocate (values(count, request%components), stat=status)
         if (status /= 0) status = out_of_memory
         if (status /= success) exit
         call source%sample(x(:count), values, is_stopped)
         status = interrupted
         if (.not. is_stopped) call continue_integral(it, values, x, count, status)
         deallocate (values)
      end do
      if (status == success) call integral_result(it, value, report, status)
      error = report%error
      if (present(trouble)) trouble = report%trouble
      if (present(place)) place = report%place
   end subroutine integrate_by

end module prolate_integrate_dp
