!> A wave, amplitude*sin(pi turns), with its smooth amplitude and phase as polynomials on panels.
module prolate_wave_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_number_dp, only: guarded, guard_tolerance
   use prolate_series_dp, only: polynomial
   implicit none
   private

   !> The error to aim at, in radians and as a share of the amplitude.
   real(real64), parameter, public :: wave_tolerance = 8*guard_tolerance

   !> Polynomials in s = (v - middle)*inverse_half, where v is the wave's variable.
   type, public :: wave_panel
      real(real64) :: left
      type(guarded) :: middle, inverse_half
      type(polynomial) :: turns, amplitude, turns_slope, amplitude_slope
   end type wave_panel
end module prolate_wave_dp
