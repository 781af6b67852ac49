!> Bases of the psi_n and Slepian's sequences, generic over both kinds.
module prolate_public_families
   use prolate_basis_dp, only: basis_dp, count_concentrated_dp => count_concentrated, &
      make_basis_dp => make_basis, evaluate_basis_dp => evaluate_basis
   use prolate_basis_qp, only: basis_qp, count_concentrated_qp => count_concentrated, &
      make_basis_qp => make_basis, evaluate_basis_qp => evaluate_basis
   use prolate_expansion_dp, only: basis_rule_order_dp => basis_rule_order, &
      expand_in_basis_dp => expand_in_basis, evaluate_expansion_dp => evaluate_expansion
   use prolate_expansion_qp, only: basis_rule_order_qp => basis_rule_order, &
      expand_in_basis_qp => expand_in_basis, evaluate_expansion_qp => evaluate_expansion
   use prolate_options, only: taper_approximate, taper_subsample, taper_unit
   use prolate_tapers_dp, only: dpss_dp => dpss, dpss_status_dp => dpss_status
   use prolate_tapers_qp, only: dpss_qp => dpss, dpss_status_qp => dpss_status
   implicit none
   private
   public :: basis_dp, basis_qp, taper_approximate, taper_subsample, taper_unit
   public :: count_concentrated, make_basis, evaluate_basis, basis_rule_order, expand_in_basis, &
      evaluate_expansion, dpss, dpss_status

   interface count_concentrated
      module procedure count_concentrated_dp, count_concentrated_qp
   end interface count_concentrated

   interface make_basis
      module procedure make_basis_dp, make_basis_qp
   end interface make_basis

   interface evaluate_basis
      module procedure evaluate_basis_dp, evaluate_basis_qp
   end interface evaluate_basis

   interface basis_rule_order
      module procedure basis_rule_order_dp, basis_rule_order_qp
   end interface basis_rule_order

   interface expand_in_basis
      module procedure expand_in_basis_dp, expand_in_basis_qp
   end interface expand_in_basis

   interface evaluate_expansion
      module procedure evaluate_expansion_dp, evaluate_expansion_qp
   end interface evaluate_expansion

   interface dpss
      module procedure dpss_dp, dpss_qp
   end interface dpss

   interface dpss_status
      module procedure dpss_status_dp, dpss_status_qp
   end interface dpss_status

end module prolate_public_families
