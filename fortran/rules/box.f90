!> The rule for a box: the product of one rule for each axis.
module prolate_box_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_cubature_plan_dp, only: cubature_plan_dp, claim_room, estimate_rounding, write_factor
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: eps_status
   use prolate_planning_dp, only: rule_plan_dp, plan_for_bandlimit
   use prolate_status, only: success, invalid_interval, invalid_shape, out_of_memory, too_many_axes
   implicit none
   private
   public :: plan_box, fill_box

   !> No memory holds two nodes on each of 63 axes, so any more can only be axes of one node. This
   !> many are planned in a moment, with no need to poll for an interrupt.
   integer, parameter :: max_axes = 1000

contains

   !> Axis k runs from intervals(1, k) to intervals(2, k). The error for a unit plane wave, times a
   !> Chebyshev polynomial of each axis up to its degree, is below eps times the volume.
   subroutine plan_box(bandlimits, intervals, plan, status, eps, degrees)
      real(wp), intent(in) :: bandlimits(:), intervals(:, :)
      type(cubature_plan_dp), intent(out) :: plan
      integer, intent(out) :: status
      real(wp), intent(in), optional :: eps
      integer(int64), intent(in), optional :: degrees(:)
      type(rule_plan_dp), allocatable :: axes(:)
      real(wp) :: tolerance
      integer(int64) :: degree
      integer :: k

      status = too_many_axes
      if (size(bandlimits, kind=int64) > max_axes) return
      plan%dimension = size(bandlimits)
      tolerance = epsilon(tolerance)
      if (present(eps)) tolerance = eps
      status = eps_status(tolerance)
      if (any(shape(intervals) /= [2, plan%dimension]) .or. size(intervals) == 0) then
         status = invalid_shape
      end if
      if (present(degrees)) then
         if (size(degrees) /= plan%dimension) status = invalid_shape
      end if
      if (status /= success) return
      allocate (axes(plan%dimension), plan%factors(plan%dimension), stat=status)
      if (status /= 0) status = out_of_memory
      if (status /= success) return

      tolerance = axis_tolerance(tolerance, count(bandlimits /= 0))
      do k = 1, size(axes)
         degree = 0
         if (present(degrees)) degree = degrees(k)
         call plan_for_bandlimit(bandlimits(k), intervals(:, k), axes(k), status, tolerance, &
                                 degree, tight=.true.)
         if (status /= success) return
         plan%error_bound = plan%error_bound + (1 + plan%error_bound)*axes(k)%error_bound/2
      end do
      call claim_room(plan, node_count(axes), status)
      do k = 1, size(axes)
         if (status == success) call write_factor(axes(k), plan%factors(k), status)
      end do
      if (status == success) status = weights_status(plan)
      if (status /= success) return
      call estimate_rounding(axes%c, axes%n, axes%degree, intervals, eps, plan)
      plan%n = product(axes%n)
   end subroutine plan_box

   !> An error e over the half-length on each of d axes makes (1 + e/2)**d - 1 over the volume.
   !> An axis without a band has none.
   pure real(wp) function axis_tolerance(eps, d) result(tolerance)
      real(wp), intent(in) :: eps
      integer, intent(in) :: d

      tolerance = min(max(2*eps/(1 + eps/2)/max(d, 1), tiny(eps)), 1 - epsilon(eps))
   end function axis_tolerance

   !> It stops growing well within the range of a double.
   pure real(real64) function node_count(axes) result(nodes)
      type(rule_plan_dp), intent(in) :: axes(:)
      integer :: k

      nodes = 1
      do k = 1, size(axes)
         nodes = min(nodes*real(axes(k)%n, real64), sqrt(huge(nodes)))
      end do
   end function node_count

   !> Whether the products of the weights stay in range, taken in the order of `fill_box`.
   pure integer function weights_status(plan) result(status)
      type(cubature_plan_dp), intent(in) :: plan
      real(wp) :: extremes(2), factors(2)
      integer :: k

      status = invalid_interval
      extremes = 1
      do k = 1, plan%dimension
         factors = [minval(plan%factors(k)%w), maxval(plan%factors(k)%w)]
         if (exponent(extremes(1)) + exponent(factors(1)) <= minexponent(factors)) return
         if (exponent(extremes(2)) + exponent(factors(2)) > maxexponent(factors)) return
         extremes = extremes*factors
      end do
      status = success
   end function weights_status

   !> One row along the last axis at a time; the first axis changes slowest.
   subroutine fill_box(plan, x, w, status)
      type(cubature_plan_dp), intent(in) :: plan
      real(wp), intent(out) :: x(:, :), w(:)
      integer, intent(out) :: status
      real(real64), parameter :: nanoseconds_per_number = storage_size(w)**2/2000.0_real64
      integer(int64) :: place(plan%dimension - 1), first, last, length
      type(interrupt_poll) :: poll
      real(wp) :: row_weight
      integer :: k

      status = success
      place = 1
      associate (d => plan%dimension, axes => plan%factors)
         length = size(axes(d)%x, kind=int64)
         do first = 1, plan%n, length
            last = first + length - 1
            row_weight = 1
            do k = 1, d - 1
               x(first:last, k) = axes(k)%x(place(k))
               row_weight = row_weight*axes(k)%w(place(k))
            end do
            x(first:last, d) = axes(d)%x
            w(first:last) = row_weight*axes(d)%w
            do k = d - 1, 1, -1
               place(k) = modulo(place(k), size(axes(k)%x, kind=int64)) + 1
               if (place(k) > 1) exit
            end do
            if (is_interrupted(poll, nanoseconds_per_number*length*(d + 1), status)) return
         end do
      end associate
   end subroutine fill_box

end module prolate_box_dp
