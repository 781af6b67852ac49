!> The integrand of tests/c/transforms.c.
module two_powers
   use, intrinsic :: iso_fortran_env, only: real64
   implicit none
   private
   public :: powers

contains

   subroutine powers(x, values, data)
      real(real64), intent(in) :: x(:)
      real(real64), intent(out) :: values(:, :)
      class(*), intent(inout), optional :: data

      if (present(data)) error stop "no data were given"
      values(:, 1) = merge(1, 0, x < 3)/(1 + x)
      values(:, 2) = 1/sqrt(x)/(1 + x)
   end subroutine powers

end module two_powers

!> Prints its transforms to the last bit, for tests/platforms/test_c.py.
program transform_bits
   use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate, only: kernel_bessel, kernel_cauchy, kernel_cos, success, transform
   use two_powers, only: powers
   implicit none
   real(real64) :: value(2, 2), error(2, 2)
   integer :: kernel, status, i, j

   do kernel = kernel_cos, kernel_cauchy
      call transform(powers, 0.0_real64, ieee_value(1.0_real64, ieee_positive_inf), kernel, &
                     [0.5_real64, 70.0_real64], value, error, status, &
                     order=merge(1.5_real64, 0.0_real64, kernel == kernel_bessel))
      if (status /= success) error stop "the transform failed"
      print "(2es26.17)", ((value(i, j), error(i, j), i=1, 2), j=1, 2)
   end do
end program transform_bits
