!> Whether the waves beyond the finished shells may be left to the taper.
!>
!> The taper gives a sum to any wave, divergent or not, and hides all that lies beyond it. So the
!> waves must be known to go on as they are, and to swing less and less. Growths are in doublings a
!> shell: towards infinity, the periods of a steady wave grow by 1.
module prolate_outlook_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_elementary, only: portable_log
   use prolate_kinds, only: wp => kind_dp
   use prolate_shells_dp, only: shell, least_periods, small_doubt
   use prolate_partial_sum_dp, only: error_of
   implicit none
   private
   public :: look_ahead

   !> Sizes scatter more than peaks, and are averaged over more shells.
   integer, parameter :: long_run = 16, short_run = 8

   type, public :: outlook
      logical :: has_waves = .false.       !< with more periods on each shell
      logical :: converges = .false.       !< their swing shrinks
      logical :: is_clear = .false.        !< nothing lies ahead that the taper would hide
      logical :: is_far_enough = .false.   !< and no more shells are worth their cost
      logical :: is_changing = .false.     !< they are only starting to quicken
      real(real64) :: next_periods = 0
      real(real64) :: periods_ahead = 0    !< on a shell that must be passed, and can be
   end type outlook

contains

   !> `shells` are the usable ones, and so many of them are finished.
   pure type(outlook) function look_ahead(shells, finished, is_infinite, negligible) result(o)
      type(shell), intent(in) :: shells(:)
      integer, intent(in) :: finished
      logical, intent(in) :: is_infinite
      real(wp), intent(in) :: negligible
      integer, parameter :: remembered = 5
      real(real64), parameter :: least_growth = 0.1_real64, explosive = 3, greatest_growth = 16
      !> Shells are finished to so many periods, so that nothing that near is missed; to the second
      !> if f has died away by then; and to the third if the scouts may have seen it rise.
      real(real64), parameter :: near_periods = 200, cheap_periods = 2.0_real64**14, &
                                 dear_periods = 2.0_real64**18
      !> What surely lies ahead must be passed at any cost, though beyond this it cannot be.
      real(real64), parameter :: dearest_periods = 2.0_real64**24
      real(real64), allocatable :: growths(:)
      real(real64) :: growth, steady
      integer :: first, k, faint, sure

      if (finished < 1) return
      o%next_periods = 2*shells(finished)%periods
      do first = finished + 1, max(2, finished - remembered + 1), -1
         if (shells(first - 1)%periods < least_periods) exit
      end do
      if (first >= finished) return
      growths = doublings(real(shells(first + 1:finished)%periods, wp)) &
                - doublings(real(shells(first:finished - 1)%periods, wp))
      growth = sum(growths)/size(growths)
      associate (latest => growths(size(growths)), periods => shells(finished)%periods)
         o%next_periods = scale(periods, nint(min(latest, greatest_growth)))
         o%is_far_enough = latest > explosive .or. (periods > near_periods .and. size(growths) > 1)
      end associate
      o%has_waves = growth > least_growth
      if (.not. o%has_waves) return

      steady = merge(1, -1, is_infinite)
      o%converges = swing_shrinks(shells(finished - 1:), growths, steady)
      o%is_changing = is_quickening(growths - steady)
      ! A frequency that falls ever faster is on its way to a stationary point.
      o%is_clear = .not. (is_quickening(steady - growths) &
                          .or. is_quickening(growths(:size(growths) - 1) - growths(2:)))
      call find_rises(shells, finished, negligible, faint, sure)
      sure = max(sure, end_of_waves(shells, negligible))
      if (sure >= finished) then
         o%is_clear = .false.
         if (periods_at(sure) < dearest_periods) o%periods_ahead = periods_at(sure)
      end if
      if (faint >= finished .and. periods_at(faint) <= dear_periods) o%is_clear = .false.
      do k = size(shells), finished + 1, -1
         if (shells(k)%doubt > negligible) exit
      end do
      if (k < size(shells) .and. periods_at(k) <= cheap_periods) o%is_far_enough = .false.

   contains

      pure real(real64) function periods_at(k)
         integer, intent(in) :: k

         periods_at = scale(shells(finished)%periods, &
                            nint(min(growth*(k - finished), 4*greatest_growth)))
      end function periods_at

   end function look_ahead

   !> The swing is the size of a shell over its periods. The sizes are those of the farthest scouts,
   !> by two measures, since a few samples of a wave give either only roughly.
   pure logical function swing_shrinks(shells, growths, steady)
      type(shell), intent(in) :: shells(:)
      real(real64), intent(in) :: growths(:), steady
      !> This is 5 times what the scouts make of a swing that is constant.
      real(real64), parameter :: margin = 0.03_real64
      !> Two shells that gain this much show it, even where several waves unsettle the measure.
      real(real64), parameter :: clear_gain = 0.3_real64
      real(real64) :: growth, spread, far_growth

      far_growth = max(far_growth_of(shells%plain%norm, long_run), &
                       far_growth_of(shells%peak, short_run) + steady - margin/2)
      growth = sum(growths)/size(growths)
      spread = maxval(abs(growths - growth))
      if (abs(growth - 1) < margin + 2*spread) then   ! a steady wave, as far as can be told
         swing_shrinks = far_growth < min(1 - margin, growth + spread)
      else
         swing_shrinks = far_growth < minval(growths) - margin
      end if
      if (size(growths) > 1) then   ! a chirp may have been slow to start
         if (far_growth < minval(growths(size(growths) - 1:)) - clear_gain) swing_shrinks = .true.
      end if
   end function swing_shrinks

   !> Between the last two runs of at most this length.
   pure real(real64) function far_growth_of(sizes, longest_run) result(growth)
      real(wp), intent(in) :: sizes(:)
      integer, intent(in) :: longest_run
      integer :: n, run

      n = size(sizes)
      run = min(longest_run, n/2)
      growth = -huge(1.0)
      if (any(sizes(n - run + 1:) == 0)) return
      growth = sum(doublings(sizes(n - run + 1:)) - doublings(sizes(n - 2*run + 1:n - run)))/run**2
   end function far_growth_of

   !> The first shell from the last finished one whose peak is above the trend of the two before, by
   !> more than the scatter of the scouts; and the first where that is beyond doubt. Or else 0.
   pure subroutine find_rises(shells, finished, negligible, faint, sure)
      type(shell), intent(in) :: shells(:)
      integer, intent(in) :: finished
      real(wp), intent(in) :: negligible
      integer, intent(out) :: faint, sure
      !> A trend is that of a modest power. Beside a pole, the nearest scout rises by the second.
      real(real64), parameter :: least_rise = 0.7_real64, sure_rise = 1.2_real64, steepest_fall = -4
      !> A slope below this is none.
      real(real64), parameter :: level = 0.2_real64
      !> A rise is this many times as large as most others.
      integer, parameter :: outstanding = 6
      real(real64) :: logs(size(shells)), bends(max(3, finished):size(shells)), far_growth, trend
      real(real64) :: slope, climb
      integer :: k, before

      logs = doublings(shells%peak)
      far_growth = max(steepest_fall, far_growth_of(shells(finished - 1:)%peak, short_run))
      do k = lbound(bends, 1), size(shells)
         trend = max(steepest_fall, min(logs(k - 1) - logs(k - 2), max(1.0_real64, far_growth)))
         bends(k) = logs(k) - logs(k - 1) - trend
      end do
      ! A weak pole lifts several shells a little each, above all that came before.
      before = max(1, finished - 2)
      slope = (logs(finished) - logs(before))/(finished - before)
      slope = max(merge(slope + level, 0.0_real64, slope > level), far_growth + level/2)
      faint = 0
      sure = 0
      do k = size(shells), lbound(bends, 1), -1
         if (shells(k)%plain%norm <= negligible) cycle
         climb = logs(k) - maxval(logs(before:finished)) - (k - finished)*slope
         if (climb > sure_rise .and. stands_out(2*climb)) sure = k
         if (bends(k) < least_rise .or. .not. stands_out(bends(k))) cycle
         faint = k
         trend = max(far_growth, -1.0_real64)   ! a fall that only flattens out is no rise
         if (min(bends(k), logs(k) - logs(k - 1) - trend) > sure_rise) sure = k
      end do
      ! Nor is the way up to such a pole a place to stop.
      if (finished == size(shells)) return
      climb = logs(finished + 1) - logs(finished) - max(far_growth, 0.0_real64)
      if (climb > least_rise .and. slope > 0) faint = finished + 1

   contains

      pure logical function stands_out(rise)
         real(real64), intent(in) :: rise

         stands_out = 2*count(outstanding*abs(bends) < rise .or. bends < steepest_fall) &
                      >= size(bends)
      end function stands_out

   end subroutine find_rises

   !> The last shell of waves that turn smooth without having faded, or 0. Those of sin(1/x) do that
   !> on the way to an end that is not quite 0.
   pure integer function end_of_waves(shells, negligible) result(last)
      type(shell), intent(in) :: shells(:)
      real(wp), intent(in) :: negligible
      !> Scouts that are this unsure of a shell have met waves, and have little doubt within so
      !> many shells once they resolve them.
      real(wp), parameter :: wavy = 1.0e-2_wp
      integer, parameter :: within = 4

      associate (unsure => shells%doubt + error_of(shells%plain), sizes => shells%plain%norm)
         do last = size(shells), 1, -1
            if (unsure(last) > wavy*sizes(last)) exit
         end do
         if (last == 0 .or. last + within > size(shells)) then
            last = 0
         else if (unsure(last) <= negligible .or. shells(last + within)%doubt &
                  >= small_doubt*sizes(last + within)) then
            last = 0
         end if
      end associate
   end function end_of_waves

   !> Whether the last two changes are gains, and the second is clearly the larger.
   pure logical function is_quickening(changes)
      real(real64), intent(in) :: changes(:)
      real(real64), parameter :: measurable = 1.0e-4_real64, larger = 1.25_real64
      integer :: n

      n = size(changes)
      is_quickening = n > 1
      if (is_quickening) is_quickening = changes(n - 1) > 0 &
                                         .and. changes(n) > max(measurable, larger*changes(n - 1))
   end function is_quickening

   !> The logarithm to base 2, of any size of number.
   elemental real(real64) function doublings(x)
      real(wp), intent(in) :: x

      doublings = exponent(max(x, tiny(x))) &
                  + portable_log(real(fraction(max(x, tiny(x))), real64))/log(2.0_real64)
   end function doublings

end module prolate_outlook_dp
