!> The two coefficients of the equation (1) at a point t, with guard digits, for the kernels.
module prolate_coefficients_dp
   use prolate_equation_dp, only: prolate_equation
   use prolate_guarded_dp
   implicit none
   private
   public :: p_at, r_at

contains

   elemental type(guarded) function p_at(t) result(p)
      type(guarded), intent(in) :: t

      p = t*(2 - t)
   end function p_at

   elemental type(guarded) function r_at(equation, t) result(r)
      type(prolate_equation), intent(in) :: equation
      type(guarded), intent(in) :: t

      r = equation%level + equation%c_squared*((t - equation%anchor)*((2 - equation%anchor) - t))
   end function r_at

end module prolate_coefficients_dp
