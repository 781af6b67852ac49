!> What the paper's Taylor series method works on.
module prolate_point_dp
   use prolate_number_dp, only: guarded
   implicit none
   private

   !> (1 - x**2) y'' - 2x y' + (chi - c**2 x**2) y = f0 + f1 x, which is the equation of psi when
   !> f0 = f1 = 0, and otherwise that of Psi.
   type, public :: forced_equation
      type(guarded) :: c_squared, chi, f0, f1
   end type forced_equation

   !> A solution's value and slope at x.
   type, public :: solution_point
      type(guarded) :: x, value, slope
   end type solution_point
end module prolate_point_dp
