!> Polynomials whose large terms have guard digits, and whose small terms are plain doubles, which
!> are ten to fifty times as quick.
module prolate_series_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_chebyshev_dp, only: samples
   use prolate_guarded_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: max_taylor_degree, plain_headroom
   implicit none
   private
   public :: cut_to_tolerance, value_at

   !> The terms up to head_degree need guard digits, and those up to triple_degree need more
   !> than a pair has. `plain` has every term without them.
   type, public :: polynomial
      integer :: triple_degree, head_degree, degree
      type(guarded) :: a(0:samples)
      real(real64) :: plain(0:samples)
   end type polynomial

   !> One polynomial in each lane. `head` is set up to head_degree only. The two terms before
   !> the first are room for a recurrence.
   type, public :: series_block
      integer :: head_degree, degree
      type(guarded) :: head(lanes, -2:max_taylor_degree)
      real(real64) :: plain(lanes, -2:max_taylor_degree)
   end type series_block

contains

   !> Given a(0:degree), drop the terms that do not count within the radius, and find the head.
   pure subroutine cut_to_tolerance(p, radius, tolerance)
      type(polynomial), intent(inout) :: p
      real(real64), intent(in) :: radius, tolerance
      real(real64) :: sizes(0:samples), power, rest
      integer :: k

      power = 1
      do k = 0, p%degree
         p%plain(k) = sum(p%a(k)%part)
         sizes(k) = abs(p%plain(k))*power
         power = power*radius
      end do
      rest = 0
      p%head_degree = -1
      p%triple_degree = -1
      do k = p%degree, 0, -1
         rest = rest + sizes(k)
         if (rest < tolerance .and. k > 0) p%degree = k - 1
         if (rest > tolerance*plain_headroom) p%head_degree = max(p%head_degree, k)
         if (rest > tolerance*plain_headroom**2) p%triple_degree = max(p%triple_degree, k)
      end do
   end subroutine cut_to_tolerance

   pure type(guarded) function value_at(p, s) result(y)
      type(polynomial), intent(in) :: p
      real(real64), intent(in) :: s
      real(real64) :: tail
      integer :: k

      tail = 0
      do k = p%degree, p%head_degree + 1, -1
         tail = tail*s + p%plain(k)
      end do
      y = tail
      do k = p%head_degree, 0, -1
         y = y*s + p%a(k)
      end do
   end function value_at

end module prolate_series_dp
