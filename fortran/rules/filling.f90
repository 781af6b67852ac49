!> Writing out a planned rule, whole or by slices.
module prolate_filling_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: arithmetic_status
   use prolate_options, only: method_phase, weights_lobatto
   use prolate_phase_fill_dp, only: fill_phase_rule
   use prolate_planning_dp, only: rule_plan_dp, allocate_rule, plan_rule
   use prolate_status, only: success, invalid_slice, invalid_threads
   implicit none
   private
   public :: fill_rule, fill_run, quadrature

contains

   !> Nodes and weights number first, first + step and so on, counted from 1. The step is 1
   !> unless it is given, and may be negative.
   subroutine fill_rule(plan, first, x, w, status, threads, step)
      type(rule_plan_dp), intent(in) :: plan
      integer(int64), intent(in) :: first
      real(wp), intent(out), contiguous :: x(:), w(:)
      integer, intent(out) :: status
      integer, intent(in), optional :: threads
      integer(int64), intent(in), optional :: step
      integer(int64) :: count, stride

      count = size(x, kind=int64)
      stride = 1
      if (present(step) .and. count > 1) stride = step
      status = arithmetic_status()
      if (size(w, kind=int64) /= count .or. .not. holds(plan%n, first, stride, count)) then
         status = invalid_slice
      end if
      if (present(threads)) then
         if (threads < 1) status = invalid_threads
      end if
      if (status /= success .or. count == 0) return

      if (stride == 1) then
         call fill_run(plan, plan%lower, plan%upper, first, x, w, status, threads)
      else
         call fill_strided(plan, first, stride, x, w, status)
      end if
   end subroutine fill_rule

   !> Whether a rule of n nodes holds this slice. An empty one may start just past the end.
   pure logical function holds(n, first, stride, count)
      integer(int64), intent(in) :: n, first, stride, count

      holds = n > 0 .and. first >= 1 .and. first <= n + 1 - min(count, 1_int64) .and. stride /= 0
      if (.not. holds .or. count < 2) return
      holds = stride <= (n - first)/(count - 1) .and. stride >= -((first - 1)/(count - 1))
   end function holds

   !> Consecutive nodes, mapped to any interval.
   subroutine fill_run(plan, lower, upper, first, x, w, status, threads)
      type(rule_plan_dp), intent(in) :: plan
      real(wp), intent(in) :: lower, upper
      integer(int64), intent(in) :: first
      real(wp), intent(out), contiguous :: x(:), w(:)
      integer, intent(out) :: status
      integer, intent(in), optional :: threads

      status = success
      associate (last => first + size(x, kind=int64) - 1, middle => lower/2 + upper/2, &
                 half => upper/2 - lower/2)
         if (plan%method == method_phase) then
            call fill_phase_rule(plan%phase, middle, half, first, last, x, w, status, threads)
         else
            x = middle + half*plan%x(first:last)
            w = half*plan%w(first:last)
         end if
         if (plan%weights == weights_lobatto) then   ! middle - half may round to a neighbour
            if (first == 1) x(1) = lower
            if (last == plan%n) x(size(x, kind=int64)) = upper
         end if
      end associate
   end subroutine fill_run

   !> Pick the nodes out of short runs, so that the memory does not grow with the stride.
   subroutine fill_strided(plan, first, stride, x, w, status)
      type(rule_plan_dp), intent(in) :: plan
      integer(int64), intent(in) :: first, stride
      real(wp), intent(out) :: x(:), w(:)
      integer, intent(out) :: status
      !> A run stays in the cache. A node alone costs about as much as widest_stride in a run.
      integer(int64), parameter :: longest_run = 1024, widest_stride = 128
      real(real64), parameter :: run_nanoseconds = 2000
      real(wp) :: run_x(longest_run), run_w(longest_run)
      type(interrupt_poll) :: poll
      integer(int64) :: per_run, i, picked, length, from, to

      status = success
      per_run = merge(longest_run/abs(stride), 1_int64, abs(stride) <= widest_stride)
      do i = 1, size(x, kind=int64), per_run
         picked = min(per_run, size(x, kind=int64) - i + 1)
         length = (picked - 1)*abs(stride) + 1
         from = merge(1_int64, length, stride > 0)
         to = length + 1 - from
         call fill_run(plan, plan%lower, plan%upper, first + (i - 1)*stride - (from - 1), &
                       run_x(:length), run_w(:length), status, threads=1)
         if (status /= success) return
         x(i:i + picked - 1) = run_x(from:to:stride)
         w(i:i + picked - 1) = run_w(from:to:stride)
         if (is_interrupted(poll, run_nanoseconds, status)) return
      end do
   end subroutine fill_strided

   !> Plan a rule and write all of it out. x and w are allocated only on success.
   subroutine quadrature(c, x, w, status, n, eps, weights, interval, method, threads, plan)
      real(wp), intent(in) :: c
      real(wp), allocatable, intent(out) :: x(:), w(:)
      integer, intent(out) :: status
      integer(int64), intent(in), optional :: n
      real(wp), intent(in), optional :: eps, interval(2)
      integer, intent(in), optional :: weights, method, threads
      type(rule_plan_dp), intent(out), optional :: plan
      type(rule_plan_dp) :: own_plan

      if (present(plan)) then
         call build(plan)
      else
         call build(own_plan)
      end if

   contains

      subroutine build(planned)
         type(rule_plan_dp), intent(out) :: planned

         call plan_rule(c, planned, status, n, eps, weights, interval, method)
         if (status == success) call allocate_rule(planned%n, x, w, status)
         if (status /= success) return
         call fill_rule(planned, 1_int64, x, w, status, threads)
         if (status /= success) deallocate (x, w)
      end subroutine build

   end subroutine quadrature

end module prolate_filling_dp
