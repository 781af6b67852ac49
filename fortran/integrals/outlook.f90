!> Whether the waves beyond the finished shells may be left to the taper.
!>
!> The taper gives a sum to any wave, divergent or not, and hides all that lies beyond it. So the
!> waves must be known to go on as they are, and to swing less and less.
module prolate_outlook_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_elementary, only: portable_log
   use prolate_kinds, only: wp => kind_dp
   use prolate_shells_dp, only: shell
   implicit none
   private
   public :: look_ahead

   !> Fewer periods on a shell are not measured well.
   real(real64), parameter, public :: least_periods = 6
   !> Growths are in doublings a shell: the periods of a steady wave grow by 1 towards infinity.
   real(real64), parameter :: least_growth = 0.1_real64, explosive_growth = 3
   !> The swing must shrink by this much, which is 3 times what scouts make of a constant one.
   real(real64), parameter :: least_shrinkage = 0.02_real64
   !> Shells are finished to so many periods, so that a kink or a jump that near is not missed,
   real(real64), parameter :: near_periods = 200
   !> and to so many if f has died away by then,
   real(real64), parameter :: cheap_periods = 2.0_real64**14
   !> and to so many if the scouts saw f rise by `bump`. If it rose by `cliff`, at any cost.
   real(real64), parameter :: dear_periods = 2.0_real64**18
   real(wp), parameter :: bump = 5, cliff = 100

   type, public :: outlook
      logical :: has_waves = .false.     !< with more periods on each shell
      logical :: converges = .false.     !< their swing shrinks
      logical :: is_clear = .false.      !< nothing lies ahead that the taper would hide
      logical :: is_far_enough = .false. !< and no more shells are worth their cost
      real(real64) :: next_periods = 0
   end type outlook

contains

   !> `shells` are the usable ones, of which the first `finished` are.
   pure type(outlook) function look_ahead(shells, finished, is_infinite, negligible) result(o)
      type(shell), intent(in) :: shells(:)
      integer, intent(in) :: finished
      logical, intent(in) :: is_infinite
      real(wp), intent(in) :: negligible
      integer, parameter :: remembered = 5
      real(real64), allocatable :: growths(:)
      real(real64) :: growth, spread, far_growth, steady
      real(wp) :: trend, expected
      integer :: first, k

      if (finished < 1) return
      o%next_periods = 2*shells(finished)%periods
      do first = finished + 1, max(2, finished - remembered + 1), -1
         if (shells(first - 1)%periods < least_periods) exit
      end do
      if (first >= finished) return
      growths = doublings(shells(first + 1:finished)%periods/shells(first:finished - 1)%periods)
      growth = sum(growths)/size(growths)
      spread = maxval(abs(growths - growth))
      o%next_periods = shells(finished)%periods*2**nint(min(growths(size(growths)), 16.0_real64))
      o%has_waves = growth > least_growth
      if (.not. o%has_waves) return

      ! The swing is the size of a shell over its periods.
      far_growth = growth_of_sizes(shells(finished - 1:))
      if (abs(growth - 1) < least_shrinkage + 2*spread) then
         o%converges = far_growth < min(1.0_real64, growth + spread + least_shrinkage) - least_shrinkage
      else
         o%converges = far_growth < minval(growths) - least_shrinkage
      end if

      steady = merge(1, -1, is_infinite)
      o%is_clear = .not. is_slowing(growths - steady)
      o%is_far_enough = growths(size(growths)) > explosive_growth &
                        .or. (shells(finished)%periods > near_periods .and. size(growths) > 1)
      trend = max(1.0_wp, scale(1.0_wp, nint(min(far_growth, 16.0_real64))))
      do k = finished + 1, size(shells)
         expected = trend*max(shells(k - 1)%plain%size, trend*shells(k - 2)%plain%size)
         if (shells(k)%plain%size > bump*expected + negligible) then
            if (is_within(k + 1, dear_periods)) o%is_far_enough = .false.
            if (shells(k)%plain%size > cliff*expected) o%is_clear = .false.
         end if
      end do
      do k = size(shells), finished + 1, -1
         if (shells(k)%doubt > negligible) exit
      end do
      if (k < size(shells) .and. is_within(k, cheap_periods)) o%is_far_enough = .false.

   contains

      pure logical function is_within(k, periods)
         integer, intent(in) :: k
         real(real64), intent(in) :: periods

         is_within = growth*(k - finished) <= doublings(periods/shells(finished)%periods)
      end function is_within

   end function look_ahead

   !> A frequency that falls twice as much on each shell is on its way to a stationary point.
   pure logical function is_slowing(changes)
      real(real64), intent(in) :: changes(:)
      real(real64), parameter :: measurable = 1.0e-4_real64, quickening = 1.5_real64
      integer :: n

      n = size(changes)
      is_slowing = n > 1 .and. changes(n) < -measurable
      if (is_slowing) is_slowing = changes(n - 1) < 0 .and. changes(n) < quickening*changes(n - 1)
   end function is_slowing

   !> Over the farthest shells, averaged since a few samples of a wave give its size only roughly.
   pure real(real64) function growth_of_sizes(shells) result(growth)
      type(shell), intent(in) :: shells(:)
      integer, parameter :: longest_run = 16
      real(real64) :: logs(2*min(longest_run, size(shells)/2))
      integer :: run

      run = size(logs)/2
      associate (sizes => shells(size(shells) - 2*run + 1:)%plain%size)
         growth = -huge(1.0)
         if (any(sizes(run + 1:) == 0)) return
         logs = exponent(max(sizes, tiny(sizes))) &
                + doublings(real(fraction(max(sizes, tiny(sizes))), real64))
      end associate
      growth = (sum(logs(run + 1:)) - sum(logs(:run)))/run**2
   end function growth_of_sizes

   elemental real(real64) function doublings(ratio)
      real(real64), intent(in) :: ratio

      doublings = portable_log(ratio)/log(2.0_real64)
   end function doublings

end module prolate_outlook_dp
