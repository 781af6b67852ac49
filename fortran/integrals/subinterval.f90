!> A part of the real line, and how finely f can be sampled on it.
!>
!> Throughout this folder, `roundoff` is the machine epsilon of f's own arithmetic.
module prolate_subinterval_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private
   public :: length, middle, reach, ulp, end_gap, inner_ends, part_of, share_of, is_short
   public :: equal_steps, root_sum_square

   real(wp), parameter, public :: least_number = tiny(1.0_wp)*epsilon(1.0_wp)
   !> Two points so many last places apart are one.
   integer, parameter, public :: same_ulps = 4
   !> On a subinterval of fewer numbers, the nodes of a rule are neighbours among them.
   integer, parameter, public :: fewest_numbers = 256

   !> It never has 0 inside, so its length cannot overflow.
   type, public :: subinterval
      real(wp) :: ends(2)
      logical :: is_open(2) = .false.   !< f may be singular there, and is not called
   end type subinterval

contains

   pure real(wp) function length(s)
      type(subinterval), intent(in) :: s

      length = s%ends(2) - s%ends(1)
   end function length

   pure real(wp) function middle(s)
      type(subinterval), intent(in) :: s

      middle = s%ends(1) + length(s)/2
   end function middle

   pure real(wp) function reach(s)
      type(subinterval), intent(in) :: s

      reach = max(abs(s%ends(1)), abs(s%ends(2)))
   end function reach

   !> The least change of x that f is sure to see.
   elemental real(wp) function ulp(x, roundoff)
      real(wp), intent(in) :: x, roundoff

      ulp = max(scale(roundoff, exponent(x) - 1), least_number)
   end function ulp

   !> How near to an open end f is called. At 0 there is no last place, so this stops where a
   !> bounded f has nothing left, both on this subinterval and on one of 1e-30, the least unit.
   pure real(wp) function end_gap(s, side, roundoff) result(gap)
      type(subinterval), intent(in) :: s
      integer, intent(in) :: side
      real(wp), intent(in) :: roundoff
      real(wp), parameter :: below_rounding = 2.0_wp**(-12), least_unit = 2.0_wp**(-100)

      if (.not. s%is_open(side)) then
         gap = 0
      else if (s%ends(side) == 0) then
         gap = max(below_rounding*roundoff*min(least_unit, length(s)), least_number)
      else
         gap = 2*ulp(s%ends(side), roundoff)
      end if
      gap = min(gap, length(s)/2)
   end function end_gap

   !> The first and the last point at which f may be called.
   pure function inner_ends(s, roundoff)
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: roundoff
      real(wp) :: inner_ends(2)

      inner_ends = s%ends + [end_gap(s, 1, roundoff), -end_gap(s, 2, roundoff)]
   end function inner_ends

   !> The part between two shares of the length. Neighbours get the same number for their border.
   pure type(subinterval) function part_of(s, from, to) result(part)
      type(subinterval), intent(in) :: s
      real(real64), intent(in) :: from, to

      part%ends = s%ends(1) + length(s)*[from, to]
      if (to == 1) part%ends(2) = s%ends(2)
      part%is_open = s%is_open .and. [from == 0, to == 1]
   end function part_of

   pure real(real64) function share_of(part, whole)
      type(subinterval), intent(in) :: part, whole

      share_of = real(length(part)/length(whole), real64)
   end function share_of

   pure logical function is_short(s, roundoff)
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: roundoff

      is_short = length(s) < fewest_numbers*ulp(reach(s), roundoff)
   end function is_short

   !> Points from about `first`, about `step` apart and within the limits. The step is raised to a
   !> whole number of last places, to be exact, and an odd one, so as not to hide how f rounds.
   pure subroutine equal_steps(first, step, limits, roundoff, x)
      real(wp), intent(in) :: first, step, limits(2), roundoff
      real(wp), intent(out) :: x(0:)
      real(wp) :: unit, start, stride
      integer :: j, last

      last = ubound(x, 1)
      unit = ulp(max(abs(first), abs(min(first + last*step, limits(2)))), roundoff)
      stride = unit*(2*aint((step/unit + 1)/2 - epsilon(step)) + 1)
      start = max(limits(1), min(unit*anint(first/unit), limits(2) - last*stride))
      do j = 0, last
         x(j) = min(start + j*stride, limits(2))
      end do
   end subroutine equal_steps

   !> Two independent errors together. Not hypot, whose last bit depends on the system.
   elemental real(wp) function root_sum_square(a, b) result(both)
      real(wp), intent(in) :: a, b

      both = max(a, b)
      if (min(a, b) > 0) both = both*sqrt(1 + (min(a, b)/both)**2)
   end function root_sum_square

end module prolate_subinterval_dp
