!> Following roughness down through the scales, until it is gone or the numbers give out.
!>
!> A jump or a singularity stays rough to the last place, a kink fades in proportion to the step,
!> and a wave or a peak fades suddenly once it is resolved. Noise stays rough all over.
module prolate_edge_detection_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_rule_estimate_dp, only: are_usable
   use prolate_roughness_dp, only: differences, jump_roughness, high_order
   use prolate_subinterval_dp, only: ulp
   implicit none
   private
   public :: edge_search_in, narrow, is_noise, bracket_of, area_at_stake

   !> A round samples so many equal steps, and the next one covers four of them.
   integer, parameter, public :: edge_steps = 32
   integer, parameter :: kept_steps = 4

   !> In a round, a resolved function's roughness falls 8**6 times, and a kink's 8 times.
   real(wp), parameter :: sudden_fall = 1000
   !> Roughness of so many rounding errors, of a value or of a node, is none after a sudden fall.
   !> Otherwise it is followed further, since noise of a few is still more than the rules allow.
   real(wp), parameter :: fallen_ulps = 4, faded_ulps = 0.25_wp

   !> A power or a logarithm leaves more than this share of its roughness all over a round.
   real(wp), parameter :: isolated = 1.0e-9_wp
   !> Heights within this factor are alike.
   real(wp), parameter :: alike = 8
   !> Within so many last places of a pole, f is rough all over without being noise.
   real(wp), parameter :: blurred_ulps = 16
   !> Roughness all over a round is noise if it is faint, or from this round on, where it would take
   !> some 100,000 jumps to make it. So many turns are then enough: a pole or a box has one.
   integer, parameter :: deep_round = 4, restless = 3

   type, public :: edge_search
      real(wp) :: first = 0, step = 0     !< of the next round
      real(wp) :: place = 0               !< the roughest point so far
      real(wp) :: height = 0              !< the roughness there
      real(wp) :: first_height = 0
      real(wp) :: wave_step = 0           !< the last that was too coarse, before a sudden fall
      real(wp) :: dense_height = 0        !< of the last round that was rough all over
      integer :: dense_round = 0
      integer :: rounds = 0, slow_rounds = 0
      logical :: is_falling = .false.
      integer :: spread_round = 0         !< the last in which f was not smooth on both sides
      logical :: is_over = .false.
      logical :: persists = .false.       !< it ended rough
   end type edge_search

contains

   pure type(edge_search) function edge_search_in(bracket, height) result(z)
      real(wp), intent(in) :: bracket(2), height

      z%first = bracket(1)
      z%step = (bracket(2) - bracket(1))/edge_steps
      z%place = bracket(1) + (bracket(2) - bracket(1))/2
      z%height = height
      z%first_height = height
   end function edge_search_in

   !> Take in a round. `mean` is the size of f nearby, by which its formula may round.
   pure subroutine narrow(z, x, values, mean, largest, roundoff)
      type(edge_search), intent(inout) :: z
      real(wp), intent(in) :: x(0:), values(0:, :), mean, largest, roundoff
      real(wp) :: heights(high_order/2:edge_steps - high_order/2), step, unit, rise, rounding
      integer :: worst, kept(2), c

      z%rounds = z%rounds + 1
      if (.not. are_usable(values, largest)) then
         call stop_at_pole(z, x, values, largest)
         return
      end if
      heights = 0
      do c = 1, size(values, 2)
         heights = max(heights, abs(differences(values(:, c), high_order)))
      end do
      worst = high_order/2 - 1 + maxloc(heights, 1)
      step = x(1) - x(0)
      unit = ulp(max(abs(x(0)), abs(x(edge_steps))), roundoff)
      associate (height => heights(worst), far => merge(edge_steps, 1, 2*worst < edge_steps))
         if (sudden_fall*height < z%height) then
            if (.not. z%is_falling) z%wave_step = z%step*edge_steps/kept_steps
         else
            z%slow_rounds = z%slow_rounds + 1
         end if
         z%is_falling = sudden_fall*height < z%height
         rise = maxval(abs(values(far, :) - values(far - 1, :)))
         rounding = roundoff*max(mean, maxval(abs(values))) + rise*(unit/max(step, unit))
         z%is_over = height <= merge(fallen_ulps, faded_ulps, z%is_falling)*rounding
         if (minval(heights) > max(isolated*height, rounding)) z%spread_round = z%rounds
         if (z%is_over .and. (z%is_falling .or. step > unit)) return
         z%height = height
         if ((3*count(heights > height/alike) > 2*size(heights) .and. step > blurred_ulps*unit) &
             .or. (z%rounds >= deep_round .and. turns(values) >= restless)) then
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
      if (worst == ubound(heights, 1)) kept(2) = edge_steps
      z%first = x(kept(1))
      z%step = step*(kept(2) - kept(1))/edge_steps
   end subroutine narrow

   !> Where the next round would look.
   pure function bracket_of(z) result(bracket)
      type(edge_search), intent(in) :: z
      real(wp) :: bracket(2)

      bracket = z%first + [0, edge_steps]*z%step
   end function bracket_of

   !> What a kink or a jump there can change. Nothing can be said of any other singularity.
   pure real(wp) function area_at_stake(z) result(area)
      type(edge_search), intent(in) :: z

      area = huge(area)
      if (z%slow_rounds < max(2, z%rounds) .or. z%height > 2*z%first_height) return
      ! Rounding hides how a logarithm spreads, but only in the deep rounds.
      if (z%spread_round >= min(z%rounds, deep_round)) return
      area = z%height/jump_roughness*(edge_steps*z%step)
   end function area_at_stake

   !> Whether a search that ended rough met noise, and not jumps that can be counted.
   pure logical function is_noise(z, peak)
      type(edge_search), intent(in) :: z
      real(wp), intent(in) :: peak
      real(wp), parameter :: faint = 1.0e-4_wp

      is_noise = z%dense_round > 1 .and. (z%height < faint*peak .or. z%dense_round >= deep_round) &
                 .and. max(z%height, z%dense_height) <= alike*min(z%height, z%dense_height)
   end function is_noise

   !> How often the large steps of the first component that has any change direction.
   pure integer function turns(values)
      real(wp), intent(in) :: values(0:, :)
      real(wp), allocatable :: large(:)
      integer :: c

      turns = 0
      do c = 1, size(values, 2)
         associate (steps => values(1:, c) - values(:edge_steps - 1, c))
            large = pack(steps, alike*abs(steps) > maxval(abs(steps)))
         end associate
         turns = count(large(2:) > 0 .neqv. large(:size(large) - 1) > 0)
         if (size(large) > 0) return
      end do
   end function turns

   !> Among neighbouring numbers, the one that stands out most from those beside it.
   pure integer function sharpest(values)
      real(wp), intent(in) :: values(0:, :)
      real(wp) :: bends(edge_steps - 1)
      integer :: c

      bends = 0
      do c = 1, size(values, 2)
         bends = max(bends, abs(differences(values(:, c), 2)))
      end do
      sharpest = maxloc(bends, 1)
   end function sharpest

   !> The point is in the middle of those that have no value.
   pure subroutine stop_at_pole(z, x, values, largest)
      type(edge_search), intent(inout) :: z
      real(wp), intent(in) :: x(0:), values(0:, :), largest
      integer, allocatable :: poles(:)
      integer :: j

      poles = pack([(j, j=0, edge_steps)], &
                   [(.not. are_usable(values(j:j, :), largest), j=0, edge_steps)])
      z%place = x(poles((size(poles) + 1)/2))
      z%height = largest
      z%slow_rounds = huge(1)
      z%is_over = .true.
      z%persists = .true.
   end subroutine stop_at_pole

end module prolate_edge_detection_dp
