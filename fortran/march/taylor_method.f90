!> The paper's Taylor series method, and Newton's method on it. A kernel.
module prolate_taylor_method_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_guarded_dp
   use prolate_number_dp, only: guard_tolerance, max_taylor_degree, plain_headroom
   use prolate_point_dp, only: forced_equation, solution_point
   use prolate_product_dp, only: times
   implicit none
   private
   public :: advance, advance_to_root

   !> The longest step, as a share of the distance to the singular point 1. Such a step gains two
   !> bits a term, and one over half a wave does better.
   real(real64), parameter :: max_reach = 0.25_real64
   !> So many of them come nearer to 1 than guard digits can tell.
   integer, parameter :: max_steps = 500
   !> Terms below this share of the first two need no guard digits.
   real(real64), parameter :: plain_share = guard_tolerance*plain_headroom/4
   !> Truncation errs the same way at every step, so it is kept far below rounding.
   real(real64), parameter :: negligible = guard_tolerance/2**14
   !> One or two are usual.
   integer, parameter :: max_newton_steps = 12
   !> As a share of the distance between roots: a step this short leaves only rounding.
   real(real64), parameter :: last_newton_step = sqrt(guard_tolerance)/256

contains

   !> Moves a point to x in [0, 1), which is at most about half a wave away.
   pure subroutine advance(equation, point, x)
      type(forced_equation), intent(in) :: equation
      type(solution_point), intent(inout) :: point
      type(guarded), intent(in) :: x
      real(real64) :: longest, left
      integer :: step

      do step = 1, max_steps
         longest = times(max_reach, leading(1 - point%x))
         left = leading(x - point%x)
         if (left == 0) return
         call taylor_step(equation, point, merge(x, point%x + longest, left <= longest))
         if (left <= longest) return
      end do
   end subroutine advance

   !> Steps 2(c) to 2(e) of Algorithm 3: Newton's method from a guess about `distance` ahead.
   pure subroutine advance_to_root(equation, point, guess, distance, converged)
      type(forced_equation), intent(in) :: equation
      type(solution_point), intent(inout) :: point
      type(guarded), intent(in) :: guess
      real(real64), intent(in) :: distance
      logical, intent(out) :: converged
      type(guarded) :: x, offset
      integer :: step

      converged = .false.
      x = guess
      do step = 1, max_newton_steps
         if (leading(x - 1) >= 0) return
         call advance(equation, point, x)
         if (abs(leading(point%value)) >= times(times(0.25_real64, distance), &
                                              abs(leading(point%slope)))) return
         offset = -point%value/point%slope
         x = point%x + offset
         converged = abs(leading(offset)) <= times(last_newton_step, distance)
         if (converged) exit
      end do
      ! At a root, (1 - x**2) psi'' = 2x psi'.
      point%slope = point%slope - point%value*(x + x)/((1 - x)*(1 + x))
      point%value = 0
      point%x = x
   end subroutine advance_to_root

   !> Sums one Taylor series, as far as its terms count. a0 is the newest term: the k-th derivative
   !> times h**k/k!, since the derivatives themselves grow like c**k.
   pure subroutine taylor_step(equation, point, x_next)
      type(forced_equation), intent(in) :: equation
      type(solution_point), intent(inout) :: point
      type(guarded), intent(in) :: x_next
      type(guarded) :: h, h_over_p, c2h2, f(5), a0, a1, a2, a3, a4, value, slope
      real(real64) :: size_of_point, tail_value, tail_slope
      integer :: k

      h = x_next - point%x
      associate (x => point%x)
         h_over_p = h/((1 - x)*(1 + x))
         c2h2 = equation%c_squared*(h*h)
         f(1) = 2*x*h_over_p
         f(2) = h*h_over_p
         f(3) = (equation%chi - equation%c_squared*(x*x))*f(2)
         f(4) = c2h2*f(1)
         f(5) = c2h2*f(2)
         a3 = point%value
         a2 = h*point%slope
         a1 = 0.5_real64*(f(1)*a2 + (f(2)*(equation%f0 + equation%f1*x) - f(3)*a3))
         a0 = reciprocal(6)*(4*f(1)*a1 + (((2*f(2) - f(3))*a2 + f(4)*a3) + f(2)*equation%f1*h))
      end associate
      size_of_point = abs(leading(a3)) + abs(leading(a2))
      value = (a3 + a2) + (a1 + a0)
      slope = 2*a1 + 3*a0

      ! The paper's recurrence for higher derivatives. Two small terms in a row end it, because
      ! at x = 0 every other one vanishes.
      do k = 4, max_taylor_degree
         if (times(real(k, real64), abs(leading(a0)) + abs(leading(a1))) &
             <= times(plain_share, size_of_point)) exit
         a4 = a3
         a3 = a2
         a2 = a1
         a1 = a0
         a0 = (((f(5)*a4 + f(4)*a3) + (((k - 1)*(k - 2))*f(2) - f(3))*a2) + (k - 1)**2*f(1)*a1) &
              *(reciprocal(k)*reciprocal(k - 1))
         value = value + a0
         slope = slope + k*a0
      end do
      call sum_tail(leading(f), k, leading([a0, a1, a2, a3]), times(negligible, size_of_point), &
                    tail_value, tail_slope)
      point = solution_point(x_next, value + tail_value, point%slope + (slope + tail_slope)/h)
   end subroutine taylor_step

   !> The same recurrence, carried on in doubles from the term `first` and the four before it.
   pure subroutine sum_tail(f, first, before, small, value, slope)
      real(real64), intent(in) :: f(5), before(4), small
      integer, intent(in) :: first
      real(real64), intent(out) :: value, slope
      integer :: k
      real(real64), parameter :: orders(max_taylor_degree) = [(k, k=1, max_taylor_degree)]
      real(real64), parameter :: shares(max_taylor_degree) = 1/max(1.0_real64, orders*(orders - 1))
      real(real64), parameter :: one_back(max_taylor_degree) = (orders - 1)/orders
      real(real64), parameter :: two_back(max_taylor_degree) = (orders - 2)/orders
      real(real64) :: a(4), term

      a = before
      value = 0
      slope = 0
      do k = first, max_taylor_degree
         if (abs(a(1)) + abs(a(2)) <= small .and. k > 4) exit
         term = (times(times(f(5), a(4)) + times(f(4), a(3)), shares(k)) &
                 + times(times(two_back(k), f(2)) - times(shares(k), f(3)), a(2))) &
                + times(times(one_back(k), f(1)), a(1))
         a = [term, a(1), a(2), a(3)]
         value = value + term
         slope = slope + times(orders(k), term)
      end do
   end subroutine sum_tail

end module prolate_taylor_method_dp
