!> Whether the waves beyond the finished shells may be left to the taper.
!>
!> The taper gives a sum to any wave, divergent or not, and hides all that lies beyond it. So the
!> waves must be known to go on as they are, and to swing less and less. Growths are in doublings a
!> shell: towards infinity, the periods of a steady wave grow by 1.
module prolate_outlook_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_elementary, only: portable_log
   use prolate_kinds, only: wp => kind_dp
   use prolate_shells_dp, only: shell, least_periods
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
      real(real64) :: next_periods = 0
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
      !> if f has died away by then; and to the third if the scouts saw it rise.
      real(real64), parameter :: near_periods = 200, cheap_periods = 2.0_real64**14, &
                                 dear_periods = 2.0_real64**18
      !> A rise of so many doublings must be passed at any cost.
      real(real64), parameter :: cliff = 7
      real(real64), allocatable :: growths(:), rises(:)
      real(real64) :: growth, steady, reach
      integer :: first, k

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
      ! A peak just beyond the last border shows in the shell before it.
      rises = rises_of(shells(max(1, finished - 2):), negligible)
      o%is_clear = all(rises < cliff) .and. .not. is_slowing(growths - steady)
      reach = doublings(real(dear_periods/shells(finished)%periods, wp))/growth
      if (any(rises > 0 .and. [(k <= reach, k=1, size(rises))])) o%is_clear = .false.
      do k = size(shells), finished + 1, -1
         if (shells(k)%doubt > negligible) exit
      end do
      reach = doublings(real(cheap_periods/shells(finished)%periods, wp))/growth
      if (k < size(shells) .and. k - finished <= reach) o%is_far_enough = .false.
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

      far_growth = max(far_growth_of(shells%plain%size, long_run), &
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

   !> For each shell but the first two, by how much its peak is above the trend of the two before,
   !> if that is a modest power's. It is 0 where that is within the scatter of the scouts.
   pure function rises_of(shells, negligible) result(rises)
      type(shell), intent(in) :: shells(:)
      real(wp), intent(in) :: negligible
      real(real64), parameter :: least_rise = 0.7_real64, steepest_fall = -4
      !> A rise is this many times as large as most others.
      integer, parameter :: outstanding = 6
      real(real64) :: rises(size(shells) - 2), logs(size(shells)), bends(size(rises))
      real(real64) :: steepest, trend
      integer :: k, smaller

      logs = doublings(shells%peak)
      steepest = max(1.0_real64, far_growth_of(shells%peak, short_run))
      do k = 1, size(rises)
         trend = max(steepest_fall, min(logs(k + 1) - logs(k), steepest))
         bends(k) = logs(k + 2) - logs(k + 1) - trend
      end do
      rises = 0
      do k = 1, size(rises)
         if (bends(k) < least_rise .or. shells(k + 2)%plain%size <= negligible) cycle
         smaller = count(outstanding*abs(bends) < bends(k) .or. bends < steepest_fall)
         if (2*smaller >= size(bends)) rises(k) = bends(k)
      end do
   end function rises_of

   !> A frequency that falls twice as much on each shell is on its way to a stationary point.
   pure logical function is_slowing(changes)
      real(real64), intent(in) :: changes(:)
      real(real64), parameter :: measurable = 1.0e-4_real64, quickening = 1.5_real64
      integer :: n

      n = size(changes)
      is_slowing = n > 1 .and. changes(n) < -measurable
      if (is_slowing) is_slowing = changes(n - 1) < 0 .and. changes(n) < quickening*changes(n - 1)
   end function is_slowing

   !> The logarithm to base 2, of any size of number.
   elemental real(real64) function doublings(x)
      real(wp), intent(in) :: x

      doublings = exponent(max(x, tiny(x))) &
                  + portable_log(real(fraction(max(x, tiny(x))), real64))/log(2.0_real64)
   end function doublings

end module prolate_outlook_dp
