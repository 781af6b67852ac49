!> Stages of the backward elimination that frequency.f90 derives, at many points at once.
module prolate_elimination_dp
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private
   public :: eliminate_stages

contains

   !> Stage k leaves d(k+1) = u1 d(k) + w1 d(k-1), and in u2 and w2 what stage k + 1 left.
   !> The columns of `relations` are u1, w1, u2 and w2; cp2 is (c p)**2.
   pure subroutine eliminate_stages(highest, lowest, p, cp2, v, relations)
      integer, intent(in) :: highest, lowest
      real(wp), intent(in), contiguous :: p(:)
      real(wp), intent(in) :: cp2(size(p)), v(size(p))
      real(wp), intent(inout) :: relations(size(p), 4)
      real(wp) :: carried, inverse_pivot, fixed(size(p), 3)
      integer :: i, k

      associate (u1 => relations(:, 1), w1 => relations(:, 2), &
                 u2 => relations(:, 3), w2 => relations(:, 4), &
                 x2 => fixed(:, 1), first => fixed(:, 2), v_slope => fixed(:, 3))
         x2 = 1 - p
         first = 1 - 3*p
         v_slope = v + cp2
         do k = highest, lowest, -1
            do i = 1, size(p)
               carried = x2(i)*u2(i) + ((2*k + 3) - (3*k + 4.5_wp)*p(i))
               inverse_pivot = -1/((k + 1)**2*first(i) + v(i) + x2(i)*w2(i) + carried*u1(i))
               u2(i) = u1(i)
               w2(i) = w1(i)
               u1(i) = ((k + 0.5_wp)*(v_slope(i) - k*(k + 1)*p(i)) + carried*w1(i))*inverse_pivot
               w1(i) = k**2*cp2(i)*inverse_pivot
            end do
         end do
      end associate
   end subroutine eliminate_stages

end module prolate_elimination_dp
