!> The sine and the arctangent with guard digits, to 2**(-115) at best. A kernel.
module prolate_angles_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_elementary, only: portable_atan
   use prolate_guarded_dp
   use prolate_number_dp, only: parts, pi, sine_series
   use prolate_product_dp, only: times
   implicit none
   private
   public :: sine_of_turns, polar_angle

   !> The terms of the sine's series that need guard digits, up to pi/2.
   integer, parameter :: head_terms = merge(4, 13, parts == 2)

contains

   !> sin(pi turns), for |turns| < 2**52 and count <= 64.
   pure subroutine sine_of_turns(count, turns, y)
      integer, intent(in) :: count
      type(guarded), intent(in) :: turns(count)
      type(guarded), intent(out) :: y(count)
      real(real64), parameter :: to_whole = 1.5_real64/epsilon(1.0_real64), to_even = 2*to_whole
      type(guarded) :: angle(64), rest
      real(real64) :: whole
      integer :: i

      do i = 1, count
         rest = turns(i) - ((turns(i)%part(1) + to_even) - to_even)
         whole = (rough(rest) + to_whole) - to_whole
         ! Next to an odd number, the sine falls.
         angle(i) = pi*((rest - whole)*(1 - times(2.0_real64, abs(whole - ((whole + to_even) &
                                                                           - to_even)))))
      end do
      call sine(count, angle, y)
   end subroutine sine_of_turns

   !> For |angle| <= pi/2.
   pure subroutine sine(count, angle, y)
      integer, intent(in) :: count
      type(guarded), intent(in) :: angle(count)
      type(guarded), intent(out) :: y(count)
      type(guarded) :: z(64)
      real(real64) :: plain_z(64), tail(64)
      integer :: k

      z(:count) = angle*angle
      plain_z(:count) = rough(z(:count))
      tail(:count) = 0
      do k = size(sine_series), head_terms + 1, -1
         tail(:count) = times(tail(:count), plain_z(:count)) + sine_series(k)%part(1)
      end do
      y = tail(:count)
      do k = head_terms, 1, -1
         y = y*z(:count) + sine_series(k)
      end do
      y = y*angle
   end subroutine sine

   !> The angle of the point (x, y), for y >= 0, as quarters pi/2 + angle with |angle| <= pi/4.
   pure subroutine polar_angle(y, x, quarters, angle)
      type(guarded), intent(in) :: y, x
      integer, intent(out) :: quarters
      type(guarded), intent(out) :: angle
      type(guarded) :: along, across, s(1), c

      if (abs(rough(x)) >= rough(y)) then
         quarters = merge(0, 2, rough(x) > 0)
         along = abs(x)
         across = (1 - quarters)*y
      else
         quarters = 1
         along = y
         across = -x
      end if
      angle = portable_atan(rough(across), rough(along))
      call sine(1, [angle], s)
      c = sqrt(1 - s(1)*s(1))
      ! What is left is so small that it equals its tangent.
      angle = angle + (across*c - along*s(1))/(along*c + across*s(1))
   end subroutine polar_angle

end module prolate_angles_dp
