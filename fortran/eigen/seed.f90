!> delta as double precision finds it. Quad starts from here, which spares it the early steps
!> in software arithmetic. This file has no twin: both kinds call the one in double.
module prolate_seed
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_kinds, only: seed_kind => extended_dp
   use prolate_estimates_dp, only: estimate_delta
   use prolate_phase_condition_dp, only: refine_delta
   implicit none
   private
   public :: seed_delta, seed_kind

contains

   pure subroutine seed_delta(c, n, surplus, delta, slope, status)
      real(seed_kind), intent(in) :: c, surplus
      integer(int64), intent(in) :: n
      real(seed_kind), intent(out) :: delta, slope
      integer, intent(out) :: status
      real(real64) :: first_delta, first_slope

      call estimate_delta(real(c, real64), real(surplus, real64), first_delta, first_slope)
      delta = first_delta
      slope = first_slope
      call refine_delta(c, n, surplus, delta, slope, status)
   end subroutine seed_delta

end module prolate_seed
