!> Arithmetic on triples of doubles, to 2**(-152) of the operands. pair.f90 is its twin for double.
module prolate_parts_qp
   use, intrinsic :: iso_fortran_env, only: int64, real64, real128
   use prolate_two_sum_qp, only: two_sum
   use prolate_lanes, only: lanes
   use prolate_number_qp, only: guarded, guarded_lanes
   use prolate_product_qp, only: two_product, times
   implicit none
   private
   public :: add, add_loosely, add_double, multiply, multiply_double, divide, root, negative
   public :: from_double, widened, leading, rounded, rounded_scaled, round_lanes

   !> Which word of a binary128 number holds its sign and exponent.
   integer(int64), parameter :: words_of_one(2) = transfer(1.0_real128, [0_int64, 0_int64])
   integer, parameter :: top = merge(2, 1, words_of_one(1) == 0), bottom = 3 - top
   integer, parameter :: double_bias = 1023, quad_bias = 16383, top_bits = 48
   !> Within this power of two, a number's parts can be scaled to whole numbers.
   integer, parameter :: safe_power = double_bias - 2*top_bits

contains

   elemental type(guarded) function add(a, b) result(c)
      type(guarded), intent(in) :: a, b
      type(guarded) :: loose

      loose = add_loosely(a, b)
      c = tidied(loose%part(1), loose%part(2), loose%part(3))
   end function add

   elemental type(guarded) function add_loosely(a, b) result(c)
      type(guarded), intent(in) :: a, b
      real(real64) :: carry, both, low(2)

      call two_sum(a%part(1), b%part(1), c%part(1), carry)
      call two_sum(a%part(2), b%part(2), both, low(1))
      call two_sum(both, carry, c%part(2), low(2))
      c%part(3) = (low(1) + (a%part(3) + b%part(3))) + low(2)
   end function add_loosely

   elemental type(guarded) function add_double(a, b) result(c)
      type(guarded), intent(in) :: a
      real(real64), intent(in) :: b
      real(real64) :: high, carry, middle, low

      call two_sum(a%part(1), b, high, carry)
      call two_sum(a%part(2), carry, middle, low)
      c = tidied(high, middle, low + a%part(3))
   end function add_double

   !> The same sum, with parts that do not overlap unless the first two cancel.
   elemental type(guarded) function tidied(high, middle, low) result(c)
      real(real64), intent(in) :: high, middle, low
      real(real64) :: carry

      call two_sum(high, middle, c%part(1), carry)
      call two_sum(carry, low, c%part(2), c%part(3))
   end function tidied

   !> The parts of a product may overlap by a bit or two, which the next sum mends.
   elemental type(guarded) function multiply(a, b) result(c)
      type(guarded), intent(in) :: a, b
      real(real64) :: carry, left, right, both, low(4)

      call two_product(a%part(1), b%part(1), c%part(1), carry)
      call two_product(a%part(1), b%part(2), left, low(1))
      call two_product(a%part(2), b%part(1), right, low(2))
      call two_sum(left, right, both, low(3))
      call two_sum(both, carry, c%part(2), low(4))
      c%part(3) = (((times(a%part(1), b%part(3)) + times(a%part(3), b%part(1))) &
                    + times(a%part(2), b%part(2))) + (low(1) + low(2))) + (low(3) + low(4))
   end function multiply

   elemental type(guarded) function multiply_double(a, b) result(c)
      type(guarded), intent(in) :: a
      real(real64), intent(in) :: b
      real(real64) :: carry, middle, low(2)

      call two_product(a%part(1), b, c%part(1), carry)
      call two_product(a%part(2), b, middle, low(1))
      call two_sum(middle, carry, c%part(2), low(2))
      c%part(3) = (times(a%part(3), b) + low(1)) + low(2)
   end function multiply_double

   !> Long division, a double at a time.
   elemental type(guarded) function divide(a, b) result(c)
      type(guarded), intent(in) :: a, b
      type(guarded) :: rest
      real(real64) :: high, middle

      high = leading(a)/leading(b)
      rest = add(a, multiply_double(b, -high))
      middle = leading(rest)/leading(b)
      c = tidied(high, middle, leading(add(rest, multiply_double(b, -middle)))/leading(b))
   end function divide

   !> For a > 0.
   elemental type(guarded) function root(a) result(c)
      type(guarded), intent(in) :: a
      type(guarded) :: rest
      real(real64) :: high, middle

      high = sqrt(leading(a))
      rest = add(a, multiply_double(from_double(high), -high))
      middle = leading(rest)/(high + high)
      rest = add(rest, multiply_double(guarded([high + high, middle, 0.0_real64]), -middle))
      c = tidied(high, middle, leading(rest)/(high + high))
   end function root

   elemental type(guarded) function negative(a) result(c)
      type(guarded), intent(in) :: a

      c%part(1) = -a%part(1)
      c%part(2) = -a%part(2)
      c%part(3) = -a%part(3)
   end function negative

   elemental type(guarded) function from_double(x) result(c)
      real(real64), intent(in) :: x

      c%part(1) = x
      c%part(2) = 0
      c%part(3) = 0
   end function from_double

   !> From the working precision.
   elemental type(guarded) function widened(x) result(c)
      real(real128), intent(in) :: x
      real(real128) :: rest

      c%part(1) = real(x, real64)
      rest = x - c%part(1)
      c%part(2) = real(rest, real64)
      c%part(3) = real(rest - c%part(2), real64)
   end function widened

   !> To a double.
   elemental real(real64) function leading(a)
      type(guarded), intent(in) :: a

      leading = (a%part(1) + a%part(2)) + a%part(3)
   end function leading

   !> To the working precision.
   elemental real(real128) function rounded(a)
      type(guarded), intent(in) :: a

      rounded = rounded_scaled(a, 0)
   end function rounded

   !> a times 2**scaling, in the working precision and its range.
   elemental real(real128) function rounded_scaled(a, scaling) result(y)
      type(guarded), intent(in) :: a
      integer, intent(in) :: scaling
      type(guarded) :: b
      integer(int64) :: bits, power, word(2)

      b = tidied(a%part(1), a%part(2), a%part(3))
      b = tidied(b%part(1), b%part(2), b%part(3))
      bits = transfer(abs(b%part(1)), bits)
      ! Just below a power of two, the first part has the wrong exponent.
      if (b%part(2) /= 0 .and. (b%part(2) < 0 .neqv. b%part(1) < 0)) bits = bits - 1
      power = shiftr(bits, 52) - double_bias
      if (abs(power) > safe_power .or. abs(power + scaling) >= quad_bias - 1) then
         y = (real(b%part(3), real128) + b%part(2)) + b%part(1)
         if (y /= 0) y = scale(y, scaling)
      else
         call assemble(b%part(1), b%part(2), b%part(3), power, scaling, word(top), word(bottom))
         y = transfer(word, y)
      end if
   end function rounded_scaled

   !> The same in every lane. Without the tidying and the branches it is vectorised, and the few
   !> numbers that needed them are done again.
   pure subroutine round_lanes(a, scaling, y)
      type(guarded_lanes), intent(in) :: a
      integer, intent(in) :: scaling
      real(real128), intent(out) :: y(lanes)
      integer(int64), parameter :: exponent_bits = 2*quad_bias + 1
      integer(int64) :: words(2, lanes), power, doubts(lanes)
      integer :: i

      do i = 1, lanes
         power = ibits(transfer(a%part(i, 1), power), 52, 11) - double_bias
         call assemble(a%part(i, 1), a%part(i, 2), a%part(i, 3), power, scaling, words(top, i), &
                       words(bottom, i))
         ! Negative if the exponent has come out wrong or is unsafe, or if the parts overlap.
         doubts(i) = ior(ior(iand(shiftr(words(top, i), top_bits), exponent_bits) &
                             - (power + (scaling + quad_bias)), &
                             ior(safe_power - power, safe_power + power)), &
                         power + (double_bias - 40) &
                         - ibits(transfer(abs(a%part(i, 2)) + abs(a%part(i, 3)), power), 52, 11))
      end do
      do i = 1, lanes
         y(i) = transfer(words(:, i), y(i))
      end do
      if (iany(doubts) >= 0 .and. scaling == 0) return
      do i = 1, lanes
         if (doubts(i) < 0 .or. scaling /= 0) y(i) = rounded_scaled(guarded(a%part(i, :)), scaling)
      end do
   end subroutine round_lanes

   !> The words of binary128, put together from digits of 49, 32 and 32 bits. That is ten times as
   !> quick as adding the parts in software.
   pure subroutine assemble(high, middle, low, power, scaling, top_word, bottom_word)
      real(real64), intent(in) :: high, middle, low
      integer(int64), intent(in) :: power
      integer, intent(in) :: scaling
      integer(int64), intent(out) :: top_word, bottom_word
      real(real64), parameter :: half_word = 2.0_real64**32
      integer(int64), parameter :: sign_bit = ibset(0_int64, 63)
      real(real64) :: unit, rest, carry
      integer(int64) :: signed, digit(4)

      signed = iand(transfer(high, signed), sign_bit)
      unit = transfer(ior(shiftl(ibits(double_bias + top_bits - power, 0, 11), 52), signed), unit)
      call take_whole(times(high, unit), digit(1), rest)
      call take_whole(times(rest, half_word), digit(4), carry)
      unit = times(unit, half_word)
      call take_whole(times(middle, unit), digit(2), rest)
      call take_whole(times(rest + times(low, unit), half_word), digit(3), rest)

      digit(2) = (digit(2) + digit(4)) + shifta(digit(3), 32)
      bottom_word = ior(shiftl(digit(2), 32), ibits(digit(3), 0, 32))
      ! The leading bit of the first digit adds 1 to the exponent.
      top_word = ior(shiftl(power + (scaling + quad_bias - 1), top_bits) + digit(1) &
                     + shifta(digit(2), 32), signed)
   end subroutine assemble

   !> The nearest whole number to x, for |x| < 2**51, and what is left.
   elemental subroutine take_whole(x, whole, rest)
      real(real64), intent(in) :: x
      integer(int64), intent(out) :: whole
      real(real64), intent(out) :: rest
      real(real64), parameter :: lift = 1.5_real64/epsilon(x)

      whole = transfer(x + lift, whole) - transfer(lift, whole)
      rest = x - ((x + lift) - lift)
   end subroutine take_whole

end module prolate_parts_qp
