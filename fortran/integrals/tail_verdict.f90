!> Closing a tail: the best limit that its panels give, and what kept that from being better.
module prolate_tail_verdict_dp
   use prolate_dyadic_panels_dp, only: border, end_of, fewest_panels
   use prolate_kinds, only: wp => kind_dp
   use prolate_partial_sum_dp, only: blame, partial_sum, add_blame, add_to, error_of, is_fatal, &
                                     unbounded
   use prolate_tail_limits_dp, only: limit, bounded_by_norms, keep_better, limit_without_waves, &
                                     logarithmic_limit, norms_shrink, smooth_limit, sum_of, &
                                     windowed_limit
   use prolate_tail_state_dp, only: tail, usable_panels
   use prolate_task_dp, only: action, negligible
   use prolate_troubles, only: trouble_blurred_end, trouble_diverges, trouble_far_feature, &
                               trouble_noise, trouble_none, trouble_rough, trouble_slow_end, &
                               trouble_too_fast
   use prolate_wave_trend_dp, only: trend, trend_of
   implicit none
   private
   public :: close_with, close_short, total_of

   !> Why a tail stops short: there is no room for more panels, f has no value on the next, its
   !> noise has passed the gain, the evaluations have run out, or its waves do not die away.
   integer, parameter, public :: at_last_panel = 1, at_broken_panel = 2, at_noise = 3, &
                                 at_budget = 4, at_divergence = 5
   !> So many octaves on, any formula may fail.
   integer, parameter :: far_panels = 24

contains

   !> With a limit that needs no more panels. All that is wrong with it is rounding. The end is to
   !> blame for that only if x rounds there, or f is noisy, or the limit amplifies it.
   pure subroutine close_with(t, l, a)
      type(tail), intent(inout) :: t
      type(limit), intent(in) :: l
      type(action), intent(inout) :: a
      real(wp), parameter :: amplified = 64
      logical :: is_to_blame

      is_to_blame = (t%anchor /= 0 .and. .not. t%is_infinite) .or. any(t%panels%noise > 0) &
                    .or. l%error > amplified*sum(error_of(t%panels(:t%finished)%plain))
      a%settled = total_of(t, l, blame(merge(trouble_blurred_end, trouble_none, is_to_blame), &
                                       end_of(t), l%error))
      t%is_closed = .true.
   end subroutine close_with

   pure subroutine close_short(t, reason, a)
      type(tail), intent(inout) :: t
      integer, value :: reason
      type(action), intent(inout) :: a
      !> A limit that is this uncertain after every panel there is, is none.
      real(wp), parameter :: no_digits = 1/8.0_wp
      type(limit) :: l
      type(blame) :: blamed
      type(trend) :: o

      associate (done => t%panels(:t%finished), components => a%given%components)
         if (reason == at_budget) then
            l = bounded_by_norms(t%panels(:usable_panels(t)), components, 0.0_wp)
            if (l%error == unbounded) l = sum_of(done, components, unbounded)
         else
            l = limit_without_waves(done, components, negligible(a))
            call keep_better(l, logarithmic_limit(done, components))
         end if
         if (reason == at_noise) call keep_better(l, smooth_limit(done, components))
         if (reason == at_broken_panel .and. t%finished > 0) then
            ! It may have died away before its formula overflowed.
            associate (next => t%panels(t%finished + 1))
               if (((next%starts_well .and. done(t%finished)%edges == 0) &
                    .or. done(t%finished)%dies_at /= 0) &
                   .and. next%plain%norm <= a%given%roundoff*sum(done%plain%norm) &
                   .and. (t%is_infinite .or. t%finished >= far_panels .or. any(done%peak > 0))) then
                  l = sum_of(done, components, next%plain%norm)
                  reason = at_last_panel
               end if
            end associate
         end if
         o = trend_of(done)
      end associate
      if (o%has_waves) call take_window(t, reason, a, l)
      blamed = blame_for(t, reason, l, o%has_waves)
      if (reason == at_last_panel .and. l%error > no_digits*sum(t%panels%plain%norm)) then
         blamed = blame(trouble_diverges, end_of(t), unbounded)
      end if
      a%settled = total_of(t, l, blamed)
      t%is_closed = .true.
   end subroutine close_short

   !> The window's limit, with an error for what no evidence has ruled out.
   pure subroutine take_window(t, reason, a, l)
      type(tail), intent(in) :: t
      integer, intent(in) :: reason
      type(action), intent(in) :: a
      type(limit), intent(inout) :: l
      type(limit) :: windowed, plain
      integer :: k

      k = t%known%feature
      windowed = windowed_limit(t%panels(:t%finished), k, a%given%components)
      if (windowed%error == unbounded .and. t%known%best%error < unbounded) then
         windowed = t%known%best
         windowed%error = windowed%error + sum(t%panels(max(1, k - 1):min(k + 1, size(t%panels))) &
                                               %plain%norm)
      else if (windowed%error == unbounded) then
         return
      else if (.not. windowed%is_settled .or. reason == at_budget) then
         ! Nothing has borne out its law, which a slow beat would break.
         plain = sum_of(t%panels(:t%finished), a%given%components, 0.0_wp)
         windowed%error = windowed%error + maxval(abs(windowed%value - plain%value))
      end if
      if (reason == at_divergence) then   ! the window's value is the one that is usually meant
         l = limit(windowed%value)
      else
         call keep_better(l, windowed)
      end if
   end subroutine take_window

   pure type(blame) function blame_for(t, reason, l, has_waves) result(blamed)
      type(tail), intent(in) :: t
      integer, intent(in) :: reason
      type(limit), intent(in) :: l
      logical, intent(in) :: has_waves
      !> A formula may fail where this share of the integral is left.
      real(wp), parameter :: small_rest = 1.0e-4_wp
      logical :: is_far, diverges
      integer :: k

      k = t%finished
      blamed = blame(merge(trouble_blurred_end, trouble_slow_end, l%is_settled), end_of(t), l%error)
      select case (reason)
      case (at_broken_panel)
         is_far = l%error < unbounded
         if (is_far .and. k < far_panels .and. .not. has_waves) then
            is_far = t%panels(k)%plain%norm < small_rest*sum(t%panels(:k)%plain%norm)
         end if
         associate (cause => t%panels(k + 1)%plain%blamed)
            if (.not. is_far .and. cause%trouble /= trouble_none) then
               blamed = cause
               if (l%error < unbounded .and. any(t%panels(:k)%peak > 0)) then
                  blamed%error = max(l%error, t%panels(k)%plain%norm)
               end if
            end if
         end associate
      case (at_noise)
         blamed%trouble = trouble_blurred_end
      case (at_budget)
         blamed = blame(trouble_too_fast, border(t, k), l%error)
         if (k < size(t%panels)) then
            associate (next => t%panels(k + 1)%plain%blamed%trouble)
               if (next == trouble_rough) blamed%trouble = next
            end associate
         end if
         if (t%known%feature > k) blamed = blame(trouble_far_feature, border(t, t%known%feature), &
                                                 l%error)
         return
      case default
      end select
      diverges = l%error == unbounded .and. k >= fewest_panels .and. .not. has_waves
      if (diverges) diverges = .not. norms_shrink(t%panels(:k))
      if (diverges .or. reason == at_divergence) then
         blamed = blame(trouble_diverges, end_of(t), unbounded)
      end if
   end function blame_for

   !> The tail as a part of the integral, with the trouble that is most to blame for its error.
   pure type(partial_sum) function total_of(t, l, blamed) result(total)
      type(tail), intent(in) :: t
      type(limit), intent(in) :: l
      type(blame), intent(in) :: blamed
      !> Trouble within the panels is the cause if it explains this share of the error.
      real(wp), parameter :: main_share = 1/16.0_wp
      type(partial_sum) :: within
      integer :: k

      do k = 1, t%finished
         call add_blame(within, t%panels(k)%plain%blamed)
      end do
      ! Trouble that is greatest in the last panel belongs to the end, and so does noise that sets
      ! in on the way there.
      if (t%finished > 0 .and. .not. is_fatal(within%blamed)) then
         if (t%panels(t%finished)%plain%blamed%error > within%blamed%error/2) within%blamed = blamed
         if (within%blamed%trouble == trouble_noise .and. t%panels(1)%noise &
             < maxval(t%panels%noise)*main_share) within%blamed = blamed
      end if
      if (is_fatal(blamed) .or. within%blamed%error <= main_share*blamed%error) then
         within%blamed = blamed
      end if
      within%blamed%error = max(within%blamed%error, l%error)
      call add_to(total, l%value, &
                  max(sum(t%panels(:t%finished)%plain%norm), maxval(abs(l%value))), &
                  merge(l%error, 0.0_wp, l%error < unbounded), 0.0_wp, within%blamed)
   end function total_of

end module prolate_tail_verdict_dp
