!> Taylor tables of psi, from a walk away from x = 1: the direction in which psi grows through a
!> barrier, so that its tails keep their relative accuracy. A survey finds the size of the
!> table and of psi, and then each coefficient is stored with a single rounding. The survey keeps
!> its first stretches for that, and only those beyond them are walked twice.
!> No walk is long: it ends where the waves begin, or where psi leaves the precision's range.
module prolate_tabulation_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_block_calculus_dp, only: block_square_integral
   use prolate_equation_dp, only: prolate_equation, rough_potential
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_status, only: success
   use prolate_step_integrals_dp, only: integrate_steps, round_series
   use prolate_stretch_dp, only: stretch
   use prolate_taylor_table_dp, only: table_piece, taylor_table, allocate_table, index_table
   use prolate_walk_dp, only: taylor_walk, centre, inner_reach, step_from, take_steps, walk_from_end
   implicit none
   private
   public :: table_walk, survey, record

   !> In e-folds: from 1 to below the least number, with room for the factors in psi and psi'.
   real(real64), parameter, public :: underflow_depth = &
      real(100 - log(tiny(1.0_wp)) - log(epsilon(1.0_wp)), real64)
   !> A term below this share of a piece's first ones is dropped.
   real(real64), parameter :: negligible = real(epsilon(1.0_wp), real64)/8
   !> In e-folds: this deep in a barrier, psi adds nothing to its integral or its norm.
   real(real64), parameter :: integral_depth = real(10 - log(epsilon(1.0_wp)), real64)
   !> In bits: psi falls off only like 1/x, so from this size it never comes back into range.
   integer, parameter :: overflow_scaling = 2*maxexponent(1.0_wp) + 256
   !> More would take fresh pages of memory, which cost as much as walking again.
   integer, parameter :: most_kept = 6

   !> What a walk found. Its integrals, over t and inside only, are scaled as `last` is.
   type, public :: survey_of_walk
      logical :: odd
      type(taylor_walk) :: resumed, last     !< after the kept stretches, and at the end
      type(stretch), allocatable :: kept(:)  !< and one more, as room for the others
      integer :: stretches = 0, pieces = 0, degree = 1
      type(guarded) :: integral, square_integral
   end type survey_of_walk

contains

   !> Inwards it goes all the way to the goal; outwards, to where psi is smooth. A piece serves half
   !> a step on each side, so little cancels in its sum.
   pure type(taylor_walk) function table_walk(equation, goal) result(walk)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: goal

      walk = walk_from_end(equation, goal)
      walk%reach = inner_reach
      walk%hands_over = goal < 0
   end function table_walk

   pure type(survey_of_walk) function survey(first, odd) result(found)
      type(taylor_walk), intent(in) :: first
      logical, intent(in) :: odd
      type(guarded) :: parts(lanes)
      real(real64) :: behind
      logical :: is_last
      integer :: scaling

      found%odd = odd
      allocate (found%kept(most_kept + 1))
      found%last = first
      found%integral = 0
      found%square_integral = 0
      behind = 0
      do
         scaling = found%last%scaling
         found%stretches = found%stretches + 1
         associate (steps => found%kept(min(found%stretches, most_kept + 1)))
            call next_pieces(found%last, odd, steps, is_last)
            if (found%stretches <= most_kept) found%resumed = found%last
            found%pieces = found%pieces + steps%count
            found%degree = max(found%degree, degree_needed(steps, behind))
            if (is_last) return
            behind = steps%step(steps%count)
            if (first%goal < 0 .or. barrier_depth(found%last) > integral_depth) cycle
            call integrate_steps(steps, parts)
            found%integral = scale(found%integral, scaling - steps%scaling) &
                             + total(parts(:steps%count))
            call block_square_integral(steps%series, parts)
            found%square_integral = scale(found%square_integral, 2*(scaling - steps%scaling)) &
                                    + total(parts(:steps%count)*steps%step(:steps%count))
         end associate
      end do
   end function survey

   !> With a factor, the table holds psi as it is at the goal times that, and its integrals given
   !> the one from x = 0 to the goal. Without, it holds psi as the walk scaled it.
   pure subroutine record(found, table, status, factor, goal_integral)
      type(survey_of_walk), intent(in) :: found
      type(taylor_table), intent(out) :: table
      integer, intent(out) :: status
      type(guarded), intent(in), optional :: factor, goal_integral
      type(taylor_walk) :: walk
      type(stretch) :: steps
      type(guarded) :: multiplier, whole, tail, parts(lanes)
      real(wp) :: terms(lanes, 0:found%degree)
      real(real64) :: behind
      integer :: done, i, j, at, scaling, shift
      logical :: is_last

      call allocate_table(found%pieces, found%degree, table, status)
      if (status /= success) return

      walk = found%resumed
      multiplier = 1
      whole = 0
      if (present(factor)) multiplier = factor
      if (present(factor)) whole = goal_integral + factor*found%integral
      tail = 0
      parts = 0
      behind = 0
      done = 0
      scaling = 0
      do j = 1, found%stretches
         if (j <= most_kept) then
            steps = found%kept(j)
         else
            call next_pieces(walk, found%odd, steps, is_last)
         end if
         tail = scale(tail, scaling - steps%scaling)
         scaling = steps%scaling
         shift = merge(steps%scaling - found%last%scaling, 0, present(factor))
         call round_series(steps, multiplier, shift, found%degree, terms)
         if (present(factor)) call integrate_steps(steps, parts)
         do i = 1, steps%count
            done = done + 1
            at = merge(found%pieces + 1 - done, done, walk%goal > 0)
            table%edge(at) = least_x_beyond(steps%start(i) &
                                            + merge(steps%step(i), -behind, walk%goal > 0)/2)
            table%series(:found%degree, at) = terms(i, :)
            table%pieces(at) = piece_at(steps%start(i), steps%step(i), steps%scaling)
            table%pieces(at)%integral = rounded(whole - scale(tail, shift))
            table%pieces(at)%tail = rounded_scaled(tail, shift)
            tail = tail + multiplier*parts(i)
            behind = steps%step(i)
         end do
      end do
      call index_table(table)
   end subroutine record

   !> The next stretch, or at last one more series, about the point where the walk ended.
   pure subroutine next_pieces(walk, odd, steps, is_last)
      type(taylor_walk), intent(inout) :: walk
      logical, intent(in) :: odd
      type(stretch), intent(out) :: steps
      logical, intent(out) :: is_last
      type(taylor_walk) :: beyond

      is_last = walk%is_over .or. walk%scaling > overflow_scaling
      if (.not. is_last) then
         call take_steps(walk, .true., steps)
         return
      end if
      ! Exact parity gives relative accuracy next to the centre.
      if (walk%t == centre .and. odd) walk%value = 0
      if (walk%t == centre .and. .not. odd) walk%slope = 0
      beyond = walk
      if (walk%goal > 0) beyond%goal = walk%t + step_from(walk, walk%t)
      call take_steps(beyond, .true., steps)
      steps%count = 1
   end subroutine next_pieces

   !> The degree that serves from half a step back to half a step ahead, for psi and its slope.
   pure integer function degree_needed(steps, step_before) result(degree)
      type(stretch), intent(in) :: steps
      real(real64), intent(in) :: step_before
      real(real64), dimension(lanes) :: radius, power, small
      integer :: k

      associate (a => steps%series%plain)
         radius = max(1.0_real64, [step_before, steps%step(:lanes - 1)]/steps%step)/2
         ! The slope of psi_0 at a small c is far below its value.
         small = negligible*(min(abs(a(:, 0)), 2*abs(a(:, 2))) + abs(a(:, 1)))
         power = 1
         power(steps%count + 1:) = 0
         degree = 1
         do k = 1, steps%series%degree
            if (any(k*abs(a(:, k))*power > small)) degree = k
            power = power*radius
         end do
      end associate
   end function degree_needed

   !> No more than the e-folds from the walk inwards to the turning point.
   pure real(real64) function barrier_depth(walk) result(depth)
      type(taylor_walk), intent(in) :: walk
      real(real64) :: height

      height = -rough_potential(walk%equation, walk%t)
      depth = 0
      if (height > 1) depth = sqrt(height)*height/(4*walk%equation%rough_c**2*(1 - walk%t))
   end function barrier_depth

   pure type(guarded) function total(terms)
      type(guarded), intent(in) :: terms(:)
      integer :: i

      total = 0
      do i = 1, size(terms)
         total = total + terms(i)
      end do
   end function total

   pure type(table_piece) function piece_at(t, step, scaling) result(piece)
      real(real64), intent(in) :: t, step
      integer, intent(in) :: scaling
      real(wp) :: origin

      origin = 1 - real(t, wp)
      piece = table_piece(origin, rounded((1 - widened(origin)) - t), -1/real(step, wp), 0, 0, &
                          scaling)
   end function piece_at

   !> 1 - t, rounded up: next to x = 1, many pieces can lie between two neighbouring numbers.
   pure real(wp) function least_x_beyond(t) result(x)
      real(real64), intent(in) :: t

      x = 1 - real(t, wp)
      if (1 - x > t) x = nearest(x, 1.0_wp)
   end function least_x_beyond

end module prolate_tabulation_dp
