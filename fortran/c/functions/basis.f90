!> psi_0 to psi_(count-1) together, orthonormal on an interval. Make a basis, use it, and free it.
module prolate_basis_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_int64_t, c_loc, c_null_ptr, c_ptr
   use prolate, only: basis_dp, basis_rule_order, count_concentrated, evaluate_basis, &
                      evaluate_expansion, expand_in_basis, make_basis
   use prolate_kinds, only: wp => kind_dp
   use prolate_status, only: success, out_of_memory
   implicit none
   private
   public :: prolate_c_count_concentrated_dp, prolate_c_make_basis_dp, prolate_c_free_basis_dp
   public :: prolate_c_evaluate_basis_dp, prolate_c_basis_rule_order_dp
   public :: prolate_c_expand_in_basis_dp, prolate_c_evaluate_expansion_dp

contains

   !> How many of the psi_n have a concentration above the cutoff.
   subroutine prolate_c_count_concentrated_dp(c, cutoff, count, status) bind(c)
      real(wp), intent(in) :: c, cutoff
      integer(c_int64_t), intent(out) :: count
      integer(c_int), intent(out) :: status

      call count_concentrated(c, cutoff, count, status)
   end subroutine prolate_c_count_concentrated_dp

   !> Makes the first count functions on [lower, upper]. c keeps its meaning on [-1, 1].
   subroutine prolate_c_make_basis_dp(c, count, lower, upper, basis, status) bind(c)
      real(wp), intent(in) :: c, lower, upper
      integer(c_int64_t), intent(in) :: count
      type(c_ptr), intent(out) :: basis
      integer(c_int), intent(out) :: status
      type(basis_dp), pointer :: made

      basis = c_null_ptr
      allocate (made, stat=status)
      if (status /= 0) then
         status = out_of_memory
         return
      end if
      call make_basis(c, count, made, status, [lower, upper])
      if (status == success) basis = c_loc(made)
      if (status /= success) deallocate (made)
   end subroutine prolate_c_make_basis_dp

   !> Frees a basis, which may be null.
   subroutine prolate_c_free_basis_dp(basis) bind(c)
      type(c_ptr), intent(in) :: basis
      type(basis_dp), pointer :: made

      call c_f_pointer(basis, made)
      deallocate (made)
   end subroutine prolate_c_free_basis_dp

   !> Sets y[j*points + i] to PROLATE_PSWF_VALUE or DERIVATIVE of function first + j at x[i], for j
   !> below count.
   subroutine prolate_c_evaluate_basis_dp(basis, quantity, first, count, points, x, y, status) &
      bind(c)
      type(c_ptr), intent(in) :: basis
      integer(c_int), intent(in) :: quantity
      integer(c_int64_t), intent(in) :: first, count, points
      real(wp), intent(in) :: x(points)
      real(wp), intent(out) :: y(points, count)
      integer(c_int), intent(out) :: status
      type(basis_dp), pointer :: made

      call c_f_pointer(basis, made)
      call evaluate_basis(made, quantity, x, y, status, first)
   end subroutine prolate_c_evaluate_basis_dp

   !> The n of a rule with gauss weights, and the basis's c and interval, on which the functions are
   !> orthonormal to rounding.
   subroutine prolate_c_basis_rule_order_dp(basis, n, status) bind(c)
      type(c_ptr), intent(in) :: basis
      integer(c_int64_t), intent(out) :: n
      integer(c_int), intent(out) :: status
      type(basis_dp), pointer :: made

      call c_f_pointer(basis, made)
      n = basis_rule_order(made)
      status = success
   end subroutine prolate_c_basis_rule_order_dp

   !> From values[s*n + i], at the nodes of the rule (x, w), to coefficients[s*count + k], for each
   !> s below series. count is that of the basis.
   subroutine prolate_c_expand_in_basis_dp(basis, n, x, w, series, values, count, coefficients, &
                                           status) bind(c)
      type(c_ptr), intent(in) :: basis
      integer(c_int64_t), intent(in) :: n, series, count
      real(wp), intent(in) :: x(n), w(n), values(n, series)
      real(wp), intent(out) :: coefficients(count, series)
      integer(c_int), intent(out) :: status
      type(basis_dp), pointer :: made

      call c_f_pointer(basis, made)
      call expand_in_basis(made, x, w, values, coefficients, status)
   end subroutine prolate_c_expand_in_basis_dp

   !> Sets y[s*points + i] to the sum over k of coefficients[s*count + k] times function k at x[i].
   subroutine prolate_c_evaluate_expansion_dp(basis, count, series, coefficients, points, x, y, &
                                              status) bind(c)
      type(c_ptr), intent(in) :: basis
      integer(c_int64_t), intent(in) :: count, series, points
      real(wp), intent(in) :: coefficients(count, series), x(points)
      real(wp), intent(out) :: y(points, series)
      integer(c_int), intent(out) :: status
      type(basis_dp), pointer :: made

      call c_f_pointer(basis, made)
      call evaluate_expansion(made, coefficients, x, y, status)
   end subroutine prolate_c_evaluate_expansion_dp

end module prolate_basis_in_c_dp
