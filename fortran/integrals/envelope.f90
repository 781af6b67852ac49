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
      integer, parameter :: newton_steps = merge(5, 3, is_quad)
      !> A wave such as sin(2 pi x) is 0 at the middle of every panel.
      real(wp), parameter :: offset = 0.137_wp
      real(wp) :: rate(0:bursts + 1), phase(0:bursts), now(bursts), before(bursts), next(bursts)
      real(wp) :: t(envelope_nodes), whole(envelope_nodes)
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
      t = envelope_points
      whole = anint(chebyshev_sum(phase, t))
      do k = 1, newton_steps
         t = t - (chebyshev_sum(phase, t) - whole)/max(chebyshev_sum(rate, t), 1.0_wp)
         t = max(-1.02_wp, min(t, 1.02_wp))   ! in case the frequencies were not smooth
      end do
      x = middle(s) + length(s)/2*t
   end subroutine place_at_whole_periods

   !> By Clenshaw's recurrence.
   pure function chebyshev_sum(coefficients, t) result(total)
      real(wp), intent(in) :: coefficients(0:), t(envelope_nodes)
      real(wp) :: total(envelope_nodes), last(envelope_nodes), before(envelope_nodes)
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

end module prolate_envelope_dp
