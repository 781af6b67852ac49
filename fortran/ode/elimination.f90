!> Stages of the two backward eliminations that pick out smooth solutions, at many points at once.
module prolate_elimination_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_guarded_dp
   implicit none
   private
   public :: eliminate_stages, fraction_stages

contains

   !> For Appell's equation (7). Stage k leaves d(k+1) = u1 d(k) + w1 d(k-1), and in u2 and w2 what
   !> stage k + 1 left. cp2 is (c p)**2, and v is p r.
   pure subroutine eliminate_stages(count, highest, lowest, p, x2, cp2, v, u1, w1, u2, w2)
      integer, intent(in) :: count, highest, lowest
      type(guarded), intent(in), dimension(count) :: p, x2, cp2, v
      type(guarded), intent(inout), dimension(count) :: u1, w1, u2, w2
      type(guarded) :: carried, inverse_pivot
      real(real64) :: half_odd, thrice_half_odd
      integer :: i, k

      do k = highest, lowest, -1
         half_odd = k + 0.5_real64
         thrice_half_odd = 3*k + 4.5_real64
         do i = 1, count
            carried = x2(i)*u2(i) .plus. ((2*k + 3) - thrice_half_odd*p(i))
            inverse_pivot = (-1)/(v(i) + (((k + 1)**2 - (3*(k + 1)**2)*p(i)) .plus. x2(i)*w2(i) &
                                          .plus. carried*u1(i)))
            u2(i) = +u1(i)
            w2(i) = +w1(i)
            u1(i) = (half_odd*(v(i) .plus. cp2(i) .plus. (-k*(k + 1))*p(i)) .plus. carried*w1(i)) &
                    *inverse_pivot
            w1(i) = k**2*cp2(i)*inverse_pivot
         end do
      end do
   end subroutine eliminate_stages

   !> For the forced equation (19), whose right-hand side is x**e. Stage k leaves the reciprocal of
   !> its pivot in g, d(k)/d(k-1) in ratio1, and d(k+1)/d(k) in ratio2. second is 4 x**2/p.
   pure subroutine fraction_stages(count, highest, lowest, e, four_over_p, second, c2p, r, g, &
                                   ratio1, ratio2)
      integer, intent(in) :: count, highest, lowest, e
      type(guarded), intent(in), dimension(count) :: four_over_p, second, c2p, r
      type(guarded), intent(inout), dimension(count) :: g, ratio1, ratio2
      integer :: i, k

      do k = highest, lowest, -1
         do i = 1, count
            g(i) = 1/((r(i) - (2*k + e)*(2*k + e + 1)) &
                      + ratio1(i)*(((k + 1)*four_over_p(i) - (8*k + 4*e + 6)) &
                                   + second(i)*ratio2(i)))
            ratio2(i) = +ratio1(i)
            ratio1(i) = (-k)*c2p(i)*g(i)
         end do
      end do
   end subroutine fraction_stages

end module prolate_elimination_dp
