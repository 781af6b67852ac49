!> What the periods and the pilot rules of a tail's panels say about its waves.
!>
!> Growths are in doublings a panel: towards infinity, the periods of a steady wave grow by 1.
module prolate_wave_trend_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_dyadic_panels_dp, only: panel, least_periods, small_pilot_error
   use prolate_elementary, only: portable_log
   use prolate_kinds, only: wp => kind_dp
   use prolate_partial_sum_dp, only: error_of
   implicit none
   private
   public :: trend_of, periods_ahead, swing_gain, far_growth, last_bend, last_rise, end_of_waves
   public :: periods_on, doublings

   !> Norms scatter more than peaks, and are averaged over more panels.
   integer, parameter :: long_run = 16, short_run = 8
   !> Several waves unsettle a frequency estimate by a tenth, so a growth takes so many panels.
   integer, parameter :: growth_run = 4

   type, public :: trend
      logical :: has_waves = .false.       !< with more periods on each panel
      logical :: is_far_enough = .false.   !< for the window
      logical :: is_explosive = .false.    !< so that the next panel is out of reach
      real(real64) :: periods = 0, growth = 1, least_growth = 1
   end type trend

contains

   !> From the last panels whose periods were measured.
   pure type(trend) function trend_of(panels) result(o)
      type(panel), intent(in) :: panels(:)
      real(real64), parameter :: slowest = 0.1_real64, explosive = 3
      !> Panels are integrated to so many periods, which leaves the window room to spare.
      real(real64), parameter :: near_periods = 200
      real(real64), allocatable :: growths(:)
      integer :: first, n

      n = size(panels)
      if (n < 1) return
      o%periods = panels(n)%periods
      do first = n + 1, max(2, n - growth_run + 1), -1
         if (panels(first - 1)%periods < least_periods) exit
      end do
      if (first >= n) return
      growths = doublings(real(panels(first + 1:)%periods, wp)) &
                - doublings(real(panels(first:n - 1)%periods, wp))
      o%growth = growths(size(growths))
      o%least_growth = minval(growths(max(1, size(growths) - 1):))
      o%has_waves = sum(growths) > slowest*size(growths)
      o%is_explosive = o%growth > explosive
      o%is_far_enough = o%is_explosive .or. (o%periods > near_periods .and. size(growths) > 1)
   end function trend_of

   !> On a panel so many further on.
   pure real(real64) function periods_ahead(o, panels)
      type(trend), intent(in) :: o
      integer, intent(in) :: panels
      real(real64), parameter :: beyond_any_budget = 64

      periods_ahead = scale(o%periods, nint(min(o%growth*panels, beyond_any_budget)))
   end function periods_ahead

   !> On panel k, by the trend of the last before it that were measured.
   pure real(real64) function periods_on(panels, k) result(periods)
      type(panel), intent(in) :: panels(:)
      integer, intent(in) :: k
      integer :: last

      do last = min(k, size(panels)), 2, -1
         if (panels(last)%periods >= least_periods) exit
      end do
      periods = periods_ahead(trend_of(panels(:last)), k - last)
   end function periods_on

   !> How much faster the periods grow than the norms: the swing of the integral shrinks by that.
   !> Norms are taken by two measures, since a few samples of a wave give either only roughly.
   pure real(real64) function swing_gain(panels, growth, is_infinite) result(gain)
      type(panel), intent(in) :: panels(:)
      real(real64), intent(in) :: growth
      logical, intent(in) :: is_infinite
      real(real64), parameter :: scatter_of_peaks = 0.015_real64

      gain = growth - max(growth_of(panels%plain%norm, long_run), &
                          growth_of(panels%peak, short_run) + merge(1, -1, is_infinite) &
                          - scatter_of_peaks)
   end function swing_gain

   !> Of the periods, over the last panels. All must have been measured.
   pure real(real64) function far_growth(panels)
      type(panel), intent(in) :: panels(:)

      far_growth = growth_of(real(panels%periods, wp), growth_run)
   end function far_growth

   !> Between the last two runs of at most this length.
   pure real(real64) function growth_of(sizes, longest_run) result(growth)
      real(wp), intent(in) :: sizes(:)
      integer, intent(in) :: longest_run
      integer :: n, run

      n = size(sizes)
      run = min(longest_run, n/2)
      growth = -huge(1.0)
      if (run == 0 .or. any(sizes(n - run + 1:) == 0)) return
      growth = sum(doublings(sizes(n - run + 1:)) - doublings(sizes(n - 2*run + 1:n - run)))/run**2
   end function growth_of

   !> Where two phases change at the same rate, their difference is stationary, and the frequency of
   !> their sum passes from the law of one to that of the other. This is the panel from which the
   !> periods follow a faster law than at first, or 0.
   pure integer function last_bend(panels) result(last)
      type(panel), intent(in) :: panels(:)
      real(real64), parameter :: clear_change = 0.2_real64
      !> The stationary point is half way, so this share of the change is an octave beyond it.
      real(real64), parameter :: most = 0.7_real64
      real(real64) :: growths(size(panels) - 1), first, final

      last = 0
      if (size(panels) < growth_run) return
      ! A slower wave that takes over only makes a dip, and an estimate may be an outlier.
      growths = doublings(real(panels(2:)%periods, wp)) &
                - doublings(real(panels(:size(panels) - 1)%periods, wp))
      first = far_growth(panels(:growth_run))
      final = minval(growths(size(growths) - 1:))
      if (final < first + clear_change) return
      do last = 2, size(growths) - 1
         if (all(growths(last:last + 1) >= first + most*(final - first))) return
      end do
   end function last_bend

   !> The last panel after the first few whose peak is clearly above the trend, or 0.
   pure integer function last_rise(panels, known, negligible) result(last)
      type(panel), intent(in) :: panels(:)
      integer, intent(in) :: known
      real(wp), intent(in) :: negligible
      !> Beside a pole, the nearest sample rises by this. A trend is that of a modest power.
      real(real64), parameter :: clear_rise = 1.2_real64, steepest_fall = -4
      !> A slope below this is none.
      real(real64), parameter :: level = 0.2_real64
      !> A rise is this many times as large as most others.
      integer, parameter :: outstanding = 6
      real(real64) :: logs(size(panels)), bends(max(3, known):size(panels)), far, slope, climb
      integer :: k, before

      logs = doublings(panels%peak)
      far = max(steepest_fall, growth_of(panels(max(1, known - 1):)%peak, short_run))
      do k = max(3, known), size(panels)
         slope = max(steepest_fall, min(logs(k - 1) - logs(k - 2), max(1.0_real64, far)))
         bends(k) = logs(k) - logs(k - 1) - slope
      end do
      ! A weak pole lifts several panels a little each, above all that came before.
      before = max(1, known - 2)
      slope = (logs(known) - logs(before))/max(1, known - before)
      slope = max(merge(slope + level, 0.0_real64, slope > level), far + level/2)
      do last = size(panels), max(3, known + 1), -1
         if (panels(last)%plain%norm <= negligible) cycle
         climb = logs(last) - maxval(logs(before:known)) - (last - known)*slope
         if (climb > clear_rise .and. logs(last) > logs(last - 1) .and. stands_out(2*climb)) return
         ! A fall that only flattens out is no rise.
         climb = min(bends(last), logs(last) - logs(last - 1) - max(far, -1.0_real64))
         if (climb > clear_rise .and. stands_out(bends(last))) return
      end do
      last = 0

   contains

      pure logical function stands_out(rise)
         real(real64), intent(in) :: rise

         stands_out = 2*count(outstanding*abs(bends) < rise .or. bends < steepest_fall) &
                      >= size(bends)
      end function stands_out

   end function last_rise

   !> The last panel of waves that turn smooth without having faded, or 0. Those of sin(1/x) do that
   !> on the way to an end that is not quite 0.
   pure integer function end_of_waves(panels, negligible) result(last)
      type(panel), intent(in) :: panels(:)
      real(wp), intent(in) :: negligible
      !> Pilot rules that are this unsure of a panel have met waves, and have little doubt within so
      !> many panels once they resolve them.
      real(wp), parameter :: wavy = 1.0e-2_wp
      integer, parameter :: within = 4

      associate (unsure => panels%pilot_error + error_of(panels%plain), norms => panels%plain%norm)
         do last = size(panels), 1, -1
            if (unsure(last) > wavy*norms(last)) exit
         end do
         if (last == 0 .or. last + within > size(panels)) then
            last = 0
         else if (unsure(last) <= negligible .or. panels(last + within)%pilot_error &
                  >= small_pilot_error*norms(last + within)) then
            last = 0
         end if
      end associate
   end function end_of_waves

   !> The logarithm to base 2, of any size of number.
   elemental real(real64) function doublings(x)
      real(wp), intent(in) :: x

      doublings = exponent(max(x, tiny(x))) &
                  + portable_log(real(fraction(max(x, tiny(x))), real64))/log(2.0_real64)
   end function doublings

end module prolate_wave_trend_dp
