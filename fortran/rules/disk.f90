!> The rule for a disk or an annulus: rings at the nodes of a prolate rule along the radius.
!>
!> The mean of a plane wave over a ring is J_0(k r), a mixture of sinusoids of frequency up to k, so
!> the radial rule has that band. Numbers in brackets cite docs/choosing-n.md.
module prolate_disk_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_cubature_plan_dp, only: cubature_plan_dp, write_factor
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_options, only: weights_gauss
   use prolate_plunge_dp, only: least_resolved
   use prolate_planning_dp, only: rule_plan_dp, plan_for_bandlimit, plan_rule
   use prolate_request_dp, only: max_degree
   use prolate_rings_dp, only: ring_request, claim_rings, finish_rings, share_across, start_rings
   use prolate_search, only: integer_search, is_over, report, search_from
   use prolate_status, only: success, invalid_inner_radius, out_of_memory
   implicit none
   private
   public :: plan_disk

   real(wp), parameter :: pi = 4*atan(1.0_wp)
   real(wp), parameter :: unit_radius(2) = [0, 1]

contains

   !> The error for a unit plane wave whose wave vector is no longer than bandlimit, times any
   !> polynomial of the degree that is at most 1 on the region, is below eps times the area.
   subroutine plan_disk(bandlimit, radius, center, plan, status, eps, degree, inner_radius)
      real(wp), intent(in) :: bandlimit, radius, center(:)
      type(cubature_plan_dp), intent(out) :: plan
      integer, intent(out) :: status
      real(wp), intent(in), optional :: eps, inner_radius
      integer(int64), intent(in), optional :: degree
      type(ring_request) :: asked
      type(rule_plan_dp) :: radial
      real(wp) :: inner, hole, width

      plan%dimension = 2
      call start_rings(bandlimit, radius, center, eps, degree, asked, plan, status)
      if (status /= success) return
      inner = 0
      if (present(inner_radius)) inner = inner_radius
      status = invalid_inner_radius
      if (.not. is_finite(inner)) return
      if (inner < 0 .or. inner >= radius) return
      hole = inner/radius
      width = (radius - inner)/radius   ! 1 - hole would lose the digits of a thin annulus

      if (inner == 0 .and. asked%degree == 0) then
         call radii_for_waves(asked, radial, plan, status)
      else
         call radii_for_polynomials(asked, hole, width, radial, plan, status)
      end if
      if (status /= success) return
      allocate (plan%factors(1), stat=status)
      if (status /= 0) status = out_of_memory
      if (status == success) call write_factor(radial, plan%factors(1), status)
      if (status /= success) return
      associate (r => plan%factors(1)%x, w => plan%factors(1)%w)
         r = hole + width*r
         w = 2*r*w/(1 + hole)
      end associate
      call finish_rings(asked, (pi*(radius - inner))*(radius + inner), plan, status)
   end subroutine plan_disk

   !> Along a ray, the area's factor r adds one to the degree (11).
   subroutine radii_for_polynomials(asked, hole, width, radial, plan, status)
      type(ring_request), intent(in) :: asked
      real(wp), intent(in) :: hole, width
      type(rule_plan_dp), intent(out) :: radial
      type(cubature_plan_dp), intent(inout) :: plan
      integer, intent(out) :: status
      real(wp) :: factor

      factor = sqrt(2*real(asked%degree, wp) + 1)/(1 + hole)
      ! The cap hides nothing: no memory holds a rule of that degree.
      call plan_for_bandlimit(asked%band*width, unit_radius, radial, status, &
                              max(share_across/factor*asked%eps, tiny(factor)), &
                              min(asked%degree + 1, max_degree), tight=.true.)
      if (status == success) call claim_rings(asked, radial%n, (1 + hole)/2, plan, status)
      plan%error_bound = factor*radial%error_bound
   end subroutine radii_for_polynomials

   !> A whole disk with no polynomial has a sharper law. This is the least rule that meets it.
   subroutine radii_for_waves(asked, radial, plan, status)
      type(ring_request), intent(in) :: asked
      type(rule_plan_dp), intent(out) :: radial
      type(cubature_plan_dp), intent(inout) :: plan
      integer, intent(out) :: status
      type(integer_search) :: search
      real(wp) :: c

      call plan_for_bandlimit(asked%band, unit_radius, radial, status, asked%eps)
      if (status == success) call claim_rings(asked, radial%n, 0.5_wp, plan, status)
      if (status /= success) return
      c = radial%c
      search = search_from(radial%n, least_resolved(c))
      do while (.not. is_over(search))
         call plan_rule(c, radial, status, search%probe, weights=weights_gauss, &
                        interval=unit_radius)
         if (status /= success) return
         call report(search, radial_error(radial) < share_across*asked%eps)
      end do
      if (radial%n /= search%passed) then
         call plan_rule(c, radial, status, search%passed, weights=weights_gauss, &
                        interval=unit_radius)
      end if
      if (status == success) plan%error_bound = radial_error(radial)
   end subroutine radii_for_waves

   !> The worst error on 2 r J_0(k r) over [0, 1]: (9).
   pure real(wp) function radial_error(radial) result(error)
      type(rule_plan_dp), intent(in) :: radial

      associate (delta => radial%chi - radial%c**2, lambda => radial%abs_eigenvalue)
         error = lambda*(lambda*(sqrt(delta)*(delta/max(4*radial%c, 2.0_wp) + 0.4_wp) &
                                 + 0.26_wp*(radial%n + 0.5_wp)))
      end associate
      if (radial%error_bound >= 1) error = radial%error_bound   ! where no law holds
   end function radial_error

end module prolate_disk_dp
