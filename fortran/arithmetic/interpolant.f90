!> From samples to the powers of a polynomial, and from one origin to another. A kernel.
!> Powers are safe here: each function is analytic in a disc three times its panel's size.
module prolate_interpolant_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_chebyshev_dp, only: integration, samples
   use prolate_guarded_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: parts, plain_headroom
   use prolate_product_dp, only: times
   use prolate_series_dp, only: polynomial
   implicit none
   private
   public :: interpolate, move_origin, integrate_polynomial, integrate_samples

   integer, parameter :: groups = samples/lanes

contains

   !> The shortest polynomial within the tolerance of the values, at points u that lie about as
   !> the Chebyshev points do. Only its degree and `a` are set.
   pure subroutine interpolate(u, values, tolerance, p)
      type(guarded), intent(in) :: u(samples), values(samples)
      real(real64), intent(in) :: tolerance
      type(polynomial), intent(out) :: p
      type(guarded_lanes), dimension(groups) :: residual, product, points
      type(guarded) :: newton(samples), term, centre
      real(real64), dimension(samples) :: plain_residual, plain_product, plain_u, plain_newton
      integer :: first, group, i, k, head

      plain_u = leading(u)
      plain_residual = leading(values)
      plain_product = 1
      do group = 1, groups
         residual(group) = values(lanes*group - lanes + 1:lanes*group)
         points(group) = u(lanes*group - lanes + 1:lanes*group)
         product(group) = plain_product(:lanes)
      end do
      ! Newton's form, a term at a time. Whole vectors are updated: points that are done do no harm.
      do head = 0, samples - 1
         if (all(abs(plain_residual(head + 1:)) < times(tolerance, plain_headroom/8))) exit
         first = head/lanes + 1
         i = modulo(head, lanes) + 1
         newton(head + 1) = (in_lane(residual(first), i) + 0)/in_lane(product(first), i)
         term = -newton(head + 1)
         centre = -u(head + 1)
         do group = first, groups
            do i = 1, lanes
               call set_lane(residual(group), i, &
                             in_lane(residual(group), i) + term*in_lane(product(group), i))
               call set_lane(product(group), i, &
                             in_lane(product(group), i)*(in_lane(points(group), i) .plus. centre))
               plain_residual(lanes*group - lanes + i) = leading(in_lane(residual(group), i))
               plain_product(lanes*group - lanes + i) = leading(in_lane(product(group), i))
            end do
         end do
      end do
      do k = head + 1, samples
         if (k > 1 .and. all(abs(plain_residual(k:)) < tolerance)) exit
         plain_newton(k) = plain_residual(k)/plain_product(k)
         plain_residual = plain_residual - times(plain_newton(k), plain_product)
         plain_product = times(plain_product, plain_u - plain_u(k))
      end do
      call from_newton(head, k - 1, newton, plain_newton, u, k - 1, p)
   end subroutine interpolate

   !> The first terms of p(centre + u). Only the degree and `a` are set.
   pure subroutine move_origin(p, centre, terms, moved)
      type(polynomial), intent(in) :: p
      real(real64), intent(in) :: centre
      integer, intent(in) :: terms
      type(polynomial), intent(out) :: moved
      type(guarded) :: centres(0:samples)

      centres = -centre
      call from_newton(p%head_degree + 1, p%degree + 1, p%a, p%plain, centres, &
                       min(terms, p%degree + 1), moved)
   end subroutine move_origin

   !> The first powers of newton(1) + (u - centres(1)) (newton(2) + ...), by Horner's rule. After
   !> the head, the coefficients are plain.
   pure subroutine from_newton(head, count, newton, plain_newton, centres, terms, p)
      integer, intent(in) :: head, count, terms
      type(guarded), intent(in) :: newton(head), centres(count)
      real(real64), intent(in) :: plain_newton(count)
      type(polynomial), intent(out) :: p
      real(real64) :: planes(-1:samples + lanes - 1, parts, 0:1), plain_centre
      type(guarded) :: centre, higher, lower, total
      integer :: i, k, old, new

      planes = 0
      new = 0
      do k = count, 1, -1
         old = new
         new = 1 - old
         associate (last => min(count - k, terms - 1)/lanes*lanes + lanes - 1)
            if (k > head) then
               planes(-1, 1, old) = plain_newton(k)
               plain_centre = leading(centres(k))
               !GCC$ ivdep
               do i = 0, last
                  planes(i, 1, new) = planes(i - 1, 1, old) - times(plain_centre, planes(i, 1, old))
               end do
            else
               planes(-1, :, old) = newton(k)%part
               centre = -centres(k)
               !GCC$ ivdep
               do i = 0, last
                  lower%part = planes(i - 1, :, old)
                  higher%part = planes(i, :, old)
                  total = lower .plus. centre*higher
                  planes(i, :, new) = total%part
               end do
            end if
         end associate
      end do
      p%degree = terms - 1
      do i = 0, terms - 1
         total%part = planes(i, :, new)
         p%a(i) = total + 0
      end do
   end subroutine from_newton

   !> The integral of factor times p that has the given value at u. Only the degree and `a` are set.
   pure subroutine integrate_polynomial(p, factor, u, value, integral)
      type(polynomial), intent(in) :: p
      type(guarded), intent(in) :: factor, u, value
      type(polynomial), intent(out) :: integral
      type(guarded) :: reached
      integer :: k

      integral%degree = p%degree + 1
      do k = 1, integral%degree
         integral%a(k) = factor*p%a(k - 1)*reciprocal(k)
      end do
      reached = 0
      do k = merge(integral%degree, 0, leading(u) /= 0), 1, -1
         reached = (reached + integral%a(k))*u
      end do
      integral%a(0) = value - reached
   end subroutine integrate_polynomial

   !> The integrals from 0 to the Chebyshev points, given the values there; or only to the first
   !> few, among which are the ends.
   pure subroutine integrate_samples(values, only_ends, integrals)
      type(guarded), intent(in) :: values(samples)
      logical, intent(in) :: only_ends
      type(guarded), intent(out) :: integrals(samples)
      type(guarded_lanes) :: sums(groups)
      type(guarded) :: weight
      integer :: wanted, group, i, j

      wanted = merge(1, groups, only_ends)
      do group = 1, groups
         sums(group)%part = 0
      end do
      do j = 1, samples
         do group = 1, wanted
            do i = 1, lanes
               weight%part = integration(lanes*group - lanes + i, :, j)
               call set_lane(sums(group), i, in_lane(sums(group), i) .plus. weight*values(j))
            end do
         end do
      end do
      do group = 1, wanted
         do i = 1, lanes
            integrals(lanes*group - lanes + i) = in_lane(sums(group), i) + 0
         end do
      end do
   end subroutine integrate_samples

end module prolate_interpolant_dp
