!> The kernels K(x) of a transform, for each t.
module prolate_kernel_codes
   implicit none
   private

   !> exp(i t x), cos(t x) and sin(t x); Bessel's J(t x) and the spherical j(t x) of some order; and
   !> 1/(x - t), as a principal value where t is inside the interval.
   integer, parameter, public :: kernel_exp = 1, kernel_cos = 2, kernel_sin = 3, &
                                 kernel_bessel = 4, kernel_spherical = 5, kernel_cauchy = 6
   !> 1 from a to t, and 0 elsewhere: the cumulative integral. The end b is not used.
   integer, parameter, public :: kernel_step = 7
end module prolate_kernel_codes
