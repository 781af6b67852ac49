!> The ways to replace a piece that has failed. None samples any of it more thinly than before, so
!> that what was seen is not lost again.
module prolate_cutting_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_agenda_dp, only: agenda, piece, add_rules, can_afford, cost_of, many_failures
   use prolate_approaches_dp, only: approach_end
   use prolate_kinds, only: wp => kind_dp
   use prolate_rule_pairs_dp, only: capacity, top_order
   use prolate_subinterval_dp, only: subinterval, length, part_of, same_ulps, share_of, ulp
   use prolate_troubles, only: trouble_too_fast
   implicit none
   private
   public :: cut_open, cut_out, halve, add_runs, try_last

   !> Smaller rules have too few nodes to show where f is rough.
   real(real64), parameter, public :: telling_periods = 12

contains

   !> Make a point an open end of the pieces on both sides.
   pure subroutine cut_open(work, p, place, is_done)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      real(wp), intent(in) :: place
      logical, intent(out) :: is_done
      type(subinterval) :: sides(2)
      integer :: side

      sides = [subinterval([p%s%ends(1), place], [p%s%is_open(1), .true.]), &
               subinterval([place, p%s%ends(2)], [.true., p%s%is_open(2)])]
      do side = 1, 2
         if (length(sides(side)) > same_ulps*ulp(place, work%roundoff)) cycle
         if (p%s%is_open(side)) then
            call approach_end(work, p, side, capacity(p%order), is_done)
            return
         end if
         sides(3 - side)%ends = p%s%ends
         sides(side) = subinterval(place)
      end do
      call add_sides(work, p, sides, is_done)
      if (is_done) work%edges = [work%edges, place]
   end subroutine cut_open

   !> Give a bracket that hardly matters the smallest rules, and each side of it rules of its own.
   pure subroutine cut_out(work, p, bracket, is_done)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      real(wp), intent(in) :: bracket(2)
      logical, intent(out) :: is_done
      type(subinterval) :: sides(2)
      type(piece) :: like

      sides = [subinterval([p%s%ends(1), bracket(1)], [p%s%is_open(1), .false.]), &
               subinterval([bracket(2), p%s%ends(2)], [.false., p%s%is_open(2)])]
      is_done = p%s%ends(1) < bracket(1) .and. bracket(2) < p%s%ends(2)
      if (is_done) call add_sides(work, p, sides, is_done)
      if (.not. is_done) return
      like = p
      like%failures = max(p%failures, many_failures)
      call add_rules(work, like, subinterval(bracket), 0.0_real64)
   end subroutine cut_out

   pure subroutine add_sides(work, p, sides, is_done)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      type(subinterval), intent(in) :: sides(2)
      logical, intent(out) :: is_done
      type(piece) :: like
      real(real64) :: periods(2)
      integer :: side

      periods = [(max(telling_periods, capacity(p%order)*share_of(sides(side), p%s)), side=1, 2)]
      is_done = can_afford(work, cost_of(periods(1), sides(1)) + cost_of(periods(2), sides(2)))
      if (.not. is_done) return
      like = p
      like%failures = 0
      do side = 1, 2
         call add_rules(work, like, sides(side), periods(side))
      end do
   end subroutine add_sides

   !> Twice as dense, and in two, so that one half may be done with.
   pure subroutine halve(work, p, is_done)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      logical, intent(out) :: is_done

      is_done = can_afford(work, 2*cost_of(capacity(p%order), p%s))
      if (.not. is_done) return
      call add_rules(work, p, part_of(p%s, 0.0_real64, 0.5_real64), capacity(p%order))
      call add_rules(work, p, part_of(p%s, 0.5_real64, 1.0_real64), capacity(p%order))
   end subroutine halve

   !> Rules for equal cells, each of which needs so many periods over the whole piece. Neighbours
   !> share a run of equal pieces while that wastes less than a piece of their own would.
   pure subroutine add_runs(work, p, periods, is_done)
      type(agenda), intent(inout) :: work
      type(piece), intent(in) :: p
      real(real64), intent(in) :: periods(:)
      logical, intent(out) :: is_done
      real(real64), parameter :: wasted_share = 0.03_real64, wasted_periods = 32
      real(real64) :: cells, needed
      integer :: first, last

      cells = size(periods)
      is_done = can_afford(work, cost_of(sum(periods)/cells, p%s))
      if (.not. is_done) return
      first = 1
      do last = 1, size(periods)
         if (last < size(periods)) then
            needed = sum(periods(first:last + 1))/cells
            if (maxval(periods(first:last + 1))*(last + 2 - first)/cells - needed &
                <= wasted_share*needed + wasted_periods) cycle
         end if
         call add_rules(work, p, part_of(p%s, (first - 1)/cells, last/cells), &
                        maxval(periods(first:last))*(last + 1 - first)/cells)
         first = last + 1
      end do
   end subroutine add_runs

   !> Apply rules once more, and take what they give. On waves they can only average.
   pure subroutine try_last(work, p, trouble)
      type(agenda), intent(inout) :: work
      type(piece), intent(inout) :: p
      integer, intent(in) :: trouble
      real(real64), parameter :: averaged_periods = 32*capacity(top_order)

      p%trouble = trouble
      if (trouble == trouble_too_fast .and. can_afford(work, cost_of(averaged_periods, p%s))) then
         call add_rules(work, p, p%s, averaged_periods)
      else
         call add_rules(work, p, p%s, capacity(p%order))
      end if
   end subroutine try_last

end module prolate_cutting_dp
