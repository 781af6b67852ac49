!> The rule for a disk: a prolate rule along the radius, and equal steps around each ring.
!>
!> The mean of a plane wave over a ring is J_0(k r), a mixture of sinusoids of frequency up to k, so
!> the radial rule has that band. m equal steps take the harmonics m, 2m and so on for the mean,
!> which costs twice the sum of |J_m(k r)|, |J_2m(k r)|, ...
module prolate_disk_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_angles_dp, only: sine_of_turns
   use prolate_cubature_plan_dp, only: cubature_plan_dp, claim_room, estimate_rounding, write_factor
   use prolate_elementary, only: portable_exp, portable_log
   use prolate_estimates_dp, only: log_of
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: eps_status, is_finite, max_c
   use prolate_options, only: weights_gauss
   use prolate_plunge_dp, only: least_resolved
   use prolate_planning_dp, only: rule_plan_dp, plan_for_bandlimit, plan_rule
   use prolate_search, only: integer_search, is_over, report, search_from
   use prolate_status, only: success, invalid_center, invalid_disk_bandlimit, invalid_radius, &
                             out_of_memory
   implicit none
   private
   public :: plan_disk, fill_disk

   real(wp), parameter :: pi = 4*atan(1.0_wp)
   real(wp), parameter :: unit_radius(2) = [0, 1]
   !> The share of eps that the radial rule may use. The rings get whatever it leaves.
   real(wp), parameter :: radial_share = 0.5_wp
   !> The log of a share that is far too small to matter.
   real(real64), parameter :: least_log = -100

contains

   !> The error for a unit plane wave whose wave vector is no longer than bandlimit is below eps
   !> times the area.
   subroutine plan_disk(bandlimit, radius, center, plan, status, eps)
      real(wp), intent(in) :: bandlimit, radius, center(:)
      type(cubature_plan_dp), intent(out) :: plan
      integer, intent(out) :: status
      real(wp), intent(in), optional :: eps
      type(rule_plan_dp) :: radial
      real(wp) :: tolerance, band

      plan%dimension = 2
      tolerance = epsilon(tolerance)
      if (present(eps)) tolerance = eps
      status = disk_status(bandlimit, radius, center)
      if (status == success) status = eps_status(tolerance)
      if (status /= success) return
      plan%center = center
      band = bandlimit*radius
      call plan_for_bandlimit(band, unit_radius, radial, status, tolerance)
      ! A ring has more than k r nodes, and the mean radius is a half.
      if (status == success) call claim_room(plan, real(radial%n*band/2, real64), status)
      if (status == success) call choose_radii(radial_share*tolerance, radial, status)
      if (status /= success) return
      plan%error_bound = radial_error(radial)
      allocate (plan%factors(1), plan%ring_sizes(radial%n), stat=status)
      if (status /= 0) status = out_of_memory
      if (status == success) call write_factor(radial, plan%factors(1), status)
      if (status /= success) return

      associate (r => plan%factors(1)%x, w => plan%factors(1)%w)
         w = 2*r*w
         call size_rings(band*r, w, tolerance, plan%ring_sizes, plan%error_bound)
         r = radius*r
         w = (pi*radius)*radius*w
         call claim_room(plan, sum(real(plan%ring_sizes, real64)), status)
         if (any(w/plan%ring_sizes < tiny(w))) status = invalid_radius
      end associate
      if (status /= success) return
      call estimate_rounding([band, band]/2, [2, 2]*radial%n, [0_int64, 0_int64], &
                             spread(center, 1, 2) + spread([-radius, radius], 2, 2), eps, plan)
      plan%n = sum(plan%ring_sizes)
   end subroutine plan_disk

   pure integer function disk_status(bandlimit, radius, center) result(status)
      real(wp), intent(in) :: bandlimit, radius, center(:)

      status = invalid_radius
      if (.not. is_finite(radius)) return
      if (radius < sqrt(tiny(radius)) .or. radius > sqrt(huge(radius))/2) return
      status = invalid_center
      if (size(center) /= 2 .or. .not. all(is_finite(center))) return
      status = invalid_disk_bandlimit
      if (.not. is_finite(bandlimit)) return
      if (bandlimit >= 0 .and. bandlimit <= 4*max_c/radius*(1 - epsilon(radius))) status = success
   end function disk_status

   !> Replace a rule of about the right size by the least of its c whose radial error is below eps.
   subroutine choose_radii(eps, radial, status)
      real(wp), intent(in) :: eps
      type(rule_plan_dp), intent(inout) :: radial
      integer, intent(out) :: status
      type(integer_search) :: search
      real(wp) :: c

      c = radial%c
      search = search_from(radial%n, least_resolved(c))
      do while (.not. is_over(search))
         call plan_rule(c, radial, status, search%probe, weights=weights_gauss, &
                        interval=unit_radius)
         if (status /= success) return
         call report(search, radial_error(radial) < eps)
      end do
      if (radial%n == search%passed) return
      call plan_rule(c, radial, status, search%passed, weights=weights_gauss, interval=unit_radius)
   end subroutine choose_radii

   !> The worst error on 2 r J_0(k r) over [0, 1]: (9) in docs/choosing-n.md.
   pure real(wp) function radial_error(radial) result(error)
      type(rule_plan_dp), intent(in) :: radial

      associate (delta => radial%chi - radial%c**2, lambda => radial%abs_eigenvalue)
         error = lambda*(lambda*(sqrt(delta)*(delta/max(4*radial%c, 2.0_wp) + 0.4_wp) &
                                 + 0.26_wp*(radial%n + 0.5_wp)))
      end associate
      if (radial%error_bound >= 1) error = radial%error_bound   ! where no law holds
   end function radial_error

   !> Rings of these k r and shares of the area split evenly what error_bound leaves of eps, and
   !> each passes on what it does not use.
   pure subroutine size_rings(kr, shares, eps, sizes, error_bound)
      real(wp), intent(in) :: kr(:), shares(:), eps
      integer(int64), intent(out) :: sizes(:)
      real(wp), intent(inout) :: error_bound
      type(integer_search) :: search
      real(real64) :: left, log_eps, log_scale, x
      integer(int64) :: j, guess

      left = max(1 - real(error_bound/eps, real64), epsilon(left))   ! in units of eps
      log_eps = log_of(eps)
      guess = 1
      do j = 1, size(kr, kind=int64)
         sizes(j) = 1
         if (kr(j) == 0) cycle
         x = real(kr(j), real64)
         log_scale = log_of(shares(j)) - log_eps
         search = search_from(guess, int(x, int64) + 1)
         do while (.not. is_over(search))
            call report(search, log_scale + log_ring_error(search%probe, kr(j)) &
                        < portable_log(left/(size(kr, kind=int64) - j + 2)))
         end do
         sizes(j) = search%passed
         guess = sizes(j)
         left = left - portable_exp(max(log_scale + log_ring_error(sizes(j), kr(j)), least_log))
      end do
      if (any(kr > 0)) error_bound = eps*(1 - real(left, wp))
   end subroutine size_rings

   !> The log of a bound on twice the sum of J_m, J_2m, ... on [0, kr], for m > kr > 0. With
   !> kr = m sech(a), J_m is below q/sqrt(2 pi m tanh(a)), where q = exp(m (tanh(a) - a)) (Watson's
   !> Bessel Functions, 8.5), and each later term is below q times the last.
   pure real(real64) function log_ring_error(m, kr) result(log_error)
      integer(int64), intent(in) :: m
      real(wp), intent(in) :: kr
      real(real64) :: order, x, root, log_q, later_terms

      order = real(m, real64)
      x = real(kr, real64)
      root = sqrt((order - x)*(order + x))
      log_q = min(root - order*(portable_log(order + root) - log_of(kr)), -epsilon(x))
      ! 1/(1 - q) is 1 + q/(1 - q), and 1/(1 - q) is at most 1 - 1/log(q).
      later_terms = 1 + portable_exp(max(log_q, least_log))*(1 - 1/log_q)
      log_error = log_q + portable_log(later_terms**2*2/(real(pi, real64)*max(root, epsilon(x))))/2
   end function log_ring_error

   !> Ring by ring from the centre, each anticlockwise from the first axis.
   subroutine fill_disk(plan, x, w, status)
      type(cubature_plan_dp), intent(in) :: plan
      real(wp), intent(out) :: x(:, :), w(:)
      integer, intent(out) :: status
      real(real64), parameter :: nanoseconds_per_node = storage_size(w)**4/2.0e6_real64
      type(interrupt_poll) :: poll
      integer(int64) :: j, first, last

      status = success
      last = 0
      do j = 1, size(plan%ring_sizes, kind=int64)
         first = last + 1
         last = last + plan%ring_sizes(j)
         call unit_circle(x(first:last, 1), x(first:last, 2))
         x(first:last, 1) = plan%center(1) + plan%factors(1)%x(j)*x(first:last, 1)
         x(first:last, 2) = plan%center(2) + plan%factors(1)%x(j)*x(first:last, 2)
         w(first:last) = plan%factors(1)%w(j)/plan%ring_sizes(j)
         if (is_interrupted(poll, nanoseconds_per_node*plan%ring_sizes(j), status)) return
      end do
   end subroutine fill_disk

   !> The library's own sine has the same bits everywhere.
   pure subroutine unit_circle(cosines, sines)
      real(wp), intent(out) :: cosines(0:), sines(0:)
      integer, parameter :: batch = 32
      type(guarded) :: step, turns(batch, 2), values(batch, 2)
      integer(int64) :: m, j, last
      integer :: k

      m = size(sines, kind=int64)
      step = 1/from_double(real(2*m, real64))
      do j = 0, m/2, batch
         do k = 1, batch
            turns(k, 1) = real(m - 4*(j + k - 1), real64)*step
            turns(k, 2) = real(min(4*(j + k - 1), 2*m - 4*(j + k - 1)), real64)*step
         end do
         call sine_of_turns(2*batch, turns, values)
         last = min(j + batch - 1, m/2)
         cosines(j:last) = rounded(values(:last - j + 1, 1))
         sines(j:last) = rounded(values(:last - j + 1, 2))
      end do
      do j = m/2 + 1, m - 1
         cosines(j) = cosines(m - j)
         sines(j) = -sines(m - j)
      end do
   end subroutine unit_circle

end module prolate_disk_dp
