!> Interpolation and differentiation at a plan's nodes: the checks, and the barycentric weights.
!>
!> The nodes come with the plan, since the interpolant is exact at them as the caller holds them.
module prolate_interpolation_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_barycentric_dp, only: barycentric_form, evaluate, slope_rows, value_rows
   use prolate_filling_dp, only: fill_run
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: clamped, is_finite, is_outside, rule_status
   use prolate_options, only: method_phase, weights_gauss, weights_lagrange, weights_lobatto
   use prolate_planning_dp, only: rule_plan_dp, allocate_rule, plan_rule
   use prolate_plunge_dp, only: is_resolved
   use prolate_status, only: success, invalid_interval, invalid_nodes, invalid_points, &
                             invalid_shape, out_of_memory, too_few_nodes_to_interpolate
   implicit none
   private
   public :: apply_interpolant, interpolant_rows
   public :: interpolate, interpolation_matrix, differentiate, differentiation_matrix

contains

   !> values(:, k) are samples at the nodes. results(:, k) is their interpolant at x, which must
   !> lie in the plan's interval or be NaN. With slopes it is the derivative at the nodes.
   subroutine apply_interpolant(plan, slopes, nodes, values, x, results, status)
      type(rule_plan_dp), intent(in) :: plan
      logical, intent(in) :: slopes
      real(wp), intent(in), contiguous :: nodes(:), values(:, :), x(:)
      real(wp), intent(out), contiguous :: results(:, :)
      integer, intent(out) :: status
      type(barycentric_form) :: form
      real(wp), allocatable :: moved(:)

      status = invalid_shape
      if (size(values, 1, kind=int64) /= size(nodes, kind=int64)) return
      if (any(shape(results, int64) /= [size(x, kind=int64), size(values, 2, int64)])) return
      call make_form(plan, slopes, nodes, x, form, moved, status)
      if (status /= success) return
      if (slopes) then
         call evaluate(form, values, nodes, slopes, results, status)
      else if (allocated(moved)) then
         call evaluate(form, values, moved, slopes, results, status)
      else
         call evaluate(form, values, x, slopes, results, status)
      end if
   end subroutine apply_interpolant

   !> That result at x(i) is the sum over j of transposed(j, i) values(j).
   subroutine interpolant_rows(plan, slopes, nodes, x, transposed, status)
      type(rule_plan_dp), intent(in) :: plan
      logical, intent(in) :: slopes
      real(wp), intent(in), contiguous :: nodes(:), x(:)
      real(wp), intent(out), contiguous :: transposed(:, :)
      integer, intent(out) :: status
      type(barycentric_form) :: form
      real(wp), allocatable :: moved(:)

      status = invalid_shape
      if (any(shape(transposed, int64) /= [plan%n, size(x, kind=int64)])) return
      call make_form(plan, slopes, nodes, x, form, moved, status)
      if (status /= success) return
      if (slopes) then
         call slope_rows(form, transposed, status)
      else if (allocated(moved)) then
         call value_rows(form, moved, transposed, status)
      else
         call value_rows(form, x, transposed, status)
      end if
   end subroutine interpolant_rows

   !> These four take the rule's c and its kind of weights in place of its plan.
   subroutine interpolate(c, interval, nodes, values, x, interpolated, status, weights)
      real(wp), intent(in) :: c, interval(2)
      real(wp), intent(in), contiguous :: nodes(:), values(:, :), x(:)
      real(wp), intent(out), contiguous :: interpolated(:, :)
      integer, intent(out) :: status
      integer, intent(in), optional :: weights
      type(rule_plan_dp) :: plan

      call plan_for_nodes(c, nodes, plan, status, weights, interval)
      if (status /= success) return
      call apply_interpolant(plan, .false., nodes, values, x, interpolated, status)
   end subroutine interpolate

   subroutine interpolation_matrix(c, interval, nodes, x, transposed, status, weights)
      real(wp), intent(in) :: c, interval(2)
      real(wp), intent(in), contiguous :: nodes(:), x(:)
      real(wp), intent(out), contiguous :: transposed(:, :)
      integer, intent(out) :: status
      integer, intent(in), optional :: weights
      type(rule_plan_dp) :: plan

      call plan_for_nodes(c, nodes, plan, status, weights, interval)
      if (status == success) call interpolant_rows(plan, .false., nodes, x, transposed, status)
   end subroutine interpolation_matrix

   subroutine differentiate(c, nodes, values, slopes, status, weights)
      real(wp), intent(in) :: c
      real(wp), intent(in), contiguous :: nodes(:), values(:, :)
      real(wp), intent(out), contiguous :: slopes(:, :)
      integer, intent(out) :: status
      integer, intent(in), optional :: weights
      type(rule_plan_dp) :: plan

      call plan_for_nodes(c, nodes, plan, status, weights)
      if (status /= success) return
      call apply_interpolant(plan, .true., nodes, values, nodes, slopes, status)
   end subroutine differentiate

   subroutine differentiation_matrix(c, nodes, transposed, status, weights)
      real(wp), intent(in) :: c
      real(wp), intent(in), contiguous :: nodes(:)
      real(wp), intent(out), contiguous :: transposed(:, :)
      integer, intent(out) :: status
      integer, intent(in), optional :: weights
      type(rule_plan_dp) :: plan

      call plan_for_nodes(c, nodes, plan, status, weights)
      if (status == success) call interpolant_rows(plan, .true., nodes, nodes, transposed, status)
   end subroutine differentiation_matrix

   !> Without the kind of weights, a first node at the interval's end tells of a Lobatto rule.
   subroutine plan_for_nodes(c, nodes, plan, status, weights, interval)
      real(wp), intent(in) :: c, nodes(:)
      type(rule_plan_dp), intent(out) :: plan
      integer, intent(out) :: status
      integer, intent(in), optional :: weights
      real(wp), intent(in), optional :: interval(2)
      integer :: chosen

      status = rule_status(c, size(nodes, kind=int64))
      if (status /= success) return
      status = too_few_nodes_to_interpolate
      if (.not. is_resolved(c, size(nodes, kind=int64))) return
      chosen = weights_gauss
      if (present(weights)) then
         if (weights /= weights_lagrange) chosen = weights
      else if (present(interval)) then
         if (starts_at(interval(1), nodes)) chosen = weights_lobatto
      end if
      call plan_rule(c, plan, status, size(nodes, kind=int64), weights=chosen)
      if (present(interval)) plan%lower = interval(1)
      if (present(interval)) plan%upper = interval(2)
   end subroutine plan_for_nodes

   !> If any x just misses the interval, `moved` is a copy with each such point at its end.
   pure subroutine check_points(plan, x, moved, status)
      type(rule_plan_dp), intent(in) :: plan
      real(wp), intent(in) :: x(:)
      real(wp), allocatable, intent(out) :: moved(:)
      integer, intent(out) :: status

      status = invalid_interval
      if (.not. (is_finite(plan%lower) .and. is_finite(plan%upper))) return
      if (plan%lower >= plan%upper) return
      status = success
      if (.not. any(x < plan%lower .or. x > plan%upper)) return
      status = invalid_points
      if (any(is_outside(x, plan%lower, plan%upper))) return
      allocate (moved(size(x, kind=int64)), stat=status)
      if (status /= 0) status = out_of_memory
      if (status == success) moved(:) = clamped(x, plan%lower, plan%upper)
   end subroutine check_points

   subroutine make_form(plan, slopes, nodes, x, form, moved, status)
      type(rule_plan_dp), intent(in) :: plan
      logical, intent(in) :: slopes
      real(wp), intent(in) :: nodes(:), x(:)
      type(barycentric_form), intent(out) :: form
      real(wp), allocatable, intent(out) :: moved(:)
      integer, intent(out) :: status
      type(rule_plan_dp) :: gauss
      real(wp) :: largest

      status = invalid_shape
      if (size(nodes, kind=int64) /= plan%n) return
      if (slopes .and. size(x, kind=int64) /= plan%n) return
      status = merge(success, too_few_nodes_to_interpolate, plan%resolved)
      if (status == success .and. .not. slopes) call check_points(plan, x, moved, status)
      if (status /= success) return
      status = invalid_nodes
      if (.not. (is_finite(nodes(1)) .and. is_finite(nodes(plan%n)))) return
      if (.not. all(nodes(:plan%n - 1) <= nodes(2:))) return
      largest = max(-nodes(1), nodes(plan%n), tiny(largest))
      if (.not. slopes) largest = max(largest, abs(plan%lower), abs(plan%upper))

      call allocate_rule(plan%n, form%t, form%v, status)
      if (status /= success) return
      if (plan%method == method_phase .and. plan%weights /= weights_lagrange) then
         call fill_run(plan, 0.0_wp, 2.0_wp, 1_int64, form%t, form%v, status)
      else   ! it lacks the gauss weights, or the last digits next to an end
         call plan_rule(plan%c, gauss, status, plan%n, weights=weights_gauss)
         if (status /= success) return
         call fill_run(gauss, 0.0_wp, 2.0_wp, 1_int64, form%t, form%v, status)
      end if
      if (status /= success) return
      form%scaling = scale(1.0_wp, -exponent(largest))
      if (.not. is_image(form%t, nodes, form%scaling)) status = invalid_nodes
      call barycentric_weights(plan%c, plan%weights == weights_lobatto, form%t, form%v)
      form%t(:) = form%scaling*nodes
   end subroutine make_form

   !> Whether the nodes are t, shifted and stretched. With another c or kind of weights they are
   !> not, and the interpolant would be plausible but wrong.
   pure logical function is_image(t, nodes, scaling)
      real(wp), intent(in) :: t(:), nodes(:), scaling
      !> Nodes may have been stored with fewer digits, if they stay well within their spacing.
      real(wp), parameter :: share_of_length = 1.0e-7_wp, share_of_spacing = 0.01_wp
      real(wp) :: first, length, stretch, allowed
      integer(int64) :: n

      n = size(t, kind=int64)
      is_image = n == 1
      if (is_image) return
      first = scaling*nodes(1)
      length = scaling*nodes(n) - first
      stretch = length/(t(n) - t(1))
      allowed = length*min(share_of_length, share_of_spacing/n) + 8*epsilon(length)
      is_image = all(abs(scaling*nodes - first - stretch*(t - t(1))) <= allowed)
   end function is_image

   !> Whether the first node is the interval's end, and not by rounding.
   pure logical function starts_at(lower, nodes)
      real(wp), intent(in) :: lower, nodes(:)
      !> Another rule's second node is under 6 times as far from the end as its first, and a node
      !> is off by up to 2 spacings.
      integer, parameter :: spacings = 16

      starts_at = size(nodes, kind=int64) > 1 .and. nodes(1) == lower
      if (starts_at) starts_at = nodes(2)/2 - lower/2 > spacings/2*spacing(lower)
   end function starts_at

   !> Up to a factor, v is 1 over the slope of the function whose roots are the nodes. It follows
   !> from the weights w of the rule on [0, 2], whose nodes t = 1 + x have every digit next to 0.
   !> v holds w on entry, and t is used up.
   pure subroutine barycentric_weights(c, is_lobatto, t, v)
      real(wp), intent(in) :: c
      logical, intent(in) :: is_lobatto
      real(wp), intent(inout), contiguous :: t(:), v(:)
      integer(int64) :: n

      n = size(t, kind=int64)
      associate (left => t(:(n + 1)/2), w => v(:(n + 1)/2))
         if (is_lobatto) then
            ! The slope of (1 - x**2) psi' is -q psi, where q = chi - c**2 x**2, and
            ! w = 2 psi(1)**2/(q psi**2). So w(1) gives q at the ends, with nothing cancelled.
            left = w/(2/w(1) + c**2*left*(2 - left))
         else
            ! The slope of psi is psi', and w = 2 psi(1)**2/((1 - x**2) psi'**2).
            left = w*left*(2 - left)
         end if
         w = sqrt(left)
      end associate
      v(n:n + 1 - n/2:-1) = sqrt(t(:n/2))
      v(::2) = -v(::2)
   end subroutine barycentric_weights

end module prolate_interpolation_dp
