!> The first eigenfunctions of diag(k (k + 1)) + c**2 x**2, as series in orthogonal polynomials.
!>
!> The polynomials of mean square 1 obey x P_k = b_(k+1) P_(k+1) + b_k P_(k-1). Legendre's have
!> b_k**2 = k**2/(4 k**2 - 1), and give the psi_n. Gram's, on m equally spaced points, have
!> 1 - k**2/m**2 times that, and give Slepian's sequences. The series are kept in the polynomials
!> Q_k = 2 b_1 ... 2 b_k P_k of u = 2x, whose recurrence has one product less.
module prolate_family_series_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_eigenvectors_dp, only: batch, eigenproblem, allocate_problem, find_eigenvectors
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_matrix_dp, only: negligible_coefficient, prolate_matrix, size_matrix
   use prolate_number_dp, only: is_quad, parts
   use prolate_polynomial_sums_dp, only: guarded_sums, plain_sums, tabulate_polynomials
   use prolate_status, only: success, out_of_memory
   use prolate_system, only: fits_in_memory
   implicit none
   private
   public :: make_series, allocate_work, sum_series, block_nanoseconds

   !> Points that are summed at once.
   integer, parameter, public :: block = 4*lanes
   !> Series that are summed at once.
   integer, parameter :: group = merge(1, 4, is_quad)
   !> About the time to find a batch of vectors, for each row.
   real(real64), parameter :: batch_row_nanoseconds = 100*parts**2

   !> Function 2 (j - 1) + parity is the j-th of its parity, and row i has the degree
   !> 2 (i - 1) + parity. Double keeps `plain` coefficients, and quad `whole` ones.
   type, public :: family_series
      integer :: count = 0, degree, rows
      type(guarded), allocatable :: beta(:)           !< 4 b_k**2
      integer, allocatable :: spans(:, :, :)          !< the rows that count, by group and parity
      real(real64), allocatable :: plain(:, :, :, :)  !< by member, row, group and parity
      type(guarded), allocatable :: whole(:, :, :)    !< by row, group and parity
   end type family_series

   type, public :: series_work
      logical, private :: derivatives
      real(real64), allocatable, private :: table(:, :, :, :)
      real(wp), allocatable, private :: sums(:, :)
   end type series_work

contains

   !> Functions 0 to count - 1, from the matrix up to about last_degree. Each is positive at the
   !> right end, and its root mean square is `height`. Without m the polynomials are Legendre's.
   subroutine make_series(c, count, last_degree, height, series, status, m)
      type(guarded), intent(in) :: c, height
      integer, intent(in) :: count, last_degree
      type(family_series), intent(out) :: series
      integer, intent(out) :: status
      integer(int64), intent(in), optional :: m
      type(guarded), allocatable :: b(:), factors(:), diagonal(:), off_diagonal(:)
      type(guarded) :: quarter
      type(prolate_matrix) :: matrix
      type(interrupt_poll) :: poll
      type(eigenproblem) :: problem
      integer :: parity, first, last, i, k

      call allocate_series(count, last_degree/2 + 1, series, status)
      if (status /= success) return
      allocate (b(0:2*series%rows), factors(0:2*series%rows))   ! b holds 2 b_k
      series%beta(0) = 0
      b(0) = 0
      factors(0) = height
      do k = 1, 2*series%rows
         series%beta(k) = 1 + 1/from_double(4*real(k, real64)**2 - 1)
         if (present(m)) then
            series%beta(k) = series%beta(k)*(1 - square(k/from_double(real(m, real64))))
         end if
         b(k) = sqrt(series%beta(k))
         factors(k) = factors(k - 1)/b(k)
      end do

      allocate (diagonal(series%rows), off_diagonal(series%rows - 1))
      quarter = 0.25_real64*square(c)
      do parity = 0, 1
         do i = 1, series%rows
            k = 2*(i - 1) + parity
            diagonal(i) = real(k, real64)*(k + 1) + quarter*(series%beta(k) + series%beta(k + 1))
            if (i < series%rows) off_diagonal(i) = quarter*b(k + 1)*b(k + 2)
         end do
         do first = 1, (count + 1 - parity)/2, batch
            last = min(first + batch - 1, (count + 1 - parity)/2)
            ! Each batch takes only the rows that it needs.
            call size_matrix(rounded(c), int(2*(last - 1) + parity, int64), matrix, status)
            if (status /= success) return
            call allocate_problem(min(matrix%last_degree, int(last_degree, int64))/2 + 1, problem, &
                                  status)
            if (status /= success) return
            problem%diagonal = diagonal(:problem%n)
            problem%off_diagonal(1:problem%n - 1) = off_diagonal(:problem%n - 1)
            problem%factors = factors(parity:2*problem%n - 1:2)
            call find_eigenvectors(problem, first, last, status)
            if (status /= success) return
            call keep(problem, negligible_coefficient*leading(height), parity, first, last, series)
            if (is_interrupted(poll, batch_row_nanoseconds*problem%n, status)) return
         end do
      end do
      series%count = count
   end subroutine make_series

   subroutine allocate_series(count, rows, series, status)
      integer, intent(in) :: count, rows
      type(family_series), intent(inout) :: series
      integer, intent(out) :: status
      integer :: groups

      series%rows = rows
      series%degree = 0
      groups = (count - 1)/(2*group) + 1
      status = out_of_memory
      if (.not. fits_in_memory(16.0_real64*merge(parts, group, is_quad)*rows*groups)) return
      allocate (series%beta(0:2*rows), series%spans(2, groups, 0:1), &
                series%plain(group, rows, merge(0, groups, is_quad), 0:1), &
                series%whole(rows, merge(groups, 0, is_quad), 0:1), stat=status)
      if (status /= 0) status = out_of_memory
   end subroutine allocate_series

   !> Store a batch of vectors, without the negligible rows at either end.
   pure subroutine keep(problem, negligible, parity, first, last, series)
      type(eigenproblem), intent(in) :: problem
      real(real64), intent(in) :: negligible
      integer, intent(in) :: parity, first, last
      type(family_series), intent(inout) :: series
      integer :: lane, g, from, to, i

      do lane = 1, last - first + 1, group
         g = (first + lane - 2)/group + 1
         associate (vectors => problem%vectors(lane:lane + group - 1, 1:, :))
            do from = 1, problem%n - 1
               if (any(abs(vectors(:, from, 1)) > negligible)) exit
            end do
            do to = problem%n, from + 1, -1
               if (any(abs(vectors(:, to, 1)) > negligible)) exit
            end do
            do i = from, to
               if (is_quad) then
                  series%whole(i, g, parity)%part = vectors(1, i, :)
               else
                  series%plain(:, i, g, parity) = vectors(:, i, 1)
               end if
            end do
         end associate
         series%spans(:, g, parity) = [from, to]
         series%degree = max(series%degree, 2*(to - 1) + parity)
      end do
   end subroutine keep

   !> Room to sum the series, or their derivatives by u.
   subroutine allocate_work(series, derivatives, work, status)
      type(family_series), intent(in) :: series
      logical, intent(in) :: derivatives
      type(series_work), intent(out) :: work
      integer, intent(out) :: status

      work%derivatives = derivatives
      allocate (work%table(block, merge(parts, 1, is_quad), series%rows, 0:1), &
                work%sums(block, group*size(series%spans, 2)), stat=status)
      if (status /= 0) status = out_of_memory
   end subroutine allocate_work

   !> Column j of y gets function first + j - 1, at the first few of the points u = factor x.
   pure subroutine sum_series(series, x, factor, first, work, y)
      type(family_series), intent(in) :: series
      type(guarded), intent(in) :: x(block), factor
      integer, intent(in) :: first
      type(series_work), intent(inout) :: work
      real(wp), intent(inout) :: y(:, :)
      integer :: column, parity, lowest, highest, from, to, j

      call tabulate_polynomials(series%degree, series%beta(1:), x, factor, work%derivatives, &
                                series%rows, work%table)
      do column = 1, min(2, size(y, 2))
         parity = mod(first + column - 1, 2)
         lowest = (first + column - 1)/2
         highest = lowest + (size(y, 2) - column)/2
         from = lowest/group + 1
         to = highest/group + 1
         if (is_quad) then
            do j = from, to
               call guarded_sums(series%rows, series%spans(:, j, parity), &
                                 series%whole(:, j, parity), work%table(:, :, :, parity), &
                                 work%sums(:, j))
            end do
         else
            call plain_sums(series%rows, to - from + 1, series%spans(:, from:to, parity), &
                            series%plain(:, :, from:to, parity), &
                            work%table(:, :, :, parity), work%sums(:, group*(from - 1) + 1:))
         end if
         do j = lowest, highest
            y(:, column + 2*(j - lowest)) = work%sums(:size(y, 1), j + 1)
         end do
      end do
   end subroutine sum_series

   !> About the time of sum_series for this many functions.
   pure real(real64) function block_nanoseconds(series, functions)
      type(family_series), intent(in) :: series
      integer, intent(in) :: functions

      block_nanoseconds = block*(series%degree + 20.0_real64) &
                          *merge(8 + 4.0_real64*functions, 1 + functions/32.0_real64, is_quad)
   end function block_nanoseconds

end module prolate_family_series_dp
