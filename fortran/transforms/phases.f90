!> Sines, logarithms and angles in the working kind, with the same bits on every system.
!>
!> A phase t x is formed exactly and counted in turns, so its size costs no digits.
module prolate_phases_dp
   use, intrinsic :: iso_fortran_env, only: real128
   use prolate_kinds, only: wp => kind_dp
   use prolate_number_dp, only: is_quad, pi_parts
   implicit none
   private
   public :: turns_at, sine_and_cosine, log_ratio, angle_of, modulus

   real(real128), parameter :: wide_pi = acos(-1.0_real128)
   real(wp), parameter, public :: pi = real(wide_pi, wp)
   real(wp), parameter :: rest_of_pi = (((real(pi_parts(1), wp) - pi) + pi_parts(2)) &
                                        + pi_parts(3)) + pi_parts(4)
   !> From here on every number is whole.
   real(wp), parameter :: whole = 1/epsilon(1.0_wp)
   integer :: k_   ! for the constant tables only

contains

   !> t x/(2 pi), less a whole number.
   pure subroutine turns_at(t, x, turns)
      real(wp), intent(in) :: t
      real(wp), intent(in), contiguous :: x(:)
      real(wp), intent(out), contiguous :: turns(:)
      real(wp) :: rate, rest

      rate = t/(2*pi)
      rest = (((t - rate*(2*pi)) - lost_in_product(rate, 2*pi)) - rate*(2*rest_of_pi))/(2*pi)
      turns = less_whole(less_whole(rate*x)) &
              + less_whole(less_whole(lost_in_product(rate, x) + rest*x))
   end subroutine turns_at

   !> Past `whole` the sum may round to a neighbour, which a second call removes.
   elemental real(wp) function less_whole(x)
      real(wp), intent(in), value :: x

      less_whole = x - ((x + sign(whole, x)) - sign(whole, x))
   end function less_whole

   !> The rounding error of a b, by Dekker's halves.
   elemental real(wp) function lost_in_product(a, b) result(error)
      real(wp), intent(in), value :: a, b
      real(wp) :: a1, b1

      a1 = upper_half(a)
      b1 = upper_half(b)
      error = (((a1*b1 - a*b) + a1*(b - b1)) + (a - a1)*b1) + (a - a1)*(b - b1)
   end function lost_in_product

   !> Scaled down first, so that no finite x overflows.
   elemental real(wp) function upper_half(x)
      real(wp), intent(in), value :: x
      real(wp), parameter :: shift = 2.0_wp**((digits(1.0_wp) + 1)/2)
      real(wp) :: small

      small = x/(2*shift)
      upper_half = ((shift + 1)*small - ((shift + 1)*small - small))*(2*shift)
   end function upper_half

   !> Of 2 pi turns, for no more than some thousands of turns.
   pure subroutine sine_and_cosine(n, turns, sine, cosine)
      integer, intent(in) :: n
      real(wp), intent(in) :: turns(n)
      real(wp), intent(out) :: sine(n), cosine(n)
      !> The terms that count up to a quarter turn.
      integer, parameter :: last = merge(18, 10, is_quad)
      real(wp), parameter :: odd(0:last) = &
         real([((-1)**k_*wide_pi**(2*k_ + 1)/gamma(2*k_ + 2.0_real128), k_=0, last)], wp)
      real(wp), parameter :: even(0:last) = &
         real([((-1)**k_*wide_pi**(2*k_)/gamma(2*k_ + 1.0_real128), k_=0, last)], wp)
      real(wp), parameter :: rounder = 1.5_wp*whole
      real(wp) :: halves, flip, r, s, c
      integer :: i, k

      do i = 1, n
         halves = (2*turns(i) + rounder) - rounder
         flip = 1 - 2*abs(halves - ((halves + 2*rounder) - 2*rounder))
         r = 2*turns(i) - halves
         s = odd(last)
         c = even(last)
         do k = last - 1, 0, -1
            s = s*(r*r) + odd(k)
            c = c*(r*r) + even(k)
         end do
         sine(i) = s*(flip*r)
         cosine(i) = c*flip
      end do
   end subroutine sine_and_cosine

   !> log(a/b) for positive numbers, whose ratio need not be in range.
   elemental real(wp) function log_ratio(a, b)
      real(wp), intent(in) :: a, b
      real(wp), parameter :: root_2 = sqrt(2.0_wp), log_2 = log(2.0_wp)
      real(wp) :: above, below, z
      integer :: shift

      above = fraction(a)
      below = fraction(b)
      shift = merge(1, 0, above > root_2*below) - merge(1, 0, below > root_2*above)
      below = below*2.0_wp**shift
      z = (above - below)/(above + below)
      log_ratio = (exponent(a) - exponent(b) + shift)*log_2 + 2*z*odd_series(z*z)
   end function log_ratio

   !> The angle from 0 to pi that has this sine and cosine.
   elemental real(wp) function angle_of(sine, cosine) result(angle)
      real(wp), intent(in) :: sine, cosine
      real(wp) :: z
      integer :: halving

      z = sine/(1 + abs(cosine))
      do halving = 2, 4
         z = z/(1 + sqrt(1 + z*z))
      end do
      angle = 16*z*odd_series(-z*z)
      if (cosine < 0) angle = pi - angle
   end function angle_of

   !> The sum of z**k/(2k + 1), for |z| < 1/32.
   elemental real(wp) function odd_series(z) result(y)
      real(wp), intent(in) :: z
      real(wp), parameter :: a(0:*) = 1/[(2*k_ + 1.0_wp, k_=0, merge(22, 10, is_quad))]
      integer :: k

      y = 0
      do k = ubound(a, 1), 0, -1
         y = y*z + a(k)
      end do
   end function odd_series

   !> Not abs, which calls the system's hypot.
   elemental real(wp) function modulus(z)
      complex(wp), intent(in) :: z
      real(wp) :: least

      modulus = max(abs(z%re), abs(z%im))
      least = min(abs(z%re), abs(z%im))
      if (least > 0) modulus = modulus*sqrt(1 + (least/modulus)**2)
   end function modulus

end module prolate_phases_dp
