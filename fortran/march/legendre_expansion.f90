!> Algorithm 2: chi_n and the Legendre coefficients of psi_n, by Rayleigh quotient iteration.
module prolate_legendre_expansion_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_estimate_chi_dp, only: bisect
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_matrix_dp, only: prolate_matrix, count_below, negligible_coefficient, &
                                poll_nanoseconds, rows_a_poll, size_matrix
   use prolate_number_dp, only: guard_tolerance
   use prolate_status, only: success, invalid_chi_estimate, no_convergence, out_of_memory
   use prolate_twisted_solve_dp, only: coefficient_ratios, factorise
   implicit none
   private
   public :: legendre_expansion, solve_expansion

   !> psi_n with guard digits. alpha(i), from i = 0, multiplies P_k for k = 2i + parity.
   type, public :: psi_expansion
      integer(int64) :: n
      integer :: parity
      real(wp) :: c
      type(guarded) :: c_squared, chi
      type(guarded), allocatable :: alpha(:)
      !> The same in the working precision, whose range they may need.
      real(wp) :: rounded_chi
      real(wp), allocatable :: rounded_alpha(:)
   end type psi_expansion

   !> Four or five are usual. This allows for halving the widest bracket all the way.
   integer, parameter :: max_iterations = 4*digits(1.0_wp)
   !> The relative error of the last shift. That of the coefficients is up to n times as large.
   real(real64), parameter :: tolerance = guard_tolerance/2**10

contains

   !> chi_n and alpha(0:N), from an estimate that lies between chi_(n-1) and chi_(n+1).
   subroutine legendre_expansion(c, n, estimate, chi, alpha, status)
      real(wp), intent(in) :: c, estimate
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: chi
      real(wp), allocatable, intent(out) :: alpha(:)
      integer, intent(out) :: status
      type(prolate_matrix) :: matrix
      type(psi_expansion) :: psi
      real(wp) :: shift

      chi = 0
      call size_matrix(c, n, matrix, status)
      if (status == success) call check_estimate(matrix, estimate, status)
      if (status /= success) return
      ! chi_0 is below c**2, and a far higher estimate of it would overflow when it is scaled.
      shift = merge(min(estimate, c*c), estimate, n == 0)
      call iterate(c, matrix, widened(scale(shift, -matrix%chi_scaling)), psi, status)
      if (status == success) call spread_by_degree(psi, alpha, status)
      if (status == success) chi = psi%rounded_chi
   end subroutine legendre_expansion

   !> Algorithms 1 and 2 on one matrix, with no more bisection than the iteration needs.
   subroutine solve_expansion(c, n, psi, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      type(psi_expansion), intent(out) :: psi
      integer, intent(out) :: status
      type(prolate_matrix) :: matrix
      real(real64) :: estimate

      call size_matrix(c, n, matrix, status)
      if (status == success) call bisect(matrix, matrix%gap/8, estimate, status)
      if (status == success) call iterate(c, matrix, from_double(estimate), psi, status)
   end subroutine solve_expansion

   !> The coefficients as the paper has them: alpha(k) for every degree k, zeros included.
   subroutine spread_by_degree(psi, alpha, status)
      type(psi_expansion), intent(in) :: psi
      real(wp), allocatable, intent(out) :: alpha(:)
      integer, intent(out) :: status

      allocate (alpha(0:2*ubound(psi%alpha, 1, int64) + psi%parity), source=0.0_wp, stat=status)
      if (status /= 0) then
         status = out_of_memory
         return
      end if
      alpha(psi%parity::2) = psi%rounded_alpha
   end subroutine spread_by_degree

   !> chi_(n-1) and chi_(n+1) are neighbours in the matrix of the other parity.
   subroutine check_estimate(matrix, estimate, status)
      type(prolate_matrix), intent(in) :: matrix
      real(wp), intent(in) :: estimate
      integer, intent(out) :: status
      integer(int64) :: count

      status = invalid_chi_estimate
      if (.not. is_finite(estimate)) return
      if (estimate < 0 .or. estimate > matrix%upper + 2*(matrix%n + 1)) return
      call count_below(matrix, 1 - matrix%parity, real(estimate, real64), count, status)
      if (status == success .and. count /= (matrix%n + 1)/2) status = invalid_chi_estimate
   end subroutine check_estimate

   !> Steps 2 and 3. The signs of the pivots keep a bracket, so no other eigenvalue can attract it.
   subroutine iterate(c, matrix, estimate, psi, status)
      real(wp), intent(in) :: c
      type(prolate_matrix), intent(in) :: matrix
      type(guarded), intent(in) :: estimate
      type(psi_expansion), intent(out) :: psi
      integer, intent(out) :: status
      type(guarded), allocatable :: pivots(:)
      type(guarded) :: lower, upper, shift, correction
      real(real64) :: allowed
      integer(int64) :: extra
      integer :: iteration
      logical :: shift_is_exact

      allocate (pivots(0:matrix%last_degree/2), stat=status)
      if (status /= 0) then
         status = out_of_memory
         return
      end if
      lower = matrix%lower
      upper = matrix%upper
      shift = merge(lower, merge(upper, estimate, upper < estimate), estimate < lower)
      shift_is_exact = .false.
      do iteration = 1, max_iterations
         call factorise(matrix, shift, pivots, correction, extra, status)
         if (status /= success) return
         allowed = tolerance*leading(shift)
         if (extra == 0 .and. (shift_is_exact .or. abs(leading(correction)) <= allowed)) then
            psi = psi_expansion(matrix%n, matrix%parity, abs(c), matrix%c_squared, &
                                shift + correction, null(), &
                                rounded_scaled(shift + correction, matrix%chi_scaling), null())
            call form_coefficients(matrix, pivots, psi, status)
            return
         end if
         if (extra < 0 .or. (extra == 0 .and. leading(correction) > 0)) then
            lower = shift
         else
            upper = shift
         end if
         shift = shift + correction
         ! A correction leaves about its square over the gap, and the rounding of its norm.
         shift_is_exact = extra == 0 .and. abs(leading(correction)) &
                          *(64*abs(leading(correction))/matrix%gap + 4*epsilon(allowed)) <= allowed
         if (shift_is_exact) cycle
         if (extra /= 0 .or. shift < lower .or. upper < shift) shift = 0.5_real64*(lower + upper)
      end do
      status = no_convergence
   end subroutine iterate

   !> Step 3. The work array comes in holding the pivots.
   subroutine form_coefficients(matrix, work, psi, status)
      type(prolate_matrix), intent(in) :: matrix
      type(guarded), intent(inout), contiguous :: work(0:)
      type(psi_expansion), intent(inout) :: psi
      integer, intent(out) :: status
      type(guarded) :: norm_squared, factor
      integer(int64) :: i, peak, last

      status = success
      peak = matrix%turning_degree/2
      last = ubound(work, 1, int64)
      call coefficient_ratios(matrix, 0_int64, peak - 1, work(:peak - 1))
      call coefficient_ratios(matrix, peak + 1, last, work(peak + 1:))
      ! psi_n(1) > 0 goes with a positive first coefficient (Algorithm 5 shows it), and that is
      ! known from the signs of the ratios even if both numbers underflow.
      factor = 1 - 2*int(modulo(count(leading(work(:peak - 1)) < 0, kind=int64), 2_int64))
      if (psi%c == 0) factor = 1
      work(peak) = factor
      norm_squared = square(factor)/(matrix%turning_degree + 0.5_real64)
      do i = peak + 1, last
         factor = factor*work(i)
         norm_squared = norm_squared + square(factor)/(2*i + matrix%parity + 0.5_real64)
      end do
      factor = work(peak)
      do i = peak - 1, 0, -1
         factor = factor*work(i)
         if (abs(leading(factor)) < negligible_coefficient**2) exit
         norm_squared = norm_squared + square(factor)/(2*i + matrix%parity + 0.5_real64)
      end do
      work(peak) = work(peak)/sqrt(norm_squared)

      do i = peak + 1, last
         work(i) = work(i - 1)*work(i)
      end do
      do last = last, peak + 1, -1
         if (abs(leading(work(last))) >= negligible_coefficient) exit
      end do
      ! A tail that has not died out would mean that the matrix was too small.
      status = no_convergence
      if (last == ubound(work, 1, int64)) return
      allocate (psi%alpha(0:last), psi%rounded_alpha(0:last), stat=status)
      if (status /= 0) status = out_of_memory
      if (status /= success) return
      psi%alpha(peak:) = work(peak:last)
      psi%rounded_alpha(peak:) = rounded(work(peak:last))
      call form_low_coefficients(matrix, work(:peak - 1), psi, status)
   end subroutine form_coefficients

   !> Below the turning degree they keep their relative accuracy as far as the precision's range.
   subroutine form_low_coefficients(matrix, ratios, psi, status)
      type(prolate_matrix), intent(in) :: matrix
      type(guarded), intent(in) :: ratios(0:)
      type(psi_expansion), intent(inout) :: psi
      integer, intent(inout) :: status
      integer, parameter :: rescaling = 256
      type(interrupt_poll) :: poll
      type(guarded) :: term
      integer(int64) :: i
      integer :: scaling

      term = psi%alpha(size(ratios, kind=int64))
      scaling = 0
      do i = size(ratios, kind=int64) - 1, 0, -1
         term = term*ratios(i)
         scaling = scaling + matrix%scaling
         if (abs(leading(term)) < 2.0_real64**(-rescaling)) then
            term = scale(term, rescaling)
            scaling = scaling - rescaling
         end if
         if (scaling < minexponent(1.0_wp) - rescaling) exit
         psi%rounded_alpha(i) = rounded_scaled(term, scaling)
         psi%alpha(i) = merge(term, from_double(0.0_real64), scaling == 0)
         if (modulo(i, rows_a_poll) /= 0) cycle
         if (is_interrupted(poll, poll_nanoseconds, status)) return
      end do
      psi%rounded_alpha(:i) = 0
      psi%alpha(:i) = 0
   end subroutine form_low_coefficients

end module prolate_legendre_expansion_dp
