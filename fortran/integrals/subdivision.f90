!> The ways to replace a subinterval that has failed. None samples any of it more thinly than
!> before, so that what was seen is not lost again.
module prolate_subdivision_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_dyadic_panels_dp, only: grading, border, fewest_panels, grading_towards, &
                                       panel_interval, panels_that_fit
   use prolate_kinds, only: wp => kind_dp
   use prolate_rule_pairs_dp, only: capacity, top_order
   use prolate_subinterval_dp, only: subinterval, length, part_of, same_ulps, share_of, ulp
   use prolate_task_dp, only: action, task, add_rules, add_task, can_afford, cost_of, &
                              many_failures, to_open_tail
   use prolate_troubles, only: trouble_too_fast
   implicit none
   private
   public :: cut_open, cut_out, grade_towards, halve, add_runs, try_last

   !> Smaller rules have too few nodes to show where f is rough.
   real(real64), parameter, public :: telling_periods = 12

contains

   !> A tail that leads to an open end, and rules for the rest. Together they hold so many periods.
   pure subroutine grade_towards(a, t, side, periods, is_done)
      type(action), intent(inout) :: a
      type(task), intent(in) :: t
      integer, intent(in) :: side
      real(real64), intent(in) :: periods
      logical, intent(out) :: is_done
      type(grading) :: g
      type(task) :: opening
      type(subinterval) :: rest

      g = grading_towards(t%s, side)
      is_done = panels_that_fit(g, a%given%roundoff) >= fewest_panels .and. length(t%s) > 0 &
                .and. can_afford(a, cost_of(a, periods, t%s) + fewest_panels*cost_of(a, 0.0_real64))
      if (.not. is_done) return
      rest = t%s
      rest%ends(side) = border(g, 0)
      rest%is_open(side) = .false.
      call add_rules(a, t, rest, max(0.0_real64, periods*share_of(rest, t%s)))
      opening = task(t%s, to_open_tail, tail=t%tail, panel=t%panel, side=side, &
                     periods=periods*share_of(panel_interval(g, 1), t%s))
      call add_task(a, opening, 0.0_real64)
   end subroutine grade_towards

   !> Make a point an open end of the subintervals on both sides.
   pure subroutine cut_open(a, t, place, is_done)
      type(action), intent(inout) :: a
      type(task), intent(in) :: t
      real(wp), intent(in) :: place
      logical, intent(out) :: is_done
      type(subinterval) :: sides(2)
      integer :: side

      sides = [subinterval([t%s%ends(1), place], [t%s%is_open(1), .true.]), &
               subinterval([place, t%s%ends(2)], [.true., t%s%is_open(2)])]
      do side = 1, 2
         if (length(sides(side)) > same_ulps*ulp(place, a%given%roundoff)) cycle
         if (t%s%is_open(side)) then
            call grade_towards(a, t, side, capacity(t%order), is_done)
            return
         end if
         sides(3 - side)%ends = t%s%ends
         sides(side) = subinterval(place)
      end do
      call add_sides(a, t, sides, place, is_done)
   end subroutine cut_open

   !> Give a bracket that hardly matters the smallest rules, and each side of it rules of its own.
   pure subroutine cut_out(a, t, bracket, is_done)
      type(action), intent(inout) :: a
      type(task), intent(in) :: t
      real(wp), intent(in) :: bracket(2)
      logical, intent(out) :: is_done
      type(subinterval) :: sides(2)
      type(task) :: like

      sides = [subinterval([t%s%ends(1), bracket(1)], [t%s%is_open(1), .false.]), &
               subinterval([bracket(2), t%s%ends(2)], [.false., t%s%is_open(2)])]
      is_done = t%s%ends(1) < bracket(1) .and. bracket(2) < t%s%ends(2)
      if (is_done) call add_sides(a, t, sides, t%edge%place, is_done)
      if (.not. is_done) return
      like = t
      like%failures = max(t%failures, many_failures)
      call add_rules(a, like, subinterval(bracket), 0.0_real64)
   end subroutine cut_out

   pure subroutine add_sides(a, t, sides, edge, is_done)
      type(action), intent(inout) :: a
      type(task), intent(in) :: t
      type(subinterval), intent(in) :: sides(2)
      real(wp), intent(in) :: edge
      logical, intent(out) :: is_done
      type(task) :: like
      real(real64) :: periods(2)
      integer :: side

      periods = [(capacity(t%order)*share_of(sides(side), t%s), side=1, 2)]
      if (a%given%is_thorough) periods = max(periods, telling_periods)
      is_done = can_afford(a, cost_of(a, periods(1), sides(1)) + cost_of(a, periods(2), sides(2)))
      if (.not. is_done) return
      a%has_edge = .true.
      a%edge = edge
      like = t
      like%failures = 0
      do side = 1, 2
         call add_rules(a, like, sides(side), periods(side))
      end do
   end subroutine add_sides

   !> Twice as dense, and in two, so that one half may be done with.
   pure subroutine halve(a, t, is_done)
      type(action), intent(inout) :: a
      type(task), intent(in) :: t
      logical, intent(out) :: is_done

      is_done = can_afford(a, 2*cost_of(a, capacity(t%order), t%s))
      if (.not. is_done) return
      call add_rules(a, t, part_of(t%s, 0.0_real64, 0.5_real64), capacity(t%order))
      call add_rules(a, t, part_of(t%s, 0.5_real64, 1.0_real64), capacity(t%order))
   end subroutine halve

   !> Rules for equal cells, each of which needs so many periods over the whole subinterval.
   !> Neighbours share a run of equal parts while that wastes less than rules of their own would.
   pure subroutine add_runs(a, t, periods, is_done)
      type(action), intent(inout) :: a
      type(task), intent(in) :: t
      real(real64), intent(in) :: periods(:)
      logical, intent(out) :: is_done
      real(real64), parameter :: wasted_share = 0.03_real64, wasted_periods = 32
      real(real64) :: cells, needed
      integer :: first, last

      cells = size(periods)
      is_done = can_afford(a, cost_of(a, sum(periods)/cells, t%s))
      if (.not. is_done) return
      first = 1
      do last = 1, size(periods)
         if (last < size(periods)) then
            needed = sum(periods(first:last + 1))/cells
            if (maxval(periods(first:last + 1))*(last + 2 - first)/cells - needed &
                <= wasted_share*needed + wasted_periods) cycle
         end if
         call add_rules(a, t, part_of(t%s, (first - 1)/cells, last/cells), &
                        maxval(periods(first:last))*(last + 1 - first)/cells)
         first = last + 1
      end do
   end subroutine add_runs

   !> Apply rules once more, and take what they give. On waves they can only average.
   pure subroutine try_last(a, t, trouble)
      type(action), intent(inout) :: a
      type(task), intent(in) :: t
      integer, intent(in) :: trouble
      real(real64), parameter :: averaged_periods = 32*capacity(top_order)
      type(task) :: last

      last = t
      last%trouble = trouble
      if (trouble == trouble_too_fast .and. can_afford(a, cost_of(a, averaged_periods, t%s))) then
         call add_rules(a, last, t%s, averaged_periods)
      else
         call add_rules(a, last, t%s, capacity(t%order))
      end if
   end subroutine try_last

end module prolate_subdivision_dp
