!> What becomes of a piece once f has been called for it.
!>
!> If its rules agree, it is done. If not, a zoom finds out why: a point where f is not smooth
!> becomes an open end of two new pieces, waves are measured and get rules to match, and noise is
!> left as it is. An open end that is to blame gets an approach.
module prolate_refinement_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_agenda_dp, only: agenda, piece, add_probe, add_rules, by_sounding, by_zoom, &
                                can_afford, cost_of, credit, may_leave, negligible, unresolved_errors
   use prolate_ends_dp, only: approach_end
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_reading_dp, only: reading, are_usable, largest_usable, read_rules
   use prolate_roughness_dp, only: roughness, find_roughness, has_spike, jump_roughness
   use prolate_rule_pairs_dp, only: rule_pair, capacity, most_nodes, top_rung
   use prolate_shells_dp, only: shell_span
   use prolate_sounding_dp, only: cells, read_soundings, sounding_at
   use prolate_span_dp, only: span, is_short, length, middle, part_of, share_of, ulp
   use prolate_tally_dp, only: blame, unbounded
   use prolate_taper_dp, only: taper_periods
   use prolate_troubles, only: trouble_blurred_end, trouble_noise, trouble_none, &
                               trouble_not_finite, trouble_overflow, trouble_rough, trouble_too_fast
   use prolate_zoom_dp, only: narrow, zoom_on
   implicit none
   private
   public :: after_rules, after_zoom, after_sounding

   !> The rules agree if they differ by at most this many times what rounding explains.
   real(wp), parameter :: agreement = 4
   !> The error is at most this many times the null rules where they measure noise, or at random
   !> the second where the evaluations ran out.
   real(wp), parameter :: noise_errors = 4, given_up_errors = 16
   !> Smaller rules have too few nodes to show where f is rough.
   real(real64), parameter :: telling_periods = 14
   !> After so many failures, samples are close enough for a tolerance to let a piece stand, and
   !> an open end that was in all of them is suspect.
   integer, parameter :: many_failures = 3

contains

   !> `is_summed` says that the values went into a sum.
   pure subroutine after_rules(work, p, pair, x, values, is_summed)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      type(rule_pair), intent(in) :: pair
      real(wp), intent(in) :: x(:), values(:, :)
      logical, intent(out) :: is_summed
      real(wp) :: integral(size(values, 2)), doubt, bound, scatter
      type(reading) :: r
      type(blame) :: blamed
      logical :: is_refined

      is_summed = are_usable(values, largest_usable(p%s))
      if (.not. is_summed) then
         call after_poles(work, p, size(pair%inset), x, values)
         return
      end if
      call read_rules(pair, p%s, x, values, work%grain, integral, r)
      doubt = unresolved_errors*(r%null + sum(r%hidden))
      bound = r%rounding
      scatter = r%drift
      if (r%null <= agreement*(r%rounding + r%drift) .and. sum(r%hidden) <= r%rounding + r%drift) then
         bound = bound + noise_errors*max(0.0_wp, r%null - r%drift/noise_errors)
      else if (p%is_scout) then
         associate (this => work%approaches(p%approach)%shells(p%shell))
            this%is_resolved = .false.
            this%doubt = this%doubt + doubt
            this%has_spike = this%has_spike .or. has_spike(values(:size(pair%inset), :))
         end associate
      else if (p%trouble == trouble_noise) then
         scatter = scatter + noise_errors*r%null + noise_of(p)
         blamed = blame(p%trouble, p%zoom%place, scatter)
      else if (p%trouble /= trouble_none) then
         scatter = scatter + given_up_errors*r%null
         blamed = blame(p%trouble, middle(p%s), scatter)
      else
         if (p%approach == 0) work%scale = max(work%scale, r%sure_size)
         call leave_or_refine(work, p, pair, x, values, r, doubt, is_refined, blamed)
         is_summed = .not. is_refined
         if (is_refined) return
         if (blamed%trouble == trouble_none .or. any(r%hidden > 0)) then
            bound = bound + doubt
         else
            scatter = scatter + given_up_errors*r%null
         end if
      end if
      call credit(work, p%approach, p%shell, integral, r%size, bound, scatter, blamed)
   end subroutine after_rules

   pure subroutine leave_or_refine(work, p, pair, x, values, r, doubt, is_refined, blamed)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      type(rule_pair), intent(in) :: pair
      real(wp), intent(in) :: x(:), values(:, :), doubt
      type(reading), intent(in) :: r
      logical, intent(out) :: is_refined
      type(blame), intent(out) :: blamed
      type(roughness) :: found
      type(piece) :: next
      logical :: is_left
      integer :: side

      is_left = .false.
      if (.not. has_spike(values(:size(pair%inset), :))) then
         is_left = doubt <= negligible(work)
         if (.not. is_left .and. p%failures >= many_failures - 1) call may_leave(work, doubt, is_left)
         if (.not. is_left) call may_leave(work, max(doubt, unresolved_errors*r%size), is_left)
      end if
      is_refined = .false.
      if (is_left) return
      blamed = blame(trouble_rough, middle(p%s), given_up_errors*r%null)
      side = maxloc(r%hidden, 1)
      if (r%hidden(side) > 0) blamed = blame(trouble_blurred_end, p%s%ends(side), doubt)
      if (is_short(p%s, work%grain)) return

      next = p
      next%failures = p%failures + 1
      next%failed = r
      ! The scouts mean nothing beside waves that are not resolved.
      if (r%hidden(side) <= r%rounding + r%drift .or. .not. (p%is_sounded .or. r%null <= r%hidden(side))) side = 0
      if (side == 0 .and. capacity(p%rung) < telling_periods) then
         is_refined = can_afford(work, cost_of(telling_periods, p%s))
         if (is_refined) call add_rules(work, p, p%s, telling_periods)
         return
      end if
      found = find_roughness(pair, p%s, x, values, r%sure_size/length(p%s))
      if (found%is_all_over .and. .not. p%is_sounded) side = 0
      if (side == 0) side = found%rough_end
      if (side == 0 .and. p%failures >= many_failures .and. count(p%s%is_open) == 1) then
         if (r%hidden(maxloc(r%hidden, 1)) > 0) side = maxloc(r%hidden, 1)
      end if
      if (side > 0) call approach_end(work, next, side, capacity(p%rung), is_refined)
      if (is_refined) return
      next%stage = by_zoom
      next%zoom = zoom_on(found%window, found%height)
      next%is_rough_at_point = found%is_at_point
      call add_probe(work, next, is_refined)
      if (found%is_all_over) blamed%trouble = trouble_too_fast
   end subroutine leave_or_refine

   !> Some values are NaN, infinite or too large.
   pure subroutine after_poles(work, p, n, x, values)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      integer, intent(in) :: n
      real(wp), intent(in) :: x(:), values(:, :)
      !> A formula may fail beside an end, on up to this share of the nodes.
      integer, parameter :: end_share = 4
      logical :: is_bad(size(x)), is_stretch, is_done
      real(wp) :: zeros(size(values, 2))
      type(blame) :: blamed
      integer :: j, first, side

      is_bad = [(.not. are_usable(values(j:j, :), largest_usable(p%s)), j=1, size(x))]
      is_stretch = any(is_bad(2:n) .and. is_bad(:n - 1) .and. x(2:n) > x(:n - 1))
      first = maxloc(merge(1, 0, is_bad), 1)
      if (p%is_scout .and. .not. is_stretch) then
         work%approaches(p%approach)%shells(p%shell)%is_resolved = .false.
         work%approaches(p%approach)%shells(p%shell)%has_spike = .true.
         return
      end if
      is_done = .false.
      side = merge(1, 2, x(first) < middle(p%s))
      if (p%s%is_open(side) .and. (first > n .or. is_bad(merge(1, n, side == 1))) &
          .and. .not. any(is_bad(n/end_share:n - n/end_share))) then
         call approach_end(work, p, side, capacity(p%rung), is_done)
      else if (.not. (is_stretch .or. is_short(p%s, work%grain))) then
         call cut_open(work, p, x(first), is_done)
      end if
      if (is_done) return
      blamed = blame(trouble_overflow, x(first), unbounded, values(first, 1))
      if (.not. all(is_finite(values(first, :)))) blamed%trouble = trouble_not_finite
      if (p%approach > 0) work%approaches(p%approach)%shells(p%shell)%is_broken = .true.
      zeros = 0
      call credit(work, p%approach, p%shell, zeros, 0.0_wp, 0.0_wp, 0.0_wp, blamed)
   end subroutine after_poles

   pure subroutine after_zoom(work, p, x, values)
      type(agenda), intent(inout) :: work
      type(piece), intent(inout) :: p
      real(wp), intent(in) :: x(:), values(:, :)
      !> Roughness all over a round is noise if it is this faint, or from this round on, where it
      !> would take some 100,000 jumps to make it.
      real(wp), parameter :: faint = 1.0e-4_wp
      integer, parameter :: deep_round = 4
      !> The sounding's step is this much finer than the one that first resolved f.
      integer, parameter :: finer = 32
      real(wp) :: zeros(size(values, 2))
      logical :: explains, is_done

      call narrow(p%zoom, x, values, p%failed%sure_size/length(p%s), largest_usable(p%s), work%grain)
      associate (z => p%zoom)
         explains = z%persists .and. p%failed%null <= agreement*noise_of(p)
         if (.not. z%is_over) then
            call add_probe(work, p, is_done)
         else if (explains .and. z%dense_round > 1 .and. z%dense_height <= 8*z%height .and. &
                  z%height <= 8*z%dense_height .and. &
                  (z%height < faint*p%failed%peak .or. z%dense_round >= deep_round)) then
            call try_last(work, p, trouble_noise)
            return
         else if (explains .or. (p%is_rough_at_point .and. (z%persists .or. z%slow_rounds > 1))) then
            call cut_open(work, p, z%place, is_done)
            ! A jump is known only to its last place.
            zeros = 0
            if (is_done .and. z%persists) call credit(work, p%approach, p%shell, zeros, 0.0_wp, 0.0_wp, &
               2*min(z%height, z%first_height)/jump_roughness*ulp(z%place, work%grain), blame())
         else if (p%is_rough_at_point .or. z%wave_step == 0) then
            call halve(work, p, is_done)
         else
            p%stage = by_sounding
            p%sounding = sounding_at(z%wave_step/finer, p%s)
            call add_probe(work, p, is_done)
         end if
         if (.not. is_done) call try_last(work, p, merge(trouble_rough, trouble_too_fast, &
                                                         p%is_rough_at_point .or. z%slow_rounds > deep_round))
      end associate
   end subroutine after_zoom

   !> Six deviations of a rule's error on steps of the height that the zoom found.
   pure real(wp) function noise_of(p)
      type(piece), intent(in) :: p

      noise_of = 3*(p%zoom%height*length(p%s))/jump_roughness/real(sqrt(most_nodes(p%rung)), wp)
   end function noise_of

   !> Make a point an open end of the pieces on both sides.
   pure subroutine cut_open(work, p, place, is_done)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      real(wp), intent(in) :: place
      logical, intent(out) :: is_done
      !> A point so many last places from an end is that end.
      integer, parameter :: same_ulps = 4
      type(span) :: sides(2)
      type(piece) :: like
      real(real64) :: periods(2)
      integer :: side

      like = p
      like%failures = 0
      sides = [span([p%s%ends(1), place], [p%s%is_open(1), .true.]), &
               span([place, p%s%ends(2)], [.true., p%s%is_open(2)])]
      do side = 1, 2
         if (length(sides(side)) > same_ulps*ulp(place, work%grain)) cycle
         if (p%s%is_open(side)) then
            call approach_end(work, p, side, capacity(p%rung), is_done)
            return
         end if
         sides(3 - side)%ends = p%s%ends
         sides(side) = span(place)
      end do
      periods = [(max(telling_periods, capacity(p%rung)*share_of(sides(side), p%s)), side=1, 2)]
      is_done = can_afford(work, cost_of(periods(1), sides(1)) + cost_of(periods(2), sides(2)))
      if (.not. is_done) return
      do side = 1, 2
         call add_rules(work, like, sides(side), periods(side))
      end do
   end subroutine cut_open

   !> Twice as dense, and in two, so that one half may be done with.
   pure subroutine halve(work, p, is_done)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      logical, intent(out) :: is_done

      is_done = can_afford(work, 2*cost_of(capacity(p%rung), p%s))
      if (.not. is_done) return
      call add_rules(work, p, part_of(p%s, 0.0_real64, 0.5_real64), capacity(p%rung))
      call add_rules(work, p, part_of(p%s, 0.5_real64, 1.0_real64), capacity(p%rung))
   end subroutine halve

   !> Apply rules once more, and take what they give. On waves they can only average.
   pure subroutine try_last(work, p, trouble)
      type(agenda), intent(inout) :: work
      type(piece), intent(inout) :: p
      integer, intent(in) :: trouble
      real(real64), parameter :: averaged_periods = 16*capacity(top_rung)

      p%trouble = trouble
      if (trouble == trouble_too_fast .and. can_afford(work, cost_of(averaged_periods, p%s))) then
         call add_rules(work, p, p%s, averaged_periods)
      else
         call add_rules(work, p, p%s, capacity(p%rung))
      end if
   end subroutine try_last

   pure subroutine after_sounding(work, p, x, values)
      type(agenda), intent(inout) :: work
      type(piece), intent(inout) :: p
      real(wp), intent(in) :: x(:), values(:, :)
      !> For the error of the measure.
      real(real64), parameter :: margin = 1.01_real64
      !> Waves that quicken so much in the last cell, and are that fast, may never end.
      real(real64), parameter :: quickening = 2, fast_periods = 64
      real(real64) :: periods(cells), floor
      logical :: is_done
      integer :: side

      call read_soundings(p%sounding, p%s, x, values, work%grain)
      if (.not. p%sounding%is_over) then
         call add_probe(work, p, is_done)
         if (.not. is_done) call try_last(work, p, trouble_too_fast)
         return
      end if
      associate (measured => p%sounding%periods)
         do side = 1, 2
            if (.not. p%s%is_open(side)) cycle
            associate (last => merge(1, cells, side == 1), next => merge(2, cells - 1, side == 1))
               if (measured(last) < max(quickening*measured(next), fast_periods)) cycle
            end associate
            call approach_end(work, p, side, capacity(p%rung), is_done)
            if (is_done) return
         end do
         where (p%sounding%is_coarse) measured = 0   ! noise, or a jump
         ! Each cell holds what was measured in it and beside it, or would be beyond the ends.
         periods = margin*max(measured, [2*measured(1) - measured(2), measured(:cells - 1)], &
                              [measured(2:), 2*measured(cells) - measured(cells - 1)])
      end associate
      floor = capacity(p%rung)*merge(2, 1, p%is_sounded)
      if (p%approach > 0) then
         associate (a => work%approaches(p%approach))
            floor = max(floor, a%shells(p%shell)%least_periods*share_of(p%s, shell_span(a, p%shell)))
            if (length(p%s) == length(shell_span(a, p%shell))) then
               a%shells(p%shell)%periods = sum(p%sounding%periods)/cells
            end if
            periods = periods + taper_periods*share_of(p%s, shell_span(a, p%shell))
         end associate
      end if
      if (maxval(periods) <= floor .and. p%failures > 0) then
         call halve(work, p, is_done)
         if (.not. is_done) call try_last(work, p, trouble_rough)
      else
         p%is_sounded = .true.
         call add_runs(work, p, max(periods, floor))
      end if
   end subroutine after_sounding

   !> Rules for cells that need so many periods over the whole span. Neighbours share a run of equal
   !> pieces while that wastes less than a piece of their own would.
   pure subroutine add_runs(work, p, periods)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      real(real64), intent(in) :: periods(cells)
      real(real64), parameter :: wasted_share = 0.03_real64, wasted_periods = 32
      !> Waves that were measured raise the budget to this many times what they need.
      integer, parameter :: allowance = 4
      type(piece) :: run
      real(real64) :: needed, cost
      integer :: first, last

      cost = cost_of(sum(periods)/cells, p%s)
      if (p%approach == 0 .and. work%planned + cost <= work%greatest_budget) then
         work%budget = max(work%budget, min(work%planned + allowance*cost, work%greatest_budget))
      end if
      if (.not. can_afford(work, cost)) then
         run = p
         call try_last(work, run, trouble_too_fast)
         return
      end if
      first = 1
      do last = 1, cells
         if (last < cells) then
            needed = sum(periods(first:last + 1))/cells
            if (maxval(periods(first:last + 1))*(last + 2 - first)/cells - needed &
                <= wasted_share*needed + wasted_periods) cycle
         end if
         call add_rules(work, p, part_of(p%s, real(first - 1, real64)/cells, real(last, real64)/cells), &
                        maxval(periods(first:last))*(last + 1 - first)/cells)
         first = last + 1
      end do
   end subroutine add_runs

end module prolate_refinement_dp
