!> delta = chi - c**2 from the phase condition, and |lambda| from the size of psi far outside.
!> Neither needs a matrix: they cost O(log n) and O(log(1/|lambda|)).
module prolate_phase_eigenvalues_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_kinds, only: wp => kind_dp, xp => extended_dp
   use prolate_estimates_dp, only: estimate_log_eigenvalue, estimate_surplus
   use prolate_frequency_dp, only: pi, polar_form, walk_to_smooth
   use prolate_limits_dp, only: surplus_phase
   use prolate_phase_condition_dp, only: refine_delta
   use prolate_seed, only: seed_delta, seed_kind
   use prolate_status, only: success
   use prolate_walk_dp, only: taylor_walk, falling_t, walk_from_end
   implicit none
   private
   public :: phase_covers, solve_delta, abs_eigenvalue_at

   !> From this c the plunge of the eigenvalues is narrow enough for Coulomb's estimate to span it.
   real(wp), parameter, public :: narrow_plunge = 1000
   !> 1 - mu is about exp(2 pi eta), so below this eta, with one to spare, mu rounds to 1.
   real(real64), parameter, public :: top_of_plunge = real(log(epsilon(1.0_wp))/(2*pi), real64) - 1
   !> The estimate of log |lambda| is good to far better than this share of it.
   real(real64), parameter :: underflow_margin = 1.05_real64

contains

   !> Whether n > 2c/pi, or c is large and n is in the plunge just below that.
   pure logical function phase_covers(c, n)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(real64) :: least, slope

      least = 0
      if (c >= narrow_plunge) then
         call estimate_surplus(real(c, real64), 4*real(c, real64)*top_of_plunge, least, slope)
      end if
      phase_covers = surplus_phase(c, n) > least
   end function phase_covers

   !> delta for a pair that phase_covers.
   pure subroutine solve_delta(c, n, delta, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(xp), intent(out) :: delta
      integer, intent(out) :: status
      real(seed_kind) :: seed, seed_slope
      real(xp) :: surplus, slope

      status = success
      delta = real(n, xp)*(n + 1)
      if (c*c < epsilon(delta)) return
      surplus = surplus_phase(c, n)
      call seed_delta(real(c, seed_kind), n, real(surplus, seed_kind), seed, seed_slope, status)
      delta = seed
      slope = seed_slope
      if (status == success .and. epsilon(c) < epsilon(1.0_real64)) then
         call refine_delta(real(c, xp), n, surplus, delta, slope, status)
      end if
   end subroutine solve_delta

   !> |lambda_n| given its delta; 0 when it is below the range of the working precision.
   pure real(xp) function abs_eigenvalue_at(c, n, delta) result(value)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(xp), intent(in) :: delta
      type(taylor_walk) :: walk
      real(xp) :: square_amplitude, phase
      integer(int64) :: k

      if (c*c < epsilon(delta)) then
         ! The leading term in c; the next is c**2 times smaller.
         value = 2
         do k = 1, n
            value = value*c*k/(4*k*k - 1)
            if (value < tiny(c)) exit
         end do
      else if (estimate_log_eigenvalue(c, real(delta, real64)) &
               < underflow_margin*log(tiny(c))) then
         value = 0
      else
         ! The integral equation gives psi(x) the amplitude 2 psi(1)/(|lambda| c x) as x grows.
         call walk_from_end(walk, real(c, xp), delta)
         call walk_to_smooth(walk, falling_t)
         call polar_form(walk, square_amplitude, phase)
         value = scale(2/sqrt(c*square_amplitude), -walk%scaling)
      end if
      if (value < tiny(c)) value = 0
   end function abs_eigenvalue_at

end module prolate_phase_eigenvalues_dp
