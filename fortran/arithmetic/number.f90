!> The number with guard digits: an unrounded sum of two doubles for double precision, and of three
!> for quad. guarded.f90 has its operators. It has the range of a double, less 53 bits for each
!> further part at the low end, so whatever can leave that range keeps a power of two beside it.
module prolate_number_dp
   use, intrinsic :: iso_fortran_env, only: real64, real128
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   implicit none
   private

   !> Whether the working precision is wider than the vector units.
   logical, parameter, public :: is_quad = digits(1.0_wp) > digits(1.0_real64)
   integer, parameter, public :: parts = merge(3, 2, is_quad)

   !> Each part is about a rounding error of the one before.
   type, public :: guarded
      real(real64) :: part(parts)
   end type guarded

   !> A number in each lane, part by part, as vector units load them: for the sums in hot loops.
   type, public :: guarded_lanes
      real(real64) :: part(lanes, parts)
   end type guarded_lanes

   !> The relative error to aim at, so that the errors of a hundred steps add up to a small share
   !> of the last rounding.
   real(real64), parameter, public :: guard_tolerance = 2.0_real64**(-digits(1.0_wp) - 7)
   !> The least relative error that a long sum can have.
   real(real64), parameter, public :: least_tolerance = 2.0_real64**(-12 - 46*parts)
   !> A term may be a plain double if it is below this many times the tolerance.
   real(real64), parameter, public :: plain_headroom = 1/epsilon(1.0_real64)

   real(real64), parameter, public :: pi_parts(4) = [ &
      3.141592653589793_real64, 1.2246467991473532e-16_real64, &
      -2.9947698097183397e-33_real64, 1.1124542208633653e-49_real64]
   type(guarded), parameter, public :: pi = guarded(pi_parts(:parts))
   type(guarded), parameter, public :: half_pi = guarded(pi_parts(:parts)/2)

   !> No series here has more terms.
   integer, parameter, public :: max_taylor_degree = digits(1.0_wp) + 11

   integer :: k_   ! for the constant tables only
   real(real128), parameter :: whole(2*max_taylor_degree + 1) = &
                               [(k_, k_=1, 2*max_taylor_degree + 1)]
   real(real64), parameter :: first(*) = real(1/whole, real64)
   real(real128), parameter :: rest(*) = (1 - whole*first)/whole
   real(real64), parameter :: columns(size(whole), 3) = reshape( &
      [first, real(rest, real64), real(rest - real(rest, real64), real64)], [size(whole), 3])
   type(guarded), parameter, public :: reciprocals(*) = &
      [(guarded(columns(k_, :parts)), k_=1, size(whole))]

   !> The coefficients of sin(x)/x in powers of x**2, as far as they count up to pi/2.
   real(real128), parameter :: taylor(*) = [((-1)**k_/gamma(whole(2*k_ + 2)), k_=0, 8*parts - 5)]
   real(real64), parameter :: high(*) = real(taylor, real64)
   real(real64), parameter :: middle(*) = real(taylor - high, real64)
   real(real64), parameter :: taylor_columns(size(taylor), 3) = reshape( &
      [high, middle, real((taylor - high) - middle, real64)], [size(taylor), 3])
   type(guarded), parameter, public :: sine_series(*) = &
      [(guarded(taylor_columns(k_, :parts)), k_=1, size(taylor))]

end module prolate_number_dp
