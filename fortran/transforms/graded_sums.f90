!> The integral over a sliver, at a singular point or at infinity, as the limit of its octaves'.
!>
!> The terms hold the kernel, so it is the product that must be integrable.
module prolate_graded_sums_dp
   use prolate_approximant_dp, only: approximant, graded_end
   use prolate_extrapolation_dp, only: extrapolate
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_phases_dp, only: log_ratio
   implicit none
   private
   public :: add_sliver

   !> An error from here up has no bound, and many such can still be added.
   real(wp), parameter, public :: lost = huge(1.0_wp)/2.0_wp**32
   integer, parameter, public :: served = 0, too_few_octaves = 1, diverging = 2

contains

   !> For one component, put in the sliver's term and error whatever makes the sums over the panels
   !> right. Only octaves on the sliver's side of the distance `regular` follow one law; `used` are
   !> their first and last panel. With a pole at the sliver's point, the terms tend to a constant,
   !> `step`, and the integral stops `margin` short of it.
   pure subroutine add_sliver(a, e, regular, norm, terms, errors, outcome, used, margin, step)
      type(approximant), intent(in) :: a
      type(graded_end), intent(in) :: e
      real(wp), intent(in) :: regular, norm
      complex(wp), intent(inout) :: terms(:)
      real(wp), intent(inout) :: errors(:)
      integer, intent(out) :: outcome, used(2)
      real(wp), intent(in), optional :: margin
      real(wp), intent(out), optional :: step(2)   !< and its error
      !> Fewer terms may fail to give a limit though there is one.
      integer, parameter :: fewest = 8
      !> Noise that was underrated looks like a new law, so a failure is tried again with more.
      real(wp), parameter :: louder = 32
      complex(wp) :: octaves(size(e%borders))
      real(wp) :: noise(size(e%borders)), heights(size(e%borders)), limits(2), error, part_error
      real(wp) :: distances(size(e%borders)), start
      logical :: is_settled, is_growing
      integer :: n, k, first, last, attempt

      outcome = too_few_octaves
      used = [1, 0]
      if (present(step)) step = 0
      n = size(e%borders) - 1
      if (n < 2) return
      do k = 1, n
         first = minval(e%borders(n + 1 - k:n + 2 - k)) + 1
         last = maxval(e%borders(n + 1 - k:n + 2 - k))
         octaves(k) = sum(terms(first:last))
         noise(k) = sum(errors(first:last))
         heights(k) = sum(abs(terms(first:last)%re) + abs(terms(first:last)%im))
      end do
      distances = abs(a%edges(e%borders(n + 1:1:-1)) - e%anchor)
      first = n + 2 - count((distances <= regular) .eqv. is_finite(e%place))
      if (heights(n) <= min(epsilon(norm)*norm, 0.75_wp*heights(n - 1)) &
          .and. (first < n .or. heights(n) == 0)) then
         errors(e%sliver) = 4*(heights(n) + noise(n))
         outcome = served
      end if
      if (outcome == served .or. first > n - 2) return
      is_growing = heights(n) - noise(n) > 2*maxval(heights(first:n - 1) + noise(first:n - 1))
      ! The borders are rounded, so an octave is not quite one.
      if (present(step)) then
         heights(:n) = log_ratio(distances(:n), distances(2:))/log(2.0_wp)
         call extrapolate(octaves(first + 1:n)%re/heights(first + 1:n) &
                          - octaves(first:n - 1)%re/heights(first:n - 1), &
                          noise(first + 1:n) + noise(first:n - 1), &
                          .false., step(1), step(2), is_settled)
         step(1) = step(1) + octaves(first)%re/heights(first)
         if (abs(step(1)) <= step(2)) step = 0
         octaves(:n) = octaves(:n) - step(1)*heights(:n)
         noise(:n) = noise(:n) + step(2)
      end if
      if (e%anchor /= 0) then
         noise(:n) = noise(:n) + (abs(octaves(:n)%re) + abs(octaves(:n)%im)) &
                     *(epsilon(norm)*abs(e%anchor)/distances(2:))
      end if
      limits = 0
      error = merge(0.0_wp, e%blur, present(step))*(abs(octaves(n)%re) + abs(octaves(n)%im))
      do k = 1, 2
         heights(first:n) = merge(octaves(first:n)%re, octaves(first:n)%im, k == 1)
         if (all(heights(first:n) == 0)) cycle
         do attempt = 0, 1
            call extrapolate(heights(first:n), louder**attempt*noise(first:n), .false., limits(k), &
                             part_error, is_settled)
            if (part_error < lost) exit
         end do
         if (part_error >= lost .and. n - first >= fewest) then
            ! Terms that follow no law may still shrink fast enough to bound the rest.
            last = n - (n - first)/4
            part_error = 4*sum(abs(heights(last:n)) + noise(last:n))
            if (part_error > sum(abs(heights(2*last - n - 1:last - 1)))) part_error = lost
            limits(k) = sum(heights(first:n))
            part_error = part_error + sum(noise(first:n))
         end if
         error = error + min(part_error, lost)
      end do
      if (is_growing) error = lost
      if (error >= lost .and. n - first < fewest) return
      outcome = merge(diverging, served, error >= lost)
      if (present(step)) then
         start = log_ratio(distances(first), margin)/log(2.0_wp)
         limits(1) = limits(1) + start*step(1)
         error = error + abs(start)*step(2)
      end if
      associate (edge => e%borders(n + 2 - first))
         used = merge([e%sliver + 1, edge], [edge + 1, e%sliver - 1], edge >= e%sliver)
      end associate
      terms(e%sliver) = cmplx(limits(1), limits(2), wp) - sum(terms(used(1):used(2)))
      errors(e%sliver) = error + epsilon(error)*sum(abs(limits)) - sum(errors(used(1):used(2)))
      if (outcome == diverging) errors(e%sliver) = 2*lost
   end subroutine add_sliver

end module prolate_graded_sums_dp
