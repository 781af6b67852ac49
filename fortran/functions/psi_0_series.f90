!> psi_0 as one series in u = 1 - x**2, for the small c at which it serves as a window. A kernel.
!>
!> Every root in u is negative, so every term is positive, and the tails keep their relative
!> accuracy. All points share the coefficients, which makes it twice as quick as a table.
!> It is for double alone, and returns at once in quad so that no code is made there.
module prolate_psi_0_series_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_equation_dp, only: prolate_equation
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_number_dp, only: is_quad
   use prolate_product_dp, only: times, two_product
   use prolate_two_sum_dp, only: fast_two_sum
   implicit none
   private
   public :: expand_psi_0, sum_psi_0

   !> A term below this share of the largest is dropped.
   real(real64), parameter :: negligible = epsilon(1.0_real64)/2

contains

   !> The terms obey 4 (k + 1)**2 a(k + 1) = (2k (2k + 1) - delta) a(k) - c**2 a(k - 1), which is
   !> stable towards the largest of them, near k = c/2, from either side.
   pure subroutine expand_psi_0(equation, end_value, a)
      type(prolate_equation), intent(in) :: equation
      type(guarded), intent(in) :: end_value
      real(real64), intent(out), allocatable :: a(:)
      type(guarded), allocatable :: terms(:)
      type(guarded) :: factor
      integer :: k, peak, last

      if (is_quad) return
      associate (c => equation%rough_c, c_squared => equation%c_squared, delta => equation%delta)
         peak = int(times(c, 0.5_real64))
         last = peak + 8 + int(times(4.5_real64, sqrt(c)))   ! a few past the last that counts
         allocate (terms(-1:last + 1))
         ! From the far end, term k lacks a factor of c**(2k), so that nothing is divided by c.
         terms(last:) = [1, 0]
         do k = last, peak + 1, -1
            terms(k - 1) = (2*k*(2*k + 1) - delta)*terms(k) - 4*(k + 1)**2*c_squared*terms(k + 1)
         end do
         factor = terms(peak)
         terms(-1) = 0
         terms(0) = end_value
         do k = 0, peak - 1
            terms(k + 1) = ((2*k*(2*k + 1) - delta)*terms(k) - c_squared*terms(k - 1)) &
                           *square(reciprocal(2*k + 2))
         end do
         factor = terms(peak)/factor
         do k = peak + 1, last
            factor = factor*c_squared
            terms(k) = factor*terms(k)
            if (leading(terms(k)) <= times(negligible, leading(terms(peak)))) exit
         end do
      end associate
      a = [leading(terms(0:k - 1)), spread(0.0_real64, 1, max(8 - k, modulo(-k, 4)))]
   end subroutine expand_psi_0

   !> As four series in w = u**4, which are short and so round little. The rounding of w itself
   !> would be magnified c/2 times, so it is made good, with the slope of one series for all four.
   !> The value at 0 is given, since other results rest on its being correctly rounded.
   pure subroutine sum_psi_0(rows, a, at_centre, half, x, y)
      integer, intent(in) :: rows, half
      real(real64), intent(in) :: a(0:3, rows), at_centre
      real(wp), intent(in) :: x(half, 2)
      real(wp), intent(out) :: y(half, 2)
      real(real64), dimension(half, 2) :: u, w, w_rest
      real(real64), dimension(2) :: y0, y1, y2, y3, slope
      integer :: i, k

      if (is_quad .or. rows < 2) return   ! lets the compiler make vectors of the outer loop
      call find_powers(real(x, real64), u, w, w_rest)
      ! Two points at a time give enough independent sums to hide the latency of one.
      !GCC$ ivdep
      do i = 1, half
         y0 = a(0, rows)
         y1 = a(1, rows)
         y2 = a(2, rows)
         y3 = a(3, rows)
         slope = 0
         do k = rows - 1, 1, -1
            slope = times(slope, w(i, :)) + y2
            y0 = times(y0, w(i, :)) + a(0, k)
            y1 = times(y1, w(i, :)) + a(1, k)
            y2 = times(y2, w(i, :)) + a(2, k)
            y3 = times(y3, w(i, :)) + a(3, k)
         end do
         y2 = y2 + (times(u(i, :), y3) + times(times(4.0_real64, slope), w_rest(i, :)))
         y(i, :) = (y0 + times(u(i, :), y1)) + times(times(u(i, :), u(i, :)), y2)
      end do
      y = merge(real(at_centre, wp), y, x == 0)
   end subroutine sum_psi_0

   !> u rounded, and the true u**4 as w + w_rest.
   elemental subroutine find_powers(x, u, w, w_rest)
      real(real64), intent(in), value :: x
      real(real64), intent(out) :: u, w, w_rest
      real(real64) :: high, low, error, rest

      call two_product(x, x, high, error)
      call fast_two_sum(1.0_real64, -high, low, rest)
      call fast_two_sum(low, rest - error, u, rest)
      call two_product(u, u, high, error)
      rest = error + times(u + u, rest)
      call two_product(high, high, w, error)
      w_rest = error + times(high + high, rest)
   end subroutine find_powers

end module prolate_psi_0_series_dp
