!> The paper's tridiagonal matrices A_even and A_odd, whose eigenvalues are the chi_n.
!>
!> With q(k) = c**2 k**2/(4 k**2 - 1), the row of degree k has k (k + 1) + q(k) + q(k + 1) on the
!> diagonal and sqrt(q(k + 1) q(k + 2)) to its right. Those sums are never formed: they are of
!> size c**2 while chi_0 is of size c. Elimination carries each pivot's excess over its q instead,
!> as the differential qd algorithm does, and then nothing of size c**2 cancels.
module prolate_matrix_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_elementary, only: portable_log
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: index_status
   use prolate_status, only: success, out_of_memory
   use prolate_system, only: fits_in_memory
   use prolate_wkb, only: wkb_chi
   implicit none
   private
   public :: size_matrix, matrix_bytes, count_below

   !> Legendre coefficients below this are dropped. The largest is never much below 1.
   real(real64), parameter, public :: negligible_coefficient = real(epsilon(1.0_wp), real64)/2**12
   !> Rows between reports to the poll for an interrupt, and about their time with guard digits.
   integer(int64), parameter, public :: rows_a_poll = 2**12
   real(real64), parameter, public :: poll_nanoseconds = rows_a_poll*2*digits(1.0_wp)
   !> Below this power of two, everything is its leading power of c to the last guard digit. A
   !> smaller c is raised to it, so that the entries stay in the range of a double.
   integer, parameter :: least_exponent = -100

   !> Enough of both matrices to find psi_n. The entries are formed as they are needed.
   type, public :: prolate_matrix
      integer(int64) :: n
      integer :: parity
      type(guarded) :: c_squared
      !> The true c**2 is c_squared times 2**scaling, and the true chi_n is scaled by chi_scaling.
      integer :: scaling, chi_scaling
      !> Certain bounds on chi_n, a guess at it, and about how far it is to chi_(n+1).
      real(real64) :: lower, upper, guess, gap
      !> The degree past which the coefficients of psi_n only decay, and the last one kept.
      integer(int64) :: turning_degree, last_degree
   end type prolate_matrix

contains

   !> Step 1 of Algorithms 1 and 2, in O(log n). Refuses a series that cannot fit in memory.
   subroutine size_matrix(c, n, matrix, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      type(prolate_matrix), intent(out) :: matrix
      integer, intent(out) :: status
      real(real64) :: rough_c, guess, next

      status = index_status(c, n)
      if (status /= success) return
      matrix%n = n
      matrix%parity = int(mod(n, 2_int64))
      matrix%scaling = 2*min(0, exponent(c) - least_exponent)
      matrix%chi_scaling = merge(matrix%scaling, 0, n == 0)
      matrix%c_squared = square(widened(scale(c, -matrix%scaling/2)))
      matrix%lower = real(n, real64)*real(n + 1, real64)*(1 - epsilon(guess))
      matrix%upper = (matrix%lower + leading(matrix%c_squared))*(1 + 4*epsilon(guess))

      rough_c = sqrt(leading(matrix%c_squared))
      guess = wkb_chi(rough_c, real(n, real64))
      next = wkb_chi(rough_c, real(n + 1, real64))
      matrix%guess = min(max(guess, matrix%lower), matrix%upper)
      matrix%gap = next - guess
      matrix%turning_degree = n + 2*max(nint((sqrt(guess + 0.25_real64) - 0.5_real64 &
                                              - real(n, real64))/2, int64), 0_int64)
      matrix%last_degree = end_of_tail(rough_c, next, matrix%turning_degree)
      if (.not. fits_in_memory(matrix_bytes(matrix))) status = out_of_memory
   end subroutine size_matrix

   !> For each two degrees: a pivot, a coefficient with guard digits and without, a caller's two.
   pure real(real64) function matrix_bytes(matrix)
      type(prolate_matrix), intent(in) :: matrix

      matrix_bytes = (2*storage_size(matrix%c_squared) + 3*storage_size(1.0_wp))/16.0_real64 &
                     *matrix%last_degree
   end function matrix_bytes

   !> Where the coefficients have become negligible. Past degree sqrt(chi), each step of one in
   !> the degree k shrinks them by a factor of about exp(asinh(sqrt(k (k + 1) - chi)/c)).
   pure integer(int64) function end_of_tail(c, chi, turning_degree) result(k)
      real(real64), intent(in) :: c, chi
      integer(int64), intent(in) :: turning_degree
      ! The margin covers the largest coefficient, which is at most about sqrt(n).
      real(real64), parameter :: wanted = 20 - log(negligible_coefficient)
      real(real64) :: decay, height
      integer(int64) :: stride

      k = turning_degree
      decay = 0
      do while (decay < wanted)
         stride = 2*(1 + (k - turning_degree)/16)
         height = sqrt(max(real(k, real64)*real(k + 1, real64) - chi, 0.0_real64)) &
                  /max(c, epsilon(c))
         decay = decay + real(stride, real64)*portable_log(height + sqrt(height**2 + 1))
         k = k + stride
      end do
   end function end_of_tail

   !> The paper's rho: how many eigenvalues of one parity lie below the shift. It counts negative
   !> pivots, which are ratios of the paper's characteristic polynomials and cannot overflow.
   !> Doubles are enough to tell twelve digits.
   subroutine count_below(matrix, parity, shift, count, status)
      type(prolate_matrix), intent(in) :: matrix
      integer, intent(in) :: parity
      real(real64), intent(in) :: shift
      integer(int64), intent(out) :: count
      integer, intent(out) :: status
      type(interrupt_poll) :: poll
      real(real64) :: c_squared, k, carried, excess, q_next, pivot
      integer(int64) :: degree

      status = success
      c_squared = leading(matrix%c_squared)
      count = 0
      carried = 1
      do degree = parity, matrix%last_degree, 2
         k = real(degree, real64)
         excess = (k*(k + 1) - shift) + c_squared*k**2/(4*k**2 - 1)*carried
         q_next = c_squared*(k + 1)**2/(4*(k + 1)**2 - 1)
         pivot = q_next + excess
         ! Off zero, by no more than rounding might have moved it.
         if (pivot == 0) pivot = max(epsilon(k)*q_next, tiny(k))
         count = count + merge(1, 0, pivot < 0)
         carried = excess/pivot
         if (modulo(degree/2, rows_a_poll) /= 0) cycle
         if (is_interrupted(poll, poll_nanoseconds, status)) return
      end do
   end subroutine count_below

end module prolate_matrix_dp
