!> Measuring how fast f oscillates in each cell of a subinterval, from a few close samples.
!>
!> For a sinusoid, a difference of order k + 2 is that of order k times -(2 sin(omega h/2))**2,
!> whatever the phase. High orders pass over a smooth background, and favour the fastest wave. This
!> only says which rules to try: no estimate of an error depends on it.
module prolate_frequency_estimate_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_elementary, only: portable_atan
   use prolate_kinds, only: wp => kind_dp
   use prolate_rule_estimate_dp, only: are_usable, largest_usable
   use prolate_roughness_dp, only: differences, high_order
   use prolate_subinterval_dp, only: subinterval, equal_steps, inner_ends, length, reach, ulp
   implicit none
   private
   public :: estimate_at_step, estimate_for_periods, place_clusters, read_clusters
   public :: periods_to_hold, quickening_side

   integer, parameter, public :: cells = 8
   !> Equal steps, and a point close to each side of the middle one, which show up aliasing.
   integer, parameter :: steps = high_order + 2, cluster = steps + 3
   integer, parameter, public :: frequency_nodes = cells*cluster
   real(wp), parameter :: closer = 61

   !> A step that is too coarse is divided by this, so many times at most.
   integer, parameter :: finer = 6, most_rounds = 8
   !> Beyond this many radians a step, a second wave spoils the measure.
   real(real64), parameter :: most_radians = 1.5_real64, usual_radians = most_radians/5
   !> Differences must be this many rounding errors to give the frequency to a percent.
   real(wp), parameter :: clear_ulps = 30
   !> The share of the higher differences that the one frequency may leave unexplained.
   real(wp), parameter :: most_misfit = 0.25_wp

   real(real64), parameter :: pi = acos(-1.0_real64)

   type, public :: frequency_estimate
      real(wp) :: step = 0
      real(real64) :: periods(cells) = 0      !< of each cell's wave, over the whole subinterval
      logical :: is_coarse(cells) = .true.    !< the cell needs a finer step
      integer :: rounds = 0
      logical :: is_over = .false.
   end type frequency_estimate

contains

   pure type(frequency_estimate) function estimate_at_step(step, s)
      real(wp), intent(in) :: step
      type(subinterval), intent(in) :: s

      estimate_at_step%step = min(step, length(s)/(2*cells*steps))
   end function estimate_at_step

   !> For about so many periods on the subinterval.
   pure type(frequency_estimate) function estimate_for_periods(periods, s)
      real(real64), intent(in) :: periods
      type(subinterval), intent(in) :: s

      estimate_for_periods = estimate_at_step(length(s)*real(usual_radians/(2*pi*periods), wp), s)
   end function estimate_for_periods

   pure subroutine place_clusters(probe, s, roundoff, x)
      type(frequency_estimate), intent(in) :: probe
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: roundoff
      real(wp), intent(out) :: x(0:cluster - 1, cells)
      integer :: i

      do i = 1, cells
         call equal_steps(s%ends(1) + length(s)*((i - 0.5_wp)/cells) - steps/2*probe%step, &
                          probe%step, inner_ends(s, roundoff), roundoff, x(:steps, i))
         x(steps + 1:, i) = x(steps/2, i) + [-1, 1]*(probe%step/closer)
      end do
   end subroutine place_clusters

   pure subroutine read_clusters(probe, s, x, values, roundoff)
      type(frequency_estimate), intent(inout) :: probe
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: x(:), values(:, :), roundoff
      real(real64) :: radians
      real(wp) :: step, unit
      integer :: i, c

      do i = 1, cells
         if (.not. probe%is_coarse(i)) cycle
         probe%is_coarse(i) = .false.
         associate (f => values((i - 1)*cluster + 1:i*cluster, :), at => x((i - 1)*cluster + 1:))
            step = at(2) - at(1)
            if (step <= 0 .or. .not. are_usable(f, largest_usable(s))) cycle
            unit = max(maxval(abs(f)), tiny(unit))
            radians = 0
            do c = 1, size(f, 2)
               radians = max(radians, radians_a_step(f(:, c)/unit, ulp(at(1), roundoff)/step, &
                                                     roundoff))
            end do
         end associate
         probe%is_coarse(i) = radians > most_radians
         probe%periods(i) = min(radians, most_radians)/(2*pi)*real(length(s)/step, real64)
      end do
      probe%rounds = probe%rounds + 1
      probe%step = probe%step/finer
      probe%is_over = .not. any(probe%is_coarse) .or. probe%rounds == most_rounds &
                      .or. probe%step < ulp(reach(s), roundoff)
   end subroutine read_clusters

   !> Each cell must hold what was measured in it and beside it, or would be beyond the ends.
   pure function periods_to_hold(probe) result(periods)
      type(frequency_estimate), intent(in) :: probe
      real(real64) :: periods(cells)
      real(real64), parameter :: margin = 1.01_real64

      ! What is still too coarse is noise, or a jump.
      associate (measured => merge(0.0_real64, probe%periods, probe%is_coarse))
         periods = margin*max(measured, [2*measured(1) - measured(2), measured(:cells - 1)], &
                              [measured(2:), 2*measured(cells) - measured(cells - 1)])
      end associate
   end function periods_to_hold

   !> An open end towards which the waves may never end, or 0.
   pure integer function quickening_side(probe, s) result(side)
      type(frequency_estimate), intent(in) :: probe
      type(subinterval), intent(in) :: s
      !> Even cos(log(x)) is 3 times as fast in the last cell as in the next.
      real(real64), parameter :: quickening = 2, fast_periods = 64

      do side = 2, 1, -1
         associate (last => probe%periods(merge(1, cells, side == 1)), &
                    next => probe%periods(merge(2, cells - 1, side == 1)))
            if (s%is_open(side) .and. last > max(quickening*next, fast_periods)) return
         end associate
      end do
   end function quickening_side

   !> 0 if no wave is seen, and pi if the step is too coarse. `blur` is a node's error in steps.
   pure real(real64) function radians_a_step(f, blur, roundoff) result(radians)
      real(wp), intent(in) :: f(0:), blur, roundoff
      real(wp) :: high(3), low(3), rise, noise, sine_squared
      integer :: level, first

      rise = maxval(abs(f(1:steps) - f(:steps - 1)))
      noise = clear_ulps*(roundoff + blur*rise)
      radians = pi
      associate (wide => f(steps/2 + [-1, 1]) - f(steps/2), &
                 near => f(steps + [1, 2]) - f(steps/2))
         if (abs(closer*(near(2) - near(1)) - (wide(2) - wide(1))) > rise + closer*noise) return
         if (abs(closer**2*sum(near) - sum(wide)) > rise + closer**2*noise) return
      end associate
      radians = 0
      do level = high_order, high_order - 2, -2
         first = (high_order - level)/2
         high = differences(f(first:steps - first), level)
         if (maxval(abs(high)) < noise) cycle
         low = differences(f(first + 1:steps - first - 1), level - 2)
         sine_squared = -dot_product(high, low)/max(dot_product(low, low), tiny(low))
         if (sum((high + sine_squared*low)**2) > most_misfit*sum(high**2)) return
         if (sine_squared <= 0) return
         sine_squared = min(sine_squared, 1.0_wp)
         radians = 2*portable_atan(real(sqrt(sine_squared), real64), &
                                   real(sqrt(1 - sine_squared), real64))
         return
      end do
   end function radians_a_step

end module prolate_frequency_estimate_dp
