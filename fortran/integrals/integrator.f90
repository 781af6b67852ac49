!> An integral by reverse communication: the integrator says where it wants f, and is told the values.
!>
!> docs/integrate.md has the method. It goes on in refinement.f90 and ends.f90.
module prolate_integrator_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_agenda_dp, only: agenda, piece, add_rules, by_rules, by_sounding, by_zoom, &
                                can_afford, close_piece, cost_of, take_piece
   use prolate_ends_dp, only: advance, approach_end, approach_infinity, hinted_periods
   use prolate_integral_request_dp, only: integral_request, integral_report, breaks_of, &
                                          judge_result, request_status, tolerance_of
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_pswf_dp, only: pswf_dp
   use prolate_reading_dp, only: node_count, place_nodes
   use prolate_refinement_dp, only: after_rules, after_sounding, after_zoom
   use prolate_rule_pairs_dp, only: rule_pair, make_pair, top_rung
   use prolate_sounding_dp, only: place_soundings, sounding_nodes
   use prolate_span_dp, only: span, equal_steps, inner_ends, length
   use prolate_status, only: success, invalid_shape
   use prolate_tally_dp, only: empty_tally, error_of, is_fatal, value_of
   use prolate_taper_dp, only: add_tapered
   use prolate_zoom_dp, only: zoom_steps
   implicit none
   private
   public :: start_integral, continue_integral, integral_result, count_evaluations

   !> The most nodes that are asked for at once. A call of f has about so many values too, which
   !> hides its overhead and stays in the cache. The first call is the same for any components.
   integer, parameter, public :: most_batch_nodes = 2**15
   integer, parameter :: first_batch_nodes = 2**12
   !> No piece has more nodes.
   integer, parameter :: most_piece_nodes = 2**12

   !> The first rules hold so many periods, so that they see a peak of a thousandth of the interval.
   !> Each stretch between breaks has at least the second.
   real(real64), parameter :: first_periods = 130, least_first_periods = 14
   !> Evaluations for each of max_nodes. By default that is the first power of two, or up to the
   !> second for waves that were measured; the others are for an f that is costly.
   integer, parameter :: evaluations_a_node = 4
   integer, parameter :: usual_nodes(2) = [21, 27], costly_nodes(2) = [18, 23]
   !> An f that is 0 at every node is searched again, four times as closely, until that has taken
   !> this share of the budget. An infinite interval has more places to hide in.
   real(real64), parameter :: zeros_share(2) = [1/32.0_real64, 1/3.0_real64]
   !> The size of the integral is not known at first, so epsrel is taken for this much less of the
   !> integral of |f|. If that is not enough, the search is made again.
   real(wp), parameter :: usual_cancellation = 1.0e-2_wp

   !> It keeps its rules from one integral to the next. Only one call may use it at a time.
   type, public :: integrator_dp
      private
      real(wp), allocatable :: x(:)
      integer :: count = 0
      type(integral_request) :: request
      real(wp), allocatable :: breaks(:)
      type(agenda) :: work
      type(piece), allocatable :: batch(:)
      integer, allocatable :: lasts(:)     !< each piece's last node
      integer :: pieces = 0
      real(real64) :: evaluations = 0
      logical :: ignores_bandlimit = .false., is_second_search = .false.
      type(rule_pair) :: pairs(0:top_rung)
      type(pswf_dp) :: taper
   end type integrator_dp

contains

   !> f is wanted at x(:count), until count is 0.
   subroutine start_integral(it, request, x, count, status)
      type(integrator_dp), intent(inout) :: it
      type(integral_request), intent(in) :: request
      real(wp), intent(inout) :: x(most_batch_nodes)
      integer, intent(out) :: count, status
      integer :: powers(2)

      count = 0
      it%count = 0
      it%work = agenda()
      status = request_status(request)
      if (status /= success) return
      if (.not. allocated(it%x)) allocate (it%x(most_batch_nodes), it%batch(1), it%lasts(0:1))
      it%request = request
      it%breaks = breaks_of(request)
      it%evaluations = 0
      it%is_second_search = .false.
      it%work = agenda(components=request%components, grain=request%grain, &
                       bandlimit=request%bandlimit, absolute_goal=request%epsabs, &
                       relative_goal=usual_cancellation*min(request%epsrel, 1.0_wp))
      if (allocated(request%eps)) it%work%relative_goal = max(it%work%relative_goal, request%eps)
      powers = merge(costly_nodes, usual_nodes, request%is_costly .or. digits(1.0_wp) > 53)
      it%work%budget = evaluations_a_node*2.0_real64**powers(1)
      it%work%greatest_budget = evaluations_a_node*2.0_real64**powers(2)
      if (allocated(request%max_nodes)) then
         it%work%budget = evaluations_a_node*real(min(request%max_nodes, 10_int64**15), real64)
         it%work%greatest_budget = it%work%budget
      end if
      call start_search(it)
      call fill_batch(it, first_batch_nodes, x, count, status)
   end subroutine start_integral

   !> Rules for each stretch between two breaks, or an approach to an infinite end.
   pure subroutine start_search(it)
      type(integrator_dp), intent(inout) :: it
      type(span) :: s
      real(wp) :: hull(2)
      real(real64) :: periods, hinted, cost
      integer :: i

      associate (work => it%work, breaks => it%breaks)
         call empty_tally(work%total, work%components)
         if (allocated(work%queue)) deallocate (work%queue, work%approaches)
         allocate (work%queue(8), work%approaches(0))
         work%head = 1
         work%tail = 0
         if (size(breaks) < 2) return
         hull = [minval(breaks, is_finite(breaks)), maxval(breaks, is_finite(breaks))]
         hinted = hinted_periods(work, span(hull/2))*2
         cost = cost_of(hinted, span(hull))
         it%ignores_bandlimit = hinted > first_periods .and. cost > work%greatest_budget
         if (it%ignores_bandlimit) hinted = 0
         if (hinted > 0) work%budget = min(max(work%budget, evaluations_a_node*cost), work%greatest_budget)
         periods = min(first_periods*4.0_real64**max(0, work%thoroughness - 1), work%budget/8)
         periods = max(periods, hinted)
         do i = 2, size(breaks)
            s = span(breaks(i - 1:i), .true.)
            if (.not. is_finite(s%ends(1))) then
               call approach_infinity(work, s%ends(2), -1)
            else if (.not. is_finite(s%ends(2))) then
               call approach_infinity(work, s%ends(1), 1)
            else
               call cover(work, s, max(periods*share(s), min(least_first_periods, periods)))
            end if
         end do
      end associate

   contains

      !> The hull's own length may overflow.
      pure real(real64) function share(s)
         type(span), intent(in) :: s

         share = 1
         if (hull(1) < 0 .and. hull(2) > 1) then
            share = real((length(s)/2)/(hull(2)/2 - hull(1)/2), real64)
         else if (any(s%ends /= hull)) then
            share = real(length(s)/(hull(2) - hull(1)), real64)
         end if
      end function share

      pure subroutine cover(work, s, periods)
         type(agenda), intent(inout) :: work
         type(span), intent(in) :: s
         real(real64), intent(in) :: periods
         real(wp) :: centre
         logical :: is_approached
         integer :: side
         type(span) :: half

         if (work%thoroughness == 0) then
            call add_rules(work, piece(s), s, periods)
            return
         end if
         centre = s%ends(1) + length(s)/2
         do side = 1, 2
            half = s
            half%ends(3 - side) = centre
            half%is_open(3 - side) = .false.
            is_approached = .false.
            if (length(half) > 0) call approach_end(work, piece(half), side, periods/2, is_approached)
            if (.not. is_approached) call add_rules(work, piece(half), half, periods/2)
         end do
      end subroutine cover

   end subroutine start_search

   !> Take the values at x(:count), by node and component, and say where f is wanted next.
   subroutine continue_integral(it, values, x, count, status)
      type(integrator_dp), intent(inout) :: it
      real(wp), intent(in) :: values(:, :)
      real(wp), intent(inout) :: x(most_batch_nodes)
      integer, intent(out) :: count, status
      integer :: i

      count = 0
      status = invalid_shape
      if (it%count == 0 .or. any(shape(values) /= [it%count, it%work%components])) return
      status = success
      it%evaluations = it%evaluations + it%count
      it%count = 0
      do i = 1, it%pieces
         call read_piece(it, it%batch(i), it%x(it%lasts(i - 1) + 1:it%lasts(i)), &
                         values(it%lasts(i - 1) + 1:it%lasts(i), :), status)
         if (status /= success) return
      end do
      call advance_approaches(it%work)
      if (it%work%tail == 0) call search_again(it)
      if (is_hopeless(it%work)) return
      call fill_batch(it, most_batch_nodes/it%work%components, x, count, status)
   end subroutine continue_integral

   subroutine read_piece(it, p, x, values, status)
      type(integrator_dp), intent(inout) :: it
      type(piece), value :: p
      real(wp), intent(in) :: x(:), values(:, :)
      integer, intent(inout) :: status
      logical :: is_summed
      integer :: n

      call close_piece(it%work, p)
      select case (p%stage)
      case (by_zoom)
         call after_zoom(it%work, p, x, values)
      case (by_sounding)
         call after_sounding(it%work, p, x, values)
      case default
         call after_rules(it%work, p, it%pairs(p%rung), x, values, is_summed)
         if (p%approach == 0 .or. .not. is_summed) return
         if (.not. allocated(it%work%approaches(p%approach)%shells(p%shell)%tapered)) return
         n = size(it%pairs(p%rung)%inset)
         call add_tapered(it%work%approaches(p%approach), p%shell, it%pairs(p%rung), length(p%s), &
                          x(:n), values(:n, :), it%taper, status)
      end select
   end subroutine read_piece

   !> To close one may complete a shell of another.
   pure subroutine advance_approaches(work)
      type(agenda), intent(inout) :: work
      logical :: is_idle
      integer :: i

      is_idle = .false.
      do while (.not. is_idle)
         is_idle = .true.
         do i = 1, size(work%approaches)
            if (.not. allocated(work%approaches(i)%shells)) cycle
            if (work%approaches(i)%pending > 0) cycle
            call advance(work, i)
            is_idle = .false.
         end do
      end do
   end subroutine advance_approaches

   !> f has no value on a stretch, so neither has the integral.
   pure logical function is_hopeless(work)
      use prolate_troubles, only: trouble_not_finite, trouble_overflow
      type(agenda), intent(in) :: work

      is_hopeless = any(work%total%blamed%trouble == [trouble_not_finite, trouble_overflow])
   end function is_hopeless

   !> A search has ended. Start another if it found only zeros, or aimed too low for epsrel.
   pure subroutine search_again(it)
      type(integrator_dp), intent(inout) :: it
      real(wp) :: sure_value

      associate (work => it%work, total => it%work%total)
         if (is_fatal(total%blamed)) return
         if (total%size == 0 .and. error_of(total) == 0) then
            if (work%planned > work%budget*zeros_share(merge(1, 2, all(is_finite(it%breaks))))) return
            work%thoroughness = work%thoroughness + 1
         else
            if (it%is_second_search .or. .not. can_afford(work, work%planned)) return
            if (error_of(total) <= tolerance_of(it%request, value_of(total), total%size)) return
            if (work%tolerated < error_of(total)/4) return
            it%is_second_search = .true.
            sure_value = max(0.0_wp, maxval(abs(value_of(total))) - error_of(total))
            work%absolute_goal = tolerance_of(it%request, [sure_value], total%size)
            work%relative_goal = 0
            work%tolerated = 0
            work%tolerated_pieces = 0
         end if
      end associate
      call start_search(it)
   end subroutine search_again

   !> Take pieces from the queue until they have about so many nodes.
   subroutine fill_batch(it, wanted, x, count, status)
      type(integrator_dp), intent(inout) :: it
      integer, intent(in) :: wanted
      real(wp), intent(inout) :: x(:)
      integer, intent(inout) :: count, status
      type(piece) :: p
      integer :: last, n

      it%pieces = 0
      it%lasts(0) = 0
      last = 0
      do while (it%work%tail > 0 .and. last <= min(wanted, most_batch_nodes - most_piece_nodes))
         call take_piece(it%work, p)
         select case (p%stage)
         case (by_zoom)
            n = zoom_steps + 1
            call equal_steps(p%zoom%first, p%zoom%step, inner_ends(p%s, it%work%grain), &
                             it%work%grain, it%x(last + 1:last + n))
         case (by_sounding)
            n = sounding_nodes
            call place_soundings(p%sounding, p%s, it%work%grain, it%x(last + 1:last + n))
         case default
            if (.not. allocated(it%pairs(p%rung)%null)) call make_pair(p%rung, it%pairs(p%rung), status)
            if (status /= success) return
            n = node_count(it%pairs(p%rung), p%s)
            call place_nodes(it%pairs(p%rung), p%s, it%work%grain, it%x(last + 1:last + n))
         end select
         last = last + n
         if (it%pieces == size(it%batch)) call lengthen_batch(it)
         it%pieces = it%pieces + 1
         it%batch(it%pieces) = p
         it%lasts(it%pieces) = last
      end do
      it%count = last
      count = last
      x(:last) = it%x(:last)
   end subroutine fill_batch

   pure subroutine lengthen_batch(it)
      type(integrator_dp), intent(inout) :: it
      integer, allocatable :: lasts(:)

      it%batch = [it%batch, it%batch]
      allocate (lasts(0:size(it%batch)))
      lasts(:it%pieces) = it%lasts
      call move_alloc(lasts, it%lasts)
   end subroutine lengthen_batch

   !> Those of f so far, and about how many there will be by what is known now.
   pure subroutine count_evaluations(it, done, foreseen)
      type(integrator_dp), intent(in) :: it
      integer(int64), intent(out) :: done, foreseen

      done = int(it%evaluations, int64)
      foreseen = done
      if (it%count > 0) foreseen = max(done + it%count, int(it%work%planned, int64))
   end subroutine count_evaluations

   !> Once no more values are wanted. The status is integral_in_doubt if there is any trouble.
   pure subroutine integral_result(it, value, report, status)
      type(integrator_dp), intent(in) :: it
      real(wp), intent(out) :: value(:)
      type(integral_report), intent(out) :: report
      integer, intent(out) :: status

      status = invalid_shape
      if (it%count > 0 .or. .not. allocated(it%work%total%sums)) return
      if (size(value) /= it%work%components) return
      call judge_result(it%request, it%work%total, it%ignores_bandlimit, value, report, status)
   end subroutine integral_result

end module prolate_integrator_dp
