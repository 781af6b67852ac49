!> psi_0 to psi_(count-1) together, orthonormal on an interval.
module prolate_basis_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_family_series_dp, only: block, family_series, series_work, allocate_work, &
                                       block_nanoseconds, make_series, sum_series
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: arithmetic_status, index_status, is_finite, max_n
   use prolate_matrix_dp, only: prolate_matrix, size_matrix
   use prolate_number_dp, only: is_quad
   use prolate_options, only: pswf_derivative, pswf_value
   use prolate_plunge_dp, only: least_resolved
   use prolate_pswf_dp, only: pswf_dp, evaluate_pswf, make_pswf
   use prolate_search, only: integer_search, is_over, report, search_from
   use prolate_spectrum_dp, only: concentration_of
   use prolate_status, only: success, invalid_count, invalid_cutoff, invalid_evaluation, &
                             invalid_interval, invalid_shape, out_of_memory
   implicit none
   private
   public :: count_concentrated, make_basis, evaluate_basis

   !> A series costs a point in proportion to its degree. Beyond this, each psi_n is made in turn.
   integer(int64), parameter :: max_series_degree = merge(100, 3000, is_quad)
   !> With more degrees for each function, the recurrence alone would cost more than that.
   integer(int64), parameter :: degrees_a_function = 32
   !> About the time to make a psi_n, and to evaluate it at a point.
   real(real64), parameter :: making_nanoseconds = merge(2.0e6_real64, 1.0e5_real64, is_quad)
   real(real64), parameter :: point_nanoseconds = merge(1000, 50, is_quad)

   !> Read its components; do not set them. Evaluation only reads it, so threads can share it.
   type, public :: basis_dp
      real(wp) :: c = 0
      integer(int64) :: count = 0               !< 0 unless it was made
      real(wp) :: lower = -1, upper = 1
      type(family_series), private :: series    !< empty where it would be too long
   end type basis_dp

contains

   !> How many of the psi_n have a concentration above the cutoff.
   subroutine count_concentrated(c, cutoff, count, status)
      real(wp), intent(in) :: c, cutoff
      integer(int64), intent(out) :: count
      integer, intent(out) :: status
      type(integer_search) :: search
      real(wp) :: mu

      count = 0
      status = index_status(c, count)
      if (status /= success) return
      status = invalid_cutoff
      if (.not. is_finite(cutoff)) return
      if (cutoff <= 0 .or. cutoff >= 1) return
      search = search_from(least_resolved(abs(c)), count)
      do while (.not. is_over(search))
         call concentration_of(c, search%probe, mu, status)
         if (status /= success) return
         call report(search, mu <= cutoff)
      end do
      count = search%passed
      if (count == 0) status = invalid_cutoff
   end subroutine count_concentrated

   subroutine make_basis(c, count, basis, status, interval)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: count
      type(basis_dp), intent(out) :: basis
      integer, intent(out) :: status
      real(wp), intent(in), optional :: interval(2)
      type(prolate_matrix) :: matrix

      status = index_status(c, 0_int64)
      if (status == success .and. (count < 1 .or. count > max_n)) status = invalid_count
      if (status /= success) return
      basis%c = abs(c)
      if (present(interval)) then
         status = invalid_interval
         if (.not. all(is_finite(interval))) return
         basis%lower = interval(1)
         basis%upper = interval(2)
         if (half_length(basis) < tiny(c)) return
         status = success
      end if

      if (count < max_series_degree .and. c < max_series_degree**2) then
         call size_matrix(basis%c, count - 1, matrix, status)
         if (status /= success) return
         if (matrix%last_degree <= min(max_series_degree, degrees_a_function*count)) then
            call make_series(widened(basis%c), int(count), int(matrix%last_degree), &
                             sqrt(from_double(0.5_real64)), basis%series, status)
         end if
      end if
      if (status == success) basis%count = count
   end subroutine make_basis

   !> y(i, j) is the value or derivative of function first + j - 1 at x(i), inside the interval or
   !> not. `first` is 0 by default. Each result depends on its own x and function alone.
   subroutine evaluate_basis(basis, quantity, x, y, status, first)
      type(basis_dp), intent(in) :: basis
      integer, intent(in) :: quantity
      real(wp), intent(in) :: x(:)
      real(wp), intent(out), contiguous :: y(:, :)
      integer, intent(out) :: status
      integer(int64), intent(in), optional :: first
      !> Points that are mapped at once: many beside the cost of making each psi_n again.
      integer(int64), parameter :: chunk = 2**18
      real(wp), allocatable :: t(:)
      real(wp) :: root
      integer(int64) :: lowest, from, to

      lowest = 0
      if (present(first)) lowest = first
      status = invalid_evaluation
      if (basis%count == 0 .or. all(quantity /= [pswf_value, pswf_derivative])) return
      status = invalid_shape
      if (size(y, 1, int64) /= size(x, kind=int64)) return
      if (lowest < 0 .or. lowest > basis%count - size(y, 2, int64)) return
      status = arithmetic_status()
      if (status /= success) return
      allocate (t(min(chunk, size(x, kind=int64))), stat=status)
      if (status /= 0) status = out_of_memory

      root = sqrt(half_length(basis))
      do from = 1, size(x, kind=int64), chunk
         if (status /= success) return
         to = min(from + chunk - 1, size(x, kind=int64))
         associate (points => t(:to - from + 1), values => y(from:to, :))
            points = standard_point(basis, x(from:to))
            if (basis%series%count > 0) then
               call sum_inside(basis%series, quantity, points, int(lowest), values, status)
            end if
            if (status == success) call evaluate_singly(basis, quantity, points, lowest, values, &
                                                        status)
            if (status /= success .or. half_length(basis) == 1) cycle
            values = values/root
            if (quantity == pswf_derivative) values = values/half_length(basis)
         end associate
      end do
   end subroutine evaluate_basis

   !> The series, with 0 in place of each point that lies outside.
   subroutine sum_inside(series, quantity, t, first, y, status)
      type(family_series), intent(in) :: series
      integer, intent(in) :: quantity, first
      real(wp), intent(in) :: t(:)
      real(wp), intent(out) :: y(:, :)
      integer, intent(out) :: status
      type(series_work) :: work
      type(interrupt_poll) :: poll
      type(guarded) :: points(block)
      integer :: from, to

      call allocate_work(series, quantity == pswf_derivative, work, status)
      if (status /= success) return
      points = 0
      do from = 1, size(t), block
         to = min(from + block - 1, size(t))
         points(:to - from + 1) = widened(merge(t(from:to), 0.0_wp, is_inside(t(from:to))))
         call sum_series(series, points, from_double(2.0_real64), first, work, y(from:to, :))
         if (quantity == pswf_derivative) y(from:to, :) = 2*y(from:to, :)
         if (is_interrupted(poll, block_nanoseconds(series, size(y, 2)), status)) return
      end do
   end subroutine sum_inside

   !> Each psi_n in turn, at the points that no series serves.
   subroutine evaluate_singly(basis, quantity, t, first, y, status)
      type(basis_dp), intent(in) :: basis
      integer, intent(in) :: quantity
      real(wp), intent(in) :: t(:)
      integer(int64), intent(in) :: first
      real(wp), intent(inout) :: y(:, :)
      integer, intent(out) :: status
      type(pswf_dp) :: psi
      type(interrupt_poll) :: poll
      real(wp), allocatable :: points(:), values(:)
      integer, allocatable :: places(:)
      integer(int64) :: j
      integer :: i, left

      allocate (places(size(t)), points(size(t)), values(size(t)), stat=status)
      if (status /= 0) status = out_of_memory
      if (status /= success) return
      left = 0
      do i = 1, size(t)
         if (basis%series%count > 0 .and. is_inside(t(i))) cycle
         left = left + 1
         places(left) = i
         points(left) = t(i)
      end do
      if (left == 0) return
      do j = 1, size(y, 2, int64)
         call make_pswf(basis%c, first + j - 1, psi, status)
         if (status == success) call evaluate_pswf(psi, quantity, points(:left), values(:left), &
                                                   status)
         if (status /= success) return
         y(places(:left), j) = values(:left)
         if (is_interrupted(poll, making_nanoseconds + point_nanoseconds*left, status)) return
      end do
   end subroutine evaluate_singly

   !> On [-1, 1]. psi can be very steep at an end, so rounding must not carry a point across one.
   elemental real(wp) function standard_point(basis, x) result(t)
      type(basis_dp), intent(in) :: basis
      real(wp), intent(in) :: x

      t = x
      if (.not. is_finite(x)) return
      t = (x - (basis%lower/2 + basis%upper/2))/half_length(basis)
      if (x >= basis%lower) t = max(t, -1.0_wp)
      if (x <= basis%upper) t = min(t, 1.0_wp)
      if (x == basis%lower) t = -1
      if (x == basis%upper) t = 1
   end function standard_point

   elemental logical function is_inside(t)
      real(wp), intent(in) :: t

      is_inside = t == t
      if (is_inside) is_inside = abs(t) <= 1
   end function is_inside

   pure real(wp) function half_length(basis)
      type(basis_dp), intent(in) :: basis

      half_length = basis%upper/2 - basis%lower/2   ! the length itself may overflow
   end function half_length

end module prolate_basis_dp
