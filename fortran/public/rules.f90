!> Planning and filling rules, generic over both kinds.
module prolate_public_rules
   use prolate_box_dp, only: plan_box_dp => plan_box
   use prolate_box_qp, only: plan_box_qp => plan_box
   use prolate_cubature_dp, only: box_rule_dp => box_rule, disk_rule_dp => disk_rule, &
      fill_cubature_dp => fill_cubature
   use prolate_cubature_qp, only: box_rule_qp => box_rule, disk_rule_qp => disk_rule, &
      fill_cubature_qp => fill_cubature
   use prolate_cubature_plan_dp, only: cubature_plan_dp
   use prolate_cubature_plan_qp, only: cubature_plan_qp
   use prolate_disk_dp, only: plan_disk_dp => plan_disk
   use prolate_disk_qp, only: plan_disk_qp => plan_disk
   use prolate_filling_dp, only: quadrature_dp => quadrature, fill_rule_dp => fill_rule
   use prolate_filling_qp, only: quadrature_qp => quadrature, fill_rule_qp => fill_rule
   use prolate_options, only: method_auto, method_march, method_phase, purpose_integrate, &
      purpose_interpolate, weights_gauss, weights_lagrange, weights_lobatto
   use prolate_order_dp, only: min_order_dp => min_order
   use prolate_order_qp, only: min_order_qp => min_order
   use prolate_planning_dp, only: rule_plan_dp, plan_rule_dp => plan_rule, &
      plan_for_bandlimit_dp => plan_for_bandlimit
   use prolate_planning_qp, only: rule_plan_qp, plan_rule_qp => plan_rule, &
      plan_for_bandlimit_qp => plan_for_bandlimit
   use prolate_rule_error_dp, only: rule_error
   use prolate_rule_error_qp, only: rule_error
   implicit none
   private
   public :: method_auto, method_march, method_phase, weights_gauss, weights_lagrange
   public :: weights_lobatto, purpose_integrate, purpose_interpolate
   public :: rule_plan_dp, rule_plan_qp, cubature_plan_dp, cubature_plan_qp
   public :: box_rule, disk_rule, plan_box, plan_disk, fill_cubature
   public :: quadrature, plan_rule, plan_for_bandlimit, fill_rule, min_order, rule_error

   interface quadrature
      module procedure quadrature_dp, quadrature_qp
   end interface quadrature

   interface plan_rule
      module procedure plan_rule_dp, plan_rule_qp
   end interface plan_rule

   interface plan_for_bandlimit
      module procedure plan_for_bandlimit_dp, plan_for_bandlimit_qp
   end interface plan_for_bandlimit

   interface fill_rule
      module procedure fill_rule_dp, fill_rule_qp
   end interface fill_rule

   interface min_order
      module procedure min_order_dp, min_order_qp
   end interface min_order

   interface box_rule
      module procedure box_rule_dp, box_rule_qp
   end interface box_rule

   interface disk_rule
      module procedure disk_rule_dp, disk_rule_qp
   end interface disk_rule

   interface plan_box
      module procedure plan_box_dp, plan_box_qp
   end interface plan_box

   interface plan_disk
      module procedure plan_disk_dp, plan_disk_qp
   end interface plan_disk

   interface fill_cubature
      module procedure fill_cubature_dp, fill_cubature_qp
   end interface fill_cubature

end module prolate_public_rules
