!> What is asked of an integral, and whether a result meets it.
module prolate_integral_request_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: arithmetic_status, is_finite
   use prolate_number_dp, only: is_quad
   use prolate_subinterval_dp, only: same_ulps, ulp
   use prolate_status, only: success, invalid_components, invalid_grain, invalid_hint, &
                             invalid_integral_eps, invalid_breaks, invalid_max_nodes, &
                             invalid_epsabs, invalid_epsrel
   use prolate_partial_sum_dp, only: partial_sum, error_of, has_no_value, is_fatal, value_of
   use prolate_troubles, only: trouble_bandlimit, trouble_blurred_end, trouble_none, &
                               trouble_not_finite, trouble_overflow, trouble_rounding, &
                               trouble_slow_end
   implicit none
   private
   public :: request_status, breaks_of, sorted, budgets_of, has_tolerance, tolerance_of
   public :: judge_result

   !> As in rule_for, an error up to this many times eps is no cause for a warning.
   integer, parameter :: eps_allowance = 100
   !> With no tolerance, rounding is worth a warning once it leaves less than two digits.
   real(wp), parameter :: useless = 1.0e-2_wp

   !> What is not allocated was not given.
   type, public :: integral_request
      integer :: components = 1
      real(wp), allocatable :: points(:)
      real(wp), allocatable :: eps
      real(wp) :: epsabs = 0, epsrel = 0
      real(wp) :: bandlimit = 0
      integer(int64), allocatable :: max_nodes
      logical :: is_thorough = .true.   !< search for what the samples show no sign of
      logical :: is_costly = .false.    !< f is slow, so give up sooner
      real(wp) :: machine_epsilon = epsilon(1.0_wp)   !< of f's own arithmetic
   end type integral_request

   type, public :: integral_report
      real(wp) :: error = 0
      integer :: trouble = trouble_none
      real(wp) :: place = 0
   end type integral_report

contains

   pure integer function request_status(r) result(status)
      type(integral_request), intent(in) :: r

      status = arithmetic_status()
      if (.not. is_within(r%machine_epsilon, 1.0e-6_wp)) status = invalid_grain
      if (status == success .and. r%machine_epsilon < epsilon(1.0_wp)) status = invalid_grain
      if (allocated(r%max_nodes)) then
         if (r%max_nodes < 1) status = invalid_max_nodes
      end if
      if (.not. is_within(r%epsrel, huge(1.0_wp))) status = invalid_epsrel
      if (.not. is_within(r%epsabs, huge(1.0_wp))) status = invalid_epsabs
      if (allocated(r%eps)) then
         if (.not. is_within(r%eps, 1.0_wp) .or. any(r%eps == [0, 1])) status = invalid_integral_eps
      end if
      if (.not. is_within(r%bandlimit, huge(1.0_wp))) status = invalid_hint
      if (allocated(r%points)) then
         if (any(r%points /= r%points)) status = invalid_breaks
      end if
      if (r%components < 1) status = invalid_components
   end function request_status

   pure logical function is_within(x, most)
      real(wp), intent(in) :: x, most

      is_within = is_finite(x)
      if (is_within) is_within = x >= 0 .and. x <= most
   end function is_within

   !> The ends and the points between them, in order and each once. 0 is among them, since formulas
   !> fail there and the numbers crowd towards it.
   pure function breaks_of(r, ends) result(breaks)
      type(integral_request), intent(in) :: r
      real(wp), intent(in) :: ends(2)
      real(wp), allocatable :: breaks(:)
      integer :: n

      breaks = [0.0_wp]
      if (allocated(r%points)) breaks = sorted([breaks, r%points])
      associate (lower => minval(ends), upper => maxval(ends))
         breaks = [lower, pack(breaks, lower < breaks .and. breaks < upper), upper]
      end associate
      n = size(breaks)
      if (n == 2) then
         if (ends(1) == ends(2)) breaks = breaks(:1)
      else
         breaks = pack(breaks, [.true., are_apart(breaks(:n - 2), breaks(2:n - 1)) &
                                .and. are_apart(breaks(2:n - 1), breaks(n)), .true.])
      end if

   contains

      !> Points that differ only by rounding mean the same place.
      elemental logical function are_apart(lower, upper)
         real(wp), intent(in) :: lower, upper

         are_apart = .not. is_finite(upper)
         if (are_apart) return
         are_apart = lower < upper - merge(0, same_ulps, upper == 0)*ulp(upper, r%machine_epsilon)
      end function are_apart

   end function breaks_of

   !> By merging.
   pure recursive function sorted(x) result(y)
      real(wp), intent(in) :: x(:)
      real(wp), allocatable :: y(:), left(:), right(:)
      integer :: i, j

      y = x
      if (size(x) < 2) return
      left = sorted(x(:size(x)/2))
      right = sorted(x(size(x)/2 + 1:))
      i = 1
      j = 1
      do while (i <= size(left) .and. j <= size(right))
         y(i + j - 1) = min(left(i), right(j))
         if (left(i) <= right(j)) then
            i = i + 1
         else
            j = j + 1
         end if
      end do
      y(i + j - 1:) = [left(i:), right(j:)]
   end function sorted

   !> The evaluations that a search may take, and that it may for waves that it has measured.
   pure subroutine budgets_of(r, usual, greatest)
      type(integral_request), intent(in) :: r
      real(real64), intent(out) :: usual, greatest
      !> For each of max_nodes. By default that is one of these powers of two: a fraction of a
      !> second, or ten.
      integer, parameter :: evaluations_a_node = 4
      integer, parameter :: usual_nodes(2) = [21, 27], costly_nodes(2) = [18, 23]
      real(real64) :: nodes(2)

      nodes = shiftl(1, merge(costly_nodes, usual_nodes, &
                              r%is_costly .or. is_quad .or. .not. r%is_thorough))
      if (allocated(r%max_nodes)) nodes = real(min(r%max_nodes, 10_int64**15), real64)
      usual = evaluations_a_node*nodes(1)
      greatest = evaluations_a_node*nodes(2)
   end subroutine budgets_of

   pure logical function has_tolerance(r)
      type(integral_request), intent(in) :: r

      has_tolerance = allocated(r%eps) .or. max(r%epsabs, r%epsrel) > 0
   end function has_tolerance

   !> The loosest that was given, for this value and integral of |f|.
   pure real(wp) function tolerance_of(r, value, size) result(tolerance)
      type(integral_request), intent(in) :: r
      real(wp), intent(in) :: value(:), size

      tolerance = max(r%epsabs, min(r%epsrel, 1.0_wp)*maxval(abs(value)))
      if (allocated(r%eps)) tolerance = max(tolerance, r%eps*size)
   end function tolerance_of

   pure subroutine judge_result(r, total, ignores_bandlimit, value, report)
      use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_quiet_nan, ieee_value
      type(integral_request), intent(in) :: r
      type(partial_sum), intent(in) :: total
      logical, intent(in) :: ignores_bandlimit
      real(wp), intent(out) :: value(:)
      type(integral_report), intent(out) :: report

      value = value_of(total)
      report = integral_report(error_of(total), total%blamed%trouble, total%blamed%place)
      if (has_no_value(total%blamed)) then
         value = ieee_value(1.0_wp, ieee_quiet_nan)
         if (size(value) == 1 .and. report%trouble == trouble_not_finite) then
            value = total%blamed%sample
         end if
      end if
      if (is_fatal(total%blamed)) then
         report%error = ieee_value(1.0_wp, ieee_positive_inf)
      else if (all(report%trouble /= [trouble_not_finite, trouble_overflow])) then
         report%trouble = trouble_that_matters(r, total)
      end if
      if (report%trouble == trouble_none .and. ignores_bandlimit) report%trouble = trouble_bandlimit
   end subroutine judge_result

   !> With no tolerance, noise or a lack of evaluations may leave 9 digits of a double's 16. An
   !> end may leave 7, since nothing can be done about the digits that f loses there.
   pure integer function trouble_that_matters(r, total) result(trouble)
      type(integral_request), intent(in) :: r
      type(partial_sum), intent(in) :: total
      real(wp) :: allowed

      trouble = total%blamed%trouble
      if (has_tolerance(r)) then
         allowed = tolerance_of(r, value_of(total), eps_allowance*total%norm)
         if (total%blamed%error < error_of(total)/4) trouble = trouble_rounding
         if (error_of(total) <= allowed) trouble = trouble_none
      else
         allowed = scale(total%norm, 4*exponent(r%machine_epsilon)/7)
         if (any(trouble == [trouble_slow_end, trouble_blurred_end])) then
            allowed = 4*sqrt(r%machine_epsilon)*total%norm
         end if
         if (total%blamed%error > allowed) return
         trouble = merge(trouble_rounding, trouble_none, error_of(total) > useless*total%norm)
      end if
   end function trouble_that_matters

end module prolate_integral_request_dp
