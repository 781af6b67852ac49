!> Taking an approach to its end: which shell to finish next, and when to stop.
module prolate_ends_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_agenda_dp, only: agenda, piece, add_probe, add_rules, by_sounding, can_afford, &
                                cost_of, credit, may_leave, negligible, unresolved_errors
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_of_sums_dp, only: limit, bounded_by_sizes, keep_better, plain_limit, &
                                        sizes_shrink, tapered_limit
   use prolate_outlook_dp, only: outlook, least_periods, look_ahead
   use prolate_shells_dp, only: approach, shell, border, end_of, pivot, shell_span, &
                                shells_that_fit, usable_shells
   use prolate_sounding_dp, only: sounding_at
   use prolate_span_dp, only: span, end_gap, length, share_of, ulp
   use prolate_tally_dp, only: blame, tally, add_blame, empty_tally, error_of, is_fatal, unbounded
   use prolate_taper_dp, only: taper_periods
   use prolate_troubles, only: trouble_blurred_end, trouble_diverges, trouble_noise, &
                               trouble_not_finite, trouble_rough, trouble_slow_end, trouble_too_fast
   implicit none
   private
   public :: approach_end, approach_infinity, advance, hinted_periods

   !> Powers of two. The way to infinity is scouted from the first to the second, which covers
   !> scales from 1e-6 to 1e6 with room for what lies about them. A search for something that is
   !> not zero looks closer within the third, either way.
   integer, parameter :: nearest_scale = -24, farthest_scale = 40, likely_scale = 21
   !> Fewer shells give no estimate. More than the second are beyond the range of a double.
   integer, parameter :: fewest_shells = 4, most_shells = 2100
   !> A bandlimit is kept on the way to infinity until a shell has so many periods.
   real(real64), parameter :: most_hinted_periods = 2.0_real64**13

   !> Why an approach stops.
   integer, parameter :: at_last_shell = 1, at_broken_shell = 2, at_noise = 3, at_budget = 4

contains

   !> Replace a piece by an approach to one of its open ends, and rules for the rest of it.
   !> `periods` is what rules on all of it must hold.
   pure subroutine approach_end(work, p, side, periods, is_done)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      integer, intent(in) :: side
      real(real64), intent(in) :: periods
      logical, intent(out) :: is_done
      type(approach) :: a
      type(span) :: rest
      integer :: count

      a = approach(anchor=p%s%ends(side), owner=p%approach, owner_shell=p%shell)
      ! A power of two keeps the borders exact.
      a%start = scale(merge(1.0_wp, -1.0_wp, side == 1), &
                      exponent(length(p%s)) - merge(2, 1, p%s%is_open(3 - side)))
      count = shells_that_fit(a, work%grain)
      is_done = count >= fewest_shells
      if (.not. is_done) return
      if (a%anchor == 0 .and. work%thoroughness == 0) then
         count = min(count, exponent(a%start) - exponent(end_gap(p%s, side, work%grain)))
      end if
      rest = p%s
      rest%ends(side) = border(a, 0)
      rest%is_open(side) = .false.
      a%periods = periods*share_of(shell_span(a, 1), p%s)
      is_done = can_afford(work, cost_of(periods, rest) + count*cost_of(0.0_real64, span(rest%ends)))
      if (.not. is_done) return
      call add_rules(work, p, rest, max(0.0_real64, periods*share_of(rest, p%s)))
      call open_approach(work, a, count)
   end subroutine approach_end

   pure subroutine approach_infinity(work, anchor, direction)
      type(agenda), intent(inout) :: work
      real(wp), intent(in) :: anchor
      integer, intent(in) :: direction
      integer, parameter :: least_ulps = 2**12
      type(approach) :: a
      integer :: count

      a = approach(anchor=anchor, is_infinite=.true., lacks_stub=.true.)
      a%start = scale(1.0_wp, nearest_scale)
      if (anchor /= 0) a%start = max(a%start, least_ulps*ulp(anchor, work%grain))
      a%start = direction*a%start
      count = min(shells_that_fit(a, work%grain), most_shells)
      if (work%thoroughness == 0) then
         count = min(count, farthest_scale + max(0, exponent(anchor)) - exponent(a%start))
      end if
      if (count >= fewest_shells .and. can_afford(work, count*cost_of(0.0_real64, span(0)))) then
         call open_approach(work, a, count)
      else
         call add_blame(work%total, blame(trouble_too_fast, end_of(a), unbounded))
      end if
   end subroutine approach_infinity

   pure subroutine open_approach(work, a, count)
      type(agenda), intent(inout) :: work
      type(approach), intent(in) :: a
      integer, intent(in) :: count
      type(approach), allocatable :: more(:)
      integer :: i

      do i = 1, size(work%approaches)
         if (.not. allocated(work%approaches(i)%shells)) exit
      end do
      if (i > size(work%approaches)) then
         allocate (more(2*i))
         more(:i - 1) = work%approaches
         call move_alloc(more, work%approaches)
      end if
      work%approaches(i) = a
      allocate (work%approaches(i)%shells(0))
      if (a%owner > 0) then
         associate (owner => work%approaches(a%owner))
            owner%pending = owner%pending + 1
            if (allocated(owner%shells(a%owner_shell)%tapered)) &
               deallocate (owner%shells(a%owner_shell)%tapered)
         end associate
      end if
      call scout(work, i, count)
   end subroutine open_approach

   !> Add shells until there are so many.
   pure subroutine scout(work, i, count)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i, count
      type(shell), allocatable :: shells(:)
      integer :: k, before

      before = size(work%approaches(i)%shells)
      allocate (shells(count))
      shells(:before) = work%approaches(i)%shells
      call move_alloc(shells, work%approaches(i)%shells)
      do k = before + 1, count
         call empty_tally(work%approaches(i)%shells(k)%plain, work%components)
         call add_rules(work, piece(shell_span(work%approaches(i), k), approach=i, shell=k, &
                                    is_scout=.true.), shell_span(work%approaches(i), k), &
                        least_shell_periods(work, work%approaches(i), k))
      end do
   end subroutine scout

   !> Shells are sampled no more thinly than the piece that they replace.
   pure real(real64) function least_shell_periods(work, a, k) result(periods)
      type(agenda), intent(in) :: work
      type(approach), intent(in) :: a
      integer, intent(in) :: k
      !> The lowest rung holds this much besides a power.
      real(real64), parameter :: free = 0.1_real64

      periods = scale(a%periods, 1 - k)
      if (a%is_infinite) periods = hinted_periods(work, shell_span(a, k))
      if (a%is_infinite .and. periods > most_hinted_periods) periods = 0
      if (work%thoroughness > 1 .and. abs(exponent(length(shell_span(a, k)))) <= likely_scale) then
         periods = max(periods, 4.0_real64**work%thoroughness)
      end if
      if (periods < free .or. .not. can_afford(work, cost_of(periods, span(0)))) periods = 0
   end function least_shell_periods

   pure real(real64) function hinted_periods(work, s) result(periods)
      type(agenda), intent(in) :: work
      type(span), intent(in) :: s
      integer, parameter :: beyond_any_budget = 80

      periods = 2.0_real64**beyond_any_budget
      if (work%bandlimit > 0 .and. exponent(work%bandlimit) + exponent(length(s)) > beyond_any_budget) return
      periods = real(work%bandlimit*length(s), real64)/(2*acos(-1.0_real64))
   end function hinted_periods

   !> Nothing of approach i is pending. This queues more of it, or closes it.
   pure subroutine advance(work, i)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i
      type(limit) :: l
      integer :: k, count
      logical :: is_left

      if (work%approaches(i)%lacks_stub) call add_stub(work, i)
      associate (a => work%approaches(i))
         do k = a%finished + 1, size(a%shells)
            associate (this => a%shells(k))
               if (this%is_broken) then
                  call close_approach(work, i, at_broken_shell)
                  return
               else if (any(this%plain%blamed%trouble == [trouble_too_fast, trouble_rough])) then
                  call close_approach(work, i, at_budget)
                  return
               end if
               call raise_scale(work%scale, a, k)
               if (.not. this%is_resolved) then
                  is_left = this%doubt <= negligible(work) .and. .not. this%has_spike
                  if (.not. (is_left .or. this%has_spike)) then
                     call may_leave(work, unresolved_errors*this%plain%size, is_left)
                  end if
                  if (.not. is_left) then
                     call go_on_or_stop(work, i)
                     return
                  end if
                  this%plain%bound = this%plain%bound + this%doubt
                  this%doubt = 0
               end if
            end associate
            a%finished = k
            if (is_lost_in_noise(work, a)) then
               call close_approach(work, i, at_noise)
               return
            end if
         end do
         count = min(2*size(a%shells), shells_that_fit(a, work%grain), most_shells)
         l = limit_without_waves(work, a%shells)
         is_left = l%is_settled .or. count <= size(a%shells)
         if (.not. is_left) is_left = .not. can_afford(work, count*cost_of(0.0_real64, span(0)))
         if (.not. is_left) call may_leave(work, l%error, is_left)
      end associate
      if (is_left) then
         call close_approach(work, i, at_last_shell, l)
      else
         call scout(work, i, count)
      end if
   end subroutine advance

   !> Towards a finite end, the next few shells count too, or else a long cut would be integrated to
   !> full precision where f is nothing. The far ones may be a formula's rounding errors.
   pure subroutine raise_scale(scale, a, k)
      real(wp), intent(inout) :: scale
      type(approach), intent(in) :: a
      integer, intent(in) :: k
      integer, parameter :: trusted = 6

      if (a%is_infinite) then
         if (k > 1) scale = max(scale, a%shells(k - 1)%plain%size)
      else
         scale = max(scale, a%shells(min(k + trusted, size(a%shells)))%plain%size/2, &
                     a%shells(max(1, k - 1))%plain%size/2)
      end if
   end subroutine raise_scale

   !> Give the shells up to the pivot to a piece of their own, which reaches the finite end.
   pure subroutine add_stub(work, i)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i
      !> Enough for what took the lowest rung on every octave, unless the end is singular.
      real(real64), parameter :: stub_periods = 16
      type(piece) :: stub
      real(real64) :: periods
      integer :: given, side
      logical :: is_plain, is_approached

      associate (a => work%approaches(i))
         given = pivot(a)
         side = merge(1, 2, a%start > 0)
         stub%s%ends(side) = a%anchor
         stub%s%ends(3 - side) = border(a, given)
         stub%s%is_open(side) = .true.
         is_plain = work%thoroughness == 0 .and. .not. any(a%shells(:given)%has_spike) &
                    .and. all(a%shells(:given)%doubt <= 1.0e-7_wp*a%shells(:given)%plain%size)
         a%shells = a%shells(given + 1:)
         a%start = scale(a%start, given)
         a%lacks_stub = .false.
      end associate
      periods = hinted_periods(work, stub%s)
      if (periods > most_hinted_periods) periods = 0
      is_approached = .false.
      if (.not. is_plain) call approach_end(work, stub, side, periods, is_approached)
      if (.not. is_approached) call add_rules(work, stub, stub%s, max(periods, stub_periods))
   end subroutine add_stub

   !> The next shell is not resolved. Leave it and the rest to the taper, or start on it.
   pure subroutine go_on_or_stop(work, i)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i
      !> The first sounding is for so many radians a step, and at least so many periods.
      real(real64), parameter :: radians = 0.3_real64, usual_periods = 8
      !> Scouts that disagree by less than this may have met noise, which a sounding would take for
      !> a fast wave. Only a zoom can tell.
      real(wp), parameter :: faint = 1.0e-3_wp
      type(outlook) :: o
      type(limit) :: l
      type(piece) :: p
      real(real64) :: periods
      logical :: is_added, is_faint

      associate (a => work%approaches(i))
         o = look_ahead(a%shells(:usable_shells(a)), a%finished, a%is_infinite, negligible(work))
         if (o%converges .and. o%is_clear .and. o%is_far_enough) then
            l = tapered_limit(a%shells(:a%finished), work%components)
         end if
         p = piece(shell_span(a, a%finished + 1), by_sounding, approach=i, shell=a%finished + 1)
      end associate
      if (l%is_settled) then
         call close_approach(work, i, at_last_shell, l)
         return
      end if
      associate (next => work%approaches(i)%shells(p%shell))
         is_faint = next%doubt < unresolved_errors*faint*next%plain%size
      end associate
      periods = max(least_shell_periods(work, work%approaches(i), p%shell), &
                    usual_periods + taper_periods)
      if (is_faint .and. o%next_periods < 2*least_periods) then
         is_added = can_afford(work, cost_of(periods, p%s))
         if (is_added) call add_rules(work, p, p%s, periods)
      else
         p%sounding = sounding_at(length(p%s)*real(radians/(2*acos(-1.0_real64)) &
                                                   /max(o%next_periods, usual_periods), wp), p%s)
         call add_probe(work, p, is_added)
      end if
      if (.not. is_added) then
         call close_approach(work, i, at_budget)
         return
      end if
      associate (a => work%approaches(i))
         a%shells(p%shell) = shell(least_periods=least_shell_periods(work, a, p%shell))
         call empty_tally(a%shells(p%shell)%plain, work%components)
         allocate (a%shells(p%shell)%tapered(2, work%components), source=0.0_wp)
      end associate
   end subroutine go_on_or_stop

   !> A formula that cancels gets noisier towards the end. Stop once that is all that shells add.
   pure logical function is_lost_in_noise(work, a)
      type(agenda), intent(in) :: work
      type(approach), intent(in) :: a
      real(wp), parameter :: noisier = 16, few_digits = 1.0e-4_wp
      type(limit) :: l

      associate (this => a%shells(a%finished)%plain, before => a%shells(:a%finished - 1)%plain)
         is_lost_in_noise = this%blamed%trouble == trouble_noise
         if (.not. is_lost_in_noise) return
         is_lost_in_noise = any(error_of(this)/max(this%size, tiny(1.0_wp))*before%size &
                                > noisier*error_of(before))
         if (.not. is_lost_in_noise) return
         l = limit_without_waves(work, a%shells(:a%finished))
         is_lost_in_noise = l%is_settled .or. error_of(this) > min(l%error, few_digits*this%size)
      end associate
   end function is_lost_in_noise

   pure type(limit) function limit_without_waves(work, shells) result(l)
      type(agenda), intent(in) :: work
      type(shell), intent(in) :: shells(:)

      l = bounded_by_sizes(shells, work%components, negligible(work))
      if (l%is_settled .or. size(shells) == 0) return
      if (shells(size(shells))%periods < least_periods) then
         call keep_better(l, plain_limit(shells, work%components))
      end if
   end function limit_without_waves

   !> Credit the best limit that there is, with what kept it from being better.
   pure subroutine close_approach(work, i, reason, found)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i, reason
      type(limit), intent(in), optional :: found
      type(approach) :: a
      type(limit) :: l
      type(blame) :: blamed

      a = approach()
      call move_alloc(work%approaches(i)%shells, a%shells)
      associate (old => work%approaches(i))
         a%anchor = old%anchor
         a%start = old%start
         a%is_infinite = old%is_infinite
         a%finished = old%finished
         if (present(found)) then
            l = found
            blamed = blame_for(a, reason, l, outlook())
         else
            call best_limit(work, a, reason, l, blamed)
         end if
         if (l%error == unbounded) l%error = 0
         call credit(work, old%owner, old%owner_shell, l%value, &
                     sum(a%shells(:a%finished)%plain%size), l%error, 0.0_wp, blamed)
         if (old%owner > 0) work%approaches(old%owner)%pending = work%approaches(old%owner)%pending - 1
      end associate
   end subroutine close_approach

   pure subroutine best_limit(work, a, reason, l, blamed)
      type(agenda), intent(in) :: work
      type(approach), intent(in) :: a
      integer, intent(in) :: reason
      type(limit), intent(out) :: l
      type(blame), intent(out) :: blamed
      type(limit) :: tapered
      type(outlook) :: o

      if (reason == at_budget) then
         l = bounded_by_sizes(a%shells(:usable_shells(a)), work%components, negligible(work))
         l%is_settled = .false.
      else
         l = limit_without_waves(work, a%shells(:a%finished))
      end if
      o = look_ahead(a%shells(:usable_shells(a)), a%finished, a%is_infinite, negligible(work))
      if (o%has_waves) then
         tapered = tapered_limit(a%shells(:a%finished), work%components)
         if (o%converges .and. o%is_clear) call keep_better(l, tapered)
         ! Where the integral has no value, the taper's is the one that is usually meant.
         if (l%error == unbounded .and. tapered%error < unbounded) l%value = tapered%value
      end if
      blamed = blame_for(a, reason, l, o)
   end subroutine best_limit

   pure type(blame) function blame_for(a, reason, l, o) result(blamed)
      type(approach), intent(in) :: a
      integer, intent(in) :: reason
      type(limit), intent(in) :: l
      type(outlook), intent(in) :: o
      !> f may overflow where this share of the integral is left, or so many octaves on.
      real(wp), parameter :: small_rest = 1.0e-4_wp
      integer, parameter :: far_shells = 24
      !> Trouble within the shells is the cause if it explains this share of the error.
      real(wp), parameter :: main_share = 1/16.0_wp
      type(tally) :: within
      logical :: shrinks
      integer :: k

      k = a%finished
      shrinks = k < fewest_shells .or. sizes_shrink(a%shells(:k))
      if (o%has_waves) shrinks = o%converges .and. (l%error < unbounded .or. .not. o%is_clear)
      blamed = blame(merge(trouble_blurred_end, trouble_slow_end, l%is_settled), end_of(a), l%error)
      select case (reason)
      case (at_broken_shell)
         blamed%trouble = trouble_blurred_end
         if (k < fewest_shells .or. l%error == unbounded) then
            blamed = a%shells(k + 1)%plain%blamed
         else if (k < far_shells .and. .not. o%has_waves .and. a%shells(k)%plain%size &
                  > small_rest*sum(a%shells(:k)%plain%size) .and. l%error > 0) then
            if (a%shells(k)%plain%size > small_rest*a%shells(k - 1)%plain%size) &
               blamed = a%shells(k + 1)%plain%blamed
         end if
      case (at_noise)
         blamed%trouble = trouble_blurred_end
      case (at_budget)
         if (.not. (o%converges .and. o%is_clear)) blamed%trouble = trouble_too_fast
         if (a%shells(k + 1)%plain%blamed%trouble == trouble_rough) blamed%trouble = trouble_rough
         shrinks = shrinks .or. .not. o%has_waves
      case default
         shrinks = l%error < unbounded
      end select
      if (l%error == unbounded .and. .not. shrinks) blamed = blame(trouble_diverges, end_of(a), unbounded)
      do k = 1, a%finished
         call add_blame(within, a%shells(k)%plain%blamed)
      end do
      if (is_fatal(blamed)) return
      if (is_fatal(within%blamed)) blamed = within%blamed
      if (reason /= at_noise .and. within%blamed%error > main_share*l%error) blamed = within%blamed
   end function blame_for

end module prolate_ends_dp
