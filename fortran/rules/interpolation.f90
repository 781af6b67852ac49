!> Interpolation and differentiation at a rule's nodes: the checks, and the barycentric weights.
!>
!> `nodes` are those of the rule of bandlimit c, and `weights` is its kind of weights. That matters
!> only for a Lobatto rule, which has other nodes.
module prolate_interpolation_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_barycentric_dp, only: barycentric_form, evaluate, slope_rows, value_rows
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite, rule_status
   use prolate_options, only: weights_gauss, weights_lagrange, weights_lobatto
   use prolate_plunge_dp, only: is_resolved
   use prolate_filling_dp, only: quadrature
   use prolate_status, only: success, invalid_interval, invalid_nodes, invalid_points, &
                             invalid_shape, invalid_weights, too_few_nodes_to_interpolate
   implicit none
   private
   public :: interpolate, interpolation_matrix, differentiate, differentiation_matrix

contains

   !> values(:, k) are samples at the nodes. interpolated(:, k) is their interpolant at x, which
   !> must lie in the rule's interval or be NaN.
   subroutine interpolate(c, interval, nodes, values, x, interpolated, status, weights)
      real(wp), intent(in) :: c, interval(2)
      real(wp), intent(in), contiguous :: nodes(:), values(:, :), x(:)
      real(wp), intent(out), contiguous :: interpolated(:, :)
      integer, intent(out) :: status
      integer, intent(in), optional :: weights
      type(barycentric_form) :: form

      status = invalid_shape
      if (size(values, 1, kind=int64) /= size(nodes, kind=int64)) return
      if (any(shape(interpolated, int64) /= [size(x, kind=int64), size(values, 2, int64)])) return
      status = points_status(interval, x)
      if (status == success) call make_form(c, nodes, form, status, weights, interval)
      if (status == success) call evaluate(form, values, x, .false., interpolated, status)
   end subroutine interpolate

   !> The interpolant at x(i) is the sum over j of transposed(j, i) values(j).
   subroutine interpolation_matrix(c, interval, nodes, x, transposed, status, weights)
      real(wp), intent(in) :: c, interval(2)
      real(wp), intent(in), contiguous :: nodes(:), x(:)
      real(wp), intent(out), contiguous :: transposed(:, :)
      integer, intent(out) :: status
      integer, intent(in), optional :: weights
      type(barycentric_form) :: form

      status = invalid_shape
      if (any(shape(transposed, int64) /= [size(nodes, kind=int64), size(x, kind=int64)])) return
      status = points_status(interval, x)
      if (status == success) call make_form(c, nodes, form, status, weights, interval)
      if (status == success) call value_rows(form, x, transposed, status)
   end subroutine interpolation_matrix

   !> slopes(:, k) is the derivative at the nodes of the interpolant of values(:, k).
   subroutine differentiate(c, nodes, values, slopes, status, weights)
      real(wp), intent(in) :: c
      real(wp), intent(in), contiguous :: nodes(:), values(:, :)
      real(wp), intent(out), contiguous :: slopes(:, :)
      integer, intent(out) :: status
      integer, intent(in), optional :: weights
      type(barycentric_form) :: form

      status = invalid_shape
      if (size(values, 1, kind=int64) /= size(nodes, kind=int64)) return
      if (any(shape(slopes, int64) /= shape(values, int64))) return
      call make_form(c, nodes, form, status, weights)
      if (status == success) call evaluate(form, values, nodes, .true., slopes, status)
   end subroutine differentiate

   !> The derivative of the interpolant at node i is the sum over j of transposed(j, i) values(j).
   subroutine differentiation_matrix(c, nodes, transposed, status, weights)
      real(wp), intent(in) :: c
      real(wp), intent(in), contiguous :: nodes(:)
      real(wp), intent(out), contiguous :: transposed(:, :)
      integer, intent(out) :: status
      integer, intent(in), optional :: weights
      type(barycentric_form) :: form

      status = invalid_shape
      if (any(shape(transposed, int64) /= size(nodes, kind=int64))) return
      call make_form(c, nodes, form, status, weights)
      if (status == success) call slope_rows(form, transposed, status)
   end subroutine differentiation_matrix

   pure integer function points_status(interval, x) result(status)
      real(wp), intent(in) :: interval(2), x(:)

      status = invalid_interval
      if (.not. all(is_finite(interval))) return
      if (interval(1) >= interval(2)) return
      status = merge(invalid_points, success, any(x < interval(1) .or. x > interval(2)))
   end function points_status

   subroutine make_form(c, nodes, form, status, weights, interval)
      real(wp), intent(in) :: c, nodes(:)
      type(barycentric_form), intent(out) :: form
      integer, intent(out) :: status
      integer, intent(in), optional :: weights
      real(wp), intent(in), optional :: interval(2)
      real(wp) :: largest
      integer(int64) :: n
      logical :: is_lobatto

      n = size(nodes, kind=int64)
      status = rule_status(c, n)
      if (status /= success) return
      status = invalid_nodes
      if (.not. (is_finite(nodes(1)) .and. is_finite(nodes(n)))) return
      if (.not. all(nodes(:n - 1) <= nodes(2:))) return
      largest = max(-nodes(1), nodes(n), tiny(c))
      is_lobatto = .false.
      if (present(interval)) then
         largest = max(largest, maxval(abs(interval)))
         is_lobatto = starts_at(interval(1), nodes)
      end if
      if (present(weights)) then
         status = invalid_weights
         if (all(weights /= [weights_lagrange, weights_gauss, weights_lobatto])) return
         is_lobatto = weights == weights_lobatto
      end if
      status = too_few_nodes_to_interpolate
      if (.not. is_resolved(c, n)) return
      call quadrature(c, form%t, form%v, status, n=n, interval=[0.0_wp, 2.0_wp], &
                      weights=merge(weights_lobatto, weights_gauss, is_lobatto))
      if (status /= success) return
      form%scaling = scale(1.0_wp, -exponent(largest))
      if (.not. is_image(form%t, nodes, form%scaling)) status = invalid_nodes
      call barycentric_weights(c, is_lobatto, form%t, form%v)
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
