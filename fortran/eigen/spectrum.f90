!> chi_n, |lambda_n| and mu_n for any c and n.
module prolate_spectrum_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_equation_dp, only: prolate_equation
   use prolate_far_field_dp, only: integral_eigenvalue, find_eigenvalue, is_on_plateau, &
                                   working_value
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: index_status
   use prolate_number_dp, only: pi
   use prolate_phase_condition_dp, only: estimate_equation, is_legendre, solve_equation
   use prolate_status, only: success
   implicit none
   private
   public :: chi_of, abs_eigenvalue_of, concentration_of, working_chi

contains

   pure subroutine chi_of(c, n, value, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: value
      integer, intent(out) :: status
      type(prolate_equation) :: equation

      value = 0
      status = index_status(c, n)
      if (status == success) call solve_equation(abs(c), n, equation, status)
      if (status == success) value = working_chi(abs(c), n, equation)
   end subroutine chi_of

   !> chi_n, rounded. chi_0 can lie below the range of a double.
   pure real(wp) function working_chi(c, n, equation) result(chi)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      type(prolate_equation), intent(in) :: equation

      chi = rounded(equation%chi)
      if (n == 0 .and. is_legendre(c)) then
         chi = rounded_scaled(square(widened(fraction(c)))/3, 2*exponent(c))
      end if
   end function working_chi

   pure subroutine abs_eigenvalue_of(c, n, value, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: value
      integer, intent(out) :: status
      type(integral_eigenvalue) :: lambda

      value = 0
      call solve_for_lambda(c, n, lambda, status)
      if (status == success) value = working_value(lambda)
   end subroutine abs_eigenvalue_of

   !> mu_n = c |lambda_n|**2/(2 pi): the share of the energy of psi_n that lies in [-1, 1].
   pure subroutine concentration_of(c, n, value, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: value
      integer, intent(out) :: status
      type(integral_eigenvalue) :: lambda

      value = 0
      call solve_for_lambda(c, n, lambda, status)
      if (status /= success) return
      value = min(1.0_wp, working_value(integral_eigenvalue( &
                                        widened(fraction(abs(c)))*square(lambda%value)/(2*pi), &
                                        exponent(c) + 2*lambda%scaling)))
   end subroutine concentration_of

   !> On the plateau, lambda does not depend on chi, and the estimate is enough to tell.
   pure subroutine solve_for_lambda(c, n, lambda, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      type(integral_eigenvalue), intent(out) :: lambda
      integer, intent(out) :: status
      type(prolate_equation) :: equation
      type(guarded) :: spare
      real(real64) :: slope

      status = index_status(c, n)
      if (status /= success) return
      call estimate_equation(abs(c), n, equation, spare, slope)
      if (.not. is_on_plateau(equation)) call solve_equation(abs(c), n, equation, status)
      if (status == success) lambda = find_eigenvalue(abs(c), n, equation)
   end subroutine solve_for_lambda

end module prolate_spectrum_dp
