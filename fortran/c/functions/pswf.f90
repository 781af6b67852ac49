!> The functions psi_n. Make one, evaluate it anywhere, and free it.
module prolate_pswf_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_int64_t, c_loc, c_null_ptr, c_ptr
   use prolate, only: pswf_dp, evaluate_pswf, make_pswf, pswf_roots
   use prolate_kinds, only: wp => kind_dp
   use prolate_status, only: success, invalid_property, out_of_memory
   implicit none
   private
   public :: prolate_c_make_pswf_dp, prolate_c_free_pswf_dp, prolate_c_pswf_property_dp
   public :: prolate_c_evaluate_pswf_dp, prolate_c_pswf_roots_dp

   !> The properties of a function: c, n, chi_n, |lambda_n| and its norm on [-1, 1]. No quantity
   !> has one of these codes, so that to mistake one for the other is an error.
   integer, parameter, public :: pswf_c = 101, pswf_n = 102, pswf_chi = 103, &
                                 pswf_abs_eigenvalue = 104, pswf_norm = 105

contains

   !> Makes psi_n for c. norm is one of PROLATE_NORM_...
   subroutine prolate_c_make_pswf_dp(c, n, norm, pswf, status) bind(c)
      real(wp), intent(in) :: c
      integer(c_int64_t), intent(in) :: n
      integer(c_int), intent(in) :: norm
      type(c_ptr), intent(out) :: pswf
      integer(c_int), intent(out) :: status
      type(pswf_dp), pointer :: psi

      pswf = c_null_ptr
      allocate (psi, stat=status)
      if (status /= 0) then
         status = out_of_memory
         return
      end if
      call make_pswf(c, n, psi, status, norm)
      if (status == success) pswf = c_loc(psi)
      if (status /= success) deallocate (psi)
   end subroutine prolate_c_make_pswf_dp

   !> Frees a function, which may be null.
   subroutine prolate_c_free_pswf_dp(pswf) bind(c)
      type(c_ptr), intent(in) :: pswf
      type(pswf_dp), pointer :: psi

      call c_f_pointer(pswf, psi)
      deallocate (psi)
   end subroutine prolate_c_free_pswf_dp

   !> The property whose code is name.
   subroutine prolate_c_pswf_property_dp(pswf, name, number, status) bind(c)
      type(c_ptr), intent(in) :: pswf
      integer(c_int), intent(in) :: name
      real(wp), intent(out) :: number
      integer(c_int), intent(out) :: status
      type(pswf_dp), pointer :: psi

      call c_f_pointer(pswf, psi)
      status = success
      select case (name)
      case (pswf_c)
         number = psi%c
      case (pswf_n)
         number = real(psi%n, wp)
      case (pswf_chi)
         number = psi%chi
      case (pswf_abs_eigenvalue)
         number = psi%abs_eigenvalue
      case (pswf_norm)
         number = psi%norm
      case default
         status = invalid_property
      end select
   end subroutine prolate_c_pswf_property_dp

   !> Sets y[i] to a quantity at x[i]: PROLATE_PSWF_VALUE, DERIVATIVE, INTEGRAL (from 0) or TAIL
   !> (the integral to 1), both for x in [-1, 1]; FOURIER (at the frequency x, without the factor
   !> i^n); RADIAL or RADIAL_DERIVATIVE (of R_0n of the first kind).
   subroutine prolate_c_evaluate_pswf_dp(pswf, quantity, count, x, y, status) bind(c)
      type(c_ptr), intent(in) :: pswf
      integer(c_int), intent(in) :: quantity
      integer(c_int64_t), intent(in) :: count
      real(wp), intent(in) :: x(count)
      real(wp), intent(out) :: y(count)
      integer(c_int), intent(out) :: status
      type(pswf_dp), pointer :: psi

      call c_f_pointer(pswf, psi)
      call evaluate_pswf(psi, quantity, x, y, status)
   end subroutine prolate_c_evaluate_pswf_dp

   !> The n roots of psi_n in [-1, 1], increasing.
   subroutine prolate_c_pswf_roots_dp(c, n, x, status) bind(c)
      real(wp), intent(in) :: c
      integer(c_int64_t), intent(in) :: n
      real(wp), intent(out) :: x(n)
      integer(c_int), intent(out) :: status

      call pswf_roots(c, n, x, status)
   end subroutine prolate_c_pswf_roots_dp

end module prolate_pswf_in_c_dp
