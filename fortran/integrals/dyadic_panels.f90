!> A mesh that is graded towards an infinite or a singular end, in panels of an octave each.
module prolate_dyadic_panels_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_partial_sum_dp, only: partial_sum, error_of
   use prolate_subinterval_dp, only: subinterval, fewest_numbers, length, ulp
   use prolate_troubles, only: trouble_noise
   implicit none
   private
   public :: grading_towards, border, panel_interval, panel_at, end_of, panels_that_fit
   public :: is_smooth, is_noisy

   !> Fewer panels give no estimate. More than the second are beyond the range of a double.
   integer, parameter, public :: fewest_panels = 4
   integer, parameter :: most_panels = 2100
   !> A panel with fewer has no waves to speak of, and they are not measured well.
   real(real64), parameter, public :: least_periods = 6
   !> With an error of this share of a panel's norm, its pilot rules agree to about nine digits.
   real(wp), parameter, public :: small_pilot_error = 1.0e-7_wp

   type, public :: grading
      real(wp) :: anchor = 0   !< the finite end, or the point from which it goes to infinity
      real(wp) :: start = 0    !< from the anchor to the first border: a signed power of two
      logical :: is_infinite = .false.
   end type grading

   type, public :: panel
      type(partial_sum) :: plain
      logical :: is_resolved = .true.
      logical :: is_broken = .false.            !< f has no value on a stretch of it
      logical :: starts_well = .false.          !< though it has on the first part
      real(wp) :: dies_at = 0                   !< or it has died away by here, before that stretch
      logical :: has_spike = .false.
      integer :: edges = 0
      real(wp) :: peak = 0                      !< the largest |f| that its pilot rules met
      real(wp) :: pilot_error = 0               !< if it is not resolved
      real(wp) :: noise = 0                     !< the most in any part, as a share of its norm
      real(real64) :: pilot_periods = 0         !< that its pilot rules held, as later ones must
      real(real64) :: periods = 0               !< if they were measured
      real(wp), allocatable :: windowed(:, :)   !< by half octave and component, once it is refined
      real(wp) :: window_error = 0
   end type panel

contains

   !> Over half of a subinterval, or a quarter if the other end is open too.
   pure type(grading) function grading_towards(s, side) result(g)
      type(subinterval), intent(in) :: s
      integer, intent(in) :: side

      g%anchor = s%ends(side)
      ! A power of two keeps the borders exact.
      g%start = scale(merge(1.0_wp, -1.0_wp, side == 1), &
                      exponent(length(s)) - merge(2, 1, s%is_open(3 - side)))
   end function grading_towards

   !> Panel k lies between borders k - 1 and k.
   pure real(wp) function border(g, k)
      class(grading), intent(in) :: g
      integer, intent(in) :: k

      border = g%anchor + scale(g%start, merge(k, -k, g%is_infinite))
   end function border

   pure type(subinterval) function panel_interval(g, k) result(s)
      class(grading), intent(in) :: g
      integer, intent(in) :: k

      s%ends = [border(g, k - 1), border(g, k)]
      if (s%ends(1) > s%ends(2)) s%ends = s%ends(2:1:-1)
   end function panel_interval

   !> The panel that lies at a distance from the anchor.
   pure integer function panel_at(g, distance) result(k)
      class(grading), intent(in) :: g
      real(wp), intent(in) :: distance

      k = exponent(g%start) - exponent(distance)
      if (g%is_infinite) k = 1 - k
   end function panel_at

   pure real(wp) function end_of(g)
      use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value
      class(grading), intent(in) :: g

      end_of = g%anchor
      if (g%is_infinite) end_of = sign(ieee_value(g%start, ieee_positive_inf), g%start)
   end function end_of

   !> Before the numbers overflow, or become too few for a rule.
   pure integer function panels_that_fit(g, roundoff) result(count)
      class(grading), intent(in) :: g
      real(wp), intent(in) :: roundoff

      if (g%is_infinite) then
         count = exponent(huge(roundoff) - abs(g%anchor)) - 1 - exponent(g%start)
      else if (g%anchor == 0) then
         count = exponent(g%start) - minexponent(roundoff)
      else
         count = exponent(g%start) - exponent(fewest_numbers*ulp(g%anchor, roundoff))
      end if
      count = min(count, most_panels + merge(0, max(exponent(g%start), 0), g%is_infinite))
   end function panels_that_fit

   elemental logical function is_smooth(p)
      type(panel), intent(in) :: p

      is_smooth = p%pilot_error <= small_pilot_error*p%plain%norm .and. .not. p%has_spike
   end function is_smooth

   !> Most of its error is noise in the values of f.
   pure logical function is_noisy(p)
      type(panel), intent(in) :: p

      is_noisy = p%plain%blamed%trouble == trouble_noise
      if (is_noisy) is_noisy = 2*p%plain%blamed%error > error_of(p%plain)
   end function is_noisy

end module prolate_dyadic_panels_dp
