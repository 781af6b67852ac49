!> What the panels cannot hold, as integrals of f times the kernel for the integrator.
module prolate_remainders_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_bessel_functions_dp, only: bessel_values
   use prolate_cauchy_dp, only: integral_of_pole
   use prolate_elements_dp, only: element_block, blame_on
   use prolate_graded_sums_dp, only: lost
   use prolate_integral_request_dp, only: integral_request
   use prolate_integrator_dp, only: integrator_dp, integrals_result
   use prolate_kernel_codes, only: kernel_cauchy, kernel_cos, kernel_exp, kernel_sin, kernel_step
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_panel_dp, only: largest
   use prolate_phases_dp, only: modulus, sine_and_cosine, turns_at
   use prolate_transform_request_dp, only: transform_request, largest_phase
   use prolate_troubles, only: trouble_blurred_end, trouble_none, trouble_not_finite, &
                               trouble_overflow, trouble_rounding
   implicit none
   private
   public :: start_remainders, form_products, pay_debts

   type, public :: integrands
      type(integral_request) :: request
      !> The integrator has one tolerance, so each component is scaled to the size of the largest.
      real(wp), allocatable :: scales(:)
      real(wp), allocatable :: at_poles(:, :)   !< f, by remainder and component
   end type integrands

contains

   pure subroutine start_remainders(r, b, g)
      type(transform_request), intent(in) :: r
      type(element_block), intent(in) :: b
      type(integrands), intent(out) :: g
      !> None is scaled up further, nor one that is mostly noise.
      real(wp), parameter :: faint = 2.0_wp**(-200)
      real(wp) :: norms(size(b%norms, 1))

      norms = maxval(b%norms, 2)
      where (maxval(b%errors, 2) > norms/1024) norms = 0
      if (r%is_complex) norms = max(norms, cshift(norms, size(norms)/2))
      g%scales = merge(scale(1.0_wp, min(exponent(maxval(norms)) - exponent(norms), &
                                         -exponent(faint))), 1.0_wp, norms > 0)
      g%request = r%integral
      if (r%kernel == kernel_exp .or. allocated(r%heights)) g%request%components = 2*size(norms)
      ! An element may have several, and may be much smaller than any.
      g%request%epsabs = r%integral%epsabs/4
      g%request%epsrel = 0
      allocate (g%at_poles(b%remainder_count, size(norms)), source=0.0_wp)
   end subroutine start_remainders

   !> The real parts of f K for each component, and then any imaginary ones.
   pure subroutine form_products(r, b, g, x, owners, values, products)
      type(transform_request), intent(in) :: r
      type(element_block), intent(in) :: b
      type(integrands), intent(in) :: g
      real(wp), intent(in), contiguous :: x(:)
      integer(int64), intent(in) :: owners(:)
      real(wp), intent(in) :: values(:, :)
      real(wp), intent(out) :: products(:, :)
      integer, parameter :: together = 64
      real(wp) :: kernel(together, 2)
      integer :: first, last, c, part, n

      n = size(values, 2)
      last = 0
      do while (last < size(x))
         first = last + 1
         do last = first, min(first + together - 1, size(x)) - 1
            if (owners(last + 1) /= owners(first)) exit
         end do
         call kernel_values(r, b%remainders(owners(first))%t, x(first:last), &
                            kernel(:last - first + 1, :))
         do part = 1, size(products, 2)/n
            do c = 1, n
               products(first:last, c + (part - 1)*n) = product_of(values(first:last, c), &
                  g%at_poles(owners(first), c), g%scales(c)*kernel(:last - first + 1, part))
            end do
         end do
      end do
   end subroutine form_products

   !> A value that is not finite is passed on, for the integrator to judge.
   elemental real(wp) function product_of(value, at_pole, kernel)
      real(wp), intent(in) :: value, at_pole, kernel

      product_of = value
      if (value /= value) return
      if (abs(value) < huge(value)/2/max(1.0_wp, abs(kernel))) product_of = (value - at_pole)*kernel
   end function product_of

   pure subroutine kernel_values(r, t, x, kernel)
      type(transform_request), intent(in) :: r
      complex(wp), intent(in) :: t
      real(wp), intent(in), contiguous :: x(:)
      real(wp), intent(out) :: kernel(:, :)
      real(wp), dimension(size(x)) :: near, turns, one, other
      integer :: j

      if (r%kernel == kernel_step) then
         kernel = 1
      else if (r%kernel == kernel_cauchy) then
         one = max(modulus(x - t), 1/largest)
         kernel(:, 1) = ((x - t%re)/one)/one
         kernel(:, 2) = (t%im/one)/one
      else
         near = sign(min(abs(x), largest_phase/max(1.0_wp, abs(t%re))), x)
         call turns_at(t%re, near, turns)
         select case (r%kernel)
         case (kernel_exp, kernel_cos)
            call sine_and_cosine(size(x), turns, other, one)
            kernel(:, 2) = other
         case (kernel_sin)
            call sine_and_cosine(size(x), turns, one, other)
         case default
            if (all(x(2:) >= x(:size(x) - 1))) then
               call bessel_values(r%bessel, t%re*near, turns, one)
            else
               do j = 1, size(x)
                  call bessel_values(r%bessel, t%re*near(j:j), turns(j:j), one(j:j))
               end do
            end if
         end select
         kernel(:, 1) = one
      end if
   end subroutine kernel_values

   pure subroutine pay_debts(it, r, g, b, status)
      type(integrator_dp), intent(in) :: it
      type(transform_request), intent(in) :: r
      type(integrands), intent(in) :: g
      type(element_block), intent(inout) :: b
      integer, intent(out) :: status
      !> An integral that has no trouble has an error below this share of its norm.
      real(wp), parameter :: sound = 2**10
      real(wp), allocatable :: values(:, :), errors(:), places(:)
      integer, allocatable :: troubles(:)
      complex(wp) :: value(size(g%scales))
      real(wp) :: error(size(g%scales)), share
      integer :: n, d

      n = b%remainder_count
      allocate (values(2*size(value), n), errors(n), places(n), source=0.0_wp)
      allocate (troubles(n))
      call integrals_result(it, values(:g%request%components, :), errors, troubles, places, status)
      share = sound*r%integral%machine_epsilon
      if (allocated(r%integral%eps)) share = max(share, r%integral%eps)
      n = size(value)
      do d = 1, b%debt_count
         associate (j => b%debts(1, d), k => b%debts(2, d), this => b%remainders(b%debts(2, d)))
            if (.not. all(is_finite(values(:, k)))) then
               b%errors(:, j) = lost
               call blame_on(b%suspects(j), merge(trouble_overflow, trouble_not_finite, &
                  troubles(k) == trouble_overflow), places(k), 8*lost)
               cycle
            end if
            value = cmplx(values(:n, k)/g%scales, values(n + 1:, k)/g%scales, wp)
            if (this%is_subtracted) value = value + g%at_poles(k, :) &
               *integral_of_pole(this%ends, this%t, max(abs(this%t%re), tiny(share)))
            error = lost
            if (errors(k) < lost) error = errors(k)*(g%request%components/n)/g%scales
            b%values(:, j) = b%values(:, j) + value
            b%errors(:, j) = b%errors(:, j) + error + blur(this%ends)*modulus(value)
            b%norms(:, j) = b%norms(:, j) + modulus(value)
            if (troubles(k) == trouble_none) then
               b%norms(:, j) = b%norms(:, j) + min(error, share*lost)/share
            else
               call blame_on(b%suspects(j), &
                  merge(trouble_blurred_end, troubles(k), troubles(k) == trouble_rounding), &
                  merge(this%ends(1), places(k), troubles(k) == trouble_rounding), maxval(error))
            end if
         end associate
      end do
   end subroutine pay_debts

   !> The share of an integral that hangs on the last places of its ends.
   pure real(wp) function blur(ends)
      real(wp), intent(in) :: ends(2)

      blur = 2*epsilon(ends)
      if (all(is_finite(ends))) then
         blur = blur*maxval(abs(ends))/max(abs(ends(2) - ends(1)), tiny(ends))
      end if
   end function blur

end module prolate_remainders_dp
