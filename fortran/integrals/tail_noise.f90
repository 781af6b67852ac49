!> What a tail makes of noise in f: when to stop, what not to chase, and when to average it.
module prolate_tail_noise_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_dyadic_panels_dp, only: panel, is_noisy
   use prolate_kinds, only: wp => kind_dp
   use prolate_partial_sum_dp, only: error_of
   use prolate_tail_limits_dp, only: limit, norms_shrink, limit_without_waves
   use prolate_tail_pilots_dp, only: unseen_error
   use prolate_tail_state_dp, only: tail
   use prolate_task_dp, only: action, negligible
   implicit none
   private
   public :: is_lost_in_noise, follows_noise, is_all_noise, averaging_periods

contains

   !> A formula that cancels gets noisier towards the end. Stop once that is all that panels add.
   pure logical function is_lost_in_noise(t, a)
      type(tail), intent(in) :: t
      type(action), intent(in) :: a
      real(wp), parameter :: noisier = 16, few_digits = 1.0e-4_wp
      type(limit) :: l

      is_lost_in_noise = is_noisy(t%panels(t%finished))
      if (.not. is_lost_in_noise) return
      associate (last => t%panels(t%finished)%plain, before => t%panels(:t%finished - 1)%plain)
         is_lost_in_noise = any(error_of(last)/max(last%norm, error_of(last))*before%norm &
                                > noisier*error_of(before))
         if (.not. is_lost_in_noise) return
         l = limit_without_waves(t%panels(:t%finished), a%given%components, negligible(a))
         is_lost_in_noise = l%is_settled .or. error_of(last) > min(l%error, few_digits*last%norm)
      end associate
      ! Beside a singular point just off the end, f levels out before its digits are all gone.
      associate (rest => t%panels(t%finished + 1:))
         if (sum(rest%pilot_error) >= l%error .or. any(rest%is_broken)) return
      end associate
      if (unseen_error(t, a) < l%error .and. norms_shrink(t%panels)) is_lost_in_noise = .false.
   end function is_lost_in_noise

   !> Whether the last panel is more of what came before it: a power of x that has lost its digits,
   !> long after it ceased to matter. Its spikes are then not the feet of peaks.
   pure logical function follows_noise(panels)
      type(panel), intent(in) :: panels(:)
      integer, parameter :: run = 3
      !> No power falls so steeply over that run, and its noise rises by less than the second.
      real(wp), parameter :: steep = 1.0e-40_wp, higher = 1.0e6_wp
      integer :: n

      n = size(panels)
      follows_noise = n > run
      if (.not. follows_noise) return
      associate (before => panels(n - run:n - 1))
         follows_noise = before(run)%peak > steep*before(1)%peak &
                         .and. panels(n)%peak/higher < maxval(before%peak) &
                         .and. .not. any(before%is_resolved)
      end associate
   end function follows_noise

   !> Rounding starts as a staircase, whose steps multiply from one panel to the next. They are not
   !> worth counting where far larger errors lie ahead.
   pure logical function is_all_noise(t, k)
      type(tail), intent(in) :: t
      integer, intent(in) :: k
      integer, parameter :: many_edges = 64
      real(wp), parameter :: far_larger = 1.0e3_wp

      is_all_noise = k > 1 .and. any(t%panels(:k - 1)%edges > many_edges)
      if (.not. is_all_noise) return
      is_all_noise = far_larger*t%panels(k)%pilot_error < maxval(t%panels(k:)%pilot_error)
   end function is_all_noise

   !> Noise averages out as the root of the nodes. That is worth many of them if it would
   !> otherwise take half of the digits.
   pure real(real64) function averaging_periods(t, k, a) result(periods)
      type(tail), intent(in) :: t
      integer, intent(in) :: k
      type(action), intent(in) :: a
      real(real64), parameter :: most_periods = 16000
      !> So that each panel takes about a sixth of the error that would be worth a warning.
      real(real64), parameter :: periods_a_square = 2
      !> Noise that needs so many times more comes in too few steps to average out.
      real(real64), parameter :: hopeless = 16
      real(wp) :: excess

      periods = 0
      if (t%finished == 0 .or. a%given%scale == 0) return
      if (.not. is_noisy(t%panels(k - 1))) return
      if (sum(t%panels(k:)%pilot_error) > a%given%scale) return   ! the noise will take over anyway
      excess = t%panels(k)%pilot_error/max(sqrt(a%given%roundoff)*a%given%scale, &
                                           t%panels(k)%pilot_error/most_periods)
      periods = real(excess, real64)**2*periods_a_square
      periods = merge(min(periods, most_periods), 0.0_real64, periods < hopeless*most_periods)
   end function averaging_periods

end module prolate_tail_noise_dp
