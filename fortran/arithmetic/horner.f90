!> One polynomial at many points, each term with no more digits than it needs.
module prolate_horner_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_two_sum_dp, only: two_sum
   use prolate_guarded_dp
   use prolate_lanes, only: lanes
   use prolate_product_dp, only: two_product, times
   use prolate_series_dp, only: polynomial
   implicit none
   private
   public :: horner

contains

   !> At the points u, or at wide_u if those are only its leading parts. The sums are loose.
   pure subroutine horner(p, groups, u, y, wide_u)
      type(polynomial), intent(in) :: p
      integer, intent(in) :: groups
      real(real64), intent(in) :: u(lanes, groups)
      type(guarded_lanes), intent(out) :: y(groups)
      type(guarded_lanes), intent(in), optional :: wide_u(groups)
      real(real64) :: product, error, carry
      integer :: group, i, k, last_pair

      do group = 1, groups
         y(group)%part = 0
      end do
      do k = p%degree, p%head_degree + 2, -2
         do group = 1, groups
            y(group)%part(:, 1) = times(times(y(group)%part(:, 1), u(:, group)) + p%plain(k), &
                                        u(:, group)) + p%plain(k - 1)
         end do
      end do
      if (k > p%head_degree) then
         do group = 1, groups
            y(group)%part(:, 1) = times(y(group)%part(:, 1), u(:, group)) + p%plain(k)
         end do
      end if

      if (present(wide_u)) then
         do k = p%head_degree, 0, -1
            do group = 1, groups
               do i = 1, lanes
                  call set_lane(y(group), i, in_lane(y(group), i)*in_lane(wide_u(group), i) &
                                .plus. p%a(k))
               end do
            end do
         end do
         return
      end if
      last_pair = p%triple_degree + 1
      do k = p%head_degree, last_pair, -1
         do group = 1, groups
            do i = 1, lanes
               call two_product(y(group)%part(i, 1), u(i, group), product, error)
               call two_sum(product, p%a(k)%part(1), y(group)%part(i, 1), carry)
               y(group)%part(i, 2) = (times(y(group)%part(i, 2), u(i, group)) + p%a(k)%part(2)) &
                                     + (error + carry)
            end do
         end do
      end do
      do k = last_pair - 1, 0, -1
         do group = 1, groups
            do i = 1, lanes
               call set_lane(y(group), i, in_lane(y(group), i)*u(i, group) .plus. p%a(k))
            end do
         end do
      end do
   end subroutine horner

end module prolate_horner_dp
