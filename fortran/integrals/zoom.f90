!> Following roughness down through the scales, until it is gone or the numbers give out.
!>
!> A jump or a singularity stays rough to the last place, a kink fades in proportion to the step,
!> and a wave or a peak fades suddenly once it is resolved. Noise stays rough all over.
module prolate_zoom_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_reading_dp, only: are_usable
   use prolate_roughness_dp, only: differences, jump_roughness, order
   use prolate_span_dp, only: ulp
   implicit none
   private
   public :: zoom_on, narrow, is_noise, window_of, area_at_stake

   !> A round samples so many equal steps, and the next one covers four of them.
   integer, parameter, public :: zoom_steps = 32
   integer, parameter :: kept_steps = 4

   !> In a round, a resolved function's roughness falls 8**6 times, and a kink's 8 times.
   real(wp), parameter :: sudden_fall = 1000
   !> Roughness of so many rounding errors, of a value or of a node, is none after a sudden fall.
   !> Otherwise it is followed further, since noise of a few is still more than the rules allow.
   real(wp), parameter :: fallen_ulps = 4, faded_ulps = 0.25_wp

   !> Heights within this factor are alike.
   real(wp), parameter :: alike = 8
   !> Within so many last places of a pole, f is rough all over without being noise.
   real(wp), parameter :: blurred_ulps = 16

   type, public :: zoom
      real(wp) :: first = 0, step = 0     !< of the next round
      real(wp) :: place = 0               !< the roughest point so far
      real(wp) :: height = 0              !< the roughness there
      real(wp) :: first_height = 0
      real(wp) :: wave_step = 0           !< the last that was too coarse, before a sudden fall
      real(wp) :: dense_height = 0        !< of the last round that was rough all over
      integer :: dense_round = 0
      integer :: rounds = 0, slow_rounds = 0
      logical :: is_falling = .false.
      logical :: is_over = .false.
      logical :: persists = .false.       !< it ended rough
   end type zoom

contains

   pure type(zoom) function zoom_on(window, height) result(z)
      real(wp), intent(in) :: window(2), height

      z%first = window(1)
      z%step = (window(2) - window(1))/zoom_steps
      z%place = window(1) + (window(2) - window(1))/2
      z%height = height
      z%first_height = height
   end function zoom_on

   !> Take in a round. `mean` is the size of f nearby, by which its formula may round.
   pure subroutine narrow(z, x, values, mean, largest, grain)
      type(zoom), intent(inout) :: z
      real(wp), intent(in) :: x(0:), values(0:, :), mean, largest, grain
      real(wp) :: heights(order/2:zoom_steps - order/2), step, unit, rise
      integer :: worst, kept(2), c

      z%rounds = z%rounds + 1
      if (.not. are_usable(values, largest)) then
         call stop_at_pole(z, x, values, largest)
         return
      end if
      heights = 0
      do c = 1, size(values, 2)
         heights = max(heights, abs(differences(values(:, c), order)))
      end do
      worst = order/2 - 1 + maxloc(heights, 1)
      step = x(1) - x(0)
      unit = ulp(max(abs(x(0)), abs(x(zoom_steps))), grain)
      associate (height => heights(worst), far => merge(zoom_steps, 1, 2*worst < zoom_steps))
         if (sudden_fall*height < z%height) then
            if (.not. z%is_falling) z%wave_step = z%step*zoom_steps/kept_steps
         else
            z%slow_rounds = z%slow_rounds + 1
         end if
         z%is_falling = sudden_fall*height < z%height
         rise = maxval(abs(values(far, :) - values(far - 1, :)))
         z%is_over = height <= merge(fallen_ulps, faded_ulps, z%is_falling) &
                     *(grain*max(mean, maxval(abs(values))) + rise*(unit/max(step, unit)))
         if (z%is_over .and. (z%is_falling .or. step > unit)) return
         z%height = height
         if (3*count(heights > height/alike) > 2*size(heights) .and. step > blurred_ulps*unit) then
            z%dense_height = height
            z%dense_round = z%rounds
         end if
      end associate
      z%place = x(worst)
      z%is_over = step <= unit
      z%persists = z%is_over
      if (z%is_over) z%place = x(sharpest(values))
      ! The outer differences stand for the outer points too.
      kept = worst + [-kept_steps/2, kept_steps/2]
      if (worst == lbound(heights, 1)) kept(1) = 0
      if (worst == ubound(heights, 1)) kept(2) = zoom_steps
      z%first = x(kept(1))
      z%step = step*(kept(2) - kept(1))/zoom_steps
   end subroutine narrow

   !> Where the next round would look.
   pure function window_of(z) result(window)
      type(zoom), intent(in) :: z
      real(wp) :: window(2)

      window = z%first + [0, zoom_steps]*z%step
   end function window_of

   !> What a kink or a jump there can change. Nothing can be said of a pole or a peak.
   pure real(wp) function area_at_stake(z) result(area)
      type(zoom), intent(in) :: z

      area = huge(area)
      if (z%slow_rounds < max(2, z%rounds) .or. z%height > 2*z%first_height) return
      area = z%height/jump_roughness*(zoom_steps*z%step)
   end function area_at_stake

   !> Whether a zoom that ended rough met noise, and not jumps that can be counted.
   pure logical function is_noise(z, peak)
      type(zoom), intent(in) :: z
      real(wp), intent(in) :: peak
      !> Roughness all over a round is noise if it is this faint, or from this round on, where it
      !> would take some 100,000 jumps to make it.
      real(wp), parameter :: faint = 1.0e-4_wp
      integer, parameter :: deep_round = 4

      is_noise = z%dense_round > 1 .and. (z%height < faint*peak .or. z%dense_round >= deep_round) &
                 .and. max(z%height, z%dense_height) <= alike*min(z%height, z%dense_height)
   end function is_noise

   !> Among neighbouring numbers, the one that stands out most from those beside it.
   pure integer function sharpest(values)
      real(wp), intent(in) :: values(0:, :)
      real(wp) :: bends(zoom_steps - 1)
      integer :: c

      bends = 0
      do c = 1, size(values, 2)
         bends = max(bends, abs(differences(values(:, c), 2)))
      end do
      sharpest = maxloc(bends, 1)
   end function sharpest

   !> The point is in the middle of those that have no value.
   pure subroutine stop_at_pole(z, x, values, largest)
      type(zoom), intent(inout) :: z
      real(wp), intent(in) :: x(0:), values(0:, :), largest
      integer, allocatable :: poles(:)
      integer :: j

      poles = pack([(j, j=0, zoom_steps)], &
                   [(.not. are_usable(values(j:j, :), largest), j=0, zoom_steps)])
      z%place = x(poles((size(poles) + 1)/2))
      z%height = largest
      z%slow_rounds = huge(1)
      z%is_over = .true.
      z%persists = .true.
   end subroutine stop_at_pole

end module prolate_zoom_dp
