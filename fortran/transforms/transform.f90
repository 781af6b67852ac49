!> Transforms and cumulative integrals of a function that the library calls.
module prolate_transforms_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_integrate_dp, only: fortran_sampler, sampler, array_integrand, request_of, &
                                   scalar_integrand
   use prolate_integrator_dp, only: most_batch_nodes
   use prolate_kernel_codes, only: kernel_step
   use prolate_kinds, only: wp => kind_dp
   use prolate_status, only: success, integral_in_doubt, interrupted, invalid_shape, out_of_memory
   use prolate_transform_request_dp, only: transform_request
   use prolate_transformer_dp, only: transformer_dp, collect_block, continue_transform, &
                                     start_transform
   implicit none
   private
   public :: transform, cumulative, transform_by

   interface transform
      module procedure transform_scalar, transform_array
   end interface transform

   interface cumulative
      module procedure cumulative_scalar, cumulative_array
   end interface cumulative

contains

   !> A complex result has its imaginary part in `imaginary`, and a complex t in `at_imaginary`.
   recursive subroutine transform_scalar(f, a, b, kernel, at, value, error, status, order, &
                                         imaginary, at_imaginary, data, points, eps, epsabs, &
                                         epsrel, max_nodes, thorough, trouble, place)
      procedure(scalar_integrand) :: f
      real(wp), intent(in) :: a, b, at(:)
      integer, intent(in) :: kernel
      real(wp), intent(out) :: value(:), error(:)
      integer, intent(out) :: status
      real(wp), intent(in), optional :: order, at_imaginary(:), points(:), eps, epsabs, epsrel
      real(wp), intent(out), optional :: imaginary(:), place(:)
      class(*), intent(inout), optional, target :: data
      integer, intent(in), optional :: max_nodes
      logical, intent(in), optional :: thorough
      integer, intent(out), optional :: trouble(:)
      type(fortran_sampler) :: source
      type(transform_request), allocatable :: request

      source%scalar => f
      if (present(data)) source%data => data
      request = transform_request(request_of(1, points, eps=eps, epsabs=epsabs, epsrel=epsrel, &
         max_nodes=max_nodes, thorough=thorough), [a, b], kernel)
      status = invalid_shape
      if (any([size(value), size(error)] /= size(at))) return
      if (present(imaginary)) then
         if (size(imaginary) /= size(at)) return
      end if
      if (present(trouble)) then
         if (size(trouble) /= size(at)) return
      end if
      call run(source, request, at, value, error, status, order, imaginary, at_imaginary, trouble, &
               place)
   end subroutine transform_scalar

   !> The results come by component and element.
   recursive subroutine transform_array(f, a, b, kernel, at, value, error, status, order, &
                                        imaginary, at_imaginary, data, points, eps, epsabs, &
                                        epsrel, max_nodes, thorough, trouble, place)
      procedure(array_integrand) :: f
      real(wp), intent(in) :: a, b, at(:)
      integer, intent(in) :: kernel
      real(wp), intent(out) :: value(:, :), error(:, :)
      integer, intent(out) :: status
      real(wp), intent(in), optional :: order, at_imaginary(:), points(:), eps, epsabs, epsrel
      real(wp), intent(out), optional :: imaginary(:, :), place(:)
      class(*), intent(inout), optional, target :: data
      integer, intent(in), optional :: max_nodes
      logical, intent(in), optional :: thorough
      integer, intent(out), optional :: trouble(:, :)
      type(fortran_sampler) :: source
      type(transform_request), allocatable :: request

      source%array => f
      if (present(data)) source%data => data
      request = transform_request(request_of(size(value, 1), points, eps=eps, epsabs=epsabs, &
         epsrel=epsrel, max_nodes=max_nodes, thorough=thorough), [a, b], kernel)
      status = invalid_shape
      if (size(value, 2) /= size(at) .or. any(shape(error) /= shape(value))) return
      if (present(imaginary)) then
         if (any(shape(imaginary) /= shape(value))) return
      end if
      if (present(trouble)) then
         if (any(shape(trouble) /= shape(value))) return
      end if
      call run(source, request, at, value, error, status, order, imaginary, at_imaginary, trouble, &
               place)
   end subroutine transform_array

   recursive subroutine cumulative_scalar(f, a, x, value, error, status, data, points, eps, &
                                          epsabs, epsrel, max_nodes, thorough, trouble, place)
      procedure(scalar_integrand) :: f
      real(wp), intent(in) :: a, x(:)
      real(wp), intent(out) :: value(:), error(:)
      integer, intent(out) :: status
      class(*), intent(inout), optional, target :: data
      real(wp), intent(in), optional :: points(:), eps, epsabs, epsrel
      integer, intent(in), optional :: max_nodes
      logical, intent(in), optional :: thorough
      integer, intent(out), optional :: trouble(:)
      real(wp), intent(out), optional :: place(:)

      call transform_scalar(f, a, a, kernel_step, x, value, error, status, data=data, &
                            points=points, eps=eps, epsabs=epsabs, epsrel=epsrel, &
                            max_nodes=max_nodes, thorough=thorough, trouble=trouble, place=place)
   end subroutine cumulative_scalar

   recursive subroutine cumulative_array(f, a, x, value, error, status, data, points, eps, epsabs, &
                                         epsrel, max_nodes, thorough, trouble, place)
      procedure(array_integrand) :: f
      real(wp), intent(in) :: a, x(:)
      real(wp), intent(out) :: value(:, :), error(:, :)
      integer, intent(out) :: status
      class(*), intent(inout), optional, target :: data
      real(wp), intent(in), optional :: points(:), eps, epsabs, epsrel
      integer, intent(in), optional :: max_nodes
      logical, intent(in), optional :: thorough
      integer, intent(out), optional :: trouble(:, :)
      real(wp), intent(out), optional :: place(:)

      call transform_array(f, a, a, kernel_step, x, value, error, status, data=data, &
                           points=points, eps=eps, epsabs=epsabs, epsrel=epsrel, &
                           max_nodes=max_nodes, thorough=thorough, trouble=trouble, place=place)
   end subroutine cumulative_array

   recursive subroutine run(source, request, at, value, error, status, order, imaginary, &
                            at_imaginary, trouble, place)
      class(sampler), intent(in) :: source
      type(transform_request), allocatable, intent(inout) :: request
      real(wp), intent(in) :: at(:)
      real(wp), intent(out), dimension(request%integral%components, size(at)) :: value, error
      integer, intent(inout) :: status
      real(wp), intent(in), optional :: order, at_imaginary(:)
      real(wp), intent(out), optional :: imaginary(size(value, 1), size(at)), place(:)
      integer, intent(out), optional :: trouble(size(value, 1), size(at))
      real(wp), allocatable :: values(:, :, :), places(:)
      integer, allocatable :: troubles(:, :)

      if (present(place)) then
         if (size(place) /= size(at)) return
      end if
      if (present(at_imaginary)) then
         if (size(at_imaginary) /= size(at)) return
         request%heights = at_imaginary
      end if
      request%at = at
      if (present(order)) request%order = order
      allocate (values(merge(2, 1, present(imaginary)), size(value, 1), size(at)), &
                places(size(at)), troubles(size(value, 1), size(at)), stat=status)
      if (status /= 0) status = out_of_memory
      if (status == success) then
         call transform_by(source, request, values, error, troubles, places, status)
      end if
      if (status /= success .and. status /= integral_in_doubt) return
      value = values(1, :, :)
      if (present(imaginary)) imaginary = values(2, :, :)
      if (present(trouble)) trouble = troubles
      if (present(place)) place = places
   end subroutine run

   recursive subroutine transform_by(source, request, values, errors, troubles, places, status)
      class(sampler), intent(in) :: source
      type(transform_request), allocatable, intent(inout) :: request
      real(wp), intent(inout) :: values(:, :, :), errors(:, :), places(:)
      integer, intent(inout) :: troubles(:, :)
      integer, intent(out) :: status
      type(transformer_dp), allocatable :: it
      real(wp), allocatable :: x(:), samples(:, :)
      integer(int64) :: done, no_owners(0)
      integer :: count, components
      logical :: is_stopped

      components = request%integral%components
      allocate (it, x(most_batch_nodes))
      call start_transform(it, request, x, count, status)
      do while (status == success)
         if (count == 0) then
            call collect_block(it, values, errors, troubles, places, done, x, count, status)
            if (done == size(places, kind=int64)) return
            cycle
         end if
         allocate (samples(count, components), stat=status)
         if (status /= 0) status = out_of_memory
         if (status /= success) return
         call source%sample(x(:count), no_owners, samples, is_stopped)
         status = interrupted
         if (.not. is_stopped) call continue_transform(it, samples, x, count, status)
         deallocate (samples)
      end do
   end subroutine transform_by

end module prolate_transforms_dp
