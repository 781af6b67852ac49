!> Opening a tail: the scan that finds the scale of f, the pilot rules, and the stub before them.
module prolate_tail_pilots_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_dyadic_panels_dp, only: panel, border, end_of, fewest_panels, grading_towards, &
                                       is_smooth, panel_at, panel_interval, panels_that_fit
   use prolate_kinds, only: wp => kind_dp
   use prolate_last_places_dp, only: last_nodes
   use prolate_limits_dp, only: is_finite
   use prolate_partial_sum_dp, only: blame, add_sum, add_to, empty_sum, unbounded
   use prolate_scale_scan_dp, only: departures, no_mass, own_scale, scan_distances, scan_octaves
   use prolate_subdivision_dp, only: grade_towards
   use prolate_subinterval_dp, only: subinterval, end_gap, length, ulp
   use prolate_tail_state_dp, only: tail
   use prolate_task_dp, only: action, task, add_rules, add_task, as_pilot, by_last_places, &
                              by_scan, can_afford, cost_of, hinted_periods, negligible, &
                              unresolved_errors
   use prolate_troubles, only: trouble_too_fast
   implicit none
   private
   public :: open_tail, add_first_pilots, add_pilots, add_stub, panels_needed, unseen_error

   !> Pilot rules cover so many octaves below and above the scale of f: from 1e-7 to 1e12 of it.
   integer, parameter :: octaves_below = 24
   integer, parameter, public :: octaves_above = 40
   !> Towards 0 they go on to where a bounded f has nothing left, unless a tolerance is met sooner.
   integer, parameter, public :: inward_octaves = digits(1.0_wp) + 11
   !> An extrapolation needs so many panels after a change, to be sure of the new law.
   integer, parameter :: settling_panels = 8

contains

   !> From a task that names an end of a subinterval, which may be infinite.
   pure subroutine open_tail(t, opening, a)
      type(tail), intent(out) :: t
      type(task), intent(in) :: opening
      type(action), intent(inout) :: a
      !> The first panel towards infinity has room for a rule's nodes.
      integer, parameter :: least_ulps = 2**12
      integer :: count

      t%first_periods = opening%periods
      allocate (t%panels(0))
      if (is_finite(opening%s%ends(opening%side))) then
         t%grading = grading_towards(opening%s, opening%side)
         count = merge(octaves_below, inward_octaves, a%given%has_tolerance)
         if (a%given%blank_searches > 0) count = huge(count)
         call add_pilots(t, merge(count, fewest_panels, a%given%is_thorough), a, is_partial=.true.)
         if (a%count > 0) call add_scan(t, a)
      else
         t%anchor = opening%s%ends(3 - opening%side)
         t%is_infinite = .true.
         t%lacks_stub = .true.
         t%start = scale(1.0_wp, merge(-scan_octaves, 0, a%given%is_thorough))
         if (t%anchor /= 0) t%start = max(t%start, least_ulps*ulp(t%anchor, a%given%roundoff))
         t%start = sign(t%start, opening%s%ends(opening%side))
         if (a%given%is_thorough) call add_scan(t, a)
      end if
   end subroutine open_tail

   !> Of all that may lie beyond the panels, and of enough of them to show their law.
   pure subroutine add_scan(t, a)
      type(tail), intent(inout) :: t
      type(action), intent(inout) :: a
      integer :: first, last

      first = max(0, min(size(t%panels), octaves_below) - settling_panels - fewest_panels)
      if (t%is_infinite) then
         last = panel_at(t, scale(1.0_wp, scan_octaves - 1))
         last = max(last, panel_at(t, t%anchor) + octaves_above)
      else
         last = panel_at(t, end_gap(subinterval([0.0_wp, abs(t%start)], .true.), 1, &
                                    a%given%roundoff))
      end if
      if (.not. a%given%is_thorough .and. a%given%scale > 0) last = min(last, inward_octaves)
      last = min(last, panels_that_fit(t, a%given%roundoff))
      if (last <= min(size(t%panels), octaves_below)) return
      if (.not. can_afford(a, real(last - first, real64))) return
      t%distances = scan_distances(abs(scale(t%start, merge(first, -first, t%is_infinite))), &
                                   abs(scale(t%start, merge(last, -last, t%is_infinite))))
      if (.not. a%given%is_thorough) t%distances = t%distances(::2)
      call add_task(a, task(panel_interval(t, 1), by_scan, as_pilot), &
                    real(size(t%distances), real64))
   end subroutine add_scan

   !> Towards infinity, around the scale that the scan has found. Users choose units in which
   !> something is about 1, so a range that is near that is widened to take it in.
   pure subroutine add_first_pilots(t, a)
      type(tail), intent(inout) :: t
      type(action), intent(inout) :: a
      !> The scan places a hump only roughly.
      integer, parameter :: spare_octaves = 3
      integer :: own, unit, top, first, count

      count = fewest_panels
      if (a%given%is_thorough) then
         own = 0
         top = 0
         if (allocated(t%masses)) top = own_scale(t%masses)
         if (top > 0) own = exponent(t%distances(top)) - 1
         unit = merge(0, own, abs(own) <= octaves_below)
         first = min(own, unit) - octaves_below
         if (allocated(t%masses)) then
            ! Waves that never end on the way to the anchor hide the scale, so look at every one.
            if (any(changes(t, a) > 0 .and. t%distances < 2**settling_panels*t%distances(1))) then
               first = -scan_octaves
               own = scan_octaves - octaves_above
            end if
         end if
         t%start = sign(max(abs(t%start), scale(1.0_wp, first)), t%start)
         if (t%anchor /= 0) own = max(own, exponent(t%anchor))
         count = max(own, unit) + octaves_above + spare_octaves - exponent(t%start)
         if (a%given%blank_searches > 0) count = huge(count)
      end if
      call add_pilots(t, count, a)
      if (a%count > 0 .and. size(t%panels) >= fewest_panels) return
      a%count = 0
      t%is_closed = .true.
      call add_to(a%settled, blamed=blame(trouble_too_fast, end_of(t), unbounded))
   end subroutine add_first_pilots

   !> Until there are so many panels, or no room for more. None is added unless all are afforded,
   !> or `is_partial`.
   pure subroutine add_pilots(t, count, a, is_partial)
      type(tail), intent(inout) :: t
      integer, value :: count
      type(action), intent(inout) :: a
      logical, intent(in), optional :: is_partial
      type(panel), allocatable :: panels(:)
      type(task) :: pilot
      integer :: k, before

      before = size(t%panels)
      count = min(count, panels_that_fit(t, a%given%roundoff))
      if (.not. can_afford(a, (count - before)*cost_of(a, 0.0_real64))) then
         count = merge(fewest_panels, 0, present(is_partial))
      end if
      if (count <= before) return
      allocate (panels(count))
      panels(:before) = t%panels
      call move_alloc(panels, t%panels)
      do k = before + 1, count
         call empty_sum(t%panels(k)%plain, a%given%components)
         pilot = task(panel_interval(t, k), purpose=as_pilot, panel=k)
         t%panels(k)%pilot_periods = least_panel_periods(t, k, a)
         call add_rules(a, pilot, pilot%s, t%panels(k)%pilot_periods)
      end do
      if (t%is_infinite .or. t%anchor == 0 .or. count < panels_that_fit(t, a%given%roundoff)) return
      call add_task(a, task(pilot%s, by_last_places, as_pilot), real(last_nodes, real64))
   end subroutine add_pilots

   !> Panels are sampled no more thinly than the subinterval that they replace, or than a hint asks.
   pure real(real64) function least_panel_periods(t, k, a) result(periods)
      type(tail), intent(in) :: t
      integer, intent(in) :: k
      type(action), intent(in) :: a
      !> The lowest order has as many nodes as so many periods take on a high one.
      real(real64), parameter :: free = 4
      !> A search that has found only zeros looks closest at the scales from 1e-6 to 1e6.
      integer, parameter :: likely_octaves = 21, closer = 16

      periods = 0
      if (t%is_infinite) periods = hint_towards_infinity(a, panel_interval(t, k))
      if (k < maxexponent(periods)) periods = max(periods, scale(t%first_periods, 1 - k))
      if (a%given%blank_searches > 1 .and. a%given%scale == 0) then
         associate (power => abs(exponent(length(panel_interval(t, k)))))
            if (power <= scan_octaves) periods = max(periods, 4.0_real64**a%given%blank_searches &
                                                     /merge(1, closer, power <= likely_octaves))
         end associate
      end if
      if (periods < free .or. .not. can_afford(a, cost_of(a, periods))) periods = 0
   end function least_panel_periods

   pure real(real64) function hint_towards_infinity(a, s) result(periods)
      type(action), intent(in) :: a
      type(subinterval), intent(in) :: s
      !> A bandlimit cannot be kept for ever, and is dropped once a panel has so many periods.
      real(real64), parameter :: most_periods = 2.0_real64**13

      periods = hinted_periods(a, s)
      if (periods > most_periods) periods = 0
   end function hint_towards_infinity

   !> How many panels it takes to pass the last change of law that the scan saw, or a bump
   !> between its samples, whose fall may land on a slow power.
   pure integer function panels_needed(t, a) result(k)
      type(tail), intent(in) :: t
      type(action), intent(in) :: a
      real(wp), parameter :: bump = 4

      k = 0
      if (allocated(t%masses)) k = findloc(changes(t, a) > negligible(a), .true., 1, back=.true.)
      if (k > 0) k = panel_at(t, t%distances(k)) + settling_panels
      if (.not. a%given%is_thorough .or. t%finished < 2) return
      associate (norms => t%panels(:t%finished)%plain%norm)
         if (norms(t%finished) <= negligible(a)) return
         k = max(k, findloc(norms(2:) > bump*norms(:t%finished - 1), .true., 1, back=.true.) &
                 + fewest_panels)
      end associate
   end function panels_needed

   !> What the changes that the panels have not passed may do to the integral.
   pure real(wp) function unseen_error(t, a) result(error)
      type(tail), intent(in) :: t
      type(action), intent(in) :: a
      !> After a change, masses that end by falling more slowly than this may diverge.
      real(wp), parameter :: falling = 0.9_wp
      integer :: j, n

      error = 0
      if (panels_needed(t, a) <= size(t%panels)) return
      error = unbounded
      if (.not. allocated(t%masses)) return   ! a bump, and no scan to tell what follows it
      n = findloc(t%masses /= no_mass, .true., 1, back=.true.)
      if (t%masses(n) > max(falling*t%masses(n - 1), negligible(a))) return
      error = unresolved_errors*sum(changes(t, a), [(panel_at(t, t%distances(j)) + settling_panels &
                                                     > size(t%panels), j=1, size(t%masses))])
   end function unseen_error

   pure function changes(t, a)
      type(tail), intent(in) :: t
      type(action), intent(in) :: a
      real(wp) :: changes(size(t%masses))

      changes = departures(t%masses, a%given%roundoff*(1 + abs(t%anchor)/t%distances))
   end function changes

   !> Give the panels up to the scale of f to a subinterval that starts at the finite end, where a
   !> formula may cancel and must be approached inwards.
   pure subroutine add_stub(t, a)
      type(tail), intent(inout) :: t
      type(action), intent(inout) :: a
      !> Enough for what was smooth on every octave, unless the end is singular.
      real(real64), parameter :: stub_periods = 16
      type(task) :: stub
      real(real64) :: periods
      integer :: given, side
      logical :: is_graded

      given = merge(last_hump(t%panels), 0, a%given%is_thorough)
      side = merge(1, 2, t%start > 0)
      stub%s%ends(side) = t%anchor
      stub%s%ends(3 - side) = border(t, given)
      stub%s%is_open(side) = .true.
      periods = hint_towards_infinity(a, stub%s)
      is_graded = a%given%blank_searches > 0 .or. .not. all(is_smooth(t%panels(:given)))
      if (is_graded) then
         call grade_towards(a, stub, side, periods, is_graded)
      else if (a%given%has_tolerance .and. allocated(t%masses)) then
         call offer_pilots(t, given, a)
      end if
      if (a%given%is_thorough) periods = max(periods, stub_periods)
      if (.not. is_graded) call add_rules(a, stub, stub%s, periods)
      t%panels = t%panels(given + 1:)
      t%start = scale(t%start, given)
      t%lacks_stub = .false.
   end subroutine add_stub

   !> The stub's pilot rules may do for it, if the scan finds less and less before them.
   pure subroutine offer_pilots(t, given, a)
      type(tail), intent(in) :: t
      integer, intent(in) :: given
      type(action), intent(inout) :: a
      !> A sample stands for its octave only roughly, and the first for all that are nearer.
      real(wp), parameter :: safety = 4, shrinking = 1.5_wp
      real(wp), allocatable :: inner(:)
      integer :: k

      inner = pack(t%masses, t%distances < 2*abs(t%start))
      if (size(inner) < 2 .or. any(inner == no_mass)) return
      if (shrinking*inner(1) > inner(2)) return
      call empty_sum(a%interim, a%given%components)
      do k = 1, given
         call add_sum(a%interim, t%panels(k)%plain)
      end do
      call add_to(a%interim, bound=safety*sum(inner) + sum(t%panels(:given)%pilot_error))
      a%may_wait = all(t%panels(:given)%is_resolved &
                       .or. unresolved_errors*t%panels(:given)%plain%norm < negligible(a))
   end subroutine offer_pilots

   !> The last panel that is smooth and larger than the one before, while the next is not. If the
   !> panels end by rising, it is the one before that rise.
   pure integer function last_hump(panels) result(k)
      type(panel), intent(in) :: panels(:)
      real(wp), parameter :: larger = 1.01_wp
      logical :: rises(size(panels))
      integer :: n

      n = size(panels)
      rises = is_smooth(panels) .and. panels%plain%norm > 0
      rises(2:) = rises(2:) .and. panels(2:)%plain%norm > larger*panels(:n - 1)%plain%norm
      do k = n - 1, 1, -1
         if (rises(k) .neqv. rises(k + 1)) return
      end do
   end function last_hump

end module prolate_tail_pilots_dp
