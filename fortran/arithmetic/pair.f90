!> Arithmetic on pairs of doubles, to 2**(-103) of the operands. triple.f90 is its twin for quad.
module prolate_parts_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_two_sum_dp, only: two_sum, fast_two_sum
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: guarded, guarded_lanes
   use prolate_product_dp, only: two_product, times
   implicit none
   private
   public :: add, add_loosely, add_double, multiply, multiply_double, divide, root, negative
   public :: from_double, widened, leading, rounded, rounded_scaled, round_lanes

contains

   elemental type(guarded) function add(a, b) result(c)
      type(guarded), intent(in) :: a, b
      type(guarded) :: loose

      loose = add_loosely(a, b)
      call fast_two_sum(loose%part(1), loose%part(2), c%part(1), c%part(2))
   end function add

   elemental type(guarded) function add_loosely(a, b) result(c)
      type(guarded), intent(in) :: a, b
      real(real64) :: low

      call two_sum(a%part(1), b%part(1), c%part(1), low)
      c%part(2) = low + (a%part(2) + b%part(2))
   end function add_loosely

   elemental type(guarded) function add_double(a, b) result(c)
      type(guarded), intent(in) :: a
      real(real64), intent(in) :: b
      real(real64) :: high, low

      call two_sum(a%part(1), b, high, low)
      call fast_two_sum(high, low + a%part(2), c%part(1), c%part(2))
   end function add_double

   !> The parts of a product may overlap by a bit or two, which the next sum mends.
   elemental type(guarded) function multiply(a, b) result(c)
      type(guarded), intent(in) :: a, b
      real(real64) :: low

      call two_product(a%part(1), b%part(1), c%part(1), low)
      c%part(2) = low + (times(a%part(1), b%part(2)) + times(a%part(2), b%part(1)))
   end function multiply

   elemental type(guarded) function multiply_double(a, b) result(c)
      type(guarded), intent(in) :: a
      real(real64), intent(in) :: b
      real(real64) :: low

      call two_product(a%part(1), b, c%part(1), low)
      c%part(2) = low + times(a%part(2), b)
   end function multiply_double

   elemental type(guarded) function divide(a, b) result(c)
      type(guarded), intent(in) :: a, b
      type(guarded) :: back

      c%part(1) = a%part(1)/b%part(1)
      back = multiply_double(b, c%part(1))
      c%part(2) = ((a%part(1) - back%part(1)) + (a%part(2) - back%part(2)))/b%part(1)
   end function divide

   !> For a > 0.
   elemental type(guarded) function root(a) result(c)
      type(guarded), intent(in) :: a
      real(real64) :: high, low

      c%part(1) = sqrt(a%part(1))
      call two_product(c%part(1), c%part(1), high, low)
      c%part(2) = ((a%part(1) - high) + (a%part(2) - low))/(c%part(1) + c%part(1))
   end function root

   elemental type(guarded) function negative(a) result(c)
      type(guarded), intent(in) :: a

      c%part(1) = -a%part(1)
      c%part(2) = -a%part(2)
   end function negative

   elemental type(guarded) function from_double(x) result(c)
      real(real64), intent(in) :: x

      c%part(1) = x
      c%part(2) = 0
   end function from_double

   !> From the working precision.
   elemental type(guarded) function widened(x)
      real(real64), intent(in) :: x

      widened = from_double(x)
   end function widened

   !> To a double.
   elemental real(real64) function leading(a)
      type(guarded), intent(in) :: a

      leading = a%part(1) + a%part(2)
   end function leading

   !> To the working precision.
   elemental real(real64) function rounded(a)
      type(guarded), intent(in) :: a

      rounded = leading(a)
   end function rounded

   !> a times 2**scaling, in the working precision and its range.
   elemental real(real64) function rounded_scaled(a, scaling)
      type(guarded), intent(in) :: a
      integer, intent(in) :: scaling

      if (abs(scaling) < -minexponent(1.0_real64)) then   ! quicker than `scale`
         rounded_scaled = times(leading(a), transfer(shiftl(scaling + 1023_int64, 52), 1.0_real64))
      else
         rounded_scaled = scale(leading(a), scaling)
      end if
   end function rounded_scaled

   !> The same in every lane.
   pure subroutine round_lanes(a, scaling, y)
      type(guarded_lanes), intent(in) :: a
      integer, intent(in) :: scaling
      real(real64), intent(out) :: y(lanes)

      y = a%part(:, 1) + a%part(:, 2)
      if (scaling /= 0) y = rounded_scaled(from_double(y), scaling)
   end subroutine round_lanes

end module prolate_parts_dp
