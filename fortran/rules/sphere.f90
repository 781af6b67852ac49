!> The rule for the surface of a sphere: rings at the nodes of a Gauss-Legendre rule in cos(theta).
!>
!> A plane wave is bandlimited in theta, and not in cos(theta): its mean over a ring grows outside
!> [-1, 1], so a prolate rule would be wrong. Numbers in brackets cite docs/choosing-n.md.
module prolate_sphere_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_cubature_plan_dp, only: cubature_plan_dp, write_factor
   use prolate_elementary, only: portable_log
   use prolate_error_laws_dp, only: exp_of
   use prolate_kinds, only: wp => kind_dp
   use prolate_options, only: weights_gauss
   use prolate_planning_dp, only: rule_plan_dp, plan_rule
   use prolate_rings_dp, only: ring_request, claim_rings, finish_rings, log_geometric_sum, &
                               log_harmonic, share_across, start_rings
   use prolate_search, only: integer_search, is_over, report, search_from
   use prolate_status, only: success, out_of_memory
   implicit none
   private
   public :: plan_sphere

   real(wp), parameter :: pi = 4*atan(1.0_wp)
   !> The most that a Gauss-Legendre rule errs by on a Chebyshev polynomial, over the length 2.
   real(real64), parameter :: chebyshev_error = 16/15.0_real64

contains

   !> The error for a unit plane wave whose wave vector is no longer than bandlimit, times any
   !> polynomial of the degree that is at most 1 on the sphere, is below eps times the area.
   subroutine plan_sphere(bandlimit, radius, center, plan, status, eps, degree)
      real(wp), intent(in) :: bandlimit, radius, center(:)
      type(cubature_plan_dp), intent(out) :: plan
      integer, intent(out) :: status
      real(wp), intent(in), optional :: eps
      integer(int64), intent(in), optional :: degree
      type(ring_request) :: asked
      type(rule_plan_dp) :: polar
      integer(int64) :: rings

      plan%dimension = 3
      call start_rings(bandlimit, radius, center, eps, degree, asked, plan, status)
      if (status /= success) return
      rings = ring_count(asked)
      plan%error_bound = polar_error(asked, rings)
      call claim_rings(asked, rings, 2/pi, plan, status)
      if (status == success) call plan_rule(0.0_wp, polar, status, rings, weights=weights_gauss)
      if (status /= success) return
      allocate (plan%factors(1), plan%heights(rings), stat=status)
      if (status /= 0) status = out_of_memory
      if (status == success) call write_factor(polar, plan%factors(1), status)
      if (status /= success) return
      associate (x => plan%factors(1)%x, w => plan%factors(1)%w)
         plan%heights = radius*x
         x = sqrt((1 - x)*(1 + x))
         w = w/2
      end associate
      call finish_rings(asked, (4*pi*radius)*radius, plan, status)
   end subroutine plan_sphere

   pure integer(int64) function ring_count(asked) result(rings)
      type(ring_request), intent(in) :: asked
      type(integer_search) :: search

      rings = (int(real(asked%band, real64), int64) + asked%degree)/2 + 1
      search = search_from(rings, rings)
      do while (.not. is_over(search))
         call report(search, polar_error(asked, search%probe) < share_across*asked%eps)
      end do
      rings = search%passed
   end function ring_count

   !> The harmonics on a meridian are Chebyshev coefficients in cos(theta), and the rule misses only
   !> the even ones from 2 rings on (12).
   pure real(wp) function polar_error(asked, rings) result(error)
      type(ring_request), intent(in) :: asked
      integer(int64), intent(in) :: rings
      real(real64) :: log_bound, log_q, log_ratio

      error = 0
      if (asked%band == 0) return
      call log_harmonic(2*rings - asked%degree, asked%band, asked%degree, log_bound, log_q, &
                        log_ratio)
      error = exp_of(log_bound + log_geometric_sum(2*log_ratio) + portable_log(chebyshev_error))
   end function polar_error

end module prolate_sphere_dp
