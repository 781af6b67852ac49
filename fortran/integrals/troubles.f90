!> Why an integral is in doubt. Each but rounding and the bandlimit comes with a place.
module prolate_troubles
   implicit none
   private

   integer, parameter, public :: trouble_none = 0
   !> The integral diverges, f is NaN or infinite over a stretch, or f is so large that its sums
   !> overflow.
   integer, parameter, public :: trouble_diverges = 1, trouble_not_finite = 2, trouble_overflow = 3
   !> At an infinite or a singular end, the integral converges too slowly, or f loses its digits.
   integer, parameter, public :: trouble_slow_end = 4, trouble_blurred_end = 5
   !> The values of f are noisy; or the evaluations ran out on waves, or on kinks and jumps.
   integer, parameter, public :: trouble_noise = 6, trouble_too_fast = 7, trouble_rough = 8
   !> Rounding keeps the error above the tolerance; or the bandlimit needs too many evaluations.
   integer, parameter, public :: trouble_rounding = 9, trouble_bandlimit = 10
   !> The waves on the way to an end change at a place that the evaluations cannot reach.
   integer, parameter, public :: trouble_far_feature = 11
end module prolate_troubles
