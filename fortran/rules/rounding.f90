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
   use prolate_limits_dp, only: eps_status, is_finite, rule_status
   use prolate_options, only: rounding_above_eps, rounding_far_from_zero, rounding_harmless
   use prolate_status, only: success, invalid_eps, invalid_interval
   implicit none
   private
   public :: rounding_error, judge_rounding, rounding_verdict

   !> In epsilons: what rounding the weights and the values adds, given that the weights sum to 2.
   !> Quad has no guard digits, so its weights err by more, and alike over runs of nodes.
   logical, parameter :: has_guard_digits = digits(1.0_wp) < 64
   real(wp), parameter :: from_weights = merge(2, 16, has_guard_digits)
   real(wp), parameter :: from_weight_runs = merge(0, 2, has_guard_digits)
   !> The worst sum over a band is some four standard deviations; these factors are measured. Far
   !> from 0 every node has the largest spacing, and mirrored nodes move as a pair.
   real(wp), parameter :: from_nodes = 1.5_wp, from_offset = 3
   !> The integral and the sum are each at most 2.
   real(wp), parameter :: trivial_bound = 4
   !> Two digits: a loss that no slack in the estimate accounts for.
   real(wp), parameter :: notable_loss = 100

contains

   !> An estimate for a unit sinusoid in the band, over half the interval's length.
   pure subroutine rounding_error(c, n, interval, error, status)
      real(wp), intent(in) :: c, interval(2)
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: error
      integer, intent(out) :: status
      real(wp) :: half

      error = trivial_bound
      status = rule_status(c, n)
      if (status /= success) return
      status = invalid_interval
      if (.not. all(is_finite(interval))) return
      half = interval(2)/2 - interval(1)/2
      if (half <= 0) return
      status = success
      error = error_at_offset(c, n, abs(sum(interval/2))/half)
   end subroutine rounding_error

   !> eps is the error that the caller asked for, or 0 if there was none.
   pure subroutine judge_rounding(c, n, interval, eps, verdict, status)
      real(wp), intent(in) :: c, interval(2), eps
      integer(int64), intent(in) :: n
      integer, intent(out) :: verdict, status
      real(wp) :: error

      verdict = rounding_harmless
      status = invalid_eps
      if (.not. is_finite(eps)) return
      if (eps /= 0 .and. eps_status(eps) /= success) return
      call rounding_error(c, n, interval, error, status)
      if (status == success) verdict = rounding_verdict(error, error_at_offset(c, n, 0.0_wp), eps)
   end subroutine judge_rounding

   pure integer function rounding_verdict(error, if_centred, eps) result(verdict)
      real(wp), intent(in) :: error, if_centred, eps

      verdict = rounding_harmless
      if (eps > 0 .and. error > notable_loss*eps) verdict = rounding_above_eps
      ! Where a shift alone would still miss eps, it is not the remedy.
      if (eps > 0 .and. if_centred > notable_loss*eps) return
      if (error > notable_loss*if_centred) verdict = rounding_far_from_zero
   end function rounding_verdict

   !> The offset is the distance from 0 to the middle of the interval, in half-lengths.
   pure real(wp) function error_at_offset(c, n, offset) result(error)
      real(wp), intent(in) :: c, offset
      integer(int64), intent(in) :: n

      associate (root_n => sqrt(real(n, wp)))
         error = from_weights + from_weight_runs*root_n &
                 + (from_nodes + from_offset*offset)*2*c/root_n + (1 + offset)*min(c, 1.0_wp)
      end associate
      error = min(epsilon(c)*error, trivial_bound)
   end function error_at_offset

end module prolate_rounding_dp
