!> Starting an approach to an end, and scouting its shells.
module prolate_approaches_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_agenda_dp, only: agenda, piece, add_rules, can_afford, cost_of
   use prolate_kinds, only: wp => kind_dp
   use prolate_shells_dp, only: approach, shell, border, end_of, is_smooth, pivot, shell_span, &
                                shells_that_fit
   use prolate_subinterval_dp, only: subinterval, end_gap, length, share_of, ulp
   use prolate_partial_sum_dp, only: blame, add_blame, empty_sum, unbounded
   use prolate_troubles, only: trouble_too_fast
   implicit none
   private
   public :: approach_end, approach_infinity, scout_or_add_stub, scout_further
   public :: least_shell_periods, hinted_periods, shells_in_reach

   !> Powers of two. The way to infinity is scouted from the first to the second, which covers
   !> scales from 1e-6 to 1e6 with room for what lies about them. A search that has found only zeros
   !> looks closer as far as the second either way, and closest within the third.
   integer, parameter :: nearest_scale = -24, farthest_scale = 40, likely_scale = 21
   !> Fewer shells give no estimate. More than the second are beyond the range of a double.
   integer, parameter, public :: fewest_shells = 4
   integer, parameter :: most_shells = 2100

contains

   !> Replace a piece by an approach to one of its open ends, and rules for the rest of it. Together
   !> they hold so many periods.
   pure subroutine approach_end(work, p, side, periods, is_done)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      integer, intent(in) :: side
      real(real64), intent(in) :: periods
      logical, intent(out) :: is_done
      type(approach) :: a
      type(subinterval) :: rest
      integer :: count

      a = approach(anchor=p%s%ends(side), owner=p%approach, owner_shell=p%shell)
      ! A power of two keeps the borders exact.
      a%start = scale(merge(1.0_wp, -1.0_wp, side == 1), &
                      exponent(length(p%s)) - merge(2, 1, p%s%is_open(3 - side)))
      count = shells_that_fit(a, work%roundoff)
      if (a%anchor == 0 .and. work%thoroughness == 0) then
         count = min(count, exponent(a%start) - exponent(end_gap(p%s, side, work%roundoff)))
      end if
      if (a%anchor == 0) count = min(count, max(exponent(a%start), 0) + most_shells)
      is_done = count >= fewest_shells .and. length(p%s) > 0
      if (is_done) is_done = can_afford(work, cost_of(periods, p%s) + cost_of_scouts(count))
      if (.not. is_done) return
      rest = p%s
      rest%ends(side) = border(a, 0)
      rest%is_open(side) = .false.
      a%periods = periods*share_of(shell_span(a, 1), p%s)
      call add_rules(work, p, rest, max(0.0_real64, periods*share_of(rest, p%s)))
      call open_approach(work, a, count)
   end subroutine approach_end

   pure subroutine approach_infinity(work, anchor, direction)
      type(agenda), intent(inout) :: work
      real(wp), intent(in) :: anchor
      integer, intent(in) :: direction
      !> The first shell has room for a rule's nodes.
      integer, parameter :: least_ulps = 2**12
      type(approach) :: a
      integer :: count

      a = approach(anchor=anchor, is_infinite=.true., lacks_stub=.true.)
      a%start = scale(1.0_wp, nearest_scale)
      if (anchor /= 0) a%start = max(a%start, least_ulps*ulp(anchor, work%roundoff))
      a%start = direction*a%start
      count = shells_to_scout(work, a)
      if (count >= fewest_shells .and. can_afford(work, cost_of_scouts(count))) then
         ! A costly f is scouted to a distance of 1, and from there only until it has died away.
         if (work%is_costly .and. work%thoroughness == 0) then
            count = min(count, max(fewest_shells, 1 - exponent(a%start)))
         end if
         call open_approach(work, a, count)
      else
         call add_blame(work%total, blame(trouble_too_fast, end_of(a), unbounded))
      end if
   end subroutine approach_infinity

   pure integer function shells_to_scout(work, a) result(count)
      type(agenda), intent(in) :: work
      type(approach), intent(in) :: a

      count = min(shells_that_fit(a, work%roundoff), most_shells)
      if (work%thoroughness == 0) count = min(count, shells_in_reach(a))
   end function shells_to_scout

   !> Those on the way to infinity that lie within the farthest scale.
   pure integer function shells_in_reach(a) result(count)
      type(approach), intent(in) :: a

      count = farthest_scale + max(0, exponent(a%anchor)) - exponent(a%start)
   end function shells_in_reach

   pure real(real64) function cost_of_scouts(count)
      integer, intent(in) :: count

      cost_of_scouts = count*cost_of(0.0_real64, subinterval(0))
   end function cost_of_scouts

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
            associate (within => owner%shells(a%owner_shell))
               if (allocated(within%tapered)) deallocate (within%tapered)
            end associate
         end associate
      end if
      call scout(work, i, count)
   end subroutine open_approach

   !> Twice as many shells, if there is room for any more.
   pure subroutine scout_further(work, i, is_done)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i
      logical, intent(out) :: is_done
      integer :: count

      associate (a => work%approaches(i))
         count = min(2*size(a%shells), shells_that_fit(a, work%roundoff), most_shells)
         is_done = count > size(a%shells) .and. can_afford(work, cost_of_scouts(count))
      end associate
      if (is_done) call scout(work, i, count)
   end subroutine scout_further

   !> Add shells until there are so many.
   pure subroutine scout(work, i, count)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i, count
      type(shell), allocatable :: shells(:)
      type(piece) :: p
      integer :: k, before

      before = size(work%approaches(i)%shells)
      allocate (shells(count))
      shells(:before) = work%approaches(i)%shells
      call move_alloc(shells, work%approaches(i)%shells)
      do k = before + 1, count
         call empty_sum(work%approaches(i)%shells(k)%plain, work%components)
         p = piece(shell_span(work%approaches(i), k), approach=i, shell=k, is_scout=.true.)
         call add_rules(work, p, p%s, least_shell_periods(work, work%approaches(i), k))
      end do
   end subroutine scout

   !> Shells are sampled no more thinly than the piece that they replace, or than a hint asks.
   pure real(real64) function least_shell_periods(work, a, k) result(periods)
      type(agenda), intent(in) :: work
      type(approach), intent(in) :: a
      integer, intent(in) :: k
      !> The lowest order has as many nodes as so many periods take on a high one.
      real(real64), parameter :: free = 4

      periods = 0
      if (a%is_infinite) periods = hint_towards_infinity(work, shell_span(a, k))
      if (k < maxexponent(periods)) periods = max(periods, scale(a%periods, 1 - k))
      if (work%thoroughness > 1 .and. work%scale == 0 .and. a%owner == 0) then
         associate (power => abs(exponent(length(shell_span(a, k)))))
            if (power <= farthest_scale) periods = max(periods, 4.0_real64**work%thoroughness &
                                                       /merge(1, 16, power <= likely_scale))
         end associate
      end if
      if (periods < free .or. .not. can_afford(work, cost_of(periods, subinterval(0)))) periods = 0
   end function least_shell_periods

   pure real(real64) function hinted_periods(work, s) result(periods)
      type(agenda), intent(in) :: work
      type(subinterval), intent(in) :: s
      integer, parameter :: beyond_any_budget = 80

      if (work%bandlimit == 0) then
         periods = 0
      else if (exponent(work%bandlimit) + exponent(length(s)) > beyond_any_budget) then
         periods = 2.0_real64**beyond_any_budget
      else
         periods = real(work%bandlimit*length(s), real64)/(2*acos(-1.0_real64))
      end if
   end function hinted_periods

   pure real(real64) function hint_towards_infinity(work, s) result(periods)
      type(agenda), intent(in) :: work
      type(subinterval), intent(in) :: s
      !> A bandlimit cannot be kept for ever, and is dropped once a subinterval has so many periods.
      real(real64), parameter :: most_periods = 2.0_real64**13

      periods = hinted_periods(work, s)
      if (periods > most_periods) periods = 0
   end function hint_towards_infinity

   pure subroutine scout_or_add_stub(work, i, is_scouting)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i
      logical, intent(out) :: is_scouting
      !> No power falls so steeply from one shell to the next.
      real(wp), parameter :: steep = 1.0e-6_wp
      integer :: n

      associate (a => work%approaches(i), sizes => work%approaches(i)%shells%plain%norm)
         n = size(sizes)
         is_scouting = n < shells_to_scout(work, a) .and. can_afford(work, cost_of_scouts(1))
         if (sizes(n) <= steep*sizes(n - 1) .and. sizes(n) < work%roundoff*maxval(sizes)) then
            is_scouting = is_scouting .and. a%shells(n)%has_spike
         end if
      end associate
      if (is_scouting) then
         call scout(work, i, n + 1)
      else
         call add_stub(work, i)
      end if
   end subroutine scout_or_add_stub

   !> Once the way to infinity is scouted, give its shells up to the pivot to a piece of their own.
   pure subroutine add_stub(work, i)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i
      !> Enough for what was smooth on every octave, unless the end is singular.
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
         is_plain = work%thoroughness == 0 .and. all(is_smooth(a%shells(:given)))
         a%shells = a%shells(given + 1:)
         a%start = scale(a%start, given)
         a%lacks_stub = .false.
      end associate
      periods = hint_towards_infinity(work, stub%s)
      is_approached = .false.
      if (.not. is_plain) call approach_end(work, stub, side, periods, is_approached)
      if (.not. is_approached) call add_rules(work, stub, stub%s, max(periods, stub_periods))
   end subroutine add_stub

end module prolate_approaches_dp
