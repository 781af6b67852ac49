!> The search for the least bandlimit that confines psi_n.
module prolate_min_bandlimit_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_guarded_dp, only: rounded
   use prolate_kinds, only: wp => kind_dp
   use prolate_leakage_dp, only: find_edge, least_number, split_energy
   use prolate_limits_dp, only: eps_status, index_status, max_c
   use prolate_number_dp, only: half_pi
   use prolate_options, only: measure_edge, measure_leakage
   use prolate_pswf_dp, only: pswf_dp
   use prolate_status, only: success, bandlimit_out_of_reach, invalid_measure, no_convergence
   implicit none
   private
   public :: min_bandlimit

   !> The secant method takes about eight steps. After these, every other step is a bisection.
   integer, parameter :: patience = 16
   !> Enough for those to halve max_c down to the last digit of the least c that can be the answer.
   integer, parameter :: max_rounds = 10*digits(1.0_wp)

contains

   !> The least c at which the leakage of psi_n is at most eps; or with measure_edge, at which
   !> psi_n(1) is, for unit norm. Both only fall as c grows.
   subroutine min_bandlimit(eps, n, c, status, measure)
      real(wp), intent(in) :: eps
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: c
      integer, intent(out) :: status
      integer, intent(in), optional :: measure
      real(wp) :: failed, passed, excess, last_c, last_excess, slope, least_step
      integer :: chosen, round

      c = 0
      chosen = measure_leakage
      if (present(measure)) chosen = measure
      status = eps_status(eps)
      if (status == success) status = index_status(c, n)
      if (all(chosen /= [measure_leakage, measure_edge])) status = invalid_measure
      if (status /= success) return
      if (chosen == measure_edge .and. n == 0 .and. eps >= sqrt(0.5_wp)) return

      failed = 0
      passed = 2*max_c
      ! From the plunge, at the slope of psi_0's far tail, which is the steepest.
      c = min((n + 0.5_wp)*rounded(half_pi), max_c)
      slope = -2
      least_step = 0
      do round = 1, max_rounds
         call find_excess(c, n, eps, chosen, excess, status)
         if (status == success .and. excess > 0 .and. c == max_c) status = bandlimit_out_of_reach
         if (status /= success) return
         if (excess > 0) failed = c
         if (excess <= 0) passed = c
         if (nearest(failed, 1.0_wp) >= passed) exit

         if (round > 1) then
            if ((excess - last_excess)*(c - last_c) < 0) slope = (excess - last_excess)/(c - last_c)
         end if
         last_c = c
         last_excess = excess
         ! Within rounding of the root, steps that double find its other side.
         least_step = merge(2*least_step, 0.0_wp, abs(excess/slope) < 2*least_step)
         least_step = max(least_step, spacing(c)/2)
         c = min(c + merge(1, -1, excess > 0)*max(abs(excess/slope), 2*least_step), max_c)
         if (c <= failed .or. c >= passed .or. (round > patience .and. btest(round, 0))) then
            c = min((failed + passed)/2, 2*last_c, max_c)
         end if
      end do
      c = passed
      if (round > max_rounds) status = no_convergence
   end subroutine min_bandlimit

   !> Positive where c is too small, and nearly linear in c: a logarithm of energies.
   subroutine find_excess(c, n, eps, measure, excess, status)
      real(wp), intent(in) :: c, eps
      integer(int64), intent(in) :: n
      integer, intent(in) :: measure
      real(wp), intent(out) :: excess
      integer, intent(out) :: status
      type(pswf_dp) :: psi
      real(wp) :: mu, small, decisive

      if (measure == measure_edge) then
         call find_edge(c, n, psi, small, status)
         excess = 2*log_ratio(small, eps)
      else
         call split_energy(c, n, mu, small, status)
         excess = log_ratio(small, eps) - log_ratio(mu, 1 - eps)
         ! Next to the root the two may disagree by rounding. The smaller share has more digits.
         decisive = merge(log_ratio(small, eps), -log_ratio(mu, 1 - eps), eps <= 0.5_wp)
         if ((excess > 0) .neqv. (decisive > 0)) excess = decisive
      end if
   end subroutine find_excess

   !> log(a/b), for a >= 0 and b > 0. Its sign is exact, and nothing overflows.
   pure real(wp) function log_ratio(a, b)
      real(wp), intent(in) :: a, b

      if (a < 2*b .and. b < 2*a) then
         log_ratio = log(a/b)
      else
         log_ratio = log(max(a, least_number)) - log(b)
      end if
   end function log_ratio

end module prolate_min_bandlimit_dp
