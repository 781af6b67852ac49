!> A walk along the equation in Taylor steps: where it starts, how long its steps are, and where
!> it hands over to the smooth frequency.
module prolate_walk_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_elementary, only: portable_log, two_thirds_power
   use prolate_equation_dp, only: prolate_equation, at_end, rough_potential, smoothness, &
                                  turning_point
   use prolate_guarded_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: guard_tolerance, max_taylor_degree
   use prolate_steps_dp, only: cross_steps, leave_end
   use prolate_stretch_dp, only: stretch
   implicit none
   private
   public :: walk_from_end, walk_through_tail, skip_barrier, take_steps, finish_walk, step_from
   public :: end_stretch, last_point

   !> The goals of a walk, as values of t.
   real(real64), parameter, public :: centre = 1, outwards = -huge(centre)

   !> Radians a step: under pi, so that a step holds at most one root.
   real(real64), parameter, public :: inner_reach = 2.5_real64
   !> Outside no roots are counted, and psi mostly grows without cancellation.
   real(real64), parameter :: outer_reach = 4
   !> A step's share of the distance to x = 1. psi is regular there, but rounding errors are not.
   real(real64), parameter :: singular_share = 0.6_real64
   !> A quarter of the least distance to x = -1, where psi is singular until delta is right.
   real(real64), parameter :: longest_inner_step = 0.25_real64
   !> psi can grow past any floating-point range; it is scaled back by 2**this when it gets there.
   integer, parameter :: rescaling = 256
   !> The frequency's error can reach exp(-smoothness). A little more walking than that asks for
   !> is cheaper than the deep elimination at the limit.
   real(real64), parameter :: smoothness_margin = 1.15_real64
   !> A walk that is still rough at this share of the way from the centre to where the waves end
   !> goes on to the centre: no room is left for panels.
   real(real64), parameter :: least_room = 0.4_real64

   type, public :: taylor_walk
      type(prolate_equation) :: equation
      real(real64) :: tolerance
      real(real64) :: goal
      logical :: hands_over = .true.     !< whether it ends where the frequency is smooth
      logical :: is_over = .false.
      real(real64) :: reach              !< radians or e-folds a step
      real(real64) :: t = 0
      type(guarded) :: value, slope      !< psi and d psi/dt at t, over 2**scaling
      integer :: scaling = 0
      integer :: sign_changes = 0
      real(real64) :: least_smoothness, last_handover
      integer :: degree = 0              !< of the last steps
   end type taylor_walk

contains

   !> The solution that is regular at x = 1, with psi(1) = 1.
   pure type(taylor_walk) function walk_from_end(equation, goal, tolerance) result(walk)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: goal
      real(real64), intent(in), optional :: tolerance

      walk%equation = equation
      walk%tolerance = guard_tolerance
      if (present(tolerance)) walk%tolerance = max(tolerance, guard_tolerance)
      walk%goal = goal
      walk%reach = merge(inner_reach, outer_reach, goal > 0)
      walk%value = 1
      walk%slope = -0.5_real64*equation%delta
      walk%least_smoothness = -smoothness_margin*portable_log(walk%tolerance)
      walk%last_handover = 1 - least_room
      if (leading(equation%delta) < 0) then
         walk%last_handover = 1 - least_room*(1 - turning_point(equation))
      end if
   end function walk_from_end

   !> A walk to the centre that skips as much of the tail of psi as its roots cannot feel.
   pure type(taylor_walk) function walk_through_tail(equation, tolerance) result(walk)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in), optional :: tolerance

      walk = walk_from_end(equation, centre, tolerance)
      if (leading(equation%delta) < -1) call skip_barrier(walk, walk%least_smoothness/2)
   end function walk_through_tail

   !> Move a walk that is about to cross a barrier on to where only `depth` e-folds of it are left.
   !> Any start serves there: the other solution dies out twice as many e-folds.
   pure subroutine skip_barrier(walk, depth)
      type(taylor_walk), intent(inout) :: walk
      real(real64), intent(in) :: depth
      real(real64) :: t, step, middle, reached

      ! A barrier inside has fewer than sqrt(-delta) e-folds, and the sum below errs by under 20%.
      if (walk%goal > 0 .and. -1.5_real64*leading(walk%equation%delta) < depth**2) return
      t = turning_point(walk%equation)
      reached = 0
      do while (reached < depth)
         if (abs(leading(walk%equation%delta)*t) < 1) return   ! about an e-fold from the end
         step = local_step(walk%equation, t, max(inner_reach, reached/8))
         middle = t - sign(step/2, t)
         reached = reached + step*sqrt(abs(rough_potential(walk%equation, middle) &
                                           /(middle*(2 - middle))))
         if (t - sign(step, t) == t) return
         t = t - sign(step, t)
      end do
      walk%t = t
      walk%slope = 0
   end subroutine skip_barrier

   !> The next stretch of a walk that is not over.
   pure subroutine take_steps(walk, with_series, steps)
      type(taylor_walk), intent(inout) :: walk
      logical, intent(in) :: with_series
      type(stretch), intent(out) :: steps
      logical :: converged

      if (abs(leading(walk%value)) > 2.0_real64**rescaling) then
         walk%value = scale(walk%value, -rescaling)
         walk%slope = scale(walk%slope, -rescaling)
         walk%scaling = walk%scaling + rescaling
      end if
      steps%scaling = walk%scaling
      steps%value(0) = walk%value
      steps%slope(0) = walk%slope
      call choose_steps(walk, steps)
      if (steps%start(1) == 0) then
         call leave_end(walk%equation, walk%tolerance, with_series, steps)
      else
         if (walk%degree == 0) walk%degree = first_degree(walk)
         do
            call cross_steps(walk%equation, walk%tolerance, walk%degree, with_series, steps, &
                             converged)
            if (converged .or. walk%degree == max_taylor_degree) exit
            walk%degree = min(walk%degree + walk%degree/6, max_taylor_degree)
         end do
      end if
      call end_stretch(walk, steps)
   end subroutine take_steps

   !> Count the roots in a stretch, and take psi from its end.
   pure subroutine end_stretch(walk, steps)
      type(taylor_walk), intent(inout) :: walk
      type(stretch), intent(in) :: steps
      integer :: i

      do i = 1, steps%count
         if ((leading(steps%value(i)) < 0) .neqv. (leading(steps%value(i - 1)) < 0)) then
            walk%sign_changes = walk%sign_changes + 1
         end if
      end do
      walk%value = steps%value(steps%count)
      walk%slope = steps%slope(steps%count)
   end subroutine end_stretch

   pure subroutine finish_walk(walk)
      type(taylor_walk), intent(inout) :: walk
      type(stretch) :: steps

      do while (.not. walk%is_over)
         call take_steps(walk, .false., steps)
      end do
   end subroutine finish_walk

   !> Where a walk will end, without taking it.
   pure real(real64) function last_point(walk)
      type(taylor_walk), intent(in) :: walk
      type(taylor_walk) :: scout
      type(stretch) :: steps

      scout = walk
      do while (.not. scout%is_over)
         call choose_steps(scout, steps)
      end do
      last_point = scout%t
   end function last_point

   !> About where the series of exp(reach s) can be cut; a fit, which the steps check.
   pure integer function first_degree(walk)
      type(taylor_walk), intent(in) :: walk

      first_degree = int(7 + 2.9_real64*walk%reach - 0.42_real64*portable_log(walk%tolerance))
   end function first_degree

   pure subroutine choose_steps(walk, steps)
      type(taylor_walk), intent(inout) :: walk
      type(stretch), intent(inout) :: steps
      real(real64) :: next
      integer :: i

      do i = 1, merge(1, lanes, walk%t == 0)
         next = walk%t + step_from(walk, walk%t)
         ! The last two steps share what is left, so that neither is a sliver.
         if (walk%goal > 0 .and. next >= walk%goal) then
            next = walk%goal
         else if (walk%goal > 0 .and. next - walk%t > walk%goal - next .and. walk%t > 0) then
            next = (walk%t + walk%goal)/2
         end if
         ! A step is shorter than t, so this difference is exact.
         steps%count = i
         steps%start(i) = walk%t
         steps%step(i) = next - walk%t
         walk%t = next
         walk%is_over = next == walk%goal .or. .not. abs(steps%step(i)) > 0   ! or stuck, or NaN
         if (walk%hands_over .and. next <= walk%last_handover) then
            if (smoothness(walk%equation, next) >= walk%least_smoothness) walk%is_over = .true.
         end if
         if (walk%is_over) exit
      end do
      steps%start(steps%count + 1:) = steps%start(steps%count)
      steps%step(steps%count + 1:) = steps%step(steps%count)
   end subroutine choose_steps

   !> The step that the walk would take from t, with its sign.
   pure real(real64) function step_from(walk, t) result(step)
      type(taylor_walk), intent(in) :: walk
      real(real64), intent(in) :: t
      real(real64) :: p

      associate (equation => walk%equation, c => walk%equation%rough_c)
         if (t == 0) then
            ! Near x = 1, psi turns through about sqrt(2 delta t) + c t radians.
            step = min(longest_inner_step, &
                       walk%reach**2/(3*(abs(leading(equation%delta)) + 2*c + 1)))
         else if (t > 0 .and. equation%anchor == at_end .and. equation%rough_level >= 0) then
            p = t*(2 - t)
            step = min(walk%reach*sqrt(p/(c*c*p + (equation%rough_level + 1))), &
                       singular_share*t, longest_inner_step)
         else
            step = local_step(equation, t, walk%reach)
         end if
      end associate
      step = sign(step, walk%goal)
   end function step_from

   !> A step of about `reach` radians or e-folds that lengthens where the potential vanishes:
   !> to Airy's scale at a turning point, and to Hermite's at the centre.
   pure real(real64) function local_step(equation, t, reach) result(step)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: t, reach
      real(real64) :: inverse_p, curvature

      inverse_p = 1/abs(t*(2 - t))
      curvature = equation%rough_c**2*inverse_p
      step = reach/sqrt((abs(rough_potential(equation, t)) + 1)*inverse_p + 2*sqrt(curvature) &
                        + two_thirds_power(2*curvature*abs(1 - t)))
      step = min(step, singular_share*abs(t))
      if (t > 0) step = min(step, longest_inner_step)
   end function local_step

end module prolate_walk_dp
