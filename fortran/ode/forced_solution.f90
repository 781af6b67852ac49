!> The smooth solution g of the equation of the paper's Psi, (p g')' + (delta + c**2 p) g = x**e,
!> where e is 1 for even n and 0 for odd n. It carries the part of the paper's weights that
!> alternates from node to node.
!>
!> With g = x**e G(p), d(k) = p**k (d/dp)**k G and h(k) = (2k + e)(2k + e + 1), the equation
!> differentiated k times is
!>
!>    4 x**2/p d(k+2) + (4 (k + 1)/p - 8k - 4e - 6) d(k+1) + (delta + c**2 p - h(k)) d(k)
!>       + k c**2 p d(k-1) = 1 for k = 0, else 0,
!>
!> so the ratios d(k)/d(k-1) of the smooth solution form a continued fraction.
module prolate_forced_solution_dp
   use prolate_kinds, only: wp => kind_dp, xp => extended_dp
   use prolate_frequency_dp, only: elimination_depth, smoothness
   implicit none
   private
   public :: forced_solution

contains

   !> g and p dg/dt, to a relative tolerance, at smooth points t of which the first is the roughest.
   pure subroutine forced_solution(c, delta, odd, t, tolerance, g, p_slope)
      real(xp), intent(in) :: c, delta, t(:)
      logical, intent(in) :: odd
      real(wp), intent(in) :: tolerance
      real(wp), intent(out) :: g(size(t)), p_slope(size(t))
      real(wp), dimension(size(t)) :: x, p, four_over_p, second, c2p, r, ratio1, ratio2
      integer :: e, k

      e = merge(0, 1, odd)
      x = real(1 - t, wp)
      p = real(t*(2 - t), wp)
      four_over_p = 4/p
      second = x**2*four_over_p
      c2p = real(c, wp)**2*p
      r = real(delta, wp) + c2p
      ratio1 = 0
      ratio2 = 0
      do k = elimination_depth(smoothness(c, delta, t(1)), tolerance), 0, -1
         g = 1/(r - (2*k + e)*(2*k + e + 1) &
                + ratio1*((k + 1)*four_over_p - (8*k + 4*e + 6) + second*ratio2))
         if (k == 0) exit
         ratio2 = ratio1
         ratio1 = -k*c2p*g
      end do
      p_slope = 2*x*ratio1*g
      if (odd) return
      p_slope = x*p_slope - p*g
      g = x*g
   end subroutine forced_solution

end module prolate_forced_solution_dp
