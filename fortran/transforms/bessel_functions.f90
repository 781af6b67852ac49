!> J of a whole or half order, and the spherical j, at many points at once; and their integrals.
!>
!> Small arguments take the power series (DLMF 10.2.2), those below the order Miller's downward
!> recurrence, and the rest the upward one, from sines or Hankel's expansions (DLMF 10.17.3).
module prolate_bessel_functions_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_elementary, only: two_thirds_power
   use prolate_kinds, only: wp => kind_dp
   use prolate_phases_dp, only: pi, sine_and_cosine
   implicit none
   private
   public :: bessel_of, bessel_values, repeated_integrals

   !> The most points in one call.
   integer, parameter, public :: most_points = 64
   real(wp), parameter :: eps = epsilon(1.0_wp)
   !> Hankel's expansions are good to exp(-2z).
   real(wp), parameter :: least_hankel = 0.4_wp*digits(1.0_wp)
   !> How many radians past the turning point the repeated integrals are good to rounding.
   real(wp), parameter :: clearance = 1.9_wp*digits(1.0_wp)

   type, public :: bessel
      integer :: n = 0                  !< the whole part of the order
      real(wp) :: order = 0             !< as a cylinder function: n + 1/2 for a spherical one
      logical :: is_spherical = .false.
      real(wp) :: far = 0               !< the least argument for repeated_integrals
   end type bessel

contains

   pure type(bessel) function bessel_of(order, is_spherical) result(b)
      real(wp), intent(in) :: order
      logical, intent(in) :: is_spherical

      b = bessel(int(order), order + merge(0.5_wp, 0.0_wp, is_spherical), is_spherical)
      b%far = b%order + clearance
      do while ((b%far - b%order)*sqrt(1 - (b%order/b%far)**2) < clearance)
         b%far = b%far + (b%far - b%order)/16
      end do
   end function bessel_of

   !> z ascends, and `turns` is z/(2 pi) less a whole number. `next` has the order one higher, and
   !> is only for z beyond b%far.
   pure subroutine bessel_values(b, z, turns, y, next)
      type(bessel), intent(in) :: b
      real(wp), intent(in), contiguous :: z(:), turns(:)
      real(wp), intent(out), contiguous :: y(:)
      real(wp), intent(out), contiguous, optional :: next(:)
      integer :: small, middle

      small = count(z <= 2*sqrt(b%order + 1))
      middle = max(small, count(z < merge(max(b%order, least_hankel), b%order, b%order == b%n)))
      if (small > 0) call by_series(b, small, z, y)
      if (middle > small) then
         call downward(b, middle - small, z(small + 1:), turns(small + 1:), y(small + 1:))
      end if
      if (size(z) > middle) then
         call upward(b, size(z) - middle, z(middle + 1:), turns(middle + 1:), y(middle + 1:), next)
      end if
      if (b%order == b%n .or. b%is_spherical) return
      y = y*sqrt(z*(2/pi))
      if (present(next)) next = next*sqrt(z*(2/pi))
   end subroutine bessel_values

   !> Here and below, a half order gives the spherical function.
   pure subroutine by_series(b, n, z, y)
      type(bessel), intent(in) :: b
      integer, intent(in) :: n
      real(wp), intent(in) :: z(n)
      real(wp), intent(out) :: y(n)
      real(wp) :: ratios(digits(1.0_wp)), term
      integer :: k, last

      term = 1
      do last = 1, size(ratios) - 1
         ratios(last) = 1/(4*last*(last + b%order))
         term = term*ratios(last)*z(n)**2
         if (term < eps/4) exit
      end do
      y = 1
      do k = last - 1, 1, -1
         y = 1 - (ratios(k)*z*z)*y
      end do
      do k = 0, b%n - 1
         y = y*(z*(0.5_wp/(b%order - b%n + k + 1)))
      end do
   end subroutine by_series

   pure subroutine downward(b, n, z, turns, y)
      type(bessel), intent(in) :: b
      integer, intent(in) :: n
      real(wp), intent(in) :: z(n), turns(n)
      real(wp), intent(out) :: y(n)
      !> J has fallen below rounding this many cube roots of z past its turning point.
      real(real64), parameter :: lead = 0.87_real64*digits(1.0_wp)**(2/3.0_real64)
      !> So many pairs of steps cannot grow by the reciprocal of `small`.
      integer, parameter :: safe_steps = 16
      real(wp), parameter :: small = 2.0_wp**(-400)
      real(wp), dimension(most_points) :: rate, even, odd, total, sine, cosine
      real(wp) :: half
      integer :: k, top, i

      half = b%order - b%n
      top = b%n
      if (z(n) > top) top = int(z(n))
      top = top + int(lead*sqrt(two_thirds_power(real(z(n), real64))) + digits(1.0_wp)/8.0_real64)
      rate(:n) = 2/z
      odd(:n) = small
      even(:n) = 0
      total(:n) = 0
      y = 0
      do k = top/2, 0, -1
         if (2*k + 1 == b%n) y = odd(:n)
         do i = 1, n   ! to the orders 2k and 2k - 1
            even(i) = ((2*k + 1 + half)*rate(i))*odd(i) - even(i)
            odd(i) = ((2*k + half)*rate(i))*even(i) - odd(i)
            total(i) = total(i) + even(i)
         end do
         if (2*k == b%n) y = even(:n)
         if (mod(k + 1, safe_steps) /= 0) cycle
         do i = 1, n
            if (abs(even(i)) + abs(odd(i)) < 1) cycle
            even(i) = small*even(i)
            odd(i) = small*odd(i)
            total(i) = small*total(i)
            y(i) = small*y(i)
         end do
      end do
      if (half == 0) then
         y = y/(2*total(:n) - even(:n))
      else
         call sine_and_cosine(n, turns, sine, cosine)
         y = y/(z*(even(:n)*sine(:n) + odd(:n)*cosine(:n)))
      end if
   end subroutine downward

   pure subroutine upward(b, n, z, turns, y, next)
      type(bessel), intent(in) :: b
      integer, intent(in) :: n
      real(wp), intent(in) :: z(n), turns(n)
      real(wp), intent(out) :: y(n)
      real(wp), intent(out), optional :: next(n)
      real(wp), dimension(most_points) :: inverse, sine, cosine, below, p, q
      real(wp) :: above
      integer :: k, i

      inverse(:n) = 1/z
      call sine_and_cosine(n, turns, sine, cosine)
      if (b%order == b%n) then
         call hankel_series(0, inverse(:n), p(:n), q(:n))
         y = (p(:n) + q(:n))*cosine(:n) + (p(:n) - q(:n))*sine(:n)
         if (b%n == 0 .and. .not. present(next)) return
         call hankel_series(1, inverse(:n), p(:n), q(:n))
         below(:n) = (p(:n) - q(:n))*cosine(:n) - (p(:n) + q(:n))*sine(:n)
      else
         y = sine(:n)*inverse(:n)
         below(:n) = cosine(:n)*inverse(:n)
      end if
      do k = 0, b%n - 1
         do i = 1, n
            above = (2*(b%order - b%n + k)*inverse(i))*y(i) - below(i)
            below(i) = y(i)
            y(i) = above
         end do
      end do
      if (present(next)) next = (2*b%order*inverse(:n))*y - below(:n)
   end subroutine upward

   !> Hankel's P and Q over sqrt(pi z), from descending values of 1/z.
   pure subroutine hankel_series(order, inverse, p, q)
      integer, intent(in) :: order
      real(wp), intent(in), contiguous :: inverse(:)
      real(wp), intent(out), contiguous :: p(:), q(:)
      real(wp) :: a(0:digits(1.0_wp) + 1), power
      integer :: k, last

      a(0) = 1
      power = 1
      do last = 1, ubound(a, 1) - 1
         a(last) = a(last - 1)*((4*order**2 - (2*last - 1)**2)/(8.0_wp*last))
         power = power*inverse(1)
         if (mod(last, 2) == 1 .and. abs(a(last))*power < eps) exit
      end do
      p = a(last - 1)
      q = a(last)
      do k = last - 3, 0, -2
         p = a(k) - inverse*inverse*p
         q = a(k + 1) - inverse*inverse*q
      end do
      p = p*sqrt(inverse*(1/pi))
      q = q*inverse*sqrt(inverse*(1/pi))
   end subroutine hankel_series

   !> The integrals of the function, once and more times over, that oscillate about 0, at a z beyond
   !> b%far. Integrating Bessel's equation j times links five of them. They are its solution that
   !> does not grow with j, which elimination from a higher j finds, as in Olver's algorithm.
   pure subroutine repeated_integrals(b, z, turns, integrals)
      type(bessel), intent(in) :: b
      real(wp), intent(in) :: z, turns
      real(wp), intent(out) :: integrals(:)
      integer, parameter :: highest = int(clearance/2)
      real(wp) :: alpha(highest + 2), beta(highest + 2), y(-1:highest), next(1)
      real(wp) :: inverse, shift, rate, gap, error, far, near
      integer :: j, top

      call bessel_values(b, [z], [turns], y(0:0), next)
      inverse = 1/z
      shift = merge(1, 0, b%is_spherical)
      y(-1) = (b%order - shift/2)*inverse*y(0) - next(1)
      rate = ((z - b%order)*inverse)*((z + b%order)*inverse) + shift*(inverse/2)**2
      gap = 1/((z - b%order)*sqrt(rate))
      error = 1
      do top = size(integrals) + 1, highest - 1
         error = error*(top*gap)
         if (error < eps) exit
      end do
      alpha(top + 1:top + 2) = 0
      beta(top + 1:top + 2) = 0
      do j = top, 1, -1
         far = j*(j + 1)*inverse**2
         near = far*alpha(j + 2) - 2*j*inverse
         beta(j) = -1/((rate + j*(j - shift)*inverse**2 + far*beta(j + 2)) + near*alpha(j + 1))
         alpha(j) = ((1 + shift - 2*j)*inverse + near*beta(j + 1))*beta(j)
      end do
      do j = 1, size(integrals)
         y(j) = alpha(j)*y(j - 1) + beta(j)*y(j - 2)
      end do
      integrals = y(1:size(integrals))
   end subroutine repeated_integrals

end module prolate_bessel_functions_dp
