!> Which c, n and eps are valid, and whether the arithmetic is fit to work on them.
module prolate_limits_dp
   use, intrinsic :: iso_c_binding, only: c_bool
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_kinds, only: wp => kind_dp
   use prolate_status, only: success, inexact_arithmetic, invalid_c, invalid_eps, invalid_n, &
                             invalid_node_count
   implicit none
   private
   public :: is_outside, clamped
   public :: is_finite, arithmetic_status, index_status, rule_status, eps_status

   !> Beyond this, nodes in the middle of a rule are a few rounding errors apart in double.
   real(wp), parameter, public :: max_c = 1.0e15_wp
   !> Below 2**52, so that a double holds any index to the half.
   integer(int64), parameter, public :: max_n = 4*10_int64**15

   interface
      !> In arithmetic/proof.f90, which is compiled after the kernels that it tries.
      pure logical(c_bool) function is_exact() bind(c, name="prolate_is_exact_dp")
         import :: c_bool
         implicit none
      end function is_exact
   end interface

contains

   !> Every entry that needs guard digits asks this, most of them through index_status.
   pure integer function arithmetic_status() result(status)
      status = merge(success, inexact_arithmetic, logical(is_exact()))
   end function arithmetic_status

   !> False for NaN too, and without raising the invalid flag.
   elemental logical function is_finite(x)
      real(wp), intent(in) :: x

      is_finite = x == x
      if (is_finite) is_finite = abs(x) <= huge(x)
   end function is_finite

   !> A point that was worked out as an end, such as 0.1*3 for 0.3, may miss it by a few roundings.
   !> It counts as that end. NaN is not outside.
   elemental logical function is_outside(x, lower, upper)
      real(wp), intent(in) :: x, lower, upper
      real(wp), parameter :: slack = 4*epsilon(x)

      is_outside = x < lower .or. x > upper
      if (.not. is_outside) return
      ! In halves, which cannot overflow.
      is_outside = max(lower/2 - x/2, x/2 - upper/2) > slack/2*max(abs(lower), abs(upper))
   end function is_outside

   !> The nearest point of the interval. NaN stays NaN.
   elemental real(wp) function clamped(x, lower, upper)
      real(wp), intent(in) :: x, lower, upper

      clamped = merge(lower, merge(upper, x, x > upper), x < lower)
   end function clamped

   !> Whether psi_n exists for this c.
   pure integer function index_status(c, n) result(status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n

      status = invalid_c
      if (.not. is_finite(c)) return
      if (c < 0 .or. c > max_c) return
      status = merge(invalid_n, arithmetic_status(), n < 0 .or. n > max_n)
   end function index_status

   !> Whether there is an n-point rule for this c.
   pure integer function rule_status(c, n) result(status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n

      status = index_status(c, 0_int64)
      if (status == success .and. (n < 1 .or. n > max_n)) status = invalid_node_count
   end function rule_status

   pure integer function eps_status(eps) result(status)
      real(wp), intent(in) :: eps

      status = invalid_eps
      if (.not. is_finite(eps)) return
      if (eps >= tiny(eps) .and. eps < 1) status = success
   end function eps_status

end module prolate_limits_dp
