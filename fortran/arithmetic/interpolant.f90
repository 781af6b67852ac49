!> From samples to the powers of a polynomial, and from one origin to another. A kernel.
!> Powers are safe here: each function is analytic in a disc three times its panel's size.
module prolate_interpolant_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_chebyshev_dp, only: integration, samples
   use prolate_guarded_dp
   use prolate_lanes, only: lanes
   use prolate_series_dp, only: polynomial
   implicit none
   private
   public :: interpolate, move_origin, integrate_polynomial, integrate_samples

contains

   !> The shortest polynomial within the tolerance of the values, at points u that lie about as
   !> the Chebyshev points do. Only its degree and `a` are set.
   pure subroutine interpolate(u, values, tolerance, p)
      type(guarded), intent(in) :: u(samples), values(samples)
      real(real64), intent(in) :: tolerance
      type(polynomial), intent(out) :: p
      type(guarded), dimension(samples) :: residual, product, newton
      type(guarded) :: term, centre
      integer :: i, k

      residual = values
      product = 1
      do k = 1, samples
         term = residual(k)/product(k)
         centre = u(k)
         newton(k) = term
         ! Whole vectors: the points that are done do no harm.
         do i = k/lanes*lanes + 1, samples
            residual(i) = residual(i) - term*product(i)
            product(i) = product(i)*(u(i) - centre)
         end do
         if (all(abs(residual(k + 1:)%part(1)) < tolerance)) exit
      end do
      k = min(k, samples)
      call from_newton(k, newton, u, k, p)
   end subroutine interpolate

   !> The first terms of p(centre + u). Only the degree and `a` are set.
   pure subroutine move_origin(p, centre, terms, moved)
      type(polynomial), intent(in) :: p
      real(real64), intent(in) :: centre
      integer, intent(in) :: terms
      type(polynomial), intent(out) :: moved
      type(guarded) :: centres(0:samples)

      centres = -centre
      call from_newton(p%degree + 1, p%a, centres, min(terms, p%degree + 1), moved)
   end subroutine move_origin

   !> The first powers of newton(1) + (u - centres(1)) (newton(2) + ...), by Horner's rule.
   pure subroutine from_newton(count, newton, centres, terms, p)
      integer, intent(in) :: count, terms
      type(guarded), intent(in) :: newton(count), centres(count)
      type(polynomial), intent(out) :: p
      type(guarded) :: powers(-1:samples + lanes - 1, 0:1), centre
      integer :: i, k, old, new

      powers = 0
      new = 0
      do k = count, 1, -1
         old = new
         new = 1 - old
         powers(-1, old) = newton(k)
         centre = centres(k)
         !$omp simd
         do i = 0, min(count - k, terms - 1)/lanes*lanes + lanes - 1
            powers(i, new) = powers(i - 1, old) - centre*powers(i, old)
         end do
      end do
      p%degree = terms - 1
      p%a(:terms - 1) = powers(0:terms - 1, new)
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
      do k = merge(integral%degree, 0, rough(u) /= 0), 1, -1
         reached = (reached + integral%a(k))*u
      end do
      integral%a(0) = value - reached
   end subroutine integrate_polynomial

   !> The integrals from 0 to the Chebyshev points, given the values there.
   pure subroutine integrate_samples(values, integrals)
      type(guarded), intent(in) :: values(samples)
      type(guarded), intent(out) :: integrals(samples)
      type(guarded) :: weight
      integer :: i, j

      integrals = 0
      do j = 1, samples
         !$omp simd private(weight)
         do i = 1, samples
            weight%part = integration(i, :, j)
            integrals(i) = integrals(i) + weight*values(j)
         end do
      end do
   end subroutine integrate_samples

end module prolate_interpolant_dp
