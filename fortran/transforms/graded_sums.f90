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
   !> Fewer terms may fail to give a limit though there is one.
   integer, parameter :: fewest = 8

contains

   !> For component c, put in the sliver's term and error whatever makes the sums over the panels
   !> right. Only octaves on the sliver's side of the distance `regular` follow one law; `used` are
   !> their first and last panel. With a pole at the sliver's point, the terms tend to a constant,
   !> `step`, and the integral stops `margin` short of it.
   pure subroutine add_sliver(a, e, c, regular, norm, terms, errors, outcome, used, margin, step)
      type(approximant), intent(in) :: a
      type(graded_end), intent(in) :: e
      integer, intent(in) :: c
      real(wp), intent(in) :: regular, norm
      complex(wp), intent(inout) :: terms(:)
      real(wp), intent(inout) :: errors(:)
      integer, intent(out) :: outcome, used(2)
      real(wp), intent(in), optional :: margin
      real(wp), intent(out), optional :: step(2)   !< and its error
      !> Terms that fall by this ratio leave a rest below so many times the last.
      real(wp), parameter :: brisk = 0.75_wp, rest = 1/(1 - brisk)
      complex(wp) :: octaves(size(e%borders)), limit
      real(wp), dimension(size(e%borders)) :: noise, heights, distances
      real(wp) :: parts(2), error, halvings
      integer :: n, k, first, last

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
         heights(k) = sum(taxicab(terms(first:last)))
      end do
      distances = abs(a%edges(e%borders(n + 1:1:-1)) - e%anchor)
      first = n + 2 - count((distances <= regular) .eqv. is_finite(e%place))
      if (heights(n) <= min(epsilon(norm)*norm, brisk*heights(n - 1)) &
          .and. (first < n .or. heights(n) == 0)) then
         errors(e%sliver) = rest*(heights(n) + noise(n))
         outcome = served
      end if
      if (outcome == served .or. first > n - 2) return
      error = merge(0.0_wp, e%blur(c), present(step))*heights(n)
      if (heights(n) - noise(n) > 2*maxval(heights(first:n - 1) + noise(first:n - 1))) error = lost
      if (present(step)) then
         call take_out_step(distances(first:), octaves(first:n), noise(first:n), step)
      end if
      ! The borders are rounded, so an octave is not quite one.
      noise(:n) = noise(:n) + taxicab(octaves(:n))*(epsilon(norm)*abs(e%anchor)/distances(2:))
      call add_limit(real(octaves(first:n)), noise(first:n), parts(1), error)
      call add_limit(aimag(octaves(first:n)), noise(first:n), parts(2), error)
      limit = cmplx(parts(1), parts(2), wp)
      if (error >= lost .and. n - first < fewest) return
      outcome = merge(diverging, served, error >= lost)
      if (present(step)) then
         halvings = log_ratio(distances(first), margin)/log(2.0_wp)
         limit = limit + halvings*step(1)
         error = error + abs(halvings)*step(2)
      end if
      associate (edge => e%borders(n + 2 - first))
         used = merge([e%sliver + 1, edge], [edge + 1, e%sliver - 1], edge >= e%sliver)
      end associate
      terms(e%sliver) = limit - sum(terms(used(1):used(2)))
      errors(e%sliver) = error + epsilon(error)*taxicab(limit) - sum(errors(used(1):used(2)))
      if (outcome == diverging) errors(e%sliver) = 2*lost
   end subroutine add_sliver

   !> Find the constant that the real terms tend to, and leave what remains of them.
   pure subroutine take_out_step(distances, octaves, noise, step)
      real(wp), intent(in) :: distances(:)
      complex(wp), intent(inout) :: octaves(:)
      real(wp), intent(inout) :: noise(:)
      real(wp), intent(out) :: step(2)
      real(wp) :: spans(size(octaves)), means(size(octaves))
      logical :: is_settled
      integer :: n

      n = size(octaves)
      spans = log_ratio(distances(:n), distances(2:))/log(2.0_wp)
      means = octaves%re/spans
      call extrapolate(means(2:) - means(:n - 1), noise(2:) + noise(:n - 1), .false., step(1), &
                       step(2), is_settled)
      step(1) = step(1) + means(1)
      if (abs(step(1)) <= step(2)) step = 0
      octaves = octaves - step(1)*spans
      noise = noise + step(2)
   end subroutine take_out_step

   !> The sum of a whole series, whose error is added to the one that is given.
   pure subroutine add_limit(terms, noise, limit, total_error)
      real(wp), intent(in) :: terms(:), noise(:)
      real(wp), intent(out) :: limit
      real(wp), intent(inout) :: total_error
      !> Noise that was underrated looks like a new law, so a failure is tried again with more.
      real(wp), parameter :: louder = 32
      !> Among thousands of limits, a few miss by a little more than their estimate.
      real(wp), parameter :: safety = 2
      real(wp) :: error
      logical :: is_settled
      integer :: n, late

      limit = 0
      if (all(terms == 0)) return
      call extrapolate(terms, noise, .false., limit, error, is_settled)
      if (error >= lost) call extrapolate(terms, louder*noise, .false., limit, error, is_settled)
      n = size(terms)
      if (error >= lost .and. n > fewest) then
         ! Terms that follow no law may still shrink fast enough to bound the rest.
         late = n - n/4
         limit = sum(terms)
         error = 4*sum(abs(terms(late:)) + noise(late:))
         error = merge(lost, error + sum(noise), error > sum(abs(terms(2*late - n - 1:late - 1))))
      end if
      total_error = total_error + safety*min(error, lost)
   end subroutine add_limit

   elemental real(wp) function taxicab(z)
      complex(wp), intent(in) :: z

      taxicab = abs(z%re) + abs(z%im)
   end function taxicab

end module prolate_graded_sums_dp
