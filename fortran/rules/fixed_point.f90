!> Fixed-point arithmetic some 40 bits beyond the working precision, on many numbers at once.
!>
!> A number is a sum of limbs: doubles, of which the i-th is a small whole multiple of
!> 2**(-25 i). Products and sums of limbs are exact, so the arithmetic needs nothing but plain
!> vector instructions, and a sum does not depend on its order.
module prolate_fixed_point_dp
   use, intrinsic :: iso_fortran_env, only: real64, real128
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private
   public :: fixed_from, fixed_constant, multiply_subtract, fixed_product, fractional_part
   public :: add_lanes, carry, difference

   !> The most for which a column of products of numbers up to 2 fits in the 53 bits of a double.
   integer, parameter, public :: limb_bits = 25
   integer, parameter, public :: limbs = merge(4, 6, digits(1.0_wp) < 64)
   !> Enough independent numbers to hide the latency of a chain of carries.
   integer, parameter, public :: fixed_lanes = 32

   type, public :: fixed
      real(real64) :: limb(fixed_lanes, limbs)
   end type fixed

   !> Adding and then subtracting rounder(i) rounds to a whole multiple of 2**(-25 i).
   real(real64), parameter :: rounder(0:*) = &
      1.5_real64*2.0_real64**(52 - limb_bits*[0, 1, 2, 3, 4, 5, 6])
   !> How many doubles hold a number of the working precision, and one of binary128.
   integer, parameter :: working_parts = merge(1, 3, digits(1.0_wp) < 64), quad_parts = 3

contains

   !> x in the first lanes, and zero in the rest.
   pure type(fixed) function fixed_from(x) result(a)
      real(wp), intent(in) :: x(:)
      real(wp) :: rest(fixed_lanes)
      real(real64) :: part(fixed_lanes)
      integer :: i

      a%limb = 0
      rest = 0
      rest(:size(x)) = x
      do i = 1, working_parts
         part = real(rest, real64)
         call add_doubles(part, a)
         if (i < working_parts) rest = rest - real(part, wp)
      end do
   end function fixed_from

   !> The exact sum of the terms, in every lane.
   pure type(fixed) function fixed_constant(terms) result(a)
      real(real128), intent(in) :: terms(:)
      real(real128) :: rest
      real(real64) :: part(fixed_lanes)
      integer :: term, i

      a%limb = 0
      do term = 1, size(terms)
         rest = terms(term)
         do i = 1, quad_parts
            part = real(rest, real64)
            call add_doubles(part, a)
            rest = rest - real(part(1), real128)
         end do
      end do
   end function fixed_constant

   pure subroutine add_doubles(x, a)
      real(real64), intent(in) :: x(fixed_lanes)
      type(fixed), intent(inout) :: a
      real(real64) :: rest(fixed_lanes), piece(fixed_lanes)
      integer :: i

      rest = x
      do i = 1, limbs
         piece = (rest + rounder(i)) - rounder(i)
         rest = rest - piece
         a%limb(:, i) = a%limb(:, i) + piece
      end do
   end subroutine add_doubles

   !> c becomes a b - c, to a few units of the last limb. Neither a nor b may exceed 2.
   pure subroutine multiply_subtract(a, b, c)
      type(fixed), intent(in) :: a, b
      type(fixed), intent(inout) :: c
      real(real64) :: from_below(fixed_lanes)
      real(real64) :: column, carried
      integer :: lane, i, k

      ! Long multiplication, from the column just below the last limb upwards.
      from_below = 0
      !GCC$ unroll 6
      do k = limbs, 1, -1
         do lane = 1, fixed_lanes
            column = from_below(lane)
            !GCC$ unroll 6
            do i = 1, k
               column = column + a%limb(lane, i)*b%limb(lane, k + 1 - i)
            end do
            carried = (column + rounder(k)) - rounder(k)
            if (k < limbs) c%limb(lane, min(k + 1, limbs)) = column - carried
            from_below(lane) = carried - c%limb(lane, k)
         end do
      end do
      c%limb(:, 1) = from_below
   end subroutine multiply_subtract

   pure type(fixed) function fixed_product(a, b)
      type(fixed), intent(in) :: a, b

      fixed_product%limb = 0
      call multiply_subtract(a, b, fixed_product)
   end function fixed_product

   !> a times 2**(25 shift), less the nearest whole number.
   pure type(fixed) function fractional_part(a, shift) result(b)
      type(fixed), intent(in) :: a
      integer, intent(in) :: shift

      b%limb = 0
      b%limb(:, :limbs - shift) = a%limb(:, shift + 1:)*scale(1.0_real64, limb_bits*shift)
      b%limb(:, 1) = b%limb(:, 1) - ((b%limb(:, 1) + rounder(0)) - rounder(0))
   end function fractional_part

   !> Add every lane to a total, exactly. Call `carry` at least once in 2**28 numbers.
   pure subroutine add_lanes(a, total)
      type(fixed), intent(in) :: a
      real(real64), intent(inout) :: total(limbs)
      integer, parameter :: quarter = fixed_lanes/4
      real(real64) :: folded(quarter, limbs)
      integer :: i, lane

      ! Folding first shortens the chain of additions, which the compiler may not reorder.
      do i = 1, limbs
         !GCC$ unroll 1
         do lane = 1, quarter
            folded(lane, i) = (a%limb(lane, i) + a%limb(lane + quarter, i)) &
                              + (a%limb(lane + 2*quarter, i) + a%limb(lane + 3*quarter, i))
         end do
      end do
      do lane = 1, quarter
         total = total + folded(lane, :)
      end do
   end subroutine add_lanes

   !> Make the lower limbs of a total small again, without changing its value.
   pure subroutine carry(total)
      real(real64), intent(inout) :: total(limbs)
      real(real64) :: carried
      integer :: i

      do i = limbs, 2, -1
         carried = (total(i) + rounder(i - 1)) - rounder(i - 1)
         total(i) = total(i) - carried
         total(i - 1) = total(i - 1) + carried
      end do
   end subroutine carry

   !> A total less a number near it, without rounding the total first.
   pure real(real128) function difference(total, less)
      real(real64), intent(in) :: total(limbs)
      real(real128), intent(in) :: less
      integer :: i

      difference = -less
      do i = 1, limbs
         difference = difference + real(total(i), real128)
      end do
   end function difference

end module prolate_fixed_point_dp
