!> Closing an approach: the best limit that its shells give, and what kept that from being better.
module prolate_closing_dp
   use prolate_agenda_dp, only: agenda, credit, negligible
   use prolate_approaches_dp, only: fewest_shells
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_of_sums_dp, only: limit, bounded_by_sizes, keep_better, logarithmic_limit, &
                                        limit_without_waves, smooth_limit, sizes_shrink, sum_of, &
                                        tapered_limit
   use prolate_outlook_dp, only: outlook, look_ahead
   use prolate_shells_dp, only: approach, border, end_of, usable_shells
   use prolate_partial_sum_dp, only: blame, partial_sum, add_blame, is_fatal, unbounded
   use prolate_troubles, only: trouble_blurred_end, trouble_diverges, trouble_none, &
                               trouble_rough, trouble_slow_end, trouble_too_fast
   implicit none
   private
   public :: close_with, close_short

   !> Why an approach stops short: there is no room for more shells, f has no value on the next, its
   !> noise has passed the gain, or the evaluations have run out.
   integer, parameter, public :: at_last_shell = 1, at_broken_shell = 2, at_noise = 3, at_budget = 4

contains

   !> With a limit that needs no more shells. All that is wrong with it is rounding, amplified.
   pure subroutine close_with(work, i, l)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i
      type(limit), intent(in) :: l

      call credit_owner(work, i, l, blame(trouble_blurred_end, end_of(work%approaches(i)), l%error))
   end subroutine close_with

   pure subroutine close_short(work, i, reason)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i, reason
      !> A limit that is this uncertain after every shell there is, is none.
      real(wp), parameter :: no_digits = 1/8.0_wp
      type(limit) :: l, tapered, plain
      type(outlook) :: o
      type(blame) :: blamed
      logical :: has_died

      has_died = .false.
      associate (a => work%approaches(i), finished => work%approaches(i)%finished)
         if (reason == at_budget) then
            l = bounded_by_sizes(a%shells(:usable_shells(a)), work%components, 0.0_wp)
            if (l%error == unbounded) l = sum_of(a%shells(:finished), work%components, unbounded)
         else
            l = limit_without_waves(a%shells(:finished), work%components, negligible(work))
            call keep_better(l, logarithmic_limit(a%shells(:finished), work%components))
            if (reason == at_broken_shell .and. finished > 0) then
               ! It may have died away before its formula overflowed.
               associate (rest => a%shells(finished + 1)%plain%norm)
                  has_died = a%shells(finished + 1)%starts_well &
                             .and. rest <= work%roundoff*sum(a%shells(:finished)%plain%norm)
                  if (has_died) l = sum_of(a%shells(:finished), work%components, rest)
               end associate
            else if (reason == at_noise) then
               call keep_better(l, smooth_limit(a%shells(:finished), work%components))
            end if
         end if
         o = look_ahead(a%shells(:usable_shells(a)), finished, a%is_infinite, negligible(work))
         if (o%has_waves) then
            tapered = tapered_limit(a%shells(:finished), work%components)
            if (tapered%error < unbounded .and. .not. tapered%is_settled) then
               ! Nothing has borne out its law, which a slow beat would break.
               plain = sum_of(a%shells(:finished), work%components, 0.0_wp)
               tapered%error = tapered%error + maxval(abs(tapered%value - plain%value))
            end if
            if (o%converges .and. o%is_clear) call keep_better(l, tapered)
            ! Where the integral has no value, the taper's is the one that is usually meant.
            if (l%error == unbounded .and. tapered%error < unbounded) l%value = tapered%value
         end if
         blamed = blame_for(a, merge(at_last_shell, reason, has_died), l, o)
         if (reason == at_last_shell .and. l%error > no_digits*sum(a%shells%plain%norm)) then
            blamed = blame(trouble_diverges, end_of(a), unbounded)
         end if
      end associate
      call credit_owner(work, i, l, blamed)
   end subroutine close_short

   pure type(blame) function blame_for(a, reason, l, o) result(blamed)
      type(approach), intent(in) :: a
      integer, intent(in) :: reason
      type(limit), intent(in) :: l
      type(outlook), intent(in) :: o
      !> A formula may fail where this share of the integral is left, or so many octaves on.
      real(wp), parameter :: small_rest = 1.0e-4_wp
      integer, parameter :: far_shells = 24
      logical :: diverges, is_far
      integer :: k

      k = a%finished
      blamed = blame(merge(trouble_blurred_end, trouble_slow_end, l%is_settled), end_of(a), l%error)
      diverges = k >= fewest_shells .and. .not. sizes_shrink(a%shells(:k))
      if (reason == at_budget) diverges = .false.
      if (o%has_waves) diverges = (o%is_clear .or. .not. o%converges) .and. .not. o%is_changing
      if (reason == at_broken_shell) then
         is_far = l%error < unbounded
         if (is_far .and. k < far_shells .and. .not. o%has_waves) then
            is_far = a%shells(k)%plain%norm <= small_rest*sum(a%shells(:k)%plain%norm)
         end if
         associate (cause => a%shells(k + 1)%plain%blamed)
            if (.not. is_far .and. cause%trouble /= trouble_none) then
               blamed = cause
               if (l%error < unbounded) blamed%error = max(l%error, a%shells(k)%plain%norm)
            end if
         end associate
      else if (reason == at_noise) then
         blamed%trouble = trouble_blurred_end
      else if (reason == at_budget) then
         blamed = blame(trouble_too_fast, border(a, k), l%error)
         if (a%shells(k + 1)%plain%blamed%trouble == trouble_rough) blamed%trouble = trouble_rough
      end if
      if (diverges .and. l%error == unbounded) then
         blamed = blame(trouble_diverges, end_of(a), unbounded)
      end if
   end function blame_for

   pure subroutine credit_owner(work, i, l, blamed)
      type(agenda), intent(inout) :: work
      integer, intent(in) :: i
      type(limit), intent(in) :: l
      type(blame), intent(in) :: blamed
      !> Trouble within the shells is the cause if it explains this share of the error.
      real(wp), parameter :: main_share = 1/16.0_wp
      type(partial_sum) :: within
      real(wp) :: size
      integer :: k, owner, owner_shell

      associate (a => work%approaches(i))
         do k = 1, a%finished
            call add_blame(within, a%shells(k)%plain%blamed)
         end do
         ! Noise that is greatest in the last shell belongs to the end.
         if (a%finished > 0) then
            if (a%shells(a%finished)%plain%blamed%error > within%blamed%error/2 &
                .and. .not. is_fatal(within%blamed)) within%blamed = blamed
         end if
         if (is_fatal(blamed) .or. within%blamed%error <= main_share*blamed%error) then
            within%blamed = blamed
         end if
         size = max(sum(a%shells(:a%finished)%plain%norm), maxval(abs(l%value)))
         owner = a%owner
         owner_shell = a%owner_shell
         deallocate (a%shells)
      end associate
      within%blamed%error = max(within%blamed%error, l%error)
      call credit(work, owner, owner_shell, l%value, size, &
                  merge(l%error, 0.0_wp, l%error < unbounded), 0.0_wp, within%blamed)
      if (owner > 0) work%approaches(owner)%pending = work%approaches(owner)%pending - 1
   end subroutine credit_owner

end module prolate_closing_dp
