!> Logarithm, exponential and arctangent to a few rounding errors, from the four operations and the
!> square root. They steer iterations, whose last bits must not depend on the system's library.
module prolate_elementary
   use, intrinsic :: iso_fortran_env, only: int64, real64
   implicit none
   private
   public :: portable_log, portable_exp, portable_atan, power_of_two, two_thirds_power

   real(real64), parameter :: log_2 = log(2.0_real64)
   integer(int64), parameter :: bits_of_one = transfer(1.0_real64, 0_int64)
   integer, parameter :: fraction_bits = digits(1.0_real64) - 1
   integer :: k_   ! for the constant tables only

contains

   !> For a normal x > 0.
   elemental real(real64) function portable_log(x) result(y)
      real(real64), intent(in) :: x
      integer(int64), parameter :: bits_of_least = transfer(sqrt(0.5_real64), 0_int64)
      integer(int64) :: power
      real(real64) :: z

      power = shifta(transfer(x, power) - bits_of_least, fraction_bits)
      z = transfer(transfer(x, power) - shiftl(power, fraction_bits), z)
      z = (z - 1)/(z + 1)
      y = real(power, real64)*log_2 + 2*z*odd_series(z*z)
   end function portable_log

   !> For |x| < 700, to |x| rounding errors.
   elemental real(real64) function portable_exp(x) result(y)
      real(real64), intent(in) :: x
      real(real64), parameter :: series(0:13) = 1/gamma([(k_ + 1.0_real64, k_=0, 13)])
      real(real64) :: z
      integer :: power, k

      power = floor(x/log_2 + 0.5_real64)
      z = x - power*log_2
      y = 0
      do k = ubound(series, 1), 0, -1
         y = y*z + series(k)
      end do
      y = y*power_of_two(power)
   end function portable_exp

   !> The angle of the point (x, y), for x >= 0.
   elemental real(real64) function portable_atan(y, x) result(angle)
      real(real64), intent(in) :: y, x
      real(real64), parameter :: step = atan(1.0_real64)/3
      real(real64), parameter :: sines(0:6) = sin([(k_*step, k_=0, 6)])
      real(real64), parameter :: borders(6) = tan([((k_ - 0.5_real64)*step, k_=1, 6)])
      real(real64) :: z
      integer :: k

      k = count(abs(y) > borders*x)
      z = (abs(y)*sines(6 - k) - x*sines(k))/(x*sines(6 - k) + abs(y)*sines(k))
      angle = sign(k*step + z*odd_series(-z*z), y)
   end function portable_atan

   !> The sum of z**k/(2k + 1), for |z| < 0.03.
   elemental real(real64) function odd_series(z) result(y)
      real(real64), intent(in) :: z
      real(real64), parameter :: a(0:9) = 1/[(2*k_ + 1.0_real64, k_=0, 9)]
      real(real64) :: z2

      z2 = z*z
      y = (a(0) + a(1)*z) + z2*((a(2) + a(3)*z) + z2*((a(4) + a(5)*z) &
                                                      + z2*((a(6) + a(7)*z) + z2*(a(8) + a(9)*z))))
   end function odd_series

   !> Within the range of a double.
   elemental real(real64) function power_of_two(power)
      integer, intent(in) :: power

      power_of_two = transfer(bits_of_one + shiftl(int(power, int64), fraction_bits), power_of_two)
   end function power_of_two

   !> x**(2/3) to a tenth, for x >= 0: a number's bits are nearly its logarithm.
   elemental real(real64) function two_thirds_power(x) result(y)
      real(real64), intent(in) :: x

      y = transfer(bits_of_one + (transfer(x, bits_of_one) - bits_of_one)/3*2, y)
   end function two_thirds_power

end module prolate_elementary
