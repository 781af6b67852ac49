!> Integrals of a function that the library calls.
module prolate_integrate_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_integral_request_dp, only: integral_request
   use prolate_integrator_dp, only: integrator_dp, continue_integrals, integrals_result, &
                                    most_batch_nodes, start_integrals
   use prolate_kinds, only: wp => kind_dp
   use prolate_status, only: success, interrupted, invalid_shape, out_of_memory
   use prolate_troubles, only: trouble_none
   implicit none
   private
   public :: integrate, integrate_each, integrate_by, request_of, scalar_integrand, array_integrand

   interface integrate
      module procedure integrate_scalar, integrate_array
   end interface integrate

   interface integrate_each
      module procedure integrate_each_scalar, integrate_each_array
   end interface integrate_each

   !> Whatever can give the values of f, by node and component.
   type, abstract, public :: sampler
   contains
      procedure(sampling), deferred :: sample
   end type sampler

   abstract interface
      subroutine sampling(source, x, owners, values, is_stopped)
         import :: int64, sampler, wp
         implicit none
         class(sampler), intent(in) :: source
         real(wp), intent(in), contiguous :: x(:)
         integer(int64), intent(in), contiguous :: owners(:)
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

      subroutine scalar_integrands(x, owners, values, data)
         import :: wp
         implicit none
         real(wp), intent(in) :: x(:)
         integer, intent(in) :: owners(:)
         real(wp), intent(out) :: values(:)
         class(*), intent(inout), optional :: data
      end subroutine scalar_integrands

      subroutine array_integrands(x, owners, values, data)
         import :: wp
         implicit none
         real(wp), intent(in) :: x(:)
         integer, intent(in) :: owners(:)
         real(wp), intent(out) :: values(:, :)
         class(*), intent(inout), optional :: data
      end subroutine array_integrands
   end interface

   !> One of the procedures is associated.
   type, extends(sampler), public :: fortran_sampler
      procedure(scalar_integrand), pointer, nopass :: scalar => null()
      procedure(array_integrand), pointer, nopass :: array => null()
      procedure(scalar_integrands), pointer, nopass :: scalars => null()
      procedure(array_integrands), pointer, nopass :: arrays => null()
      class(*), pointer :: data => null()
   contains
      procedure :: sample => call_fortran
   end type fortran_sampler

contains

   !> An integrator that is given keeps its rules for the next call.
   recursive subroutine integrate_scalar(f, a, b, value, error, status, data, points, bandlimit, &
                                         eps, epsabs, epsrel, max_nodes, trouble, place, &
                                         integrator, thorough)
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
      logical, intent(in), optional :: thorough
      type(fortran_sampler) :: source
      type(integral_request) :: request
      real(wp) :: values(1)

      source%scalar => f
      if (present(data)) source%data => data
      request = request_of(1, points, bandlimit, eps, epsabs, epsrel, max_nodes, thorough)
      call integrate_one(source, request, a, b, values, error, status, trouble, place, integrator)
      value = values(1)
   end subroutine integrate_scalar

   recursive subroutine integrate_array(f, a, b, value, error, status, data, points, bandlimit, &
                                        eps, epsabs, epsrel, max_nodes, trouble, place, &
                                        integrator, thorough)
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
      logical, intent(in), optional :: thorough
      type(fortran_sampler) :: source
      type(integral_request) :: request

      source%array => f
      if (present(data)) source%data => data
      request = request_of(size(value), points, bandlimit, eps, epsabs, epsrel, max_nodes, thorough)
      call integrate_one(source, request, a, b, value, error, status, trouble, place, integrator)
   end subroutine integrate_array

   !> One integral from each a to its b. f is told to which of them each node belongs.
   recursive subroutine integrate_each_scalar(f, a, b, value, error, status, data, points, &
                                              bandlimit, eps, epsabs, epsrel, max_nodes, trouble, &
                                              place, integrator, thorough)
      procedure(scalar_integrands) :: f
      real(wp), intent(in) :: a(:), b(:)
      real(wp), intent(out) :: value(:), error(:)
      integer, intent(out) :: status
      class(*), intent(inout), optional, target :: data
      real(wp), intent(in), optional :: points(:), bandlimit, eps, epsabs, epsrel
      integer, intent(in), optional :: max_nodes
      integer, intent(out), optional :: trouble(:)
      real(wp), intent(out), optional :: place(:)
      type(integrator_dp), intent(inout), optional :: integrator
      logical, intent(in), optional :: thorough
      type(fortran_sampler) :: source
      type(integral_request) :: request
      real(wp), allocatable :: values(:, :)

      source%scalars => f
      if (present(data)) source%data => data
      request = request_of(1, points, bandlimit, eps, epsabs, epsrel, max_nodes, thorough)
      allocate (values(1, size(value)))
      call integrate_by(source, request, a, b, values, error, status, trouble, place, integrator)
      value = values(1, :)
   end subroutine integrate_each_scalar

   !> The values come by component and integral.
   recursive subroutine integrate_each_array(f, a, b, value, error, status, data, points, &
                                             bandlimit, eps, epsabs, epsrel, max_nodes, trouble, &
                                             place, integrator, thorough)
      procedure(array_integrands) :: f
      real(wp), intent(in) :: a(:), b(:)
      real(wp), intent(out) :: value(:, :), error(:)
      integer, intent(out) :: status
      class(*), intent(inout), optional, target :: data
      real(wp), intent(in), optional :: points(:), bandlimit, eps, epsabs, epsrel
      integer, intent(in), optional :: max_nodes
      integer, intent(out), optional :: trouble(:)
      real(wp), intent(out), optional :: place(:)
      type(integrator_dp), intent(inout), optional :: integrator
      logical, intent(in), optional :: thorough
      type(fortran_sampler) :: source
      type(integral_request) :: request

      source%arrays => f
      if (present(data)) source%data => data
      request = request_of(size(value, 1), points, bandlimit, eps, epsabs, epsrel, max_nodes, &
                           thorough)
      call integrate_by(source, request, a, b, value, error, status, trouble, place, integrator)
   end subroutine integrate_each_array

   pure type(integral_request) function request_of(components, points, bandlimit, eps, epsabs, &
                                                   epsrel, max_nodes, thorough) result(request)
      integer, intent(in) :: components
      real(wp), intent(in), optional :: points(:), bandlimit, eps, epsabs, epsrel
      integer, intent(in), optional :: max_nodes
      logical, intent(in), optional :: thorough

      request%components = components
      if (present(points)) request%points = points
      if (present(bandlimit)) request%bandlimit = bandlimit
      if (present(eps)) request%eps = eps
      if (present(epsabs)) request%epsabs = epsabs
      if (present(epsrel)) request%epsrel = epsrel
      if (present(max_nodes)) request%max_nodes = int(max_nodes, int64)
      if (present(thorough)) request%is_thorough = thorough
   end function request_of

   recursive subroutine call_fortran(source, x, owners, values, is_stopped)
      class(fortran_sampler), intent(in) :: source
      real(wp), intent(in), contiguous :: x(:)
      integer(int64), intent(in), contiguous :: owners(:)
      real(wp), intent(out), contiguous :: values(:, :)
      logical, intent(out) :: is_stopped

      is_stopped = .false.
      if (associated(source%scalar)) then
         call source%scalar(x, values(:, 1), source%data)
      else if (associated(source%array)) then
         call source%array(x, values, source%data)
      else if (associated(source%scalars)) then
         call source%scalars(x, int(owners), values(:, 1), source%data)
      else
         call source%arrays(x, int(owners), values, source%data)
      end if
   end subroutine call_fortran

   recursive subroutine integrate_one(source, request, a, b, value, error, status, trouble, place, &
                                      integrator)
      class(sampler), intent(in) :: source
      type(integral_request), intent(in) :: request
      real(wp), intent(in) :: a, b
      real(wp), intent(out) :: value(request%components, 1), error
      integer, intent(out) :: status
      integer, intent(out), optional :: trouble
      real(wp), intent(out), optional :: place
      type(integrator_dp), intent(inout), optional :: integrator
      real(wp) :: errors(1), places(1)
      integer :: troubles(1)

      call integrate_by(source, request, [a], [b], value, errors, status, troubles, places, &
                        integrator)
      error = errors(1)
      if (present(trouble)) trouble = troubles(1)
      if (present(place)) place = places(1)
   end subroutine integrate_one

   recursive subroutine integrate_by(source, request, a, b, value, error, status, trouble, place, &
                                     integrator)
      class(sampler), intent(in) :: source
      type(integral_request), intent(in) :: request
      real(wp), intent(in) :: a(:), b(:)
      real(wp), intent(out) :: value(:, :), error(:)
      integer, intent(out) :: status
      integer, intent(out), optional :: trouble(:)
      real(wp), intent(out), optional :: place(:)
      type(integrator_dp), intent(inout), optional, target :: integrator
      type(integrator_dp), allocatable, target :: own
      type(integrator_dp), pointer :: it
      real(wp), allocatable :: places(:)
      integer, allocatable :: troubles(:)

      if (present(integrator)) then
         it => integrator
      else
         allocate (own)
         it => own
      end if
      value = 0
      error = 0
      allocate (places(size(a, kind=int64)), source=0.0_wp)
      allocate (troubles(size(a, kind=int64)), source=trouble_none)
      status = invalid_shape
      if (any([size(value, 2), size(error)] /= size(a))) return
      if (present(trouble)) then
         if (size(trouble) /= size(a)) return
      end if
      if (present(place)) then
         if (size(place) /= size(a)) return
      end if
      call exchange(it, source, request, a, b, status)
      if (status == success) call integrals_result(it, value, error, troubles, places, status)
      if (present(trouble)) trouble = troubles
      if (present(place)) place = places
   end subroutine integrate_by

   recursive subroutine exchange(it, source, request, a, b, status)
      type(integrator_dp), intent(inout) :: it
      class(sampler), intent(in) :: source
      type(integral_request), intent(in) :: request
      real(wp), intent(in) :: a(:), b(:)
      integer, intent(out) :: status
      real(wp), allocatable :: x(:), values(:, :)
      integer(int64), allocatable :: owners(:)
      integer :: count
      logical :: is_stopped

      allocate (x(most_batch_nodes))
      ! With this too, the heap would grow and shrink again on every call.
      if (size(a) > 1) allocate (owners(most_batch_nodes))
      call start_integrals(it, request, a, b, x, count, status, owners)
      do while (count > 0 .and. status == success)
         allocate (values(count, request%components), stat=status)
         if (status /= 0) status = out_of_memory
         if (status /= success) exit
         if (allocated(owners)) then
            call source%sample(x(:count), owners(:count), values, is_stopped)
         else
            call source%sample(x(:count), spread(1_int64, 1, count), values, is_stopped)
         end if
         status = interrupted
         if (.not. is_stopped) call continue_integrals(it, values, x, count, status, owners)
         deallocate (values)
      end do
   end subroutine exchange

end module prolate_integrate_dp
