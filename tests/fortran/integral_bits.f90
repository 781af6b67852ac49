!> The integrand of tests/c/integrals.c.
module waves_on_powers
   use, intrinsic :: iso_fortran_env, only: real64
   implicit none
   private
   public :: waves

contains

   subroutine waves(x, values, data)
      real(real64), intent(in) :: x(:)
      real(real64), intent(out) :: values(:, :)
      class(*), intent(inout), optional :: data

      if (present(data)) error stop "no data were given"
      associate (phase => x/8 - aint(x/8))
         values(:, 1) = phase*(1 - phase)/(1 + x)**2*merge(1, 0, x < 100)
      end associate
      values(:, 2) = 1/sqrt(x)/(1 + x)
   end subroutine waves

end module waves_on_powers

!> Prints its integral to the last bit, for tests/platforms/test_c.py.
program integral_bits
   use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate, only: integrate, success
   use waves_on_powers, only: waves
   implicit none
   real(real64) :: value(2), error
   integer :: status

   call integrate(waves, 0.0_real64, ieee_value(error, ieee_positive_inf), value, error, status, &
                  points=[3.0_real64])
   if (status /= success) error stop "the integral failed"
   print "(3es26.17)", value, error
end program integral_bits
