!> An integral by reverse communication: the integrator says where it wants f, and gets the values.
!>
!> docs/integrate.md has the method. It goes on in judging.f90 for a piece, and in advancing.f90 for
!> an end.
module prolate_integrator_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_advancing_dp, only: advance_approaches
   use prolate_agenda_dp, only: agenda, piece, by_sounding, by_zoom, close_piece, take_piece
   use prolate_integral_request_dp, only: integral_request, integral_report, judge_result, &
                                          request_status
   use prolate_judging_dp, only: after_rules
   use prolate_kinds, only: wp => kind_dp
   use prolate_probing_dp, only: after_sounding, after_zoom
   use prolate_pswf_dp, only: pswf_dp
   use prolate_reading_dp, only: node_count, place_nodes
   use prolate_rule_pairs_dp, only: rule_pair, make_pair, top_rung
   use prolate_sounding_dp, only: place_soundings, sounding_nodes
   use prolate_span_dp, only: equal_steps, inner_ends, length
   use prolate_starting_dp, only: search_again, start_search
   use prolate_status, only: success, invalid_shape
   use prolate_tally_dp, only: has_no_value
   use prolate_taper_dp, only: add_tapered
   use prolate_zoom_dp, only: zoom_steps
   implicit none
   private
   public :: start_integral, continue_integral, integral_result, count_evaluations

   !> The most nodes that are asked for at once. A call of f has about so many values too, which
   !> hides its overhead and stays in the cache. The first call is the same for any components.
   !> The C interface spells the first number out, and promises it.
   integer, parameter, public :: most_batch_nodes = 2**15
   integer, parameter :: first_batch_nodes = 2**9
   !> No piece has more nodes.
   integer, parameter :: most_piece_nodes = 2**12

   !> It keeps its rules from one integral to the next. Only one call may use it at a time.
   type, public :: integrator_dp
      private
      real(wp), allocatable :: x(:)
      integer :: count = 0
      type(integral_request) :: request
      type(agenda) :: work
      type(piece), allocatable :: batch(:)
      integer, allocatable :: lasts(:)     !< each piece's last node
      integer :: pieces = 0
      real(real64) :: evaluations = 0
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

      count = 0
      it%count = 0
      status = request_status(request)
      if (status /= success) it%work = agenda()
      if (status /= success) return
      if (.not. allocated(it%x)) allocate (it%x(most_batch_nodes), it%batch(1), it%lasts(0:1))
      it%request = request
      it%evaluations = 0
      call start_search(it%work, request)
      call fill_batch(it, first_batch_nodes, x, count, status)
   end subroutine start_integral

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
         if (status /= success) it%work = agenda()   ! so that it has no result
         if (status /= success) return
      end do
      call advance_approaches(it%work)
      if (it%work%tail == 0) call search_again(it%work, it%request)
      if (has_no_value(it%work%total%blamed)) return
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
            associate (pair => it%pairs(p%rung))
               if (.not. allocated(pair%null)) call make_pair(p%rung, pair, status)
               if (status /= success) it%work = agenda()
               if (status /= success) return
               n = node_count(pair, p%s)
               call place_nodes(pair, p%s, it%work%grain, it%x(last + 1:last + n))
            end associate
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
      if (.not. allocated(it%work%total%sums)) return
      if (it%count > 0) return
      if (size(value) /= it%work%components) return
      call judge_result(it%request, it%work%total, it%work%ignores_bandlimit, value, report, status)
   end subroutine integral_result

end module prolate_integrator_dp
