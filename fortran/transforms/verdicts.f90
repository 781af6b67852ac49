!> A block's finished values, with their errors and the trouble that each deserves.
module prolate_verdicts_dp
   use prolate_elements_dp, only: element_block, suspect
   use prolate_graded_sums_dp, only: lost
   use prolate_integral_request_dp, only: integral_report, judge_result
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_partial_sum_dp, only: blame, partial_sum, add_to, empty_sum, unbounded
   use prolate_phases_dp, only: modulus
   use prolate_transform_request_dp, only: transform_request
   use prolate_troubles, only: trouble_none, trouble_not_finite, trouble_overflow, trouble_rounding
   implicit none
   private
   public :: judge_block

contains

   !> By integrate's rule. But a component that is only the rounding of another is no cause to warn.
   pure subroutine judge_block(r, b, values, errors, troubles, places)
      type(transform_request), intent(in) :: r
      type(element_block), intent(in) :: b
      real(wp), intent(out) :: values(:, :, :), errors(:, :), places(:)
      integer, intent(out) :: troubles(:, :)
      real(wp), parameter :: harmless = 2**10
      complex(wp) :: value
      real(wp) :: error, norm
      logical :: has_tolerance
      integer :: j, c, n

      n = size(errors, 1)
      has_tolerance = allocated(r%integral%eps) .or. max(r%integral%epsabs, r%integral%epsrel) > 0
      do j = 1, size(places)
         places(j) = b%suspects(j)%place
         do c = 1, n
            value = b%values(c, j)
            error = b%errors(c, j)
            norm = b%norms(c, j)
            if (r%is_complex) then
               value = value + cmplx(-b%values(n + c, j)%im, b%values(n + c, j)%re, wp)
               error = error + b%errors(n + c, j)
               norm = norm + b%norms(n + c, j)
            end if
            values(1, c, j) = r%direction*value%re
            values(2:, c, j) = r%direction*value%im
            errors(c, j) = error + r%integral%machine_epsilon/2*(abs(value%re) + abs(value%im))
            troubles(c, j) = trouble_none
            if (.not. has_tolerance) then
               if (error <= harmless*r%integral%machine_epsilon*norm) cycle
               if (b%suspects(j)%trouble == trouble_rounding .and. error < b%faint(c)) cycle
               if (error <= harmless*r%integral%machine_epsilon*maxval(b%norms(:, j))) cycle
            end if
            call judge_element(r, b%suspects(j), modulus(value), norm, values(:, c, j), &
                               errors(c, j), troubles(c, j))
         end do
      end do
   end subroutine judge_block

   pure subroutine judge_element(r, s, height, norm, value, error, trouble)
      type(transform_request), intent(in) :: r
      type(suspect), intent(in) :: s
      real(wp), intent(in) :: height, norm
      real(wp), intent(inout) :: value(:), error
      integer, intent(out) :: trouble
      type(partial_sum) :: total
      type(integral_report) :: report
      real(wp) :: judged(1), blamed

      blamed = merge(unbounded, merge(error, s%error, 64*s%error > error), error >= lost)
      call empty_sum(total, 1)
      call add_to(total, [height], norm, min(error, lost), blamed=blame(s%trouble, s%place, blamed))
      call judge_result(r%integral, total, .false., judged, report)
      trouble = report%trouble
      error = report%error
      if (any(trouble == [trouble_not_finite, trouble_overflow]) .and. .not. is_finite(error)) then
         value = no_value()
      end if
   end subroutine judge_element

   pure real(wp) function no_value()
      use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value

      no_value = ieee_value(1.0_wp, ieee_quiet_nan)
   end function no_value

end module prolate_verdicts_dp
