!> The first tasks of a search: rules between each two breaks, and a tail towards an infinite end.
module prolate_first_mesh_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_rule_pairs_dp, only: least_order
   use prolate_subdivision_dp, only: grade_towards, telling_periods
   use prolate_subinterval_dp, only: subinterval, length, part_of
   use prolate_task_dp, only: action, task, add_rules, add_task, allow_for, can_afford, cost_of, &
                              hinted_periods, to_open_tail
   implicit none
   private
   public :: cover_interval

   !> The first rules hold so many periods, so that they see a peak of a thousandth of the interval.
   real(real64), parameter :: first_periods = 110
   !> On this share of the interval, the smallest rules still see such a peak, or a box ten times
   !> as wide.
   real(real64), parameter :: short_share = 1/14.0_real64

contains

   pure subroutine cover_interval(breaks, a, ignores_bandlimit)
      real(wp), intent(in) :: breaks(:)
      type(action), intent(inout) :: a
      logical, intent(out) :: ignores_bandlimit
      !> The first rules leave most of a small budget for what they find.
      real(real64), parameter :: first_share = 1/8.0_real64
      type(subinterval) :: s, hull
      real(real64) :: periods, hinted, share
      integer :: i, n

      ignores_bandlimit = .false.
      n = size(breaks)
      if (n < 2) return
      ! Halved, since its length may overflow.
      hull = subinterval([breaks(merge(1, 2, is_finite(breaks(1)))), &
                          breaks(merge(n, n - 1, is_finite(breaks(n))))]/2)
      periods = first_periods*4.0_real64**max(0, a%given%blank_searches - 1)
      periods = merge(min(periods, first_share*a%given%spare), 0.0_real64, a%given%is_thorough)
      hinted = 2*hinted_periods(a, hull)
      if (hinted > periods) then
         call allow_for(a, cost_of(a, hinted, hull))
         ignores_bandlimit = .not. can_afford(a, cost_of(a, hinted, hull))
         if (.not. ignores_bandlimit) periods = hinted
      end if
      do i = 2, n
         s = subinterval(breaks(i - 1:i), .true.)
         if (all(is_finite(s%ends))) then
            share = min(1.0_real64, real((length(s)/2)/max(length(hull), tiny(1.0_wp)), real64))
            ! The cut at 0 alone leaves shares for which the rules are stored.
            if (n == 3 .and. breaks(2) == 0 .and. periods == first_periods) then
               share = merge(0.5_real64, 1.0_real64, share <= 0.5_real64)
            end if
            call cover(s, share*periods, share < short_share .and. periods <= first_periods, a)
         else
            call add_task(a, task(s, to_open_tail, side=merge(2, 1, is_finite(s%ends(1)))), &
                          0.0_real64)
         end if
      end do
      call allow_for(a, a%cost)
   end subroutine cover_interval

   !> Where only zeros were found, the mesh is graded towards both ends, to look at every scale.
   pure subroutine cover(s, periods, is_short, a)
      type(subinterval), intent(in) :: s
      real(real64), value :: periods
      logical, intent(in) :: is_short
      type(action), intent(inout) :: a
      type(subinterval) :: half
      logical :: is_graded
      integer :: side

      if (a%given%is_thorough) periods = max(periods, min(telling_periods, a%given%spare/8))
      if (a%given%blank_searches == 0) then
         if (is_short .and. a%given%bandlimit == 0) periods = least_order
         call add_rules(a, task(s), s, periods)
         return
      end if
      do side = 1, 2
         half = part_of(s, (side - 1)/2.0_real64, side/2.0_real64)
         call grade_towards(a, task(half), side, periods/2, is_graded)
         if (.not. is_graded) call add_rules(a, task(half), half, periods/2)
      end do
   end subroutine cover

end module prolate_first_mesh_dp
