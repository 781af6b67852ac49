!> The paper's five algorithms. alpha is the Legendre series of psi_n, with length coefficients.
module prolate_algorithms_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_int64_t, c_loc, c_null_ptr, c_ptr
   use prolate, only: abs_eigenvalue, estimate_chi, legendre_expansion, roots, weights
   use prolate_kinds, only: wp => kind_dp
   use prolate_status, only: success, invalid_shape, out_of_memory
   implicit none
   private
   public :: prolate_c_estimate_chi_dp, prolate_c_legendre_expansion_dp, prolate_c_roots_dp
   public :: prolate_c_weights_dp, prolate_c_abs_eigenvalue_of_series_dp
   public :: prolate_c_copy_expansion_dp, prolate_c_free_expansion_dp

   type :: held_series
      real(wp), allocatable :: alpha(:)
   end type held_series

contains

   !> Algorithm 1: an estimate of chi_n.
   subroutine prolate_c_estimate_chi_dp(c, n, chi, status) bind(c)
      real(wp), intent(in) :: c
      integer(c_int64_t), intent(in) :: n
      real(wp), intent(out) :: chi
      integer(c_int), intent(out) :: status

      call estimate_chi(c, n, chi, status)
   end subroutine prolate_c_estimate_chi_dp

   !> Algorithm 2: chi_n and the series, which a handle holds until the caller has room for it.
   subroutine prolate_c_legendre_expansion_dp(c, n, estimate, chi, length, expansion, status) &
      bind(c)
      real(wp), intent(in) :: c, estimate
      integer(c_int64_t), intent(in) :: n
      real(wp), intent(out) :: chi
      integer(c_int64_t), intent(out) :: length
      type(c_ptr), intent(out) :: expansion
      integer(c_int), intent(out) :: status
      type(held_series), pointer :: series

      length = 0
      expansion = c_null_ptr
      allocate (series, stat=status)
      if (status /= 0) then
         status = out_of_memory
         return
      end if
      call legendre_expansion(c, n, estimate, chi, series%alpha, status)
      if (status == success) then
         length = size(series%alpha, kind=c_int64_t)
         expansion = c_loc(series)
      else
         deallocate (series)
      end if
   end subroutine prolate_c_legendre_expansion_dp

   !> Writes out the series of Algorithm 2, whose length must be given.
   subroutine prolate_c_copy_expansion_dp(expansion, length, alpha, status) bind(c)
      type(c_ptr), intent(in) :: expansion
      integer(c_int64_t), intent(in) :: length
      real(wp), intent(out) :: alpha(length)
      integer(c_int), intent(out) :: status
      type(held_series), pointer :: series

      call c_f_pointer(expansion, series)
      status = merge(success, invalid_shape, length == size(series%alpha, kind=c_int64_t))
      if (status == success) alpha = series%alpha
   end subroutine prolate_c_copy_expansion_dp

   !> Frees an expansion, which may be null.
   subroutine prolate_c_free_expansion_dp(expansion) bind(c)
      type(c_ptr), intent(in) :: expansion
      type(held_series), pointer :: series

      call c_f_pointer(expansion, series)
      deallocate (series)
   end subroutine prolate_c_free_expansion_dp

   !> Algorithm 3: the roots x of psi_n and its slopes dpsi there. Their length, count, must be n.
   subroutine prolate_c_roots_dp(c, n, length, alpha, chi, count, x, dpsi, status) bind(c)
      integer(c_int64_t), intent(in) :: n, length, count
      real(wp), intent(in) :: c, alpha(length), chi
      real(wp), intent(out) :: x(count), dpsi(count)
      integer(c_int), intent(out) :: status

      call roots(c, n, alpha, chi, x, dpsi, status)
   end subroutine prolate_c_roots_dp

   !> Algorithm 4: the weights w, from the results of Algorithm 3.
   subroutine prolate_c_weights_dp(c, n, length, alpha, chi, count, x, dpsi, w, status) bind(c)
      integer(c_int64_t), intent(in) :: n, length, count
      real(wp), intent(in) :: c, alpha(length), chi, x(count), dpsi(count)
      real(wp), intent(out) :: w(count)
      integer(c_int), intent(out) :: status

      call weights(c, n, alpha, chi, x, dpsi, w, status)
   end subroutine prolate_c_weights_dp

   !> Algorithm 5: |lambda_n|.
   subroutine prolate_c_abs_eigenvalue_of_series_dp(c, n, length, alpha, modulus, status) bind(c)
      integer(c_int64_t), intent(in) :: n, length
      real(wp), intent(in) :: c, alpha(length)
      real(wp), intent(out) :: modulus
      integer(c_int), intent(out) :: status

      call abs_eigenvalue(c, n, alpha, modulus, status)
   end subroutine prolate_c_abs_eigenvalue_of_series_dp

end module prolate_algorithms_in_c_dp
