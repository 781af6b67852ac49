!> The search for one integral.
module prolate_search_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_advancing_dp, only: advance_approaches
   use prolate_agenda_dp, only: agenda, task => piece, by_sounding, by_zoom, close_piece, take_piece
   use prolate_edge_detection_dp, only: edge_steps
   use prolate_frequency_estimate_dp, only: place_clusters, frequency_nodes
   use prolate_integral_request_dp, only: integral_request, integral_report, judge_result, sorted
   use prolate_judging_dp, only: after_rules
   use prolate_kinds, only: wp => kind_dp
   use prolate_partial_sum_dp, only: has_no_value
   use prolate_probing_dp, only: after_sounding, after_zoom
   use prolate_pswf_dp, only: pswf_dp
   use prolate_rule_estimate_dp, only: node_count, place_nodes
   use prolate_rule_pairs_dp, only: rule_pair, make_pair, top_order
   use prolate_starting_dp, only: search_again, start => start_search
   use prolate_status, only: success
   use prolate_subinterval_dp, only: equal_steps, inner_ends, length
   use prolate_taper_dp, only: add_tapered
   implicit none
   private
   public :: task, advance_search, edges_of, has_tasks, planned_evaluations, read_task
   public :: search_result, start_search, take_task

   integer, parameter, public :: most_task_nodes = 2**12

   type, public :: rule_cache
      type(rule_pair) :: pairs(0:top_order)
      type(pswf_dp) :: taper
   end type rule_cache

   type, public :: search
      type(agenda) :: work
      real(wp) :: ends(2) = 0
      real(real64) :: done = 0
   end type search

contains

   pure subroutine start_search(s, request, ends)
      type(search), intent(inout) :: s
      type(integral_request), intent(in) :: request
      real(wp), intent(in) :: ends(2)

      s%ends = ends
      s%done = 0
      call start(s%work, request, ends)
      allocate (s%work%edges(0))
   end subroutine start_search

   pure logical function has_tasks(s)
      type(search), intent(in) :: s

      has_tasks = s%work%tail > 0 .and. .not. has_no_value(s%work%total%blamed)
   end function has_tasks

   pure real(wp) function planned_evaluations(s)
      type(search), intent(in) :: s

      planned_evaluations = s%work%planned - s%done
   end function planned_evaluations

   pure function edges_of(s)
      type(search), intent(in) :: s
      real(wp), allocatable :: edges_of(:)

      edges_of = sorted(s%work%edges)
   end function edges_of

   pure subroutine advance_search(s, request)
      type(search), intent(inout) :: s
      type(integral_request), intent(in) :: request

      call advance_approaches(s%work)
      if (s%work%tail == 0) call search_again(s%work, request, s%ends)
   end subroutine advance_search

   pure subroutine search_result(s, request, value, report)
      type(search), intent(in) :: s
      type(integral_request), intent(in) :: request
      real(wp), intent(out) :: value(:)
      type(integral_report), intent(out) :: report

      call judge_result(request, s%work%total, s%work%ignores_bandlimit, value, report)
      if (s%ends(2) < s%ends(1)) value = -value
   end subroutine search_result

   subroutine take_task(s, rules, p, x, n, status)
      type(search), intent(inout) :: s
      type(rule_cache), intent(inout) :: rules
      type(task), intent(out) :: p
      real(wp), intent(inout), contiguous :: x(:)
      integer, intent(out) :: n, status

      status = success
      n = 0
      call take_piece(s%work, p)
      select case (p%stage)
      case (by_zoom)
         n = edge_steps + 1
         call equal_steps(p%zoom%first, p%zoom%step, inner_ends(p%s, s%work%roundoff), &
                          s%work%roundoff, x(:n))
      case (by_sounding)
         n = frequency_nodes
         call place_clusters(p%sounding, p%s, s%work%roundoff, x(:n))
      case default
         associate (pair => rules%pairs(p%order))
            if (.not. allocated(pair%null)) call make_pair(p%order, pair, status)
            if (status /= success) return
            n = node_count(pair, p%s)
            call place_nodes(pair, p%s, s%work%roundoff, x(:n))
         end associate
      end select
   end subroutine take_task

   subroutine read_task(s, rules, p, x, values, status)
      type(search), intent(inout) :: s
      type(rule_cache), intent(inout) :: rules
      type(task), intent(inout) :: p
      real(wp), intent(in) :: x(:), values(:, :)
      integer, intent(out) :: status
      logical :: is_summed
      integer :: n

      status = success
      s%done = s%done + size(x)
      call close_piece(s%work, p)
      select case (p%stage)
      case (by_zoom)
         call after_zoom(s%work, p, x, values)
      case (by_sounding)
         call after_sounding(s%work, p, x, values)
      case default
         call after_rules(s%work, p, rules%pairs(p%order), x, values, is_summed)
         if (p%approach == 0 .or. .not. is_summed) return
         if (.not. allocated(s%work%approaches(p%approach)%shells(p%shell)%tapered)) return
         n = size(rules%pairs(p%order)%inset)
         call add_tapered(s%work%approaches(p%approach), p%shell, rules%pairs(p%order), &
                          length(p%s), x(:n), values(:n, :), rules%taper, status)
      end select
   end subroutine read_task

end module prolate_search_dp
