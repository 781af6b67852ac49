!> Real kinds. A module whose name ends in _dp is compiled a second time with that suffix
!> renamed to _qp, so `wp => kind_dp` is all that it says about its precision.
module prolate_kinds
   use, intrinsic :: iso_fortran_env, only: real64, real128
   implicit none
   private

   integer, parameter, public :: kind_dp = real64
   integer, parameter, public :: kind_qp = real128
end module prolate_kinds
