!> Taylor steps along the prolate equation, written in t = 1 - x and delta = chi - c**2:
!>
!>    (p psi')' + (delta + c**2 p) psi = 0,    p = 1 - x**2 = t (2 - t).
!>
!> Neither chi nor 1 - x**2 is ever formed from rounded values, which is what keeps the digits.
module prolate_walk_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp, xp => extended_dp
   use prolate_split_series_dp, only: split_series, max_degree, negligible_share, &
                                      rounded_inverses, tail_share, value_and_slope, &
                                      value_and_slope_at_one
   implicit none
   private
   public :: walk_from_end, walk_from_centre, expand, advance, advance_to, evaluate
   public :: expand_by, local_step, potential, shortened, turning_point

   !> The two directions, as the sign of the change in t.
   integer, parameter, public :: rising_t = 1, falling_t = -1

   !> Radians a step inside [-1, 1]: under pi, so that a step holds at most one root.
   real(wp), parameter :: inner_reach = 2.5_wp
   !> Outside, no roots are counted, and psi mostly grows without cancellation.
   real(wp), parameter :: outer_reach = 4
   !> A step's share of the distance to x = 1. psi is regular there, but rounding errors are not.
   real(wp), parameter :: singular_share = 0.6_wp
   !> A quarter of the least distance to x = -1, where psi is singular until delta is right.
   real(wp), parameter :: longest_inner_step = 0.25_wp
   !> psi can grow past any floating-point range; it is scaled back by 2**this when it gets there.
   integer, parameter :: rescaling = 256

   integer :: k_   ! for the constant tables only
   !> k**2 and k (k + 1) from tables, which is quicker than converting them.
   real(real64), parameter :: squares(0:max_degree) = [(k_**2, k_=0, max_degree)]
   real(real64), parameter :: pronics(0:max_degree) = [(k_*(k_ + 1), k_=0, max_degree)]

   !> The series is that of the last step: psi(t + s*step) over 2**scaling.
   type, public, extends(split_series) :: taylor_walk
      real(xp) :: c, delta
      real(xp) :: chi = -1               !< given where it is so far below c**2 that delta loses it
      real(xp) :: t
      real(xp) :: value, slope           !< psi and d psi/dt at t, over 2**scaling
      integer :: scaling = 0
      integer :: sign_changes = 0
      real(xp) :: step = 0
   end type taylor_walk

contains

   !> The solution that is regular at x = 1, with psi(1) = 1.
   pure subroutine walk_from_end(walk, c, delta)
      type(taylor_walk), intent(out) :: walk
      real(xp), intent(in) :: c, delta

      walk%c = c
      walk%delta = delta
      walk%t = 0
      walk%value = 1
      walk%slope = -delta/2
   end subroutine walk_from_end

   !> The even solution with psi(0) = 1, or the odd one with d psi/dx = 1 there.
   pure subroutine walk_from_centre(walk, c, delta, odd)
      type(taylor_walk), intent(out) :: walk
      real(xp), intent(in) :: c, delta
      logical, intent(in) :: odd

      walk%c = c
      walk%delta = delta
      walk%t = 1
      walk%value = merge(0, 1, odd)
      walk%slope = merge(-1, 0, odd)
   end subroutine walk_from_centre

   !> x to about eight bits. Sums of such steps are exact, so a walk's position has no error.
   elemental real(xp) function shortened(x)
      real(xp), intent(in) :: x
      ! In double, which is quicker, and right even where an emulator has no 80-bit format.
      real(real64), parameter :: splitter = 2.0_real64**(digits(1.0_real64) - 8) + 1
      real(real64) :: lifted

      lifted = splitter*real(x, real64)
      shortened = lifted - (lifted - real(x, real64))
   end function shortened

   !> Choose the next step and find its series. Rising t stops at the centre.
   pure subroutine expand(walk, direction)
      type(taylor_walk), intent(inout) :: walk
      integer, intent(in) :: direction
      real(wp) :: c, delta, t, length

      if (walk%t < 0) then
         call expand_by(walk, direction*local_step(walk, outer_reach))
         return
      end if
      c = real(walk%c, wp)
      delta = real(abs(walk%delta), wp)
      t = real(walk%t, wp)
      if (t == 0) then
         ! Near x = 1, psi turns through about sqrt(2 delta t) + c t radians.
         length = min(longest_inner_step, 2/(delta + 2*c + 1))
      else
         length = inner_reach/sqrt(c*c + (delta + 1)/(t*(2 - t)))
         length = min(length, singular_share*t, longest_inner_step)
      end if
      call expand_by(walk, min(direction*shortened(real(length, xp)), 1 - walk%t))
   end subroutine expand

   !> delta + c**2 p, which is chi - (c x)**2.
   pure real(xp) function potential(walk)
      type(taylor_walk), intent(in) :: walk

      if (walk%chi >= 0) then
         potential = walk%chi - (walk%c*(1 - walk%t))**2
      else
         potential = walk%delta + walk%c**2*(walk%t*(2 - walk%t))
      end if
   end function potential

   !> The t at which the potential vanishes: inside if delta < 0, and else outside.
   elemental real(xp) function turning_point(c, delta, chi)
      real(xp), intent(in) :: c, delta, chi

      turning_point = -delta/(c*(c + sqrt(chi)))
   end function turning_point

   !> A step of about `reach` radians or e-folds that lengthens where the potential vanishes:
   !> to Airy's scale at a turning point, and to Hermite's at the centre.
   pure real(xp) function local_step(walk, reach)
      type(taylor_walk), intent(in) :: walk
      real(wp), intent(in) :: reach
      real(real64) :: t, p, bend, length

      t = real(walk%t, real64)
      p = abs(t*(2 - t))
      bend = real(walk%c, real64)**2/p
      length = real(reach, real64)/sqrt((abs(real(potential(walk), real64)) + 1)/p + 2*sqrt(bend) &
                                        + (2*bend*abs(1 - t))**(2/3.0_real64))
      length = min(length, real(singular_share, real64)*abs(t))
      if (t > 0) length = min(length, real(longest_inner_step, real64))
      local_step = shortened(real(length, xp))
   end function local_step

   pure subroutine expand_by(walk, step)
      type(taylor_walk), intent(inout) :: walk
      real(xp), intent(in) :: step

      walk%step = step
      if (walk%t == 0) then
         call expand_at_end(walk)
      else
         call expand_elsewhere(walk)
      end if
   end subroutine expand_by

   !> The Frobenius series at the singular point.
   pure subroutine expand_at_end(walk)
      type(taylor_walk), intent(inout) :: walk
      real(xp) :: a(-2:max_degree), h, c2h
      integer :: k

      h = walk%step
      c2h = walk%c**2*h
      a(-2:0) = [0.0_xp, 0.0_xp, walk%value]
      do k = 0, max_degree - 1
         a(k + 1) = -h*((walk%delta - k*(k + 1))*a(k) + c2h*(2*a(k - 1) - h*a(k - 2))) &
                    /(2*(k + 1)**2)
         walk%degree = k + 1
         if (k*sum(abs(a(k - 1:k + 1))) < epsilon(h)/4 .and. k > 0) exit
      end do
      walk%head_degree = walk%degree
      walk%head(0:walk%degree) = a(0:walk%degree)
   end subroutine expand_at_end

   !> The paper's recurrence for derivatives, with the k-th scaled by step**k/k!.
   pure subroutine expand_elsewhere(walk)
      type(taylor_walk), intent(inout) :: walk
      real(xp) :: h, p, drift, bend, turn, turn_slope, turn_bend, a0, a1, a2, a3, a4, small
      integer :: k

      h = walk%step
      p = walk%t*(2 - walk%t)
      drift = 2*(1 - walk%t)*h/p
      bend = h*h/p
      turn = (walk%c*h)**2 + walk%delta*bend
      if (walk%chi >= 0) turn = potential(walk)*bend
      turn_slope = (walk%c*h)**2*drift
      turn_bend = (walk%c*h)**2*bend

      a4 = 0
      a3 = 0
      a2 = walk%value
      a1 = walk%slope*h
      walk%head(0) = a2
      walk%head(1) = a1
      small = tail_share*(abs(a1) + abs(a2))
      do k = 2, max_degree - 1
         a0 = ((turn_bend*a4 - turn_slope*a3 + (bend*pronics(k - 2) - turn)*a2) &
               - (drift*squares(k - 1))*a1)/pronics(k - 1)
         walk%head(k) = a0
         a4 = a3
         a3 = a2
         a2 = a1
         a1 = a0
         if (abs(a1) < small) then
            if (abs(a2) < small .and. k > 4) exit
         end if
      end do
      walk%head_degree = min(k, max_degree - 1)
      call expand_tail(walk, real([drift, bend, turn, turn_slope, turn_bend], real64), &
                       real([a4, a3, a2, a1], real64), real(small, real64)*negligible_share)
   end subroutine expand_elsewhere

   !> The same recurrence, carried on in double from the last four terms of the head.
   pure subroutine expand_tail(walk, factors, last_terms, negligible)
      type(taylor_walk), intent(inout) :: walk
      real(real64), intent(in) :: factors(5), last_terms(4), negligible
      real(real64) :: a(0:4), share
      integer :: k

      a(4:1:-1) = last_terms
      associate (drift => factors(1), bend => factors(2), turn => factors(3))
         do k = walk%head_degree + 1, max_degree
            share = rounded_inverses(k)*rounded_inverses(k - 1)
            a(0) = (factors(5)*a(4) - factors(4)*a(3) + (bend*pronics(k - 2) - turn)*a(2))*share &
                   - (drift*squares(k - 1)*share)*a(1)
            walk%tail(k) = a(0)
            if (abs(a(0)) + abs(a(1)) < negligible) exit
            a(1:4) = [a(0), a(1), a(2), a(3)]
         end do
      end associate
      walk%degree = min(k, max_degree)
   end subroutine expand_tail

   !> psi and d psi/dt at t + s*step, over 2**scaling.
   pure subroutine evaluate(walk, s, value, slope)
      type(taylor_walk), intent(in) :: walk
      real(xp), intent(in) :: s
      real(xp), intent(out) :: value, slope

      call value_and_slope(walk%split_series, s, value, slope)
      slope = slope/walk%step
   end subroutine evaluate

   !> Move to the end of the step.
   pure subroutine advance(walk)
      type(taylor_walk), intent(inout) :: walk
      real(xp) :: value, slope

      call value_and_slope_at_one(walk%split_series, value, slope)
      call arrive(walk, walk%t + walk%step, value, slope/walk%step)
   end subroutine advance

   !> Move to a t within the step.
   pure subroutine advance_to(walk, t)
      type(taylor_walk), intent(inout) :: walk
      real(xp), intent(in) :: t
      real(xp) :: value, slope

      call evaluate(walk, (t - walk%t)/walk%step, value, slope)
      call arrive(walk, t, value, slope)
   end subroutine advance_to

   pure subroutine arrive(walk, t, value, slope)
      type(taylor_walk), intent(inout) :: walk
      real(xp), intent(in) :: t, value, slope

      if ((value < 0) .neqv. (walk%value < 0)) walk%sign_changes = walk%sign_changes + 1
      walk%t = t
      walk%value = value
      walk%slope = slope
      if (abs(value) > 2.0_xp**rescaling) then
         walk%value = walk%value*2.0_xp**(-rescaling)
         walk%slope = walk%slope*2.0_xp**(-rescaling)
         walk%scaling = walk%scaling + rescaling
      end if
   end subroutine arrive

end module prolate_walk_dp
