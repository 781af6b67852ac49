!> Where octaves must give up: in noise, in endless waves, or where f has no value. What is left of
!> them becomes a sliver, or a gap for the integrator.
module prolate_octave_ends_dp
   use prolate_kernel_codes, only: kernel_step
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_panels_dp, only: gauss_rule, fit_series, full_nodes, series_values
   use prolate_limits_dp, only: is_finite
   use prolate_octaves_dp, only: border, octave_of, are_in_step, enough
   use prolate_panel_dp, only: panel, reading, slot, failed, gap, largest, relative_misfit, &
                               resolved, sliver, void, width
   use prolate_phases_dp, only: log_ratio
   use prolate_transform_request_dp, only: transform_request, is_oscillatory
   implicit none
   private
   public :: end_octaves, keeps_its_law, bridge_noise, close_voids, merge_panels

contains

   !> End the octaves where f's formula drowns in its own rounding, or f has endless waves. Panels
   !> are only marked here, and merge_panels joins them.
   pure subroutine end_octaves(list, r)
      type(slot), intent(inout) :: list(:)
      type(transform_request), intent(in) :: r
      integer :: first, last

      first = 1
      do while (first <= size(list))
         do last = first, size(list) - 1
            if (.not. are_in_step(list(first)%p, list(last + 1)%p)) exit
         end do
         if (last > first .and. list(first)%p%side > 0) call along(list(first:last))
         if (last > first .and. list(first)%p%side < 0) call along(list(last:first:-1))
         first = last + 1
      end do

   contains

      !> These lead away from their anchor.
      pure subroutine along(run)
         type(slot), intent(inout) :: run(:)
         logical :: has_anchor, is_endless

         has_anchor = any(run(1)%p%ends == run(1)%p%anchor)
         is_endless = .not. is_finite(width(run(size(run))%p))
         if (has_anchor) call end_in_noise(run(size(run) - merge(1, 0, is_endless):1:-1), .false.)
         if (is_endless) call end_in_noise(run, .true.)
         call end_in_waves(run, r, has_anchor, is_endless)
      end subroutine along

   end subroutine end_octaves

   !> Noise that rises on the way to an end would go on to take every digit.
   pure subroutine end_in_noise(run, is_outward)
      type(slot), intent(inout) :: run(:)
      logical, intent(in) :: is_outward
      !> A fast wave gets by with fewer digits in a tail than a limit needs at a point.
      real(wp), parameter :: loud_at_point = 2.0e-9_wp, loud_in_tail = 1.0e-6_wp
      !> Noise has risen when it is so many times what it was. An f that is so many times higher
      !> further out is a feature, and noise that is so many octaves in need rise only beside f.
      real(wp), parameter :: rise = 32, feature = 1024
      integer, parameter :: well_in = 12
      real(wp) :: share, least_share, least_noise, noise
      integer :: i, j

      least_share = 1
      least_noise = largest
      do i = 1, size(run) - 2
         associate (p => run(i)%p, next => run(i + 1)%p)
            if (p%stage /= resolved .or. .not. any(p%f%is_noise)) then
               least_share = 1
               least_noise = largest
               cycle
            end if
            noise = maxval(p%f%misfit, p%f%is_noise)
            share = noise/max(noise, maxval(p%f%peak, p%f%is_noise))
            least_share = min(least_share, share)
            least_noise = min(least_noise, noise)
            ! Or it has become a staircase, too coarse to pass for noise.
            if (next%stage == failed .and. next%measured_depth >= 0 .and. noise > least_noise &
                .and. share > least_share .and. octave_of(next) /= octave_of(p)) then
               if (maxval(next%f%misfit) > noise .and. maxval(next%f%misfit) < rise*noise) exit
            end if
            if (share < rise*least_share) cycle
            if (relative_misfit(p) < merge(loud_in_tail, loud_at_point, is_outward)) cycle
            if (is_outward .or. noise > rise*least_noise) exit
            if (border(octave_of(p) + well_in) < p%outset) exit
         end associate
      end do
      if (i > size(run) - 2) return
      do j = i + 1, size(run)
         if (is_outward .and. maxval(run(j)%p%f%peak) > feature*maxval(run(i)%p%f%peak)) return
      end do
      do j = i + 1, size(run) - 1
         if (octave_of(run(j)%p) /= octave_of(run(i)%p)) exit
      end do
      call mark(run(j:), sliver)
   end subroutine end_in_noise

   !> Whether a sliver that grows towards its point does so by one power, down to the last places.
   !> If not, the singular point is a few of those away, which its octaves hardly show.
   pure logical function keeps_its_law(p)
      type(panel), intent(in) :: p
      real(wp), parameter :: least_power = 0.1_wp, leeway = 0.2_wp
      real(wp) :: distances(3), heights(3), powers(2)
      integer :: samples(3), c

      ! The samples beside the point and at the other edge, and a node between them.
      samples = [full_nodes + 1, 4, full_nodes + 2]
      if (p%side < 0) samples = [full_nodes + 2, full_nodes - 3, full_nodes + 1]
      distances = abs(p%x(samples) - p%anchor)
      keeps_its_law = .true.
      if (p%anchor == 0 .or. any(distances(:2) >= distances(2:)) .or. distances(1) == 0) return
      do c = 1, size(p%f)
         heights = max(abs(p%values(samples, c)), tiny(heights))
         powers = log_ratio(heights(:2), heights(2:))/log_ratio(distances(2:), distances(:2))
         if (p%f(c)%is_held .or. maxval(powers) < least_power) cycle
         if (abs(powers(1) - powers(2)) > leeway*maxval(powers)) keeps_its_law = .false.
      end do
   end function keeps_its_law

   !> Where noise has ended the octaves of a smooth f, the sliver takes the series of the octave
   !> that continues to it best.
   pure subroutine bridge_noise(list, i, rule)
      type(slot), intent(inout) :: list(:)
      integer, intent(in) :: i
      type(gauss_rule), intent(in) :: rule
      !> Each term grows so much from an octave to its anchor.
      real(wp), parameter :: growth = 3 + sqrt(8.0_wp), useful = 1.0e-6_wp
      real(wp) :: errors(size(list(i)%p%f)), values(size(rule%u)), least
      integer :: j, best, c

      associate (p => list(i)%p)
         if (p%stage /= sliver .or. .not. is_finite(width(p))) return
         best = 0
         least = largest
         do j = i + p%side, merge(size(list), 1, p%side > 0), p%side
            associate (q => list(j)%p)
               if (q%stage /= resolved .or. .not. are_in_step(p, q) &
                   .or. .not. any(q%f%is_noise)) exit
               if (width(q) < 0.9_wp*border(octave_of(q))) exit
               if (maxval(q%f%misfit)*growth**(q%degree + 1) &
                   >= min(least, useful*maxval(q%f%peak))) cycle
               best = j
               errors = q%f%misfit*growth**(q%degree + 1)
               least = maxval(errors)
            end associate
         end do
         if (best == 0) return
         associate (q => list(best)%p)
            p%stage = resolved
            p%f = q%f
            p%f%misfit = errors
            p%f%is_smooth = .false.
            p%degree = q%degree
            p%series = q%series
            do c = 1, size(errors)
               call series_values(q%series(:q%degree, c), &
                  (2*(p%ends(1) - q%ends(1)) + width(p)*(1 + rule%u))/width(q) - 1, values)
               call fit_series(rule, values, p%series(:, c))
            end do
         end associate
      end associate
   end subroutine bridge_noise

   !> Waves that fill one octave after another cost twice as much in each.
   pure subroutine end_in_waves(run, r, has_anchor, is_endless)
      type(slot), intent(inout) :: run(:)
      type(transform_request), intent(in) :: r
      logical, intent(in) :: has_anchor, is_endless
      !> Panels that fail side by side after so many halvings hold waves, and 2**most panels are
      !> dearer than integrals.
      integer, parameter :: dense = 3, most = 15
      !> Waves quicken away from a panel that holds this well.
      real(wp), parameter :: clean = 1.0e-6_wp
      real(wp) :: kept
      integer :: first, last, octaves, depth
      logical :: is_inward

      ! Poles and upper ends stay on panels.
      kept = 0
      if (is_endless .and. .not. is_oscillatory(r)) then
         kept = min(r%most, largest) + abs(run(1)%p%anchor)
      end if
      last = 0
      do first = 1, size(run) - 1
         if (first <= last .or. .not. has_waves(run(first)%p)) cycle
         if (minval(abs(run(first)%p%ends - run(1)%p%anchor)) < 2*kept) cycle
         depth = run(first)%p%depth
         do last = first, size(run) - 1
            associate (next => run(last + 1)%p)
               if (.not. is_finite(width(next))) exit
               if (next%stage == resolved .and. .not. any(next%f%is_noise)) exit
               if (has_waves(next)) depth = min(depth, next%depth)
            end associate
         end do
         if (last == size(run)) return
         octaves = octave_of(run(last)%p) - octave_of(run(first)%p)
         associate (next => run(last + 1)%p)
            if ((is_finite(width(next)) .or. .not. has_waves(run(last)%p)) &
                .and. depth + octaves <= most) cycle
            if (octaves == 0) cycle
            is_inward = next%stage == resolved &
                        .and. maxval(next%f%misfit) < clean*maxval(next%f%peak)
         end associate
         if (is_inward .and. has_anchor) call mark(run(:last), gap)
         if (is_endless .and. .not. is_inward) call mark(run(first:), gap)
      end do

   contains

      pure logical function has_waves(p)
         type(panel), intent(in) :: p

         has_waves = p%stage == failed .and. p%depth >= dense .and. p%lone_failures <= 0 &
                     .and. .not. any(p%is_open)
      end function has_waves

   end subroutine end_in_waves

   !> Settle the stretches on which f has no value. One that reaches an end of the octaves is passed
   !> over if f has died away before it, or if it is so far on that a factor must have overflowed.
   pure subroutine close_voids(list, calm)
      type(slot), intent(inout) :: list(:)
      real(wp), intent(in) :: calm(-1:)
      real(wp) :: area, distance
      integer :: i, way, j

      area = 0
      do i = 1, size(list)
         associate (p => list(i)%p)
            if (p%stage == resolved) area = max(area, maxval(p%f%mean)*width(p))
         end associate
      end do
      do way = -1, 1, 2
         do i = 2, size(list)
            j = merge(i, size(list) + 1 - i, way > 0)
            associate (p => list(j)%p, before => list(j - way)%p, far => (3 + way)/2)
               if (p%stage == sliver .and. .not. is_finite(p%ends(far)) .and. is_zero(before)) then
                  p%stage = resolved
               end if
               if (p%stage /= void .or. before%stage /= resolved) cycle
               if (.not. p%is_open(far) .or. p%is_found(far)) cycle
               distance = abs(before%ends(far) - p%anchor)
               if (maxval(before%f%peak)*max(width(before), min(width(p), distance)) &
                   <= epsilon(area)*area) then
                  p%stage = resolved
                  p%f = reading()
                  p%degree = -1
               else if (p%side == way) then
                  if (scale(distance, -enough) > calm(way)) p%stage = sliver
               else if (p%side == -way .and. p%ends(far) == p%anchor) then
                  if (distance < scale(p%outset, -enough/2)) p%stage = sliver
                  if (maxval(before%f%peak) > sqrt(largest) .and. distance < border(-enough)) then
                     p%stage = sliver
                  end if
               end if
            end associate
         end do
      end do
      do i = 1, size(list)
         if (list(i)%p%stage == void) list(i)%p%stage = gap
      end do
   end subroutine close_voids

   pure subroutine mark(run, stage)
      type(slot), intent(inout) :: run(:)
      integer, intent(in) :: stage
      integer :: i

      do i = 1, size(run)
         run(i)%p%stage = stage
      end do
   end subroutine mark

   !> Join the neighbours that hold no polynomial, and in the end those on which f is 0.
   pure subroutine merge_panels(list, r, is_closed)
      type(slot), allocatable, intent(inout) :: list(:)
      type(transform_request), intent(in) :: r
      logical, intent(in) :: is_closed
      type(slot), allocatable :: merged(:)
      integer :: i, n

      n = min(1, size(list))
      do i = 2, size(list)
         if (are_one(list(n)%p, list(i)%p)) then
            associate (p => list(n)%p, q => list(i)%p)
               if (p%stage == sliver .or. q%stage == gap) p%stage = q%stage
               p%ends(2) = q%ends(2)
               p%is_open(2) = q%is_open(2)
               p%is_found(2) = q%is_found(2)
            end associate
         else
            n = n + 1
            if (n < i) call move_alloc(list(i)%p, list(n)%p)
         end if
      end do
      if (n == size(list)) return
      allocate (merged(n))
      do i = 1, n
         call move_alloc(list(i)%p, merged(i)%p)
      end do
      call move_alloc(merged, list)

   contains

      pure logical function are_one(p, q)
         type(panel), intent(in) :: p, q

         are_one = min(p%stage, q%stage) >= sliver .and. are_in_step(p, q) .and. .not. p%is_open(2)
         if (p%stage == q%stage .and. p%stage >= gap) then
            are_one = p%ends(2) /= 0 .and. (r%kernel /= kernel_step .or. p%ends(2) /= r%origin)
         else if (is_closed .and. is_zero(p) .and. is_zero(q)) then
            are_one = are_in_step(p, q) .and. .not. p%is_open(2)
         end if
      end function are_one

   end subroutine merge_panels

   pure logical function is_zero(p)
      type(panel), intent(in) :: p

      is_zero = p%stage == resolved .and. is_finite(width(p))
      if (is_zero) is_zero = all(p%f%peak == 0 .and. p%f%misfit == 0)
   end function is_zero

end module prolate_octave_ends_dp
