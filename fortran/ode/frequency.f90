!> The smooth frequency a, with which psi = A sin(phase)/sqrt(a p) and d phase/dt = a (5). A kernel.
!>
!> M = 1/(a p) obeys Appell's linear equation of third order (6). Only one solution of that is
!> smooth, and backward elimination on its derivatives (7) finds it, as Miller's algorithm finds a
!> minimal solution. The Wronskian then fixes the scale (8).
module prolate_frequency_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_chebyshev_dp, only: samples
   use prolate_coefficients_dp, only: p_at, r_at
   use prolate_elimination_dp, only: eliminate_stages
   use prolate_elimination_plain, only: eliminate_plain => eliminate_stages
   use prolate_equation_dp, only: prolate_equation, elimination_depth, excess_share, smoothness
   use prolate_guarded_dp
   use prolate_number_dp, only: plain_headroom
   use prolate_product_dp, only: times
   implicit none
   private
   public :: find_frequency

contains

   !> At up to `samples` smooth points t, of which the first is the roughest: a less the carrier, to
   !> a relative tolerance; a |p|; and tilt = p M'/(2 M). With of_slope, the excess is that of the
   !> frequency of psi' (21).
   pure subroutine find_frequency(equation, tolerance, of_slope, count, t, excess, ap, tilt)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: tolerance
      logical, intent(in) :: of_slope
      integer, intent(in) :: count
      type(guarded), intent(in) :: t(count)
      type(guarded), intent(out), dimension(count) :: excess, ap, tilt
      type(guarded), dimension(samples) :: p, x2, cp2, v, correction, d1
      type(guarded) :: size_of_p, off
      real(real64) :: anchor, radians
      integer :: i

      anchor = equation%anchor
      do i = 1, count
         p(i) = p_at(t(i))
         x2(i) = square(1 - t(i))
         cp2(i) = square(equation%c*p(i))
         v(i) = p(i)*r_at(equation, t(i))
      end do
      radians = smoothness(equation, leading(t(1)))
      call eliminate(count, radians, &
                     times(tolerance, excess_share(equation, leading(t(1)), radians)), &
                     p, x2, cp2, v, correction, d1)
      do i = 1, count
         ap(i) = sqrt(v(i) + correction(i))
         tilt(i) = (1 - t(i))*d1(i)
         size_of_p = abs(p(i))
         excess(i) = (p(i)*(equation%level - anchor*equation%c_squared*x2(i)) + correction(i)) &
                     /(size_of_p*(ap(i) + equation%carrier*size_of_p))
      end do
      if (.not. of_slope) return
      do i = 1, count
         off = correction(i) + square(tilt(i))
         excess(i) = excess(i) - (equation%carrier + excess(i))*off/(v(i) + off)
      end do
   end subroutine find_frequency

   !> (a p)**2 - p r by (8), and d(1). The later stages damp a deep stage's rounding errors as they
   !> damp the cut, so most stages need no guard digits; and the correction is two orders down.
   pure subroutine eliminate(count, radians, tolerance, p, x2, cp2, v, correction, d1)
      integer, intent(in) :: count
      real(real64), intent(in) :: radians, tolerance
      type(guarded), intent(in), dimension(count) :: p, x2, cp2, v
      type(guarded), intent(out), dimension(count) :: correction, d1
      real(real64) :: given(samples, 4), plain(samples, 4)
      type(guarded) :: guard(samples, 2:4)
      integer :: highest, guarded_stages, i

      highest = max(1, elimination_depth(radians, tolerance) - 2)
      ! Stages count in pairs: the last two both enter the correction undamped.
      guarded_stages = (elimination_depth(radians, times(tolerance, plain_headroom)) - 1)/2*2
      do i = 1, count
         given(i, :) = [leading(p(i)), leading(x2(i)), leading(cp2(i)), leading(v(i))]
         plain(i, :) = 0
      end do
      call eliminate_plain(count, highest, guarded_stages, given(:, 1), given(:, 2), given(:, 3), &
                           given(:, 4), plain(:, 1), plain(:, 2), plain(:, 3), plain(:, 4))
      d1 = plain(:count, 1)
      if (guarded_stages == 0) then
         associate (u1 => plain(:count, 1), u2 => plain(:count, 3), w2 => plain(:count, 4))
            correction = times(given(:count, 2), times(2.0_real64, u1 + (times(u2, u1) + w2)) &
                               - times(u1, u1)) - times(given(:count, 1), u1)
         end associate
      else
         guard(:count, :) = plain(:count, 2:)
         call eliminate_stages(count, guarded_stages - 1, 0, p, x2, cp2, v, d1, guard(:, 2), &
                               guard(:, 3), guard(:, 4))
         correction = x2*(2*(d1 + (guard(:count, 3)*d1 + guard(:count, 4))) - d1*d1) - p*d1
      end if
   end subroutine eliminate

end module prolate_frequency_dp
