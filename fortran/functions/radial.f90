!> The radial function R = |lambda| psi/(2 psi(1)) on [0, 1]. Where psi(1) is nearly out of range,
!> psi's own tail has underflowed, so R is walked from x = 1 itself.
module prolate_radial_dp
   use prolate_equation_dp, only: prolate_equation, turning_point
   use prolate_far_field_dp, only: integral_eigenvalue
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_options, only: pswf_value
   use prolate_outside_dp, only: infinity
   use prolate_status, only: success
   use prolate_tabulation_dp, only: record, survey, table_walk
   use prolate_taylor_table_dp, only: taylor_table, evaluate_scaled
   implicit none
   private
   public :: set_up_radial, radial_from_psi

   type, public :: inner_radial
      logical :: overflows                 !< wherever the tail does not reach
      real(wp) :: ratio = 0                !< R/psi, over 2**scaling
      integer :: scaling = 0
      type(taylor_table) :: tail           !< of psi/psi(1), if it is needed
      real(wp) :: end_value                !< R(1), if so
   end type inner_radial

contains

   !> psi(1) is end_value 2**end_scaling, or is given as 0 if it is far below the range.
   pure subroutine set_up_radial(equation, lambda, end_value, end_scaling, radial, status)
      type(prolate_equation), intent(in) :: equation
      type(integral_eigenvalue), intent(in) :: lambda
      type(guarded), intent(in) :: end_value
      integer, intent(in) :: end_scaling
      type(inner_radial), intent(out) :: radial
      integer, intent(out) :: status
      type(guarded) :: ratio

      status = success
      radial%overflows = leading(end_value) == 0
      if (.not. radial%overflows) then
         ratio = lambda%value/(2*end_value)
         radial%ratio = fraction(rounded(ratio))
         radial%scaling = exponent(rounded(ratio)) + lambda%scaling - end_scaling
         if (rounded_scaled(end_value, end_scaling) > tiny(1.0_wp)/epsilon(1.0_wp)) return
      end if
      radial%end_value = rounded_scaled(lambda%value, lambda%scaling - 1)
      call record(survey(table_walk(equation, turning_point(equation)), .false.), radial%tail, &
                  status)
   end subroutine set_up_radial

   !> y comes in holding psi or psi' at the points x.
   pure subroutine radial_from_psi(radial, quantity, x, y)
      type(inner_radial), intent(in) :: radial
      integer, intent(in) :: quantity
      real(wp), intent(in) :: x(lanes)
      real(wp), intent(inout) :: y(lanes)
      real(wp) :: in_tail(lanes)
      integer :: i

      do i = 1, lanes
         if (.not. radial%overflows) then
            y(i) = scale(radial%ratio*y(i), radial%scaling)
         else if (y(i) /= 0) then
            y(i) = sign(infinity(), y(i))
         else if (x(i) > 0) then   ! psi has underflowed, and falls
            y(i) = merge(infinity(), -infinity(), quantity == pswf_value)
         end if
      end do
      if (.not. allocated(radial%tail%edge)) return
      call evaluate_scaled(radial%tail, quantity, radial%end_value, 0, &
                           max(x, radial%tail%edge(1)), in_tail)
      where (x >= radial%tail%edge(1)) y = in_tail
   end subroutine radial_from_psi

end module prolate_radial_dp
