!> What is asked of a transform, and what its kernel asks of the panels.
module prolate_transform_request_dp
   use prolate_bessel_functions_dp, only: bessel, bessel_of
   use prolate_integral_request_dp, only: integral_request, request_status
   use prolate_kernel_codes, only: kernel_bessel, kernel_cauchy, kernel_exp, kernel_spherical, &
                                   kernel_step
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_status, only: success, invalid_a, invalid_at, invalid_b, invalid_bessel_at, &
                             invalid_bessel_ends, invalid_complex_at, invalid_components, &
                             invalid_kernel, invalid_order, invalid_upper_ends
   implicit none
   private
   public :: prepare_request, is_oscillatory, is_bessel, envelope

   !> The work for each t grows with the order.
   real(wp), parameter :: highest_order = 10000
   !> No phase t x is larger, which leaves room to form it exactly.
   real(wp), parameter, public :: largest_phase = huge(1.0_wp)*epsilon(1.0_wp)
   !> Past this many radians in half a panel, what its polynomial leaves out cancels to rounding.
   real(wp), parameter, public :: cancelling_phase = 0.8_wp*digits(1.0_wp)

   type, public :: transform_request
      type(integral_request) :: integral
      real(wp) :: ends(2) = 0                 !< a and b; once prepared, they ascend
      integer :: kernel = kernel_exp
      real(wp) :: order = 0
      real(wp), allocatable :: at(:), heights(:)   !< t, and its imaginary part if it has one
      logical :: is_complex = .false.         !< the later half of f's components are imaginary
      ! These are set by prepare_request.
      real(wp) :: origin = 0                  !< a, as it was given
      real(wp) :: direction = 1
      real(wp) :: least = 0, most = 0         !< of the |t| that are finite and not 0
      type(bessel) :: bessel
   end type transform_request

contains

   pure subroutine prepare_request(r, status)
      type(transform_request), intent(inout) :: r
      integer, intent(out) :: status
      real(wp) :: ends(2)

      status = request_status(r%integral)
      if (r%ends(2) /= r%ends(2) .and. r%kernel /= kernel_step) status = invalid_b
      if (r%ends(1) /= r%ends(1)) status = invalid_a
      if (status == success) status = kernel_status(r)
      if (status /= success) return
      r%origin = r%ends(1)
      r%most = max(0.0_wp, maxval(abs(r%at), abs(r%at) <= huge(r%most)))
      if (allocated(r%heights)) r%most = max(r%most, maxval(abs(r%heights)))
      r%least = min(r%most, minval(abs(r%at), r%at /= 0))
      if (r%kernel == kernel_step) then
         ends = r%origin
         if (size(r%at) > 0) ends = [min(r%origin, minval(r%at)), max(r%origin, maxval(r%at))]
      else
         ends = [min(r%origin, r%ends(2)), max(r%origin, r%ends(2))]
         r%direction = merge(-1, 1, r%ends(2) < r%origin)
         if (size(r%at) == 0) ends = r%origin
      end if
      r%ends = ends
      if (is_bessel(r)) r%bessel = bessel_of(r%order, r%kernel == kernel_spherical)
      if (is_oscillatory(r) .and. r%most > 1) then
         if (any(is_finite(ends) .and. abs(ends) > largest_phase/r%most)) status = invalid_at
      end if
   end subroutine prepare_request

   pure integer function kernel_status(r) result(status)
      type(transform_request), intent(in) :: r
      real(wp) :: steps

      status = success
      if (r%is_complex .and. mod(r%integral%components, 2) /= 0) status = invalid_components
      if (r%kernel == kernel_step) then
         if (any(r%at /= r%at)) status = invalid_upper_ends
      else if (.not. all(is_finite(r%at))) then
         status = invalid_at
      else if (is_bessel(r)) then
         if (any(r%at < 0)) status = invalid_bessel_at
         if (min(r%ends(1), r%ends(2)) < 0) status = invalid_bessel_ends
      end if
      if (allocated(r%heights)) then
         if (.not. all(is_finite(r%heights))) status = invalid_at
         if (r%kernel /= kernel_cauchy) status = invalid_complex_at
      end if
      steps = -1
      if (is_finite(r%order)) then
         if (abs(r%order) <= merge(highest_order, 0.0_wp, is_bessel(r))) then
            steps = r%order*merge(2, 1, r%kernel == kernel_bessel)
         end if
      end if
      if (steps < 0 .or. steps /= aint(steps)) status = invalid_order
      if (r%kernel < kernel_exp .or. r%kernel > kernel_step) status = invalid_kernel
   end function kernel_status

   pure logical function is_oscillatory(r)
      type(transform_request), intent(in) :: r

      is_oscillatory = r%kernel < kernel_cauchy
   end function is_oscillatory

   pure logical function is_bessel(r)
      type(transform_request), intent(in) :: r

      is_bessel = r%kernel == kernel_bessel .or. r%kernel == kernel_spherical
   end function is_bessel

   !> About the height of an oscillating kernel, far out.
   pure real(wp) function envelope(r, z)
      type(transform_request), intent(in) :: r
      real(wp), intent(in) :: z

      envelope = 1
      if (r%kernel == kernel_bessel) envelope = 1/sqrt(z)
      if (r%kernel == kernel_spherical) envelope = 1/z
   end function envelope

end module prolate_transform_request_dp
