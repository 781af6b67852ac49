!> The fast multipole method: in each leaf, the sum of v f/(x - t) over the points t outside its
!> neighbourhood, as a Chebyshev series. Sum 0 is for f = 1, and sum k for values(:, k) - biases(k).
module prolate_multipole_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_boxes_dp, only: box
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_status, only: success, out_of_memory
   use prolate_system, only: fits_in_memory
   use prolate_translations_dp, only: across, from_half, offsets, terms, to_half
   implicit none
   private
   public :: expand_far_field, far_field_at

   !> Points that are taken together, for the vector units. Quad has none.
   integer, parameter, public :: block = merge(4, 1, digits(1.0_wp) < 64)
   !> About the cost of one product and sum.
   real(real64), parameter, public :: term_nanoseconds = merge(0.5, 50.0, digits(1.0_wp) < 64)

contains

   !> series(:, k, b) is the series of sum k in box b, times the box's radius.
   subroutine expand_far_field(boxes, t, v, values, biases, series, poll, status)
      type(box), intent(in), contiguous :: boxes(:)
      real(wp), intent(in), contiguous :: t(:), v(:), values(:, :)
      real(wp), intent(out) :: biases(size(values, 2))
      real(wp), allocatable, intent(out) :: series(:, :, :)
      type(interrupt_poll), intent(inout) :: poll
      integer, intent(out) :: status
      real(wp), allocatable :: moments(:, :, :)
      real(real64) :: product_nanoseconds
      integer(int64) :: b, half
      integer :: i, k, side

      status = out_of_memory
      associate (sums => size(values, 2) + 1, total => size(boxes, kind=int64))
         if (.not. fits_in_memory(2*real(total, real64)*terms*sums*storage_size(t)/8)) return
         allocate (series(terms, 0:sums - 1, total), moments(terms, 0:sums - 1, total), stat=status)
         product_nanoseconds = term_nanoseconds*terms**2*sums
      end associate
      if (status /= 0) status = out_of_memory
      if (status /= success) return

      ! Taking off the value nearest to 0 makes no value larger, and leaves nothing of a constant.
      do k = 1, size(values, 2)
         biases(k) = max(minval(values(:, k)), min(maxval(values(:, k)), 0.0_wp))
      end do
      do b = size(boxes, kind=int64), 1, -1
         if (is_interrupted(poll, 2*product_nanoseconds, status)) return
         moments(:, :, b) = 0
         if (boxes(b)%halves == 0) then
            call add_moments(boxes(b), t, v, values, biases, moments(:, :, b))
         else
            do side = 0, 1
               call add_product(from_half(:, :, side), moments(:, :, boxes(b)%halves + side), &
                                moments(:, :, b))
            end do
         end if
      end do

      series(:, :, 1) = 0
      do b = 1, size(boxes, kind=int64)
         if (.not. boxes(b)%is_crowded) cycle
         if (is_interrupted(poll, 8*product_nanoseconds, status)) return
         do side = 0, 1
            half = boxes(b)%halves + side
            series(:, :, half) = 0
            call add_product(to_half(:, :, side), series(:, :, b), series(:, :, half))
            series(:, :, half) = series(:, :, half)/2
            ! The three boxes that are in the whole's neighbourhood and not in the half's.
            do i = side, side + 2
               if (abs(boxes(half)%centre + offsets(i)*boxes(b)%radius) > 1) cycle
               call add_product(across(:, :, i), moments(:, :, half + offsets(i)), &
                                series(:, :, half))
            end do
         end do
      end do
   end subroutine expand_far_field

   !> The sums at points of a leaf, times its radius.
   pure subroutine far_field_at(leaf, series, x, sums)
      type(box), intent(in) :: leaf
      real(wp), intent(in), contiguous :: series(:, 0:)
      real(wp), intent(in) :: x(block)
      real(wp), intent(out) :: sums(block, 0:ubound(series, 2))
      real(wp) :: table(block, terms), total(block)
      integer :: j, k

      call tabulate(leaf, x, table)
      do k = 0, ubound(series, 2)
         total = 0
         do j = terms, 1, -1
            total = total + table(:, j)*series(j, k)
         end do
         sums(:, k) = total
      end do
   end subroutine far_field_at

   !> The moments are the sums of v f T_j over a box's own points.
   pure subroutine add_moments(own, t, v, values, biases, moments)
      type(box), intent(in) :: own
      real(wp), intent(in), contiguous :: t(:), v(:), values(:, :), biases(:)
      real(wp), intent(inout) :: moments(terms, 0:size(values, 2))
      real(wp) :: table(block, terms), columns(terms, block), charges(block), total(terms)
      integer(int64) :: first, at(block)
      integer :: i, k

      do first = own%first, own%last, block
         at = min(first + [(i, i=0, block - 1)], own%last)
         call tabulate(own, t(at), table)
         columns = transpose(table)
         do k = 0, size(values, 2)
            charges = v(at)
            if (k > 0) charges = charges*(values(at, k) - biases(k))
            total = moments(:, k)
            do i = 1, int(at(block) - first) + 1
               total = total + columns(:, i)*charges(i)
            end do
            moments(:, k) = total
         end do
      end do
   end subroutine add_moments

   !> The Chebyshev polynomials of a box.
   pure subroutine tabulate(own, x, table)
      type(box), intent(in) :: own
      real(wp), intent(in) :: x(block)
      real(wp), intent(out) :: table(block, terms)
      real(wp) :: twice(block)
      integer :: j

      table(:, 1) = 1
      table(:, 2) = (x - own%centre)/own%radius
      twice = 2*table(:, 2)
      do j = 3, terms
         table(:, j) = twice*table(:, j - 1) - table(:, j - 2)
      end do
   end subroutine tabulate

   pure subroutine add_product(matrix, factors, sums)
      real(wp), intent(in) :: matrix(terms, terms)
      real(wp), intent(in), contiguous :: factors(:, :)
      real(wp), intent(inout) :: sums(terms, size(factors, 2))
      real(wp) :: total(terms)
      integer :: i, j, k

      do k = 1, size(factors, 2)
         total = 0
         do j = terms, 1, -1   ! the small terms first
            !GCC$ unroll 22
            do i = 1, terms
               total(i) = total(i) + matrix(i, j)*factors(j, k)
            end do
         end do
         sums(:, k) = sums(:, k) + total
      end do
   end subroutine add_product

end module prolate_multipole_dp
