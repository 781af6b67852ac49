!> Algorithm 3: the roots of psi_n and its slopes there, marching outwards from 0.
module prolate_roots_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_given_expansion_dp, only: accept_expansion
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_expansion_dp, only: psi_expansion
   use prolate_legendre_series_dp, only: first_kind_at_zero
   use prolate_point_dp, only: forced_equation, solution_point
   use prolate_status, only: success, invalid_roots, no_convergence, out_of_memory
   use prolate_system, only: fits_in_memory
   use prolate_taylor_method_dp, only: advance_to_root
   implicit none
   private
   public :: roots, march_roots, write_nodes, reflect

   !> With guard digits, a root's distance from 1 keeps every digit too.
   type, public :: psi_root
      type(guarded) :: x, slope
   end type psi_root

   !> About the time of a step from one root to the next.
   real(real64), parameter, public :: root_nanoseconds = digits(1.0_wp)**2/2.0_real64

contains

   !> The n roots in increasing order, and psi_n' at each.
   subroutine roots(c, n, alpha, chi, x, dpsi, status)
      real(wp), intent(in) :: c, alpha(0:), chi
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: x(:), dpsi(:)
      integer, intent(out) :: status
      type(psi_expansion) :: psi
      type(psi_root), allocatable :: found(:)

      call accept_expansion(c, n, alpha, psi, status, chi)
      if (status /= success) return
      if (size(x, kind=int64) /= n .or. size(dpsi, kind=int64) /= n) status = invalid_roots
      if (status == success) call march_roots(psi, found, status)
      if (status /= success) return
      call write_nodes(found, x)
      dpsi(n/2 + 1:) = rounded(found%slope)
      call reflect(dpsi, merge(1, -1, psi%parity == 1))
   end subroutine roots

   !> Steps 1 and 2: the roots that are not negative, found(m:n) with m = floor(n/2) + 1. If all n
   !> are given, Newton's method starts from those.
   subroutine march_roots(psi, found, status, given)
      type(psi_expansion), intent(in) :: psi
      type(psi_root), allocatable, intent(out) :: found(:)
      integer, intent(out) :: status
      real(wp), intent(in), optional :: given(:)
      type(forced_equation) :: equation
      type(solution_point) :: point
      type(interrupt_poll) :: poll
      type(guarded) :: zero, at_zero, guess
      real(real64) :: distance
      integer(int64) :: j, m
      logical :: converged

      m = psi%n/2 + 1
      status = out_of_memory
      if (.not. fits_in_memory(real(m, real64)*storage_size(found)/8)) return
      allocate (found(m:psi%n), stat=status)
      if (status /= 0) status = out_of_memory
      if (status /= success .or. psi%n == 0) return

      zero = 0
      equation = forced_equation(psi%c_squared, psi%chi, zero, zero)
      call first_kind_at_zero(psi%alpha, psi%parity, at_zero)
      point = solution_point(zero, at_zero, zero)
      if (psi%parity == 1) point = solution_point(zero, zero, at_zero)
      found(m) = psi_root(zero, at_zero)

      do j = m + psi%parity, psi%n
         distance = pruefer_distance(equation, point%x, j > m)   ! step 2(b)
         guess = point%x + distance
         if (present(given)) then
            if (abs(leading(guess - widened(given(j)))) > distance/4) status = no_convergence
            if (status /= success) return
            guess = widened(given(j))
         end if
         call advance_to_root(equation, point, guess, distance, converged)
         found(j) = psi_root(point%x, point%slope)
         ! Slopes alternate, unless Newton's method has gone to the wrong root.
         if ((leading(point%slope) > 0) .eqv. (leading(found(max(j - 1, m))%slope) > 0)) then
            converged = converged .and. j == m
         end if
         if (.not. converged) status = no_convergence
         if (status /= success) return
         if (is_interrupted(poll, root_nanoseconds, status)) return
      end do
   end subroutine march_roots

   !> Roughly how far it is to the next root: the Pruefer equation for dx/dtheta, solved by the
   !> midpoint rule from theta = pi/2 (a root) or 0 (an extremum) down to -pi/2.
   pure real(real64) function pruefer_distance(equation, start, from_root) result(distance)
      type(forced_equation), intent(in) :: equation
      type(guarded), intent(in) :: start
      logical, intent(in) :: from_root
      integer, parameter :: steps = 4
      real(real64), parameter :: angle = 4*atan(1.0_real64)/steps
      integer :: i
      !> sin(2 theta) at every half step.
      real(real64), parameter :: sine(0:2*steps) = [(sin(i*angle), i=0, 2*steps)]
      real(real64) :: x0, p0, r0, c_squared

      x0 = leading(start)
      p0 = leading(1 - start)*(1 + x0)
      c_squared = leading(equation%c_squared)
      r0 = leading(equation%chi - equation%c_squared*(start*start))
      distance = 0
      do i = merge(0, steps, from_root), 2*steps - 2, 2
         distance = distance + angle*rate(distance + angle/2*rate(distance, sine(i)), sine(i + 1))
      end do

   contains

      !> -dx/dtheta at start + h.
      pure real(real64) function rate(h, sin_two_theta)
         real(real64), intent(in) :: h, sin_two_theta
         real(real64) :: p, r

         p = p0 - h*(2*x0 + h)
         r = r0 - c_squared*h*(2*x0 + h)
         rate = r*p/(r*sqrt(r*p) - (x0 + h)*(c_squared*p + r)*sin_two_theta/2)
      end function rate

   end function pruefer_distance

   !> Steps 3 and 4, for the roots.
   pure subroutine write_nodes(found, x)
      type(psi_root), intent(in) :: found(:)
      real(wp), intent(out) :: x(:)

      x(size(x, kind=int64)/2 + 1:) = rounded(found%x)
      call reflect(x, -1)
   end subroutine write_nodes

   !> Fills the lower half of an array with the upper half's mirror image, times a sign.
   pure subroutine reflect(values, sign)
      real(wp), intent(inout) :: values(:)
      integer, intent(in) :: sign
      integer(int64) :: j, n

      n = size(values, kind=int64)
      do j = 1, n/2
         values(j) = merge(values(n - j + 1), -values(n - j + 1), sign > 0)
      end do
   end subroutine reflect

end module prolate_roots_dp
