!> From a function's values to its coefficients in a basis, and back.
module prolate_expansion_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_basis_dp, only: basis_dp, evaluate_basis
   use prolate_equation_dp, only: at_end
   use prolate_estimates_dp, only: estimate_level, estimate_log_eigenvalue, log_of
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_number_dp, only: is_quad
   use prolate_options, only: pswf_value
   use prolate_plunge_dp, only: least_resolved, spare_phase
   use prolate_search, only: integer_search, is_over, report, search_from
   use prolate_status, only: success, invalid_evaluation, invalid_shape, out_of_memory
   use prolate_weighted_sum_dp, only: accumulate
   implicit none
   private
   public :: basis_rule_order, expand_in_basis, evaluate_expansion

   !> The values that are held at once. A tile repeats the recurrence at its points, or the making
   !> of its functions, and these sides make either a small share of its cost.
   integer(int64), parameter :: tile_points = 2**13, tile_functions = 2**8
   real(real64), parameter :: product_nanoseconds = merge(100, 1, is_quad)

contains

   !> The n of a gauss rule for c on which the functions are orthonormal to rounding.
   !> psi_k is a sum of sinusoids whose amplitudes add up to at most sqrt(2)/|lambda_k|, so the
   !> error for a product of two is at most 2/lambda_k**2 times the rule's, lambda_n**2 delta_n.
   pure integer(int64) function basis_rule_order(basis) result(n)
      type(basis_dp), intent(in) :: basis
      type(integer_search) :: search
      real(real64) :: log_last, log_rule, delta

      n = basis%count
      if (basis%c == 0) return
      n = max(n - 1, least_resolved(basis%c))
      call estimate(basis%c, n, delta, log_last)
      search = search_from(n + 1, n + 1)
      do while (.not. is_over(search))
         call estimate(basis%c, search%probe, delta, log_rule)
         call report(search, 2*(log_rule - log_last) < log_of(epsilon(1.0_wp)/(2*delta)))
      end do
      n = search%passed
   end function basis_rule_order

   !> delta_n and log |lambda_n|, for n > 2c/pi.
   pure subroutine estimate(c, n, delta, log_eigenvalue)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(real64), intent(out) :: delta, log_eigenvalue
      real(real64) :: slope

      call estimate_level(real(c, real64), at_end, leading(spare_phase(widened(c), n)), &
                          delta, slope)
      log_eigenvalue = estimate_log_eigenvalue(c, delta)
   end subroutine estimate

   !> coefficients(k + 1, s) is the sum of w values(:, s) times function k at x, for a rule (x, w).
   subroutine expand_in_basis(basis, x, w, values, coefficients, status)
      type(basis_dp), intent(in) :: basis
      real(wp), intent(in) :: x(:), w(:), values(:, :)
      real(wp), intent(out) :: coefficients(:, :)
      integer, intent(out) :: status
      real(wp), allocatable :: tile(:, :), weighted(:)
      type(interrupt_poll) :: poll
      real(wp) :: error
      integer(int64) :: from, to, first, s, j

      status = shape_status(basis, x, shape(values, int64), shape(coefficients, int64))
      if (size(w, kind=int64) /= size(x, kind=int64)) status = invalid_shape
      if (status /= success) return
      coefficients = 0
      do from = 1, size(x, kind=int64), tile_points
         to = min(from + tile_points - 1, size(x, kind=int64))
         do first = 0, basis%count - 1, tile_functions
            call fill_tile(basis, x(from:to), first, tile, status)
            if (status /= success) return
            do s = 1, size(values, 2, int64)
               weighted = w(from:to)*values(from:to, s)
               do j = 1, size(tile, 2)
                  error = 0
                  call accumulate(weighted, tile(:, j), coefficients(first + j, s), error)
               end do
               if (is_interrupted(poll, product_nanoseconds*size(tile), status)) return
            end do
         end do
      end do
   end subroutine expand_in_basis

   !> y(i, s) is the sum over k of coefficients(k + 1, s) times function k at x(i).
   subroutine evaluate_expansion(basis, coefficients, x, y, status)
      type(basis_dp), intent(in) :: basis
      real(wp), intent(in) :: coefficients(:, :), x(:)
      real(wp), intent(out) :: y(:, :)
      integer, intent(out) :: status
      real(wp), allocatable :: tile(:, :)
      type(interrupt_poll) :: poll
      integer(int64) :: from, to, first, s, j

      status = shape_status(basis, x, shape(y, int64), shape(coefficients, int64))
      if (status /= success) return
      y = 0
      do from = 1, size(x, kind=int64), tile_points
         to = min(from + tile_points - 1, size(x, kind=int64))
         do first = 0, basis%count - 1, tile_functions
            call fill_tile(basis, x(from:to), first, tile, status)
            if (status /= success) return
            do s = 1, size(y, 2, int64)
               do j = 1, size(tile, 2)
                  ! Outside the interval a function can overflow, and 0 times that is still 0.
                  if (coefficients(first + j, s) == 0 .and. first + j > 1) cycle
                  y(from:to, s) = y(from:to, s) + coefficients(first + j, s)*tile(:, j)
               end do
               if (is_interrupted(poll, product_nanoseconds*size(tile), status)) return
            end do
         end do
      end do
   end subroutine evaluate_expansion

   pure integer function shape_status(basis, x, values, coefficients) result(status)
      type(basis_dp), intent(in) :: basis
      real(wp), intent(in) :: x(:)
      integer(int64), intent(in) :: values(2), coefficients(2)

      status = invalid_shape
      if (values(1) == size(x, kind=int64) .and. all(coefficients == [basis%count, values(2)])) then
         status = success
      end if
      if (basis%count == 0) status = invalid_evaluation
   end function shape_status

   subroutine fill_tile(basis, x, first, tile, status)
      type(basis_dp), intent(in) :: basis
      real(wp), intent(in) :: x(:)
      integer(int64), intent(in) :: first
      real(wp), allocatable, intent(out) :: tile(:, :)
      integer, intent(out) :: status

      allocate (tile(size(x), min(tile_functions, basis%count - first)), stat=status)
      if (status /= 0) status = out_of_memory
      if (status == success) call evaluate_basis(basis, pswf_value, x, tile, status, first)
   end subroutine fill_tile

end module prolate_expansion_dp
