!> A few Taylor steps in a row, one in each lane.
module prolate_stretch_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: guarded
   use prolate_series_dp, only: series_block
   implicit none
   private

   !> The lanes past `count` repeat the last step.
   type, public :: stretch
      integer :: count
      real(real64) :: start(lanes), step(lanes)
      integer :: scaling
      !> psi and d psi/dt at the first start, and after each step, over 2**scaling.
      type(guarded) :: value(0:lanes), slope(0:lanes)
      !> psi(start + s*step), if it was asked for.
      type(series_block) :: series
   end type stretch
end module prolate_stretch_dp
