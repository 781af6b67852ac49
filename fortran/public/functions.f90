!> Eigenvalues and the functions psi_n, generic over both kinds.
module prolate_public_functions
   use prolate_leakage_dp, only: leakage_of_dp => leakage_of
   use prolate_leakage_qp, only: leakage_of_qp => leakage_of
   use prolate_min_bandlimit_dp, only: min_bandlimit_dp => min_bandlimit
   use prolate_min_bandlimit_qp, only: min_bandlimit_qp => min_bandlimit
   use prolate_options, only: measure_edge, measure_leakage, norm_dlmf, norm_flammer, norm_unit, &
      pswf_derivative, pswf_fourier, pswf_integral, pswf_radial, pswf_radial_derivative, &
      pswf_tail, pswf_value
   use prolate_pswf_dp, only: pswf_dp, make_pswf_dp => make_pswf, &
      evaluate_pswf_dp => evaluate_pswf
   use prolate_pswf_qp, only: pswf_qp, make_pswf_qp => make_pswf, &
      evaluate_pswf_qp => evaluate_pswf
   use prolate_pswf_roots_dp, only: pswf_roots_dp => pswf_roots
   use prolate_pswf_roots_qp, only: pswf_roots_qp => pswf_roots
   use prolate_spectrum_dp, only: chi_of_dp => chi_of, abs_eigenvalue_of_dp => abs_eigenvalue_of, &
      concentration_of_dp => concentration_of
   use prolate_spectrum_qp, only: chi_of_qp => chi_of, abs_eigenvalue_of_qp => abs_eigenvalue_of, &
      concentration_of_qp => concentration_of
   implicit none
   private
   public :: norm_dlmf, norm_flammer, norm_unit, pswf_derivative, pswf_fourier, pswf_integral, &
      pswf_radial, pswf_radial_derivative, pswf_tail, pswf_value
   public :: pswf_dp, pswf_qp
   public :: measure_edge, measure_leakage, leakage_of, min_bandlimit
   public :: chi_of, abs_eigenvalue_of, concentration_of, make_pswf, evaluate_pswf, pswf_roots

   interface chi_of
      module procedure chi_of_dp, chi_of_qp
   end interface chi_of

   interface abs_eigenvalue_of
      module procedure abs_eigenvalue_of_dp, abs_eigenvalue_of_qp
   end interface abs_eigenvalue_of

   interface concentration_of
      module procedure concentration_of_dp, concentration_of_qp
   end interface concentration_of

   interface leakage_of
      module procedure leakage_of_dp, leakage_of_qp
   end interface leakage_of

   interface min_bandlimit
      module procedure min_bandlimit_dp, min_bandlimit_qp
   end interface min_bandlimit

   interface make_pswf
      module procedure make_pswf_dp, make_pswf_qp
   end interface make_pswf

   interface evaluate_pswf
      module procedure evaluate_pswf_dp, evaluate_pswf_qp
   end interface evaluate_pswf

   interface pswf_roots
      module procedure pswf_roots_dp, pswf_roots_qp
   end interface pswf_roots

end module prolate_public_functions
