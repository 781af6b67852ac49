!> Starting a search, and starting it again if the first was not enough.
module prolate_starting_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_agenda_dp, only: agenda, piece, add_rules, allow_for, can_afford, cost_of
   use prolate_approaches_dp, only: approach_end, approach_infinity, hinted_periods
   use prolate_cutting_dp, only: telling_periods
   use prolate_integral_request_dp, only: integral_request, breaks_of, tolerance_of
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_number_dp, only: is_quad
   use prolate_subinterval_dp, only: subinterval, length, part_of
   use prolate_partial_sum_dp, only: empty_sum, error_of, is_fatal, value_of
   implicit none
   private
   public :: start_search, search_again

   !> The first rules hold so many periods, so that they see a peak of a thousandth of the interval.
   real(real64), parameter :: first_periods = 110

contains

   pure subroutine start_search(work, request, ends)
      type(agenda), intent(out) :: work
      real(wp), intent(in) :: ends(2)
      type(integral_request), intent(in) :: request
      !> Evaluations for each of max_nodes. By default that is the first power of two, or up to the
      !> second for waves that were measured: a fraction of a second, or ten.
      integer, parameter :: evaluations_a_node = 4
      integer, parameter :: usual_nodes(2) = [21, 27], costly_nodes(2) = [18, 23]
      !> The integral is not known at first, so epsrel is taken for this much less of that of |f|.
      real(wp), parameter :: usual_cancellation = 1.0e-2_wp
      real(real64) :: nodes(2)

      work%components = request%components
      work%roundoff = request%machine_epsilon
      work%is_costly = request%is_costly
      work%bandlimit = request%bandlimit
      work%absolute_goal = request%epsabs
      work%relative_goal = usual_cancellation*min(request%epsrel, 1.0_wp)
      if (allocated(request%eps)) work%relative_goal = max(work%relative_goal, request%eps)
      nodes = shiftl(1, merge(costly_nodes, usual_nodes, request%is_costly .or. is_quad))
      if (allocated(request%max_nodes)) nodes = real(min(request%max_nodes, 10_int64**15), real64)
      work%budget = evaluations_a_node*nodes(1)
      work%greatest_budget = evaluations_a_node*nodes(2)
      allocate (work%queue(8), work%approaches(0))
      call cover_interval(work, breaks_of(request, ends))
      call allow_for(work, work%planned)
   end subroutine start_search

   !> Nothing is pending. Go on if only zeros were found, or if the goal was too low for epsrel.
   pure subroutine search_again(work, request, ends)
      type(agenda), intent(inout) :: work
      real(wp), intent(in) :: ends(2)
      type(integral_request), intent(in) :: request
      !> Each search for what is not 0 is four times as close, until they have taken this share of
      !> the budget. An infinite interval has more places to hide in.
      real(real64), parameter :: finite_share = 1/32.0_real64, infinite_share = 1/3.0_real64
      real(wp) :: error, sure_value
      real(real64) :: share

      if (is_fatal(work%total%blamed)) return
      error = error_of(work%total)
      ! The foot of a peak that is lost in underflow is as good as 0.
      if (work%total%norm <= error .and. error < sqrt(tiny(error))) then
         share = infinite_share
         if (work%thoroughness > 0 .and. all(is_finite(ends))) then
            share = finite_share
         end if
         if (work%planned > share*work%budget) return
         work%thoroughness = work%thoroughness + 1
      else
         if (work%tolerated == 0 .or. work%is_goal_final) return
         if (error <= tolerance_of(request, value_of(work%total), work%total%norm)) return
         if (.not. can_afford(work, work%planned)) return
         sure_value = max(0.0_wp, maxval(abs(value_of(work%total))) - error)
         work%absolute_goal = min(tolerance_of(request, [sure_value], work%total%norm), &
                                  work%tolerated)/2
         work%relative_goal = 0
         work%tolerated = 0
         work%tolerated_pieces = 0
         work%is_goal_final = .true.
      end if
      call cover_interval(work, breaks_of(request, ends))
   end subroutine search_again

   !> Rules for each stretch between two breaks, or an approach to an infinite end.
   pure subroutine cover_interval(work, breaks)
      type(agenda), intent(inout) :: work
      real(wp), intent(in) :: breaks(:)
      !> The first rules leave most of a small budget for what they find.
      real(real64), parameter :: first_share = 1/8.0_real64
      type(subinterval) :: s, hull
      real(real64) :: periods, hinted, share
      integer :: i

      call empty_sum(work%total, work%components)
      if (size(breaks) < 2) return
      ! Halved, since its length may overflow.
      hull = subinterval([minval(breaks, is_finite(breaks)), maxval(breaks, is_finite(breaks))]/2)
      periods = first_periods*4.0_real64**max(0, work%thoroughness - 1)
      periods = min(periods, first_share*work%budget)
      hinted = 2*hinted_periods(work, hull)
      if (hinted > periods) then
         call allow_for(work, cost_of(hinted, hull))
         work%ignores_bandlimit = .not. can_afford(work, cost_of(hinted, hull))
         if (.not. work%ignores_bandlimit) periods = hinted
      end if
      do i = 2, size(breaks)
         s = subinterval(breaks(i - 1:i), .true.)
         if (.not. is_finite(s%ends(1))) then
            call approach_infinity(work, s%ends(2), -1)
         else if (.not. is_finite(s%ends(2))) then
            call approach_infinity(work, s%ends(1), 1)
         else
            share = min(1.0_real64, real((length(s)/2)/max(length(hull), tiny(1.0_wp)), real64))
            call cover(work, s, max(share*periods, min(telling_periods, periods)))
         end if
      end do
   end subroutine cover_interval

   !> Where only zeros were found, both ends are approached, to look at every scale.
   pure subroutine cover(work, s, periods)
      type(agenda), intent(inout) :: work
      type(subinterval), intent(in) :: s
      real(real64), intent(in) :: periods
      type(subinterval) :: half
      logical :: is_approached
      integer :: side

      if (work%thoroughness == 0) then
         call add_rules(work, piece(s), s, periods)
         return
      end if
      do side = 1, 2
         half = part_of(s, (side - 1)/2.0_real64, side/2.0_real64)
         call approach_end(work, piece(half), side, periods/2, is_approached)
         if (.not. is_approached) call add_rules(work, piece(half), half, periods/2)
      end do
   end subroutine cover

end module prolate_starting_dp
