!> The paper's error E: the worst error in integrating cos(omega x) over [-1, 1], among 100
!> frequencies evenly spaced up to 2c. A rule on another interval is mapped back exactly.
!>
!> The result is the same for any number of threads. Its own error is at most about a thousandth
!> of that made by rounding the nodes, plus a few times 1e-34 from rounding the exact integrals.
module prolate_rule_error_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_cosine_sums_dp, only: cosine_sums, add_nodes, start_sums, weight_headroom, &
      worst_error
   use prolate_filling_dp, only: fill_rule
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: clamped, index_status, is_finite, is_outside
   use prolate_planning_dp, only: rule_plan_dp
   use prolate_status, only: success, invalid_interval, invalid_rule, &
      invalid_slice, invalid_threads, out_of_memory
   use prolate_threads, only: team_size
   implicit none
   private
   public :: rule_error

   interface rule_error
      module procedure error_of_plan, error_of_arrays
   end interface rule_error

   !> Nodes that are added at a time: some hundredths of a second.
   integer(int64), parameter :: batch = 2**15
   real(real64), parameter :: node_nanoseconds = 1000
   !> A millisecond's work, which repays starting a thread.
   integer, parameter :: least_per_thread = 2**12

contains

   !> E of a planned rule as fill_rule delivers it, in constant memory.
   subroutine error_of_plan(plan, error, status, threads)
      type(rule_plan_dp), intent(in) :: plan
      real(wp), intent(out) :: error
      integer, intent(out) :: status
      integer, intent(in), optional :: threads
      type(cosine_sums), allocatable :: sums
      type(interrupt_poll) :: poll
      real(wp), allocatable :: x(:), w(:)
      integer(int64) :: first, count

      error = huge(error)
      status = invalid_slice
      if (plan%n == 0) return
      allocate (x(batch), w(batch), stat=status)
      if (status /= 0) status = out_of_memory
      if (status /= success) return
      call start(sums, plan%unpadded_c, [plan%lower, plan%upper], status, threads)
      do first = 1, plan%n, batch
         if (status /= success) return
         count = min(batch, plan%n - first + 1)
         call fill_rule(plan, first, x(:count), w(:count), status, threads)
         if (status == success) call add_batch(sums, x(:count), w(:count), poll, status, threads)
      end do
      if (status == success) error = worst_error(sums)
   end subroutine error_of_plan

   !> E, for this c, of any nodes and weights, in any order.
   subroutine error_of_arrays(c, x, w, error, status, interval, threads)
      real(wp), intent(in) :: c
      real(wp), intent(in) :: x(:), w(:)
      real(wp), intent(out) :: error
      integer, intent(out) :: status
      real(wp), intent(in), optional :: interval(2)
      integer, intent(in), optional :: threads
      type(cosine_sums), allocatable :: sums
      type(interrupt_poll) :: poll
      real(wp) :: ends(2)
      integer(int64) :: n, first, last

      error = huge(error)
      ends = [-1, 1]
      if (present(interval)) ends = interval
      call start(sums, c, ends, status, threads)
      if (status /= success) return
      n = size(x, kind=int64)
      if (size(w, kind=int64) /= n) status = invalid_rule
      do first = 1, n, batch
         if (status /= success) return
         last = min(first + batch - 1, n)
         status = merge(success, invalid_rule, fits(ends, x(first:last), w(first:last)))
         if (status /= success) return
         call add_batch(sums, clamped(x(first:last), ends(1), ends(2)), w(first:last), poll, &
                        status, threads)
      end do
      if (status == success) error = worst_error(sums)
   end subroutine error_of_arrays

   subroutine start(sums, c, ends, status, threads)
      type(cosine_sums), allocatable, intent(out) :: sums
      real(wp), intent(in) :: c
      real(wp), intent(in) :: ends(2)
      integer, intent(out) :: status
      integer, intent(in), optional :: threads
      integer :: failed

      status = index_status(c, 0_int64)
      if (status /= success) return
      status = invalid_interval
      if (.not. all(is_finite(ends))) return
      if (ends(1) >= ends(2)) return
      status = invalid_threads
      if (present(threads)) then
         if (threads < 1) return
      end if
      allocate (sums, stat=failed)
      status = merge(success, out_of_memory, failed == 0)
      if (status == success) call start_sums(sums, c, ends(1), ends(2))
   end subroutine start

   !> Whether the fixed-point sums have room for these nodes and weights.
   pure logical function fits(ends, x, w)
      real(wp), intent(in) :: ends(2), x(:), w(:)

      fits = all(is_finite(x)) .and. all(is_finite(w))
      if (fits) fits = .not. any(is_outside([minval(x), maxval(x)], ends(1), ends(2))) &
                       .and. scale(maxval(abs(w)), -weight_headroom) <= ends(2)/2 - ends(1)/2
   end function fits

   subroutine add_batch(sums, x, w, poll, status, threads)
      type(cosine_sums), intent(inout) :: sums
      real(wp), intent(in) :: x(:), w(:)
      type(interrupt_poll), intent(inout) :: poll
      integer, intent(out) :: status
      integer, intent(in), optional :: threads

      call add_nodes(sums, x, w, team_size(size(x, kind=int64)/least_per_thread, threads), status)
      if (is_interrupted(poll, node_nanoseconds*size(x), status)) return
   end subroutine add_batch

end module prolate_rule_error_dp
