!> The sine and the arctangent with guard digits, to 2**(-115) at best. A kernel.
module prolate_angles_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_elementary, only: portable_atan
   use prolate_guarded_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: parts, pi, sine_series
   use prolate_product_dp, only: times
   implicit none
   private
   public :: sine_in_lanes, sine_of_turns, polar_angle

   !> The terms of the sine's series that need guard digits, up to pi/2.
   integer, parameter :: head_terms = merge(4, 13, parts == 2)

contains

   !> sin(pi (turns + lead)), for loose turns below 2**52 and a lead of a few halves.
   pure subroutine sine_in_lanes(groups, turns, lead, y)
      integer, intent(in) :: groups
      type(guarded_lanes), intent(in) :: turns(groups)
      real(real64), intent(in) :: lead
      type(guarded_lanes), intent(out) :: y(groups)
      real(real64), parameter :: to_whole = 1.5_real64/epsilon(1.0_real64), to_even = 2*to_whole
      type(guarded_lanes) :: angle(groups), z(groups)
      type(guarded) :: rest
      real(real64) :: whole
      integer :: g, i, k

      do g = 1, groups
         do i = 1, lanes
            rest = in_lane(turns(g), i)
            rest%part(1) = rest%part(1) - ((rest%part(1) + to_even) - to_even)
            whole = ((leading(rest) + lead) + to_whole) - to_whole
            ! Next to an odd number, the sine falls.
            rest = (rest + (lead - whole)) &
                   *(1 - times(2.0_real64, abs(whole - ((whole + to_even) - to_even))))
            call set_lane(angle(g), i, pi*rest)
            call set_lane(z(g), i, square(in_lane(angle(g), i)))
         end do
         y(g)%part = 0
      end do
      do k = size(sine_series), head_terms + 1, -1
         do g = 1, groups
            y(g)%part(:, 1) = times(y(g)%part(:, 1), z(g)%part(:, 1)) + sine_series(k)%part(1)
         end do
      end do
      do k = head_terms, 1, -1
         do g = 1, groups
            do i = 1, lanes
               call set_lane(y(g), i, in_lane(y(g), i)*in_lane(z(g), i) .plus. sine_series(k))
            end do
         end do
      end do
      do g = 1, groups
         do i = 1, lanes
            call set_lane(y(g), i, in_lane(y(g), i)*in_lane(angle(g), i))
         end do
      end do
   end subroutine sine_in_lanes

   !> sin(pi turns).
   pure subroutine sine_of_turns(count, turns, y)
      integer, intent(in) :: count
      type(guarded), intent(in) :: turns(count)
      type(guarded), intent(out) :: y(count)
      type(guarded_lanes) :: given(1), found(1)
      integer :: first, i

      do first = 0, count - 1, lanes
         do i = 1, lanes
            call set_lane(given(1), i, turns(min(first + i, count)))
         end do
         call sine_in_lanes(1, given, 0.0_real64, found)
         do i = 1, min(lanes, count - first)
            y(first + i) = in_lane(found(1), i) + 0
         end do
      end do
   end subroutine sine_of_turns

   !> The angle of the point (x, y), for y >= 0, as quarters pi/2 + angle with |angle| <= pi/4.
   pure subroutine polar_angle(y, x, quarters, angle)
      type(guarded), intent(in) :: y, x
      integer, intent(out) :: quarters
      type(guarded), intent(out) :: angle
      type(guarded) :: along, across, sines(2)
      real(real64) :: turns

      if (abs(leading(x)) >= leading(y)) then
         quarters = merge(0, 2, leading(x) > 0)
         along = abs(x)
         across = (1 - quarters)*y
      else
         quarters = 1
         along = y
         across = -x
      end if
      turns = portable_atan(leading(across), leading(along))/pi%part(1)
      call sine_of_turns(2, from_double(turns) + [0.0_real64, 0.5_real64], sines)
      associate (s => sines(1), c => sines(2))
         ! What is left is so small that it equals its tangent.
         angle = pi*turns + (across*c - along*s)/(along*c + across*s)
      end associate
   end subroutine polar_angle

end module prolate_angles_dp
