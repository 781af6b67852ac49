!> Algorithm 4: the paper's weights, from Psi = sum of alpha_k Q_k. Also the gauss weights.
module prolate_weights_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_given_expansion_dp, only: accept_expansion, agrees
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_expansion_dp, only: psi_expansion
   use prolate_legendre_series_dp, only: first_kind_at_one, second_kind_at_zero
   use prolate_limits_dp, only: is_finite, rule_status
   use prolate_point_dp, only: forced_equation, solution_point
   use prolate_roots_dp, only: psi_root, march_roots, reflect, root_nanoseconds
   use prolate_status, only: success, invalid_roots, no_convergence
   use prolate_taylor_method_dp, only: advance
   implicit none
   private
   public :: weights, lagrange_weights, gauss_weights

contains

   !> The n weights that go with the roots x and slopes dpsi of Algorithm 3.
   subroutine weights(c, n, alpha, chi, x, dpsi, w, status)
      real(wp), intent(in) :: c, alpha(0:), chi, x(:), dpsi(:)
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: w(:)
      integer, intent(out) :: status
      type(psi_expansion) :: psi
      type(psi_root), allocatable :: found(:)

      status = rule_status(c, n)
      if (status /= success) return
      if (any([size(x, kind=int64), size(dpsi, kind=int64), size(w, kind=int64)] /= n)) then
         status = invalid_roots
         return
      end if
      call accept_expansion(c, n, alpha, psi, status, chi)
      if (status == success) call accept_roots(psi, x, dpsi, found, status)
      if (status == success) call lagrange_weights(psi, found, w, status, dpsi)
   end subroutine weights

   !> Newton's method from the caller's roots restores the digits of 1 - x that rounding took, on
   !> which the weights near the ends depend. It also shows whether they are roots.
   subroutine accept_roots(psi, x, dpsi, found, status)
      type(psi_expansion), intent(in) :: psi
      real(wp), intent(in) :: x(:), dpsi(:)
      type(psi_root), allocatable, intent(out) :: found(:)
      integer, intent(out) :: status
      integer(int64) :: j

      status = invalid_roots
      if (.not. all(is_finite(x))) return
      if (any(abs(x) > 1)) return
      call march_roots(psi, found, status, x)
      if (status == no_convergence) status = invalid_roots
      if (status /= success) return
      status = invalid_roots
      do j = psi%n/2 + 1, psi%n
         associate (root => rounded(found(j)%x), slope => rounded(found(j)%slope), &
                    mirror => psi%n - j + 1)
            if (.not. all(agrees([x(j), -x(mirror)], root, 1.0_wp))) return
            if (.not. all(agrees([dpsi(j), (2*psi%parity - 1)*dpsi(mirror)], slope, &
                                 slope*real(psi%n, wp)))) return
         end associate
      end do
      status = success
   end subroutine accept_roots

   !> w_j = -2 Psi(x_j)/psi'(x_j). The paper sums the series for Psi at the last four roots, where
   !> one Taylor step cannot span the gap; here `advance` takes several, so small n is no exception.
   !> The slopes are those found, unless all n are given.
   subroutine lagrange_weights(psi, found, w, status, dpsi)
      type(psi_expansion), intent(in) :: psi
      type(psi_root), intent(in) :: found(psi%n/2 + 1:)
      real(wp), intent(out) :: w(:)
      integer, intent(out) :: status
      real(wp), intent(in), optional :: dpsi(:)
      type(forced_equation) :: equation
      type(solution_point) :: point
      type(interrupt_poll) :: poll
      type(guarded) :: zero, at_zero
      integer(int64) :: j, mirror

      ! Step 1, at 0. Psi has the opposite parity to psi, and only one of alpha_0, alpha_1 is not 0.
      zero = 0
      equation = forced_equation(psi%c_squared, psi%chi, zero, zero)
      call second_kind_at_zero(psi%alpha, psi%parity, at_zero)
      if (psi%parity == 1) then
         equation%f0 = -equation%c_squared*psi%alpha(0)/3
         point = solution_point(zero, at_zero, zero)
      else
         equation%f1 = -equation%c_squared*psi%alpha(0)
         point = solution_point(zero, zero, at_zero)
      end if

      status = success
      do j = psi%n/2 + 1, psi%n
         mirror = psi%n + 1 - j
         call advance(equation, point, found(j)%x)
         if (present(dpsi)) then
            w(mirror) = rounded((2 - 4*psi%parity)*point%value/widened(dpsi(mirror)))
            w(j) = rounded((-2)*point%value/widened(dpsi(j)))
         else
            w(j) = rounded((-2)*point%value/found(j)%slope)
            w(mirror) = w(j)
         end if
         if (is_interrupted(poll, root_nanoseconds, status)) return
      end do
   end subroutine lagrange_weights

   !> w_j = 2 psi(1)**2/((1 - x_j**2) psi'(x_j)**2), for n > 2c/pi.
   pure subroutine gauss_weights(psi, found, w)
      type(psi_expansion), intent(in) :: psi
      type(psi_root), intent(in) :: found(:)
      real(wp), intent(out) :: w(:)
      type(guarded) :: at_one
      integer(int64) :: j

      call first_kind_at_one(psi%alpha, at_one)
      do j = 1, size(found, kind=int64)
         associate (x => found(j)%x)
            w(psi%n/2 + j) = rounded(2*square(at_one/found(j)%slope)/((1 - x)*(1 + x)))
         end associate
      end do
      call reflect(w, 1)
   end subroutine gauss_weights

end module prolate_weights_dp
