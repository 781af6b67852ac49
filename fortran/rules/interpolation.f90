!> Interpolation and differentiation at a rule's nodes, in barycentric form with weights 1/psi'.
module prolate_interpolation_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite, rule_status
   use prolate_options, only: weights_gauss
   use prolate_plunge_dp, only: is_resolved
   use prolate_rules_dp, only: quadrature
   use prolate_status, only: success, invalid_interval, invalid_points, invalid_shape, &
                             out_of_memory, too_few_nodes_to_interpolate
   implicit none
   private
   public :: interpolate, differentiation_matrix

   !> About the cost of one term of a barycentric sum.
   real(real64), parameter :: term_nanoseconds = merge(2, 100, digits(1.0_wp) < 64)

contains

   !> values(:, k) are samples at the nodes of the rule of bandlimit c on the interval.
   !> interpolated(:, k) is their interpolant at x, which must lie in the interval or be NaN.
   subroutine interpolate(c, interval, nodes, values, x, interpolated, status)
      real(wp), intent(in) :: c, interval(2)
      real(wp), intent(in), contiguous :: nodes(:), values(:, :), x(:)
      real(wp), intent(out), contiguous :: interpolated(:, :)
      integer, intent(out) :: status
      real(wp), allocatable :: v(:), share(:)
      real(wp) :: gap, total
      type(interrupt_poll) :: poll
      integer(int64) :: i, k, near, n, series

      n = size(nodes, kind=int64)
      series = size(values, 2, kind=int64)
      status = invalid_shape
      if (size(values, 1, kind=int64) /= n) return
      if (any(shape(interpolated, int64) /= [size(x, kind=int64), series])) return
      status = invalid_interval
      if (.not. all(is_finite(interval))) return
      if (interval(1) >= interval(2)) return
      status = invalid_points
      if (any(x < interval(1) .or. x > interval(2))) return
      call barycentric_weights(c, n, v, status)
      if (status /= success) return
      allocate (share, mold=v, stat=status)
      if (status /= 0) status = out_of_memory
      if (status /= success) return
      do i = 1, size(x, kind=int64)
         if (is_interrupted(poll, term_nanoseconds*n*(series + 1), status)) return
         near = nearest_node(nodes, x(i))
         interpolated(i, :) = values(near, :)
         ! Halves cannot overflow, and nor can shares measured against the nearest node's.
         gap = x(i)/2 - nodes(near)/2
         if (gap == 0) cycle
         share(:) = v*(gap/(x(i)/2 - nodes/2))
         total = sum(share)
         ! Summing differences from the nearest value keeps the rounding error from growing with n.
         do k = 1, series
            interpolated(i, k) = values(near, k) + sum(share*(values(:, k) - values(near, k)))/total
         end do
      end do
   end subroutine interpolate

   !> The derivative of the interpolant at node i is the sum over j of transposed(j, i) values(j).
   subroutine differentiation_matrix(c, nodes, transposed, status)
      real(wp), intent(in) :: c
      real(wp), intent(in), contiguous :: nodes(:)
      real(wp), intent(out), contiguous :: transposed(:, :)
      integer, intent(out) :: status
      real(wp), allocatable :: v(:)
      type(interrupt_poll) :: poll
      integer(int64) :: i, j, n

      n = size(nodes, kind=int64)
      status = invalid_shape
      if (any(shape(transposed, int64) /= n)) return
      call barycentric_weights(c, n, v, status)
      if (status /= success) return
      do i = 1, n
         if (is_interrupted(poll, term_nanoseconds*n, status)) return
         do j = 1, n
            transposed(j, i) = 0
            if (j /= i) transposed(j, i) = v(j)/(2*v(i))/(nodes(i)/2 - nodes(j)/2)
         end do
         ! A constant has no slope. This also cancels much of the rounding in the other entries.
         transposed(i, i) = -sum(transposed(:, i))
      end do
   end subroutine differentiation_matrix

   !> 1/psi' at the nodes, up to a factor: the gauss weight is 2 psi(1)**2/((1 - x**2) psi'**2).
   subroutine barycentric_weights(c, n, v, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(wp), allocatable, intent(out) :: v(:)
      integer, intent(out) :: status
      real(wp), allocatable :: t(:)
      integer(int64) :: j

      status = rule_status(c, n)
      if (status /= success) return
      status = too_few_nodes_to_interpolate
      if (.not. is_resolved(c, n)) return
      ! On [0, 2] the nodes are t = 1 + x, with every digit right next to 0.
      call quadrature(c, t, v, status, n=n, weights=weights_gauss, interval=[0.0_wp, 2.0_wp])
      if (status /= success) return
      do j = 1, n
         associate (from_end => t(min(j, n + 1 - j)))
            v(j) = sqrt(from_end*(2 - from_end)*v(j))
         end associate
      end do
      v(::2) = -v(::2)
   end subroutine barycentric_weights

   pure integer(int64) function nearest_node(nodes, x) result(low)
      real(wp), intent(in) :: nodes(:), x
      integer(int64) :: high, middle

      low = 1
      high = size(nodes, kind=int64)
      do while (high - low > 1)
         middle = (low + high)/2
         if (nodes(middle) <= x) then
            low = middle
         else
            high = middle
         end if
      end do
      if (nodes(high) - x < x - nodes(low)) low = high
   end function nearest_node

end module prolate_interpolation_dp
