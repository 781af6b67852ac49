!> What the disk, the annulus and the sphere share: rings about an axis, with equal steps on each.
!>
!> m equal steps take the harmonics m, 2m and so on for the mean. For a plane wave on a ring of
!> radius r, that costs twice the sum of |J_m(k r)|, |J_2m(k r)|, ... A polynomial of degree d
!> moves each harmonic by up to d. Numbers in brackets cite docs/choosing-n.md.
module prolate_rings_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_angles_dp, only: sine_of_turns
   use prolate_cubature_plan_dp, only: cubature_plan_dp, claim_room, estimate_rounding
   use prolate_elementary, only: portable_exp, portable_log
   use prolate_estimates_dp, only: log_of
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: eps_status, is_finite, max_c
   use prolate_request_dp, only: max_degree
   use prolate_search, only: integer_search, is_over, report, search_from
   use prolate_status, only: success, invalid_center, invalid_degree, invalid_disk_bandlimit, &
                             invalid_radius, invalid_sphere_center, out_of_memory
   implicit none
   private
   public :: start_rings, claim_rings, finish_rings, fill_rings, log_harmonic, log_geometric_sum

   real(wp), parameter :: pi = 4*atan(1.0_wp)
   !> The share of eps that the rule across the rings may use. The rings get whatever it leaves.
   real(wp), parameter, public :: share_across = 0.5_wp
   !> The log of a share that is far too small to matter.
   real(real64), parameter :: least_log = -100

   !> What is asked, with its defaults filled in.
   type, public :: ring_request
      real(wp) :: radius = 1
      real(wp) :: band = 0   !< the bandlimit times the radius
      real(wp) :: eps = epsilon(1.0_wp)
      logical :: has_eps = .false.
      integer(int64) :: degree = 0
   end type ring_request

contains

   !> Judge the arguments for a plan whose dimension is set.
   pure subroutine start_rings(bandlimit, radius, center, eps, degree, asked, plan, status)
      real(wp), intent(in) :: bandlimit, radius, center(:)
      real(wp), intent(in), optional :: eps
      integer(int64), intent(in), optional :: degree
      type(ring_request), intent(out) :: asked
      type(cubature_plan_dp), intent(inout) :: plan
      integer, intent(out) :: status

      status = invalid_radius
      if (.not. is_finite(radius)) return
      if (radius < sqrt(tiny(radius))) return
      ! The area must be in range, and a sphere's is four times a disk's.
      if (radius > sqrt(huge(radius))/2**(plan%dimension - 1)) return
      status = merge(invalid_center, invalid_sphere_center, plan%dimension == 2)
      if (size(center) /= plan%dimension .or. .not. all(is_finite(center))) return
      status = invalid_disk_bandlimit
      if (.not. is_finite(bandlimit)) return
      if (bandlimit < 0 .or. bandlimit > 4*max_c/radius*(1 - epsilon(radius))) return
      plan%center = center
      asked = ring_request(radius, bandlimit*radius, has_eps=present(eps))
      if (present(eps)) asked%eps = eps
      if (present(degree)) asked%degree = degree
      status = eps_status(asked%eps)
      if (asked%degree < 0 .or. asked%degree > max_degree) status = invalid_degree
   end subroutine start_rings

   !> Refuse at once what cannot fit: a ring has more than k r + d nodes.
   subroutine claim_rings(asked, rings, mean_radius, plan, status)
      type(ring_request), intent(in) :: asked
      integer(int64), intent(in) :: rings
      real(wp), intent(in) :: mean_radius   !< over the region's
      type(cubature_plan_dp), intent(inout) :: plan
      integer, intent(out) :: status

      call claim_room(plan, real(rings*(asked%band*mean_radius + asked%degree), real64), status)
   end subroutine claim_rings

   !> The plan comes with the error across the rings, and their radii and shares of the area for a
   !> region of radius 1. It leaves with their sizes, and their true radii and areas.
   subroutine finish_rings(asked, area, plan, status)
      type(ring_request), intent(in) :: asked
      real(wp), intent(in) :: area
      type(cubature_plan_dp), intent(inout) :: plan
      integer, intent(out) :: status
      real(wp) :: extents(2, plan%dimension)
      real(wp), allocatable :: eps
      integer(int64) :: across

      associate (r => plan%factors(1)%x, w => plan%factors(1)%w, d => plan%dimension)
         allocate (plan%ring_sizes(size(r, kind=int64)), stat=status)
         if (status /= 0) status = out_of_memory
         if (status /= success) return
         call size_rings(asked, r, w, plan%ring_sizes, plan%error_bound)
         r = asked%radius*r
         w = area*w
         call claim_room(plan, sum(real(plan%ring_sizes, real64)), status)
         if (any(w/plan%ring_sizes < tiny(w))) status = invalid_radius
         if (status /= success) return
         ! Rounding errors average over the nodes across the region. A thin annulus has few rings,
         ! but as many nodes to average over along them.
         across = max(2*size(r, kind=int64), int(asked%band/pi, int64))
         extents = spread(plan%center, 1, 2) + spread([-1, 1]*asked%radius, 2, d)
         if (asked%has_eps) eps = asked%eps
         call estimate_rounding(spread(asked%band/2, 1, d), spread(across, 1, d), &
                                spread(asked%degree, 1, d), extents, eps, plan)
      end associate
      plan%n = sum(plan%ring_sizes)
   end subroutine finish_rings

   !> The rings split evenly what error_bound leaves of eps. Each passes on what it does not use.
   pure subroutine size_rings(asked, radii, shares, sizes, error_bound)
      type(ring_request), intent(in) :: asked
      real(wp), intent(in) :: radii(:), shares(:)
      integer(int64), intent(out) :: sizes(:)
      real(wp), intent(inout) :: error_bound
      type(integer_search) :: search
      real(real64) :: left, log_eps, log_scale, log_used
      real(wp) :: kr
      integer(int64) :: j, order

      left = max(1 - real(error_bound/asked%eps, real64), epsilon(left))   ! in units of eps
      log_eps = log_of(asked%eps)
      order = 1
      do j = 1, size(radii, kind=int64)
         sizes(j) = 1 + asked%degree
         kr = asked%band*radii(j)
         if (kr == 0) cycle
         log_scale = log_of(shares(j)) - log_eps
         search = search_from(order, int(real(kr, real64), int64) + 1)
         do while (.not. is_over(search))
            call report(search, log_scale + log_ring_error(search%probe, kr, asked%degree) &
                        < portable_log(left/(size(radii, kind=int64) - j + 2)))
         end do
         order = search%passed
         sizes(j) = order + asked%degree
         log_used = log_scale + log_ring_error(order, kr, asked%degree)
         left = left - portable_exp(max(log_used, least_log))
      end do
      if (asked%band > 0) error_bound = asked%eps*(1 - real(left, wp))
   end subroutine size_rings

   !> For order + degree steps. Each later multiple of them costs less than q times the last.
   pure real(real64) function log_ring_error(order, kr, degree) result(log_error)
      integer(int64), intent(in) :: order, degree
      real(wp), intent(in) :: kr
      real(real64) :: log_q, log_ratio

      call log_harmonic(order, kr, degree, log_error, log_q, log_ratio)
      log_error = log_error + log_geometric_sum(log_q)
   end function log_ring_error

   !> The log of a bound (10) on twice the harmonic order + degree of a unit plane wave times a unit
   !> polynomial, on a circle, for order > kr > 0. With kr = m sech(a), J_m is below
   !> q/sqrt(2 pi m tanh(a)), where q = exp(m (tanh(a) - a)) (Watson's Bessel Functions, 8.5). From
   !> each order to the next, that bound falls by the ratio exp(-a) or more.
   pure subroutine log_harmonic(order, kr, degree, log_bound, log_q, log_ratio)
      integer(int64), intent(in) :: order, degree
      real(wp), intent(in) :: kr
      real(real64), intent(out) :: log_bound, log_q, log_ratio
      real(real64) :: m, x, root

      m = real(order, real64)
      x = real(kr, real64)
      root = sqrt((m - x)*(m + x))
      log_ratio = min(log_of(kr) - portable_log(m + root), -epsilon(x)/m)
      log_q = min(root + m*log_ratio, -epsilon(x))
      log_bound = log_q + portable_log(2/(real(pi, real64)*max(root, epsilon(x))))/2
      if (degree > 0) log_bound = log_bound + log_geometric_sum(2*log_ratio)/2
   end subroutine log_harmonic

   !> The log of a bound on 1/(1 - q), which is 1 + q/(1 - q) and at most 1 - 1/log(q).
   pure real(real64) function log_geometric_sum(log_q)
      real(real64), intent(in) :: log_q

      log_geometric_sum = portable_log(1 + portable_exp(max(log_q, least_log))*(1 - 1/log_q))
   end function log_geometric_sum

   !> Ring by ring, each anticlockwise from the first axis.
   subroutine fill_rings(plan, x, w, status)
      type(cubature_plan_dp), intent(in) :: plan
      real(wp), intent(out) :: x(:, :), w(:)
      integer, intent(out) :: status
      type(interrupt_poll) :: poll
      integer(int64) :: j, first, last

      status = success
      last = 0
      do j = 1, size(plan%ring_sizes, kind=int64)
         first = last + 1
         last = last + plan%ring_sizes(j)
         call unit_circle(x(first:last, 1), x(first:last, 2), poll, status)
         if (status /= success) return
         x(first:last, 1) = plan%center(1) + plan%factors(1)%x(j)*x(first:last, 1)
         x(first:last, 2) = plan%center(2) + plan%factors(1)%x(j)*x(first:last, 2)
         if (allocated(plan%heights)) x(first:last, 3) = plan%center(3) + plan%heights(j)
         w(first:last) = plan%factors(1)%w(j)/plan%ring_sizes(j)
      end do
   end subroutine fill_rings

   !> The library's own sine has the same bits everywhere.
   subroutine unit_circle(cosines, sines, poll, status)
      real(wp), intent(out) :: cosines(0:), sines(0:)
      type(interrupt_poll), intent(inout) :: poll
      integer, intent(inout) :: status
      integer, parameter :: batch = 32
      real(real64), parameter :: nanoseconds_per_node = storage_size(sines)**4/2.0e6_real64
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
         if (is_interrupted(poll, nanoseconds_per_node*2*batch, status)) return
      end do
      do j = m/2 + 1, m - 1
         cosines(j) = cosines(m - j)
         sines(j) = -sines(m - j)
      end do
   end subroutine unit_circle

end module prolate_rings_dp
