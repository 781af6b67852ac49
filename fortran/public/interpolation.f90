!> Interpolation and differentiation, generic over both kinds.
module prolate_public_interpolation
   use prolate_interpolation_dp, only: interpolate_dp => interpolate, &
      interpolation_matrix_dp => interpolation_matrix, differentiate_dp => differentiate, &
      differentiation_matrix_dp => differentiation_matrix
   use prolate_interpolation_qp, only: interpolate_qp => interpolate, &
      interpolation_matrix_qp => interpolation_matrix, differentiate_qp => differentiate, &
      differentiation_matrix_qp => differentiation_matrix
   implicit none
   private
   public :: interpolate, interpolation_matrix, differentiate, differentiation_matrix

   interface interpolate
      module procedure interpolate_dp, interpolate_qp
   end interface interpolate

   interface interpolation_matrix
      module procedure interpolation_matrix_dp, interpolation_matrix_qp
   end interface interpolation_matrix

   interface differentiate
      module procedure differentiate_dp, differentiate_qp
   end interface differentiate

   interface differentiation_matrix
      module procedure differentiation_matrix_dp, differentiation_matrix_qp
   end interface differentiation_matrix

end module prolate_public_interpolation
