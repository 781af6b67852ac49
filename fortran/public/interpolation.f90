!> Interpolation and differentiation, generic over both kinds.
module prolate_public_interpolation
   use prolate_interpolation_dp, only: interpolate_dp => interpolate, &
      differentiation_matrix_dp => differentiation_matrix
   use prolate_interpolation_qp, only: interpolate_qp => interpolate, &
      differentiation_matrix_qp => differentiation_matrix
   implicit none
   private
   public :: interpolate, differentiation_matrix

   interface interpolate
      module procedure interpolate_dp, interpolate_qp
   end interface interpolate

   interface differentiation_matrix
      module procedure differentiation_matrix_dp, differentiation_matrix_qp
   end interface differentiation_matrix

end module prolate_public_interpolation
