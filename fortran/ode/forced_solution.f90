!> The smooth solution g of (p g')' + r g = x**e, for e = 0 or 1, by the continued fraction (19).
!> It carries the part of the paper's weights that alternates from node to node, and the integral
!> of psi. A kernel.
module prolate_forced_solution_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_chebyshev_dp, only: samples
   use prolate_coefficients_dp, only: p_at, r_at
   use prolate_elimination_dp, only: fraction_stages
   use prolate_elimination_plain, only: plain_stages => fraction_stages
   use prolate_equation_dp, only: prolate_equation, elimination_depth, smoothness
   use prolate_guarded_dp
   use prolate_number_dp, only: plain_headroom
   use prolate_product_dp, only: times
   implicit none
   private
   public :: forced_solution

contains

   !> g and p dg/dt, to a relative tolerance, at up to `samples` smooth points t of which the first
   !> is the roughest.
   pure subroutine forced_solution(equation, e, tolerance, count, t, g, p_slope)
      type(prolate_equation), intent(in) :: equation
      integer, intent(in) :: e, count
      real(real64), intent(in) :: tolerance
      type(guarded), intent(in) :: t(count)
      type(guarded), intent(out) :: g(count), p_slope(count)
      type(guarded), dimension(samples) :: p, four_over_p, second, c2p, r, ratio1, ratio2
      real(real64) :: given(samples, 4), plain(samples, 3), radians
      integer :: guarded_stages, i

      do i = 1, count
         p(i) = p_at(t(i))
         four_over_p(i) = 4/p(i)
         second(i) = square(1 - t(i))*four_over_p(i)
         c2p(i) = equation%c_squared*p(i)
         r(i) = r_at(equation, t(i))
         given(i, :) = [leading(four_over_p(i)), leading(second(i)), leading(c2p(i)), leading(r(i))]
         plain(i, :) = 0
      end do
      radians = smoothness(equation, leading(t(1)))
      guarded_stages = elimination_depth(radians, times(tolerance, plain_headroom))
      call plain_stages(count, elimination_depth(radians, tolerance), guarded_stages, e, &
                        given(:, 1), given(:, 2), given(:, 3), given(:, 4), &
                        plain(:, 1), plain(:, 2), plain(:, 3))
      g = plain(:count, 1)
      ratio1(:count) = plain(:count, 2)
      ratio2(:count) = plain(:count, 3)
      call fraction_stages(count, guarded_stages - 1, 0, e, four_over_p, second, c2p, r, g, &
                           ratio1, ratio2)

      p_slope = 2*(1 - t)*ratio2(:count)*g
      if (e == 0) return
      p_slope = (1 - t)*p_slope - p(:count)*g
      g = (1 - t)*g
   end subroutine forced_solution

end module prolate_forced_solution_dp
