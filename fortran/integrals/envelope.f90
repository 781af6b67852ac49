!> Whether f is one wave with a smooth amplitude, at a cost that does not depend on its periods.
!>
!> Short bursts of samples give the local frequency, and so the phase. At whole periods of that
!> phase f is its own envelope, which must then be a polynomial.
module prolate_envelope_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_number_dp, only: is_quad
   use prolate_subinterval_dp, only: subinterval, equal_steps, length, middle
   implicit none
   private
   public :: burst_places, place_bursts, read_bursts, place_at_whole_periods, envelope_misfit
   public :: place_for_means, mean_settles

   integer :: k_   ! for the constant tables only
   real(wp), parameter :: pi = acos(-1.0_wp)

   !> The degrees that hold a power of x over an octave: its frequency well enough for the phase,
   !> and its amplitude to rounding. Half as many points again leave room for a misfit.
   integer, parameter, public :: bursts = merge(32, 16, is_quad)
   integer, parameter :: degree = merge(53, 23, is_quad)
   integer, parameter, public :: envelope_nodes = 3*(degree + 1)/2
   real(wp), parameter :: burst_points(bursts) = -cos([((k_ - 0.5_wp)*pi/bursts, k_=1, bursts)])
   real(wp), parameter :: envelope_points(envelope_nodes) = &
                          -cos([((k_ - 0.5_wp)*pi/envelope_nodes, k_=1, envelope_nodes)])

   !> A burst has four samples a period. Its filter has zeros of these orders at the negative
   !> frequency and at 0, and so leaves the complex wave alone.
   integer, parameter :: image_zeros = merge(10, 5, is_quad), mean_zeros = merge(6, 3, is_quad)
   integer, parameter :: burst = image_zeros + mean_zeros + 2
   integer, parameter, public :: burst_nodes = bursts*burst

   !> A faint, broad bump hides in the envelope, so the mean of f is taken at so many places.
   integer, parameter, public :: means = 4, mean_nodes = 5*means

contains

   pure function burst_places(s) result(x)
      type(subinterval), intent(in) :: s
      real(wp) :: x(bursts)

      x = middle(s) + length(s)/2*burst_points
   end function burst_places

   !> `periods` are those that each burst's wave is expected to have, if it went on over all of s.
   pure subroutine place_bursts(s, periods, roundoff, x)
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: periods(bursts), roundoff
      real(wp), intent(out) :: x(burst, bursts)
      real(wp) :: centres(bursts), step
      integer :: i

      centres = burst_places(s)
      do i = 1, bursts
         step = length(s)/(4*periods(i))
         call equal_steps(centres(i) - step*(burst - 1)/2, step, [-1, 1]*huge(step), roundoff, &
                          x(:, i))
      end do
   end subroutine place_bursts

   !> The periods that were measured. They are accurate only if they were nearly as expected, and
   !> `miss` says by how many radians a step they were not. It is huge if no wave was found.
   pure subroutine read_bursts(s, x, f, periods, miss)
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: x(burst, bursts), f(burst, bursts)
      real(wp), intent(out) :: periods(bursts), miss
      !> Further out, the filter lets the negative frequency through.
      real(wp), parameter :: widest = 0.75_wp
      complex(wp) :: z(burst), turn
      real(wp) :: slope, angle
      integer :: i, k

      periods = 0
      miss = 0
      do i = 1, bursts
         z = f(:, i)/max(maxval(abs(f(:, i))), tiny(slope))
         do k = 1, image_zeros + mean_zeros
            z(:burst - k) = z(2:burst - k + 1) &
                            + merge((0, 1), (-1, 0), k <= image_zeros)*z(:burst - k)
         end do
         turn = z(2)*conjg(z(1))*(0, -1)   ! beyond the quarter turn that was expected
         if (abs(aimag(turn)) >= widest*real(turn) .or. x(2, i) <= x(1, i)) then
            miss = huge(miss)
            return
         end if
         slope = aimag(turn)/real(turn)
         angle = 0
         do k = shiftr(digits(slope), 2), 0, -1   ! the arctangent's series
            angle = slope/(2*k + 1) - slope**2*angle
         end do
         miss = max(miss, abs(angle))
         periods(i) = (0.25_wp + angle/(2*pi))*(length(s)/(x(2, i) - x(1, i)))
      end do
   end subroutine read_bursts

   !> Chebyshev points of s, each moved to the nearest whole period.
   pure subroutine place_at_whole_periods(s, periods, x)
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: periods(bursts)
      real(wp), intent(out) :: x(envelope_nodes)
      real(wp) :: rate(0:bursts + 1), phase(0:bursts)

      call phase_series(periods, rate, phase)
      x = at_phases(s, rate, phase, envelope_points, anint(chebyshev_sum(phase, envelope_points)))
   end subroutine place_at_whole_periods

   !> Five points half a period apart about each place, over which the wave averages out.
   pure subroutine place_for_means(s, periods, places, x)
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: periods(bursts), places(means)
      real(wp), intent(out) :: x(mean_nodes)
      real(wp) :: rate(0:bursts + 1), phase(0:bursts), t(mean_nodes)
      integer :: i, j

      call phase_series(periods, rate, phase)
      t = [((places(i) - middle(s), j=-2, 2), i=1, means)]/(length(s)/2)
      x = at_phases(s, rate, phase, t, &
                    chebyshev_sum(phase, t) + [((j/2.0_wp, j=-2, 2), i=1, means)])
   end subroutine place_for_means

   !> Chebyshev series in periods, over [-1, 1].
   pure subroutine phase_series(periods, rate, phase)
      real(wp), intent(in) :: periods(bursts)
      real(wp), intent(out) :: rate(0:bursts + 1), phase(0:bursts)
      !> A wave such as sin(2 pi x) is 0 at the middle of every panel.
      real(wp), parameter :: offset = 0.137_wp
      real(wp) :: now(bursts), before(bursts), next(bursts)
      integer :: k

      ! Without its mean, a steady frequency leaves no rounding in the series.
      rate = 0
      now = 1
      before = burst_points
      do k = 0, bursts - 1
         rate(k) = sum(now*(periods - periods(1)))/bursts + merge(periods(1), 0.0_wp, k == 0)
         next = 2*burst_points*now - before
         before = now
         now = next
      end do
      phase = [offset, ((rate(k - 1) - rate(k + 1))/(2*k), k=1, bursts)]
      rate(0) = rate(0)/2
   end subroutine phase_series

   !> Where the phase has the wanted values, from points of [-1, 1] that are near.
   pure function at_phases(s, rate, phase, near, wanted) result(x)
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: rate(0:), phase(0:), near(:), wanted(:)
      real(wp) :: x(size(near))
      integer, parameter :: newton_steps = merge(5, 3, is_quad)
      integer :: k

      x = near
      do k = 1, newton_steps
         x = x - (chebyshev_sum(phase, x) - wanted)/max(chebyshev_sum(rate, x), 1.0_wp)
         x = max(-1.02_wp, min(x, 1.02_wp))   ! in case the frequencies were not smooth
      end do
      x = middle(s) + length(s)/2*x
   end function at_phases

   !> By Clenshaw's recurrence.
   pure function chebyshev_sum(coefficients, t) result(total)
      real(wp), intent(in) :: coefficients(0:), t(:)
      real(wp) :: total(size(t)), last(size(t)), before(size(t))
      integer :: k

      total = 0
      last = 0
      do k = ubound(coefficients, 1), 1, -1
         before = last
         last = total
         total = coefficients(k) + 2*t*last - before
      end do
      total = coefficients(0) + t*total - last
   end function chebyshev_sum

   !> The largest residual of a least-squares fit, by the polynomials that are orthogonal on x.
   pure real(wp) function envelope_misfit(s, x, values) result(misfit)
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: x(envelope_nodes), values(:, :)
      real(wp) :: t(envelope_nodes), basis(envelope_nodes, -1:degree), rest(envelope_nodes), norm
      integer :: k, c

      t = (x - middle(s))/(length(s)/2)
      basis(:, -1) = 0
      basis(:, 0) = 1/sqrt(real(envelope_nodes, wp))
      norm = 0
      do k = 1, degree
         rest = t*basis(:, k - 1) - norm*basis(:, k - 2)
         rest = rest - dot_product(rest, basis(:, k - 1))*basis(:, k - 1)
         norm = max(sqrt(sum(rest**2)), real(epsilon(1.0_real64), wp))
         basis(:, k) = rest/norm
      end do
      misfit = 0
      do c = 1, size(values, 2)
         rest = values(:, c)
         do k = 0, degree
            rest = rest - dot_product(rest, basis(:, k))*basis(:, k)
         end do
         misfit = max(misfit, maxval(abs(rest)))
      end do
   end function envelope_misfit

   !> Whether what lies under the wave is settling into a power of x whose integral converges. The
   !> distances of the places from the anchor are in geometric order towards the end. A mean is
   !> known to within `noise`.
   pure logical function mean_settles(distances, f, noise)
      real(wp), intent(in) :: distances(means), f(5, means), noise
      real(wp), parameter :: binomial(5) = [1, 4, 6, 4, 1]/16.0_wp
      real(wp) :: masses(means), blur, unit, bends(2), blurs(2), squares(2)

      unit = max(maxval(abs(f)), noise, tiny(noise))
      masses = matmul(binomial, f/unit)*(distances/maxval(distances))
      blur = noise/unit
      mean_settles = all(abs(masses(2:)) <= abs(masses(:means - 1)) + 2*blur)
      ! These vanish on a power, and shrink with its corrections.
      bends = abs(masses(:2)*masses(3:) - masses(2:3)**2)
      blurs = blur*(abs(masses(:2)) + 2*abs(masses(2:3)) + abs(masses(3:)) + 2*blur)
      squares = masses(2:3)**2
      if ((bends(2) - blurs(2))*squares(1) > (bends(1) + blurs(1))*squares(2)) then
         mean_settles = .false.
      end if
   end function mean_settles

end module prolate_envelope_dp
