!> |lambda| from the size of psi far outside (18), in O(log(1/|lambda|)).
module prolate_far_field_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_equation_dp, only: prolate_equation
   use prolate_estimates_dp, only: estimate_log_eigenvalue
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_number_dp, only: pi
   use prolate_phase_condition_dp, only: is_legendre
   use prolate_polar_form_dp, only: polar_form
   use prolate_walk_dp, only: taylor_walk, finish_walk, outwards, walk_from_end
   implicit none
   private
   public :: find_eigenvalue, is_on_plateau, working_value

   !> 1 - mu is about exp(2 pi eta), so below this eta, with one to spare, mu rounds to 1.
   real(real64), parameter :: top_of_plunge = real(log(epsilon(1.0_wp)), real64)/(2*pi%part(1)) - 1
   !> The estimate of log |lambda| is good to far better than a twentieth.
   real(real64), parameter :: least_log = 1.05_real64*real(log(tiny(1.0_wp)), real64)

   !> |lambda| is value times 2**scaling, since it can lie below the range of a double.
   type, public :: integral_eigenvalue
      type(guarded) :: value
      integer :: scaling = 0
   end type integral_eigenvalue

contains

   !> Whether mu rounds to 1. Far from the plunge, delta/(4c) only understates how near it is.
   pure logical function is_on_plateau(equation)
      type(prolate_equation), intent(in) :: equation

      is_on_plateau = leading(equation%delta) < 4*equation%rough_c*top_of_plunge
   end function is_on_plateau

   !> |lambda_n|, given its equation; it may be 0 if it is below the working precision's range.
   pure type(integral_eigenvalue) function find_eigenvalue(c, n, equation) result(lambda)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      type(prolate_equation), intent(in) :: equation
      type(taylor_walk) :: walk
      type(guarded) :: square_amplitude

      if (is_legendre(c)) then
         lambda = leading_term(c, n)
      else if (is_on_plateau(equation)) then
         lambda%value = sqrt(2*pi/equation%c)
      else if (estimate_log_eigenvalue(c, leading(equation%delta)) < least_log) then
         lambda%value = 0
      else
         walk = walk_from_end(equation, outwards)
         call finish_walk(walk)
         call polar_form(walk, square_amplitude)
         lambda = integral_eigenvalue(2/sqrt(equation%c*square_amplitude), -walk%scaling)
      end if
   end function find_eigenvalue

   !> As c goes to 0; the next term is c**2 times smaller.
   pure type(integral_eigenvalue) function leading_term(c, n) result(lambda)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      integer :: k, shift

      lambda%value = 2
      do k = 1, int(min(n, int(maxexponent(c), int64)))
         lambda%value = k*lambda%value*widened(fraction(c))/(4*k*k - 1)
         shift = exponent(leading(lambda%value))
         lambda = integral_eigenvalue(scale(lambda%value, -shift), &
                                      lambda%scaling + shift + exponent(c))
         if (lambda%scaling < minexponent(c) .or. c == 0) exit
      end do
   end function leading_term

   !> Rounded, and 0 below the least normal number.
   elemental real(wp) function working_value(lambda) result(value)
      type(integral_eigenvalue), intent(in) :: lambda

      value = rounded_scaled(lambda%value, lambda%scaling)
      if (value < tiny(value)) value = 0
   end function working_value

end module prolate_far_field_dp
