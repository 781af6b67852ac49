!> What rounding adds to a rule's error, and when that deserves a warning.
!>
!> Rounding moves a node by up to about epsilon times the larger end of the interval, which turns
!> the phase of a sinusoid by the frequency times that. The n moves are as good as independent, and
!> the weights are about 2/n, so their sum grows like 2c/sqrt(n). The caller's own rounding of
!> omega*x is of the same kind and size. Rounding the middle of the interval moves all the nodes
!> alike, which costs no more than moving the ends.
module prolate_rounding_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite, rule_status
   use prolate_options, only: purpose_interpolate, rounding_above_eps, rounding_far_from_zero, &
                              rounding_harmless
   use prolate_request_dp, only: max_degree
   use prolate_status, only: success, invalid_degree, invalid_interval
   implicit none
   private
   public :: rounding_error, rounding_of_rule, rounding_verdict

   !> In epsilons: what rounding the weights and the values adds, given that the weights sum to 2.
   real(wp), parameter :: from_weights = 2
   !> The worst sum over a band is some four standard deviations; these factors are measured. Far
   !> from 0 every node has the largest spacing, and mirrored nodes move as a pair.
   real(wp), parameter :: from_nodes = 1.5_wp, from_offset = 3
   !> An interpolant does not average: it errs by a few times the steepest slope times a move.
   real(wp), parameter :: from_values = 4, from_slope = 2
   !> The integral and the sum are each at most 2.
   real(wp), parameter :: trivial_bound = 4
   !> Two digits: a loss that no slack in the estimate accounts for.
   real(wp), parameter :: notable_loss = 100

contains

   !> An estimate for a unit sinusoid in the band, times a Chebyshev polynomial of the degree, over
   !> half the interval's length.
   pure subroutine rounding_error(c, n, degree, interval, error, status)
      real(wp), intent(in) :: c, interval(2)
      integer(int64), intent(in) :: n, degree
      real(wp), intent(out) :: error
      integer, intent(out) :: status

      error = trivial_bound
      status = rule_status(c, n)
      if (degree < 0 .or. degree > max_degree) status = invalid_degree
      if (status /= success) return
      status = invalid_interval
      if (.not. all(is_finite(interval))) return
      if (interval(2)/2 - interval(1)/2 <= 0) return
      status = success
      error = error_of_sum(c + degree, n, offset_of(interval))
   end subroutine rounding_error

   !> The same without the checks; or for a rule made to interpolate, the interpolant's error.
   pure real(wp) function rounding_of_rule(purpose, c, n, degree, interval) result(error)
      integer, intent(in) :: purpose
      real(wp), intent(in) :: c, interval(2)
      integer(int64), intent(in) :: n, degree

      if (purpose == purpose_interpolate) then
         error = from_values + from_slope*(1 + offset_of(interval))*(c + real(degree, wp)**2/4)
         error = min(epsilon(error)*error, trivial_bound)
      else
         error = error_of_sum(c + degree, n, offset_of(interval))
      end if
   end function rounding_of_rule

   !> eps is the error that the caller asked for, if any.
   pure integer function rounding_verdict(error, if_centred, eps) result(verdict)
      real(wp), intent(in) :: error, if_centred
      real(wp), intent(in), optional :: eps

      verdict = rounding_harmless
      if (present(eps)) then
         if (error > notable_loss*eps) verdict = rounding_above_eps
         ! Where a shift alone would still miss eps, it is not the remedy.
         if (if_centred > notable_loss*eps) return
      end if
      if (error > notable_loss*if_centred) verdict = rounding_far_from_zero
   end function rounding_verdict

   !> The distance from 0 to the middle of the interval, in half-lengths.
   pure real(wp) function offset_of(interval)
      real(wp), intent(in) :: interval(2)

      offset_of = abs(sum(interval/2))/(interval(2)/2 - interval(1)/2)
   end function offset_of

   !> T_d is steepest where the weights are least, so in a sum it counts as adding d to c.
   pure real(wp) function error_of_sum(c, n, offset) result(error)
      real(wp), intent(in) :: c, offset
      integer(int64), intent(in) :: n

      error = from_weights + (from_nodes + from_offset*offset)*2*c/sqrt(real(n, wp)) &
              + (1 + offset)*min(c, 1.0_wp)
      error = min(epsilon(c)*error, trivial_bound)
   end function error_of_sum

end module prolate_rounding_dp
