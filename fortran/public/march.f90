!> The paper's Algorithms 1 to 5, generic over both kinds.
module prolate_public_march
   use prolate_abs_eigenvalue_dp, only: abs_eigenvalue_dp => abs_eigenvalue
   use prolate_abs_eigenvalue_qp, only: abs_eigenvalue_qp => abs_eigenvalue
   use prolate_estimate_chi_dp, only: estimate_chi_dp => estimate_chi
   use prolate_estimate_chi_qp, only: estimate_chi_qp => estimate_chi
   use prolate_legendre_expansion_dp, only: legendre_expansion_dp => legendre_expansion
   use prolate_legendre_expansion_qp, only: legendre_expansion_qp => legendre_expansion
   use prolate_roots_dp, only: roots_dp => roots
   use prolate_roots_qp, only: roots_qp => roots
   use prolate_weights_dp, only: weights_dp => weights
   use prolate_weights_qp, only: weights_qp => weights
   implicit none
   private
   public :: estimate_chi, legendre_expansion, roots, weights, abs_eigenvalue

   interface estimate_chi
      module procedure estimate_chi_dp, estimate_chi_qp
   end interface estimate_chi

   interface legendre_expansion
      module procedure legendre_expansion_dp, legendre_expansion_qp
   end interface legendre_expansion

   interface roots
      module procedure roots_dp, roots_qp
   end interface roots

   interface weights
      module procedure weights_dp, weights_qp
   end interface weights

   interface abs_eigenvalue
      module procedure abs_eigenvalue_dp, abs_eigenvalue_qp
   end interface abs_eigenvalue

end module prolate_public_march
