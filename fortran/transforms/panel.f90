!> A stretch on which f is to be a polynomial: its samples, its series, and whether that holds.
!>
!> A series is tried on every sample that was ever taken in its panel, and on two at the edges. So
!> what one sample has seen is never lost, and no jump hides between an edge and the first node.
module prolate_panel_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_edge_detection_dp, only: edge_search
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_panels_dp, only: gauss_rule, fit_series, full_nodes, full_rule, &
                                         rule_nodes, series_values
   use prolate_limits_dp, only: is_finite
   use prolate_roughness_dp, only: differences, has_spike, high_order, jump_roughness
   use prolate_subinterval_dp, only: equal_steps, same_ulps, ulp
   implicit none
   private
   public :: width, reach, is_narrow, fit_nodes, noise_nodes, add_samples, fit_panel, judge_panel
   public :: measure_noise, may_be_noise, are_finite, part_of, largest_value, relative_misfit
   public :: is_only_rounding

   !> A panel waits for values in one of these stages,
   integer, parameter, public :: to_fit = 1, to_locate = 2, to_measure = 3, to_scan = 4
   !> has them in one of these,
   integer, parameter, public :: fitted = 5, failed = 6, unreadable = 7
   !> and ends as a polynomial, as a sliver whose integral is the limit of those before it, as a gap
   !> that is left to the integrator, or with no values at all.
   integer, parameter, public :: resolved = 8, sliver = 9, gap = 10, void = 11

   !> Sums of values up to this, times a width and a high derivative's factors, cannot overflow.
   real(wp), parameter, public :: largest = 2.0_wp**int(0.8_wp*maxexponent(1.0_wp))
   integer, parameter :: noise_steps = 32
   !> A series that holds leaves so many of its terms unused.
   integer, parameter :: spare_terms = 3
   !> So many rounding errors are allowed any series; and one that has stopped gaining, since
   !> special functions are good to no more; and one where f has died away, but not its noise.
   real(wp), parameter :: usual = 8, stalled = 128, faded = 4096
   !> Samples nearer to 0 than this share of the panel count by their area, not their height.
   real(wp), parameter :: deep = epsilon(1.0_wp)/256

   !> What is known of one component of f on a panel.
   type, public :: reading
      real(wp) :: peak = 0, mean = 0     !< of |f|
      real(wp) :: sure_mean = 0          !< 0 while the series is far from holding
      real(wp) :: variation = 0
      real(wp) :: level = 0              !< the size of f elsewhere, as far as it matters here
      real(wp) :: rounding = 0           !< of a value and of its node
      real(wp) :: last_terms = 0
      logical :: is_flat = .false.       !< the last terms have stopped falling
      real(wp) :: misfit = 0
      logical :: is_held = .false.
      logical :: is_smooth = .false.     !< the misfit cancels against a fast kernel
      logical :: is_rounding = .false., is_noise = .false.   !< what the misfit is put down to
      real(wp) :: noise = 0              !< as measured here, or on a panel that this was part of
      real(wp) :: area = 0               !< of |f| beside a singular 0, at the finest scale of t
   end type reading

   type, public :: panel
      real(wp) :: ends(2) = 0
      logical :: is_open(2) = .false.    !< f may be singular there, and is not called
      logical :: is_found(2) = .false.   !< and the place is known only to its last digit
      integer :: stage = to_fit, rule = full_rule
      !> If it is part of an octave: the point from which the distances double, on which side of
      !> that it lies, the distance at which the octaves began, and how often it has been halved.
      real(wp) :: anchor = 0, outset = 0
      integer :: side = 0, depth = 0
      integer :: lone_failures = 0       !< in a row, while the neighbours held
      integer :: unreadable_parents = 0
      integer :: measured_depth = -huge(1)
      real(wp), allocatable :: wanted(:), x(:), values(:, :)   !< the rule's own samples come first
      real(wp), allocatable :: series(:, :)
      integer :: degree = -1
      type(reading), allocatable :: f(:)
      type(edge_search) :: edge
   end type panel

   !> Lets a list of panels be rearranged without copying them.
   type, public :: slot
      type(panel), allocatable :: p
   end type slot

contains

   pure real(wp) function width(p)
      type(panel), intent(in) :: p

      width = p%ends(2) - p%ends(1)
   end function width

   pure real(wp) function reach(p)
      type(panel), intent(in) :: p

      reach = max(abs(p%ends(1)), abs(p%ends(2)))
   end function reach

   !> Its halves would have nodes that are neighbours among the numbers.
   pure logical function is_narrow(p, eps)
      type(panel), intent(in) :: p
      real(wp), intent(in) :: eps

      is_narrow = width(p) < max(4*full_nodes**2*ulp(reach(p), eps), tiny(eps)/epsilon(eps))
   end function is_narrow

   !> The rule's nodes, and a point at each edge, or just inside an open one. `finest` is the least
   !> distance from 0 that the kernel can tell.
   pure function fit_nodes(p, rule, finest, eps) result(x)
      type(panel), intent(in) :: p
      type(gauss_rule), intent(in) :: rule
      real(wp), intent(in) :: finest, eps
      real(wp) :: x(size(rule%u) + 2), insets(2)

      insets = merge(deep*min(width(p), finest), same_ulps*ulp(p%ends, eps), p%ends == 0)
      insets = merge(min(max(insets, tiny(eps)*epsilon(eps)), width(p)/2), 0.0_wp, p%is_open)
      x(size(x) - 1:) = p%ends + [insets(1), -insets(2)]
      x(:size(x) - 2) = merge(p%ends(1) + width(p)/2*(1 + rule%u), &
                              p%ends(2) - width(p)/2*(1 - rule%u), rule%u < 0)
      x = max(x(size(x) - 1), min(x, x(size(x))))
   end function fit_nodes

   !> Nodes so close together that only noise can make them rough. Coarse rounding makes steps, of
   !> which several must be covered, and a faint plateau may be that of a small term.
   pure function noise_nodes(p, eps) result(x)
      type(panel), intent(in) :: p
      real(wp), intent(in) :: eps
      real(wp) :: x(0:noise_steps), step
      real(wp), parameter :: place = (3 - sqrt(5.0_wp))/2, faint = 1.0e-9_wp

      step = scale(width(p), merge(-12, -16, relative_misfit(p) < faint))
      call equal_steps(p%ends(1) + place*width(p), max(step, 16*ulp(reach(p), eps)), p%ends, eps, x)
   end function noise_nodes

   !> Noise is rough in each third of those nodes, as one jump cannot be.
   pure subroutine measure_noise(p, values)
      type(panel), intent(inout) :: p
      real(wp), intent(in) :: values(:, :)
      real(wp) :: heights(noise_steps + 1 - high_order), noise
      integer :: c

      p%stage = fitted
      p%measured_depth = p%depth
      if (.not. all(are_finite(values, largest))) return
      do c = 1, size(p%f)
         heights = abs(differences(values(:, c), high_order))
         if (.not. all(any(reshape(heights, [size(heights)/3, 3]) > maxval(heights)/usual, &
                           1))) cycle
         noise = maxval(heights)/jump_roughness/2
         if (noise > usual*p%f(c)%rounding) p%f(c)%noise = max(p%f(c)%noise, noise)
      end do
   end subroutine measure_noise

   !> For each sample, whether all its components are numbers up to the bound.
   pure function are_finite(values, bound)
      real(wp), intent(in) :: values(:, :), bound
      logical :: are_finite(size(values, 1))
      integer :: i, c

      are_finite = .true.
      do c = 1, size(values, 2)
         do i = 1, size(values, 1)
            if (values(i, c) /= values(i, c)) then
               are_finite(i) = .false.
            else if (abs(values(i, c)) > bound) then
               are_finite(i) = .false.
            end if
         end do
      end do
   end function are_finite

   pure real(wp) function largest_value(p)
      type(panel), intent(in) :: p

      largest_value = largest
      if (is_finite(width(p))) largest_value = largest/max(1.0_wp, width(p))
   end function largest_value

   !> Put the values that were wanted before the older ones. A formula may fail very near an open
   !> end, and such a sample gives way to the nearest node's.
   pure subroutine add_samples(p, values, eps)
      type(panel), intent(inout) :: p
      real(wp), intent(in) :: values(:, :), eps
      real(wp), parameter :: very_near = 2.0_wp**(-30)
      real(wp), allocatable :: both(:, :)
      logical, allocatable :: is_usable(:)
      real(wp) :: near
      integer :: i, side, node

      allocate (both(size(p%wanted) + size(p%x), size(values, 2)))
      both(:size(p%wanted), :) = values
      both(size(p%wanted) + 1:, :) = p%values
      call move_alloc(both, p%values)
      p%x = [p%wanted, p%x]
      if (p%stage /= to_fit) return
      is_usable = are_finite(p%values, largest)
      do i = rule_nodes(p%rule) + 1, size(p%x)
         if (is_usable(i)) cycle
         side = merge(1, 2, p%x(i) - p%ends(1) < p%ends(2) - p%x(i))
         near = very_near*width(p)
         if (p%ends(side) /= 0) near = max(near, full_nodes**2*ulp(p%ends(side), eps))
         if (.not. p%is_open(side) .or. abs(p%x(i) - p%ends(side)) > near) cycle
         node = merge(1, rule_nodes(p%rule), side == 1)
         p%x(i) = p%x(node)
         p%values(i, :) = p%values(node, :)
      end do
   end subroutine add_samples

   !> A panel within p, with the samples that fall in it.
   pure subroutine part_of(p, ends, part)
      type(panel), intent(in) :: p
      real(wp), intent(in) :: ends(2)
      type(panel), allocatable, intent(out) :: part
      integer :: inside(size(p%x)), i, n

      n = 0
      do i = 1, size(p%x)
         inside(n + 1) = i
         if (ends(1) < p%x(i) .and. p%x(i) < ends(2)) n = n + 1
      end do
      allocate (part)
      part%ends = ends
      part%is_open = p%is_open .and. ends == p%ends
      part%is_found = p%is_found .and. ends == p%ends
      part%anchor = p%anchor
      part%outset = p%outset
      part%side = p%side
      part%depth = p%depth + 1
      part%lone_failures = p%lone_failures
      part%measured_depth = p%measured_depth
      part%unreadable_parents = merge(p%unreadable_parents + 1, 0, p%stage == unreadable)
      part%x = p%x(inside(:n))
      part%values = p%values(inside(:n), :)
      part%f = p%f
   end subroutine part_of

   !> eps is that of f's own arithmetic.
   pure subroutine fit_panel(p, rule, eps)
      type(panel), intent(inout) :: p
      type(gauss_rule), intent(in) :: rule
      real(wp), intent(in) :: eps
      !> Over so many terms, those of a smooth function fall by more than the second number.
      integer, parameter :: lag = 8
      real(wp), parameter :: fall = 16
      real(wp), parameter :: roughly = 1.0e-3_wp
      integer :: c, n

      p%stage = unreadable
      p%f%sure_mean = 0
      n = size(rule%u)
      if (.not. all(are_finite(p%values, largest))) return
      if (maxval(abs(p%values(:n, :))) > largest_value(p)) return
      p%stage = fitted
      if (allocated(p%series)) deallocate (p%series)
      allocate (p%series(0:n - 1, size(p%f)))
      do c = 1, size(p%f)
         associate (f => p%f(c), own => p%values(:n, c))
            call fit_series(rule, own, p%series(:, c))
            f%peak = maxval(abs(own))
            f%mean = sum(rule%w*abs(own))/2
            f%variation = sum(abs(own(2:) - own(:n - 1)))
            f%rounding = eps*(f%peak + f%variation*(reach(p)/width(p))) + least_normal(eps)
            f%last_terms = maxval(abs(p%series(n - spare_terms:, c)))
            f%sure_mean = merge(f%mean, 0.0_wp, f%last_terms < roughly*f%peak)
            f%is_flat = p%rule /= full_rule
            if (.not. f%is_flat) f%is_flat = &
               fall*f%last_terms > maxval(abs(p%series(n - lag - spare_terms:n - lag - 1, c)))
         end associate
      end do
   end subroutine fit_panel

   pure real(wp) function least_normal(eps)
      real(wp), intent(in) :: eps

      least_normal = merge(real(tiny(1.0_real64), wp), tiny(eps), eps > epsilon(eps))
   end function least_normal

   !> Cut the series short, and try it on the samples. The tolerance is relative to |f|.
   pure subroutine judge_panel(p, tolerance, finest, eps)
      type(panel), intent(inout) :: p
      real(wp), intent(in) :: tolerance, finest, eps
      real(wp) :: u(size(p%x)), misfits(size(p%x)), floor, allowed, nearest
      integer :: c, n, degrees(size(p%f))
      logical :: is_spike

      n = size(p%series, 1)
      u = ((p%x - p%ends(1)) - (p%ends(2) - p%x))/width(p)
      nearest = max(deep*min(width(p), finest), tiny(eps))
      do c = 1, size(p%f)
         associate (f => p%f(c))
            ! However small, a spike may be the foot of a peak.
            is_spike = f%peak < f%level .and. f%peak > f%rounding
            if (is_spike) is_spike = has_spike(p%values(:n, c:c))
            floor = merge(0.0_wp, eps*f%level, is_spike)
            degrees(c) = n - spare_terms - 1
            allowed = max(floor/2, eps*f%peak/2, merge(2*f%last_terms, 0.0_wp, f%is_flat))
            do while (degrees(c) >= 0)
               if (abs(p%series(degrees(c), c)) > allowed) exit
               degrees(c) = degrees(c) - 1
            end do
            call series_values(p%series(:degrees(c), c), u, misfits)
            misfits = abs(misfits - p%values(:, c))
            if (any(p%ends == 0)) misfits = misfits*(min(abs(p%x), nearest)/nearest)
            f%misfit = maxval(misfits)
            allowed = merge(stalled, usual, f%is_flat)*f%rounding
            ! Beside a singular point, the rounding of the nodes would soon excuse anything.
            if (p%side /= 0 .and. any(p%ends == p%anchor)) then
               allowed = min(allowed, sqrt(eps)*f%variation + 2*f%rounding &
                             + stalled*(eps*f%peak + least_normal(eps)))
            end if
            f%is_rounding = f%misfit <= allowed
            f%is_noise = .not. f%is_rounding .and. f%is_flat .and. f%misfit <= usual*f%noise
            if (.not. is_spike) then
               if (f%is_flat .and. usual**2*f%peak < f%level) floor = faded/usual*floor
               floor = max(floor, tolerance*max(f%mean, f%level)/usual)
            end if
            f%is_held = f%is_rounding .or. f%is_noise .or. f%misfit <= usual*floor
            ! What is cut from a series that still falls is smooth, but a plateau may be a wave.
            f%is_smooth = f%misfit <= usual*f%rounding .or. (.not. f%is_flat &
                          .and. f%misfit <= 2*sum(abs(p%series(degrees(c) + 1:, c))))
         end associate
      end do
      p%degree = maxval(degrees)
      p%stage = merge(resolved, failed, all(p%f%is_held))
      if (p%stage == failed) return
      do c = 1, size(p%f)
         p%series(degrees(c) + 1:, c) = 0
      end do
   end subroutine judge_panel

   !> Whether a panel that failed did so by a faint plateau, and its noise is not measured lately.
   pure logical function may_be_noise(p)
      type(panel), intent(in) :: p
      real(wp), parameter :: faint = 1.0e-2_wp
      integer, parameter :: stale = 3

      may_be_noise = p%depth - stale >= p%measured_depth .and. all(p%f%is_held .or. (p%f%is_flat &
                     .and. p%f%misfit < min(stalled*p%f%last_terms, &
                                            faint*maxval(max(p%f%peak, p%f%level)))))
   end function may_be_noise

   !> Whether each component is nothing but noise, of the size of the largest one's rounding.
   pure function is_only_rounding(p, eps)
      type(panel), intent(in) :: p
      real(wp), intent(in) :: eps
      logical :: is_only_rounding(size(p%f))

      is_only_rounding = p%f%is_noise .and. p%f%peak < usual*p%f%misfit &
                         .and. p%f%peak < usual*stalled*eps*maxval(p%f%peak)
   end function is_only_rounding

   pure real(wp) function relative_misfit(p)
      type(panel), intent(in) :: p

      relative_misfit = maxval(p%f%misfit)
      relative_misfit = relative_misfit &
                        /max(relative_misfit, maxval(max(p%f%peak, p%f%level)), tiny(1.0_wp))
   end function relative_misfit

end module prolate_panel_dp
