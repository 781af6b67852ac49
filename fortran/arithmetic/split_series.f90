!> A polynomial in s, for |s| <= 1, whose large terms have guard digits and whose small terms are
!> in double, which is many times quicker.
module prolate_split_series_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp, xp => extended_dp
   implicit none
   private
   public :: split, copy_terms, value_at, value_and_slope, value_and_slope_at_one
   public :: integrate, square_integral

   !> No series here converges slower than 4**(-k) once it has begun to; this is twice enough.
   integer, parameter, public :: max_degree = digits(1.0_xp) + 16
   !> Terms below this share of the whole lose nothing in double. Without guard digits, the losses
   !> of many steps must stay below one rounding error.
   real(xp), parameter, public :: tail_share = epsilon(1.0_xp)/epsilon(1.0_real64) &
                                               *merge(0.25_xp, 2.0_xp, xp == wp)
   !> Terms below this share of the tail's bound are dropped.
   real(real64), parameter, public :: negligible_share = epsilon(1.0_real64)/8

   integer :: k_   ! for the constant tables only
   real(real64), parameter :: orders(2*max_degree + 1) = [(k_, k_=1, 2*max_degree + 1)]
   real(real64), parameter, public :: rounded_inverses(size(orders)) = 1/orders

   !> The coefficients are head(0:head_degree) and then tail(head_degree + 1:degree).
   type, public :: split_series
      integer :: head_degree, degree
      real(xp) :: head(0:max_degree)
      real(real64) :: tail(0:max_degree)
   end type split_series

contains

   pure type(split_series) function split(a) result(series)
      real(xp), intent(in) :: a(0:)
      real(xp) :: small
      integer :: k

      small = tail_share*maxval(abs(a))
      series%head_degree = 0
      series%degree = 0
      do k = 0, ubound(a, 1)
         series%head(k) = a(k)
         series%tail(k) = real(a(k), real64)
         if (abs(a(k)) > small) series%head_degree = k
         if (abs(a(k)) > small*negligible_share) series%degree = k
      end do
   end function split

   !> The first coefficients, padded with zeros.
   pure subroutine copy_terms(series, a)
      type(split_series), intent(in) :: series
      real(xp), intent(out) :: a(0:)
      integer :: head_top, top

      head_top = min(series%head_degree, ubound(a, 1))
      top = min(series%degree, ubound(a, 1))
      a(:head_top) = series%head(:head_top)
      a(head_top + 1:top) = series%tail(head_top + 1:top)
      a(top + 1:) = 0
   end subroutine copy_terms

   pure real(xp) function value_at(series, s) result(value)
      type(split_series), intent(in) :: series
      real(xp), intent(in) :: s
      real(real64) :: tail_value, unused
      integer :: k

      call evaluate_tail(series, real(s, real64), tail_value, unused)
      value = tail_value
      do k = series%head_degree, 0, -1
         value = value*s + series%head(k)
      end do
   end function value_at

   pure subroutine value_and_slope(series, s, value, slope)
      type(split_series), intent(in) :: series
      real(xp), intent(in) :: s
      real(xp), intent(out) :: value, slope
      real(real64) :: tail_value, tail_slope
      real(xp) :: v, d
      integer :: k

      call evaluate_tail(series, real(s, real64), tail_value, tail_slope)
      v = tail_value
      d = tail_slope
      do k = series%head_degree, 0, -1
         d = d*s + v
         v = v*s + series%head(k)
      end do
      value = v
      slope = d
   end subroutine value_and_slope

   !> The same at s = 1, without the multiplications.
   pure subroutine value_and_slope_at_one(series, value, slope)
      type(split_series), intent(in) :: series
      real(xp), intent(out) :: value, slope
      real(real64) :: tail_value, tail_slope
      real(xp) :: v, d
      integer :: k

      call evaluate_tail(series, 1.0_real64, tail_value, tail_slope)
      v = tail_value
      d = tail_slope
      do k = series%head_degree, 0, -1
         d = d + v
         v = v + series%head(k)
      end do
      value = v
      slope = d
   end subroutine value_and_slope_at_one

   pure subroutine evaluate_tail(series, s, value, slope)
      type(split_series), intent(in) :: series
      real(real64), intent(in) :: s
      real(real64), intent(out) :: value, slope
      integer :: k

      value = 0
      slope = 0
      do k = series%degree, series%head_degree + 1, -1
         slope = slope*s + value
         value = value*s + series%tail(k)
      end do
   end subroutine evaluate_tail

   !> The integral from 0 to s of the series times 1 + tilt s.
   pure real(xp) function integrate(series, s, tilt) result(integral)
      type(split_series), intent(in) :: series
      real(xp), intent(in) :: s, tilt
      real(real64) :: tail_sums(2)
      real(xp) :: tilted
      integer :: k

      tail_sums = 0
      do k = series%degree, series%head_degree + 1, -1
         tail_sums = tail_sums*real(s, real64) + series%tail(k)*rounded_inverses(k + 1:k + 2)
      end do
      integral = tail_sums(1)
      tilted = tail_sums(2)
      do k = series%head_degree, 0, -1
         integral = integral*s + series%head(k)/orders(k + 1)
         if (tilt /= 0) tilted = tilted*s + series%head(k)/orders(k + 2)
      end do
      integral = (integral + tilt*s*tilted)*s
   end function integrate

   !> The integral of the square from 0 to s: that of head**2, and of tail (2 head + tail).
   pure real(xp) function square_integral(series, s) result(integral)
      type(split_series), intent(in) :: series
      real(xp), intent(in) :: s
      real(real64) :: product(0:2*max_degree), factor, tail_sum
      real(xp) :: term
      integer :: j, m

      associate (a => series%head, top => series%head_degree, last => series%degree)
         product(:2*last) = 0
         do j = 0, last
            if (j <= top) factor = 2*real(a(j), real64)
            if (j > top) factor = series%tail(j)
            product(j + top + 1:j + last) = product(j + top + 1:j + last) &
                                            + factor*series%tail(top + 1:last)
         end do
         tail_sum = 0
         do m = 2*last, 0, -1
            tail_sum = (tail_sum + product(m)*rounded_inverses(m + 1))*real(s, real64)
         end do

         integral = 0
         do m = 2*top, 0, -1
            term = 0
            do j = max(0, m - top), (m + 1)/2 - 1
               term = term + a(j)*a(m - j)
            end do
            term = 2*term
            if (modulo(m, 2) == 0) term = term + a(m/2)**2
            integral = (integral + term/orders(m + 1))*s
         end do
      end associate
      integral = integral + tail_sum
   end function square_integral

end module prolate_split_series_dp
