!> The roots of psi_n, for any c and n, in O(log n) and a few operations a root.
module prolate_pswf_roots_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_equation_dp, only: prolate_equation
   use prolate_guarded_dp, only: from_double
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: index_status
   use prolate_pass_dp, only: inward_pass
   use prolate_phase_condition_dp, only: solve_equation
   use prolate_phase_fill_dp, only: fill_phase_rule, node_nanoseconds
   use prolate_phase_rule_dp, only: phase_rule, set_up_phase_rule
   use prolate_status, only: success, invalid_shape, out_of_memory
   implicit none
   private
   public :: pswf_roots

   !> The fill writes weights too. Runs of this many keep them in the cache.
   integer(int64), parameter :: run = 2**14

contains

   !> The n roots in [-1, 1], increasing.
   subroutine pswf_roots(c, n, x, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(wp), intent(out), contiguous :: x(:)
      integer, intent(out) :: status
      type(prolate_equation) :: equation
      type(inward_pass) :: pass
      type(phase_rule) :: rule
      type(interrupt_poll) :: poll
      real(wp), allocatable :: unused(:)
      integer(int64) :: first, last, i

      status = index_status(c, n)
      if (status == success .and. size(x, kind=int64) /= n) status = invalid_shape
      if (status /= success .or. n == 0) return
      call solve_equation(abs(c), n, equation, status, pass)
      if (status /= success) return
      call set_up_phase_rule(equation, pass, n, .false., from_double(0.0_real64), rule, status)
      if (status /= success) return
      allocate (unused(min(n, run)), stat=status)
      if (status /= 0) status = out_of_memory

      do first = n/2 + 1, n, run
         if (status /= success) return
         last = min(first + run - 1, n)
         call fill_phase_rule(rule, 0.0_wp, 1.0_wp, first, last, x(first:last), unused, status, 1)
         do i = max(first, n + 1 - n/2), last
            x(n + 1 - i) = -x(i)
         end do
         if (is_interrupted(poll, run*node_nanoseconds, status)) return
      end do
   end subroutine pswf_roots

end module prolate_pswf_roots_dp
