!> The sweeps of Algorithm 2 over the rows of the matrix. A kernel.
!>
!> Each solve is a twisted factorisation, which eliminates from both ends of the matrix towards a
!> row where the eigenvector is large. Every entry is then a product of ratios, so the small ones
!> that Algorithm 5 needs converge with the eigenvalue, and no random start is wanted.
module prolate_twisted_solve_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_matrix_dp, only: prolate_matrix, poll_nanoseconds, rows_a_poll
   use prolate_product_dp, only: times
   use prolate_status, only: success
   implicit none
   private
   public :: factorise, coefficient_ratios

contains

   !> Step 2(b): solves (A - shift) x = e, where e is the unit vector of the turning degree, and
   !> gives the Rayleigh quotient of x as a correction to the shift. extra_negatives is how many
   !> more pivots are negative than would be at chi_n.
   subroutine factorise(matrix, shift, pivots, correction, extra_negatives, status)
      type(prolate_matrix), intent(in) :: matrix
      type(guarded), intent(in) :: shift
      type(guarded), intent(inout) :: pivots(0:matrix%last_degree/2)
      type(guarded), intent(out) :: correction
      integer(int64), intent(out) :: extra_negatives
      integer, intent(out) :: status
      type(guarded) :: inflow(2)
      real(real64) :: squares(2)

      status = success
      extra_negatives = -(matrix%n/2)
      call eliminate(matrix, shift, 1, pivots, inflow(1), squares(1), extra_negatives, status)
      if (status /= success) return
      call eliminate(matrix, shift, -1, pivots, inflow(2), squares(2), extra_negatives, status)
      correction = ((unperturbed(matrix%turning_degree) - shift) + inflow(1) + inflow(2)) &
                   /(1 + squares(1) + squares(2))
   end subroutine factorise

   !> From one end up to the turning degree, where x is taken to be 1.
   subroutine eliminate(matrix, shift, direction, pivots, inflow, squares, negatives, status)
      type(prolate_matrix), intent(in) :: matrix
      type(guarded), intent(in) :: shift
      integer, intent(in) :: direction
      type(guarded), intent(inout) :: pivots(0:matrix%last_degree/2)
      type(guarded), intent(out) :: inflow
      real(real64), intent(out) :: squares
      integer(int64), intent(inout) :: negatives
      integer, intent(inout) :: status
      !> A pivot of 0 is moved by about as much as rounding might have moved it.
      real(real64), parameter :: least_pivot = epsilon(1.0_real64)**3
      type(interrupt_poll) :: poll
      type(guarded) :: excess, shared, pivot, ratio
      integer(int64) :: first, k, ahead

      ! Of the two q on the diagonal, q(k + ahead) is shared with the next row to be eliminated.
      ahead = (1 + direction)/2
      first = merge(int(matrix%parity, int64), matrix%last_degree, direction == 1)
      inflow = q(matrix, first + 1 - ahead)
      squares = 0
      do k = first, matrix%turning_degree - 2*direction, 2*direction
         excess = (unperturbed(k) - shift) + inflow
         shared = q(matrix, k + ahead)
         pivot = shared + excess
         if (leading(pivot) == 0) pivot = times(least_pivot, max(leading(shared), least_pivot))
         pivots(k/2) = pivot
         negatives = negatives + merge(1, 0, leading(pivot) < 0)
         ratio = q(matrix, k + ahead + direction)/pivot
         inflow = ratio*excess
         squares = times(times(1 + squares, leading(ratio)), leading(shared)/leading(pivot))
         if (modulo(k/2, rows_a_poll) /= 0) cycle
         if (is_interrupted(poll, poll_nanoseconds, status)) return
      end do
   end subroutine eliminate

   !> Step 3. Turn the pivots of the rows first to last, all on one side of the turning degree, into
   !> the ratio of each row's Legendre coefficient to that of the next row towards it.
   pure subroutine coefficient_ratios(matrix, first, last, pivots)
      type(prolate_matrix), intent(in) :: matrix
      integer(int64), intent(in) :: first, last
      type(guarded), intent(inout) :: pivots(first:last)
      real(real64) :: k, side
      integer(int64) :: i

      side = merge(1, -1, first < matrix%turning_degree/2)
      do i = first, last
         ! With k between the two degrees, that is c**2 k (k +- 1)/((2k + 1)(2k + 1 +- 2)).
         k = real(2*i + matrix%parity, real64) + side
         pivots(i) = -(matrix%c_squared*k*(k + 1))/(pivots(i)*((k + k) + 1) &
                                                    *((k + side) + (k + side) + 1))
      end do
   end subroutine coefficient_ratios

   pure type(guarded) function q(matrix, degree)
      type(prolate_matrix), intent(in) :: matrix
      integer(int64), intent(in) :: degree
      type(guarded) :: k_squared

      k_squared = from_double(real(degree, real64))*real(degree, real64)
      q = matrix%c_squared*k_squared/(4*k_squared - 1)
   end function q

   !> chi_k at c = 0.
   pure type(guarded) function unperturbed(k)
      integer(int64), intent(in) :: k

      unperturbed = from_double(real(k, real64))*real(k + 1, real64)
   end function unperturbed

end module prolate_twisted_solve_dp
