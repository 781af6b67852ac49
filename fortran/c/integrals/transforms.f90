!> Transforms at many frequencies or poles, and cumulative integrals, from one sampling of f.
module prolate_transforms_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_f_pointer, c_funptr, c_int, c_int64_t, c_loc, &
                                          c_null_ptr, c_ptr
   use prolate_integrals_in_c_dp, only: c_sampler, read_request
   use prolate_kernel_codes, only: kernel_step
   use prolate_kinds, only: wp => kind_dp
   use prolate_status, only: success, invalid_shape, out_of_memory
   use prolate_transforms_dp, only: transform_by
   use prolate_transform_request_dp, only: transform_request
   use prolate_transformer_dp, only: transformer_dp, collect_block, continue_transform, &
                                     start_transform
   implicit none
   private
   public :: prolate_c_transform_dp, prolate_c_cumulative_dp, prolate_c_make_transformer_dp
   public :: prolate_c_free_transformer_dp, prolate_c_start_transform_dp
   public :: prolate_c_continue_transform_dp, prolate_c_collect_transform_dp

contains

   !> The integral of each component of f times a kernel, PROLATE_KERNEL_..., for each t in at. The
   !> options and the status are those of prolate_integrate. at_parts and value_parts are 1 for real
   !> numbers and 2 for complex ones. Component k of element i has the index i*components + k.
   subroutine prolate_c_transform_dp(f, data, a, b, kernel, order, at_parts, count, at, &
                                     option_count, options, components, value_parts, values, &
                                     errors, troubles, places, status) bind(c)
      type(c_funptr), intent(in) :: f
      type(c_ptr), intent(in) :: data
      real(wp), intent(in) :: a, b, order
      integer(c_int), intent(in) :: kernel, at_parts, components, value_parts
      integer(c_int64_t), intent(in) :: count, option_count
      real(wp), intent(in) :: at(at_parts, count), options(2, option_count)
      real(wp), intent(out) :: values(value_parts, components, count), errors(components, count)
      integer(c_int), intent(out) :: troubles(components, count), status
      real(wp), intent(out) :: places(count)
      type(transform_request), allocatable :: request

      call read_transform(a, b, kernel, order, at, options, components, request, status)
      if (status /= success) return
      call transform_by(c_sampler(f, data), request, values, errors, troubles, places, status)
   end subroutine prolate_c_transform_dp

   !> The integral of each component of f from a to each x, with results as for prolate_transform.
   subroutine prolate_c_cumulative_dp(f, data, a, count, x, option_count, options, components, &
                                      values, errors, troubles, places, status) bind(c)
      type(c_funptr), intent(in) :: f
      type(c_ptr), intent(in) :: data
      integer(c_int), intent(in) :: components
      integer(c_int64_t), intent(in) :: count, option_count
      real(wp), intent(in) :: a, x(count), options(2, option_count)
      real(wp), intent(out) :: values(components, count), errors(components, count), places(count)
      integer(c_int), intent(out) :: troubles(components, count), status

      call prolate_c_transform_dp(f, data, a, a, kernel_step, 0.0_wp, 1, count, x, option_count, &
                                  options, components, 1, values, errors, troubles, places, status)
   end subroutine prolate_c_cumulative_dp

   !> A transformer does the same with no callback, and keeps its rules for the next transform.
   subroutine prolate_c_make_transformer_dp(transformer, status) bind(c)
      type(c_ptr), intent(out) :: transformer
      integer(c_int), intent(out) :: status
      type(transformer_dp), pointer :: it

      transformer = c_null_ptr
      allocate (it, stat=status)
      if (status /= 0) status = out_of_memory
      if (status == success) transformer = c_loc(it)
   end subroutine prolate_c_make_transformer_dp

   !> Frees a transformer, which may be null.
   subroutine prolate_c_free_transformer_dp(transformer) bind(c)
      type(c_ptr), intent(in) :: transformer
      type(transformer_dp), pointer :: it

      call c_f_pointer(transformer, it)
      deallocate (it)
   end subroutine prolate_c_free_transformer_dp

   !> Starts a transform, and drops any other. x has room for PROLATE_BATCH_NODES, and f is wanted
   !> at the first `wanted` of them. If f_parts is 2, the later half of the components are the
   !> imaginary parts of the first, and each result is for such a pair.
   subroutine prolate_c_start_transform_dp(transformer, a, b, kernel, order, at_parts, count, at, &
                                           option_count, options, components, f_parts, x, wanted, &
                                           status) bind(c)
      type(c_ptr), intent(inout) :: transformer
      real(wp), intent(in) :: a, b, order
      integer(c_int), intent(in) :: kernel, at_parts, components, f_parts
      integer(c_int64_t), intent(in) :: count, option_count
      real(wp), intent(in) :: at(at_parts, count), options(2, option_count)
      real(wp), intent(inout) :: x(32768)
      integer(c_int), intent(out) :: wanted, status
      type(transform_request), allocatable :: request
      type(transformer_dp), pointer :: it

      call c_f_pointer(transformer, it)
      wanted = 0
      call read_transform(a, b, kernel, order, at, options, components, request, status)
      if (f_parts < 1 .or. f_parts > 2) status = invalid_shape
      if (status /= success) return
      request%is_complex = f_parts == 2
      call start_transform(it, request, x, wanted, status)
   end subroutine prolate_c_start_transform_dp

   !> Takes the count values that were wanted of each component, and says where f is wanted next.
   !> Once that is nowhere, a block of results is ready.
   subroutine prolate_c_continue_transform_dp(transformer, components, count, values, x, wanted, &
                                              status) bind(c)
      type(c_ptr), intent(inout) :: transformer
      integer(c_int), intent(in) :: components, count
      real(wp), intent(in) :: values(count, components)
      real(wp), intent(inout) :: x(32768)
      integer(c_int), intent(out) :: wanted, status
      type(transformer_dp), pointer :: it

      call c_f_pointer(transformer, it)
      call continue_transform(it, values, x, wanted, status)
   end subroutine prolate_c_continue_transform_dp

   !> Adds that block to the results, of which the first `done` elements are then there. Until that
   !> is all of them, it starts the next block, for which f may be wanted again.
   subroutine prolate_c_collect_transform_dp(transformer, value_parts, results, count, values, &
      errors, troubles, places, x, done, wanted, status) bind(c)
      type(c_ptr), intent(inout) :: transformer
      integer(c_int), intent(in) :: value_parts, results
      integer(c_int64_t), intent(in) :: count
      real(wp), intent(inout) :: values(value_parts, results, count), errors(results, count)
      integer(c_int), intent(inout) :: troubles(results, count)
      real(wp), intent(inout) :: places(count), x(32768)
      integer(c_int64_t), intent(out) :: done
      integer(c_int), intent(out) :: wanted, status
      type(transformer_dp), pointer :: it

      call c_f_pointer(transformer, it)
      call collect_block(it, values, errors, troubles, places, done, x, wanted, status)
   end subroutine prolate_c_collect_transform_dp

   pure subroutine read_transform(a, b, kernel, order, at, options, components, request, status)
      real(wp), intent(in) :: a, b, order, at(:, :), options(:, :)
      integer, intent(in) :: kernel, components
      type(transform_request), allocatable, intent(out) :: request
      integer, intent(out) :: status

      allocate (request)
      call read_request(options, components, request%integral, status)
      if (size(at, 1) < 1 .or. size(at, 1) > 2) status = invalid_shape
      if (status /= success) return
      request%ends = [a, b]
      request%kernel = kernel
      request%order = order
      request%at = at(1, :)
      if (size(at, 1) == 2) request%heights = at(2, :)
   end subroutine read_transform

end module prolate_transforms_in_c_dp
