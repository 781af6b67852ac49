!> Operators for numbers with guard digits, among themselves and with doubles and integers.
!> A module takes all of this one, so that its formulas read as formulas.
module prolate_guarded_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: guarded, guarded_lanes, parts, reciprocals
   use prolate_parts_dp, only: add, add_double, add_loosely, divide, from_double, multiply, &
                               multiply_double, negative, root, leading, round_lanes, rounded, &
                               rounded_scaled, widened
   implicit none
   private
   public :: guarded, from_double, widened, leading, rounded, rounded_scaled, reciprocal, square
   public :: operator(+), operator(-), operator(*), operator(/), operator(<), assignment(=)
   public :: operator(.plus.), abs, scale, sqrt, guarded_lanes, in_lane, set_lane, round_lanes

   interface operator(+)
      module procedure copy, add, add_double, double_plus, plus_integer, integer_plus
   end interface operator(+)

   !> A quicker sum for long chains, whose parts may overlap. It is as accurate as + relative to
   !> the terms, but after cancellation it must go through + before it divides or is compared.
   interface operator(.plus.)
      module procedure add_loosely
   end interface operator(.plus.)

   interface operator(-)
      module procedure negative, difference, minus_double, double_minus, minus_integer, &
         integer_minus
   end interface operator(-)

   interface operator(*)
      module procedure multiply, multiply_double, double_times, integer_times
   end interface operator(*)

   interface operator(/)
      module procedure divide, over_double, double_over, over_integer, integer_over
   end interface operator(/)

   interface operator(<)
      module procedure is_less
   end interface operator(<)

   interface assignment(=)
      module procedure assign_double, assign_integer, assign_lanes, assign_from_lanes, &
         assign_doubles_to_lanes
   end interface assignment(=)

   interface abs
      module procedure magnitude
   end interface abs

   interface scale
      module procedure scaled
   end interface scale

   interface sqrt
      module procedure root
   end interface sqrt

contains

   !> +a. A loop that assigns one whole number to another is not vectorised, but with this it is.
   elemental type(guarded) function copy(a)
      type(guarded), intent(in) :: a

      copy = negative(negative(a))
   end function copy

   elemental type(guarded) function double_plus(a, b) result(c)
      real(real64), intent(in) :: a
      type(guarded), intent(in) :: b

      c = add_double(b, a)
   end function double_plus

   elemental type(guarded) function plus_integer(a, b) result(c)
      type(guarded), intent(in) :: a
      integer, intent(in) :: b

      c = add_double(a, real(b, real64))
   end function plus_integer

   elemental type(guarded) function integer_plus(a, b) result(c)
      integer, intent(in) :: a
      type(guarded), intent(in) :: b

      c = add_double(b, real(a, real64))
   end function integer_plus

   elemental type(guarded) function difference(a, b) result(c)
      type(guarded), intent(in) :: a, b

      c = add(a, negative(b))
   end function difference

   elemental type(guarded) function minus_double(a, b) result(c)
      type(guarded), intent(in) :: a
      real(real64), intent(in) :: b

      c = add_double(a, -b)
   end function minus_double

   elemental type(guarded) function double_minus(a, b) result(c)
      real(real64), intent(in) :: a
      type(guarded), intent(in) :: b

      c = add_double(negative(b), a)
   end function double_minus

   elemental type(guarded) function minus_integer(a, b) result(c)
      type(guarded), intent(in) :: a
      integer, intent(in) :: b

      c = add_double(a, real(-b, real64))
   end function minus_integer

   elemental type(guarded) function integer_minus(a, b) result(c)
      integer, intent(in) :: a
      type(guarded), intent(in) :: b

      c = add_double(negative(b), real(a, real64))
   end function integer_minus

   elemental type(guarded) function double_times(a, b) result(c)
      real(real64), intent(in) :: a
      type(guarded), intent(in) :: b

      c = multiply_double(b, a)
   end function double_times

   elemental type(guarded) function integer_times(a, b) result(c)
      integer, intent(in) :: a
      type(guarded), intent(in) :: b

      c = multiply_double(b, real(a, real64))
   end function integer_times

   elemental type(guarded) function over_double(a, b) result(c)
      type(guarded), intent(in) :: a
      real(real64), intent(in) :: b

      c = divide(a, from_double(b))
   end function over_double

   elemental type(guarded) function double_over(a, b) result(c)
      real(real64), intent(in) :: a
      type(guarded), intent(in) :: b

      c = divide(from_double(a), b)
   end function double_over

   elemental type(guarded) function over_integer(a, b) result(c)
      type(guarded), intent(in) :: a
      integer, intent(in) :: b

      c = divide(a, from_double(real(b, real64)))
   end function over_integer

   elemental type(guarded) function integer_over(a, b) result(c)
      integer, intent(in) :: a
      type(guarded), intent(in) :: b

      c = divide(from_double(real(a, real64)), b)
   end function integer_over

   elemental logical function is_less(a, b)
      type(guarded), intent(in) :: a, b

      is_less = leading(a - b) < 0
   end function is_less

   elemental subroutine assign_double(a, b)
      type(guarded), intent(out) :: a
      real(real64), intent(in) :: b

      a = from_double(b)
   end subroutine assign_double

   elemental subroutine assign_integer(a, b)
      type(guarded), intent(out) :: a
      integer, intent(in) :: b

      a = from_double(real(b, real64))
   end subroutine assign_integer

   elemental type(guarded) function magnitude(a)
      type(guarded), intent(in) :: a

      magnitude = sign(1.0_real64, leading(a))*a
   end function magnitude

   elemental type(guarded) function scaled(a, power)
      type(guarded), intent(in) :: a
      integer, intent(in) :: power

      scaled%part = scale(a%part, power)
   end function scaled

   elemental type(guarded) function square(a)
      type(guarded), intent(in) :: a

      square = a*a
   end function square

   !> 1/k from a table, for k up to 2 max_taylor_degree + 1.
   elemental type(guarded) function reciprocal(k)
      integer, intent(in) :: k

      reciprocal = reciprocals(k)
   end function reciprocal

   pure type(guarded) function in_lane(a, i) result(x)
      type(guarded_lanes), intent(in) :: a
      integer, intent(in) :: i

      x%part(1) = a%part(i, 1)
      x%part(2) = a%part(i, 2)
      x%part(parts) = a%part(i, parts)
   end function in_lane

   pure subroutine set_lane(a, i, x)
      type(guarded_lanes), intent(inout) :: a
      integer, intent(in) :: i
      type(guarded), intent(in) :: x

      a%part(i, 1) = x%part(1)
      a%part(i, 2) = x%part(2)
      a%part(i, parts) = x%part(parts)
   end subroutine set_lane

   pure subroutine assign_lanes(a, b)
      type(guarded_lanes), intent(out) :: a
      type(guarded), intent(in) :: b(lanes)
      integer :: i

      do i = 1, lanes
         call set_lane(a, i, b(i))
      end do
   end subroutine assign_lanes

   pure subroutine assign_from_lanes(a, b)
      type(guarded), intent(out) :: a(lanes)
      type(guarded_lanes), intent(in) :: b
      integer :: i

      do i = 1, lanes
         a(i) = +in_lane(b, i)
      end do
   end subroutine assign_from_lanes

   pure subroutine assign_doubles_to_lanes(a, b)
      type(guarded_lanes), intent(out) :: a
      real(real64), intent(in) :: b(lanes)

      a%part(:, 1) = b
      a%part(:, 2:) = 0
   end subroutine assign_doubles_to_lanes

end module prolate_guarded_dp
