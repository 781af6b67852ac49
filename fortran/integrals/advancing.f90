!> Taking an approach towards its end: which shell to finish next, and when to stop.
module prolate_advancing_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_agenda_dp, only: agenda, piece, add_probe, add_rules, allow_for, by_sounding, &
                                can_afford, cost_of, may_leave, negligible, unresolved_errors
   use prolate_approaches_dp, only: approach_infinity, least_shell_periods, scout_further, &
                                    scout_or_add_stub, shells_in_reach
   use prolate_closing_dp, only: at_broken_shell, at_budget, at_last_shell, at_noise, &
                                 close_short, close_with
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_of_sums_dp, only: limit, limit_without_waves, sum_of, tapered_limit
   use prolate_outlook_dp, only: outlook, look_ahead
   use prolate_shells_dp, only: approach, shell, border, is_noisy, least_periods, shell_span, &
                                usable_shells
   use prolate_frequency_estimate_dp, only: estimate_for_periods
   use prolate_subinterval_dp, only: subinterval
   use prolate_partial_sum_dp, only: empty_sum, error_of
   use prolate_taper_dp, only: taper_periods
   use prolate_troubles, only: trouble_noise, trouble_rough, trouble_too_fast
   implicit none
   private
   public :: advance_approaches, start_afresh_if_explosive

contains

   !> Advance all that wait for nothing. To close one may complete a shell of another.
   pure subroutine advance_approaches(work)
      type(agenda), intent(inout) :: work
      logical :: is_idle, is_scouting
      integer :: i

      is_idle = .false.
      do while (.not. is_idle)   ! each advance closes an approach or gives it work
         is_idle = .true.
         do i = 1, size(work%approaches)
            if (.not. allocated(work%approaches(i)%shells)) cycle
            if (work%approaches(i)%pending > 0) cycle
            is_scouting = .false.
            if (work%approaches(i)%lacks_stub) call scout_or_add_stub(work, i, is_scouting)
            if (.not. is_scouting) call advance(work, i)
            is_idle = .false.
         end do
      end do
   end subroutine advance_approaches

   pure subroutine advance(work, i)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i
      !> More shells are cheap, so a limit must be this good to do without them. A worse one may
      !> come from a logarithm, or from a wave so slow that it passes for a power.
      real(wp), parameter :: few_errors = 2**11
      type(limit) :: l
      integer :: k, reason
      logical :: is_done

      do k = work%approaches(i)%finished + 1, size(work%approaches(i)%shells)
         reason = obstacle(work%approaches(i), k)
         if (reason == 0) then
            call finish_if_good_enough(work, i, k)
            if (work%approaches(i)%finished < k) then
               call taper_or_refine(work, i)
               return
            end if
            if (is_lost_in_noise(work, work%approaches(i)%shells(:k))) reason = at_noise
         end if
         if (reason /= 0) then
            call close_short(work, i, reason)
            return
         end if
      end do
      l = limit_without_waves(work%approaches(i)%shells, work%components, negligible(work))
      if (l%is_settled .and. l%error <= few_errors*negligible(work) &
          + 2*sum(error_of(work%approaches(i)%shells%plain))) then
         call close_with(work, i, l)
      else
         call scout_further(work, i, is_done)
         if (.not. is_done) call close_short(work, i, at_last_shell)
      end if
   end subroutine advance

   !> Why shell k cannot be used, or 0.
   pure integer function obstacle(a, k) result(reason)
      type(approach), intent(in) :: a
      integer, intent(in) :: k
      real(wp), parameter :: falling = 1/4.0_wp

      reason = 0
      if (any(a%shells(k)%plain%blamed%trouble == [trouble_too_fast, trouble_rough])) then
         reason = at_budget
      end if
      if (a%shells(k)%is_broken) reason = at_broken_shell
      ! Far out, a formula such as x/(1 + x**2) drops to 0 because its denominator overflows.
      if (.not. a%is_infinite .or. k < 3 .or. k == size(a%shells)) return
      if (k <= shells_in_reach(a)) return
      associate (sizes => a%shells%plain%norm)
         if (sizes(k + 1) > 0 .or. sizes(k - 2) == 0) return
         if (sizes(k - 1) > falling*sizes(k - 2)) reason = at_broken_shell
      end associate
   end function obstacle

   pure subroutine finish_if_good_enough(work, i, k)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i, k
      !> Towards a finite end, a shell so far ahead counts for the scale, or a generous cut would be
      !> integrated to full precision where f is nothing. Those beyond may be rounding errors.
      integer, parameter :: trusted = 6
      logical :: is_left

      associate (a => work%approaches(i), this => work%approaches(i)%shells(k))
         if (k > 1) work%scale = max(work%scale, a%shells(k - 1)%plain%norm)
         if (.not. a%is_infinite) then
            work%scale = max(work%scale, a%shells(min(k + trusted, size(a%shells)))%plain%norm/2)
         end if
         is_left = this%is_resolved
         if (.not. (is_left .or. this%has_spike)) then
            is_left = this%doubt <= negligible(work)
            if (.not. is_left) call may_leave(work, this%doubt, is_left, this%plain%norm)
         end if
         if (.not. is_left) return
         this%plain%bound = this%plain%bound + this%doubt
         this%doubt = 0
         a%finished = k
      end associate
   end subroutine finish_if_good_enough

   !> The next shell is not resolved. Leave it and the rest to the taper, or start on it.
   pure subroutine taper_or_refine(work, i)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i
      type(outlook) :: o
      type(limit) :: l
      logical :: is_added

      associate (a => work%approaches(i))
         o = look_ahead(a%shells(:usable_shells(a)), a%finished, a%is_infinite, negligible(work))
         if (o%converges .and. o%is_clear .and. o%is_far_enough) then
            l = tapered_limit(a%shells(:a%finished), work%components)
         end if
      end associate
      if (l%is_settled) then
         call close_with(work, i, l)
      else
         call allow_for(work, 2*cost_of(o%periods_ahead, subinterval(0)))
         call refine(work, i, work%approaches(i)%finished + 1, o%next_periods, is_added)
         if (.not. is_added) call close_short(work, i, at_budget)
      end if
   end subroutine taper_or_refine

   pure subroutine refine(work, i, k, expected_periods, is_added)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i, k
      real(real64), intent(in) :: expected_periods
      logical, intent(out) :: is_added
      !> What a shell is taken to hold when it is the first that its scouts do not resolve.
      real(real64), parameter :: usual_periods = 8
      !> Scouts that disagree by less than this may have met noise, which a sounding would take for
      !> a fast wave. Only a zoom can tell, unless the last shell had about as much.
      real(wp), parameter :: faint = 1.0e-3_wp, noisier = 16
      type(piece) :: p
      real(real64) :: least, periods
      real(wp) :: null
      logical :: is_faint

      associate (a => work%approaches(i))
         null = a%shells(k)%doubt/unresolved_errors
         p = piece(shell_span(a, k), by_sounding, approach=i, shell=k)
         least = least_shell_periods(work, a, k)
         is_faint = null < faint*a%shells(k)%plain%norm .and. expected_periods < 2*least_periods
         if (is_faint .and. k > 1) then
            if (is_noisy(a%shells(k - 1)) .and. null < noisier*error_of(a%shells(k - 1)%plain)) then
               p%trouble = trouble_noise
            end if
         end if
      end associate
      if (is_faint) then
         periods = max(least, usual_periods + taper_periods)
         is_added = can_afford(work, cost_of(periods, p%s))
         if (is_added) call add_rules(work, p, p%s, periods)
      else
         p%sounding = estimate_for_periods(max(expected_periods, usual_periods), p%s)
         call add_probe(work, p, is_added)
      end if
      if (.not. is_added) return
      associate (this => work%approaches(i)%shells(k))
         this = shell(least_periods=least, peak=this%peak)
         call empty_sum(this%plain, work%components)
         allocate (this%tapered(2, work%components), source=0.0_wp)
      end associate
   end subroutine refine

   !> A formula that cancels gets noisier towards the end. Stop once that is all that shells add.
   pure logical function is_lost_in_noise(work, shells)
      type(agenda), intent(in) :: work
      type(shell), intent(in) :: shells(:)
      real(wp), parameter :: noisier = 16, few_digits = 1.0e-4_wp
      type(limit) :: l

      is_lost_in_noise = is_noisy(shells(size(shells)))
      if (.not. is_lost_in_noise) return
      associate (last => shells(size(shells))%plain, before => shells(:size(shells) - 1)%plain)
         is_lost_in_noise = any(error_of(last)/max(last%norm, error_of(last))*before%norm &
                                > noisier*error_of(before))
         if (.not. is_lost_in_noise) return
         l = limit_without_waves(shells, work%components, negligible(work))
         is_lost_in_noise = l%is_settled .or. error_of(last) > min(l%error, few_digits*last%norm)
      end associate
   end function is_lost_in_noise

   !> Waves like sin(exp(x)) quicken so much within an octave that the next shell would be out of
   !> reach. An approach from this shell's start has shells in which they do not. `periods` were
   !> measured in its first and its last cell.
   pure subroutine start_afresh_if_explosive(work, i, periods, is_done)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i
      real(real64), intent(in) :: periods(2)
      logical, intent(out) :: is_done
      !> A phase like x**5 quickens less than this.
      real(real64), parameter :: explosive = 20, many_periods = 300
      type(limit) :: l
      real(wp) :: anchor
      integer :: outer

      associate (a => work%approaches(i))
         outer = merge(2, 1, a%start > 0)
         is_done = periods(outer) > max(explosive*periods(3 - outer), many_periods)
         is_done = is_done .and. a%is_infinite
         if (.not. is_done) return
         anchor = border(a, a%finished)
         l = sum_of(a%shells(:a%finished), work%components, 0.0_wp)
      end associate
      call close_with(work, i, l)
      call approach_infinity(work, anchor, merge(1, -1, outer == 2))
   end subroutine start_afresh_if_explosive

end module prolate_advancing_dp
