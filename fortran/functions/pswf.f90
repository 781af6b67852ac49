!> Making the function psi_n: a table next to the end, and for a large n waves from there inwards.
module prolate_pswf_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_equation_dp, only: at_end, equation_for
   use prolate_far_field_dp, only: find_eigenvalue, working_value
   use prolate_frequency_dp, only: find_frequency
   use prolate_guarded_dp
   use prolate_inner_waves_dp, only: fit_inner_waves, join_to_walk, scale_waves, wave_at, &
                                     waves_square_integral
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: arithmetic_status, index_status
   use prolate_number_dp, only: guard_tolerance, half_pi, is_quad
   use prolate_options, only: norm_dlmf, norm_flammer, norm_unit, pswf_derivative, pswf_value
   use prolate_phase_condition_dp, only: sharpen_equation, solve_equation
   use prolate_psi_0_series_dp, only: expand_psi_0
   use prolate_pswf_parts_dp, only: pswf_parts, evaluate_parts
   use prolate_spectrum_dp, only: working_chi
   use prolate_status, only: success, invalid_evaluation, invalid_norm
   use prolate_tabulation_dp, only: survey_of_walk, record, survey, table_walk, underflow_depth
   use prolate_walk_dp, only: taylor_walk, centre, skip_barrier
   use prolate_wave_dp, only: wave_tolerance
   implicit none
   private
   public :: make_pswf, evaluate_pswf

   !> A table is quicker to evaluate than waves, but from this n it takes too long to make.
   integer(int64), parameter :: least_wave_order = 1000
   !> Up to this c, psi_0 has a short series. By then its tail is below the rounding of its peak.
   real(wp), parameter :: greatest_series_c = 42

   !> Read its components; do not set them. Evaluation only reads it, so threads can share it.
   type, public :: pswf_dp
      real(wp) :: c = 0
      integer(int64) :: n = -1                  !< -1 unless it was made
      real(wp) :: chi = 0, abs_eigenvalue = 0
      real(wp) :: norm = 0                      !< on [-1, 1]
      type(pswf_parts), private :: parts
   end type pswf_dp

contains

   pure subroutine make_pswf(c, n, psi, status, norm)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      type(pswf_dp), intent(out) :: psi
      integer, intent(out) :: status
      integer, intent(in), optional :: norm
      integer :: chosen_norm

      chosen_norm = norm_unit
      if (present(norm)) chosen_norm = norm
      status = index_status(c, n)
      if (all(chosen_norm /= [norm_unit, norm_dlmf, norm_flammer])) status = invalid_norm
      if (status /= success) return
      psi%c = abs(c)
      associate (parts => psi%parts)
         parts%c = psi%c
         parts%n = n
         call solve_equation(psi%c, n, parts%equation, status)
         if (status /= success) return
         ! Before the sharpening, so that these have the bits of chi_of and abs_eigenvalue_of.
         parts%lambda = find_eigenvalue(psi%c, n, parts%equation)
         psi%chi = working_chi(psi%c, n, parts%equation)
         psi%abs_eigenvalue = working_value(parts%lambda)
         call sharpen_equation(psi%c, n, wave_tolerance, parts%equation, parts%tolerance, status)
         if (status == success .and. n >= least_wave_order) then
            call fit_inner_waves(parts%equation, parts%tolerance, parts%waves, status)
         end if
         if (status == success) call tabulate(parts, chosen_norm, psi%norm, status)
         if (status == success) psi%n = n
      end associate
   end subroutine make_pswf

   !> Make the table, from the end to the waves or the centre, and scale everything to the norm.
   pure subroutine tabulate(psi, norm, norm_reached, status)
      type(pswf_parts), intent(inout) :: psi
      integer, intent(in) :: norm
      real(wp), intent(out) :: norm_reached
      integer, intent(out) :: status
      type(taylor_walk) :: walk
      type(survey_of_walk) :: found
      type(guarded) :: square_norm, central, factor, goal_integral
      logical :: odd, has_waves

      odd = btest(psi%n, 0)
      has_waves = allocated(psi%waves%panels)
      walk = table_walk(psi%equation, centre)
      if (has_waves) walk%goal = psi%waves%start
      if (leading(psi%equation%delta) < -1) call skip_barrier(walk, underflow_depth)
      found = survey(walk, odd)

      square_norm = 2*found%square_integral
      central = merge(found%last%slope, found%last%value, odd)
      if (has_waves) then
         call join_to_walk(psi%waves, found%last, psi%n)
         square_norm = square_norm + 2*waves_square_integral(psi%waves)
         central = wave_at(psi%waves, merge(pswf_derivative, pswf_value, odd), 0.0_wp)
      end if
      factor = 1/sqrt(square_norm)
      if (norm == norm_dlmf) factor = 1/sqrt((real(psi%n, real64) + 0.5_real64)*square_norm)
      if (norm == norm_flammer) factor = central_legendre(psi%n)/abs(central)
      norm_reached = rounded(factor*sqrt(square_norm))
      psi%end_value = merge(1, 0, walk%t == 0)*factor
      psi%end_scaling = -found%last%scaling
      if (psi%n == 0 .and. psi%c <= greatest_series_c .and. .not. is_quad) then
         call expand_psi_0(psi%equation, scale(psi%end_value, psi%end_scaling), psi%series)
         psi%at_centre = leading(factor*central)
      end if

      goal_integral = 0
      if (has_waves) call scale_waves(psi%waves, factor, found%integral, goal_integral)
      psi%half_integral = rounded(goal_integral + factor*found%integral)
      call record(found, psi%table, status, factor, goal_integral)
   end subroutine tabulate

   !> |P_n(0)| for even n, and |P_n'(0)| for odd n. The height of P_n's wave is sqrt(2/pi).
   pure type(guarded) function central_legendre(n) result(central)
      integer(int64), intent(in) :: n
      type(guarded) :: excess(1), a(1), tilt(1)
      integer :: k

      if (n < least_wave_order) then
         central = 1
         do k = int(n), 2, -2
            central = merge(k, k - 1, btest(n, 0))*central/merge(k - 1, k, btest(n, 0))
         end do
      else
         call find_frequency(equation_for(from_double(0.0_real64), at_end, &
                                          from_double(real(n, real64))*real(n + 1, real64)), &
                             guard_tolerance, .false., 1, [from_double(centre)], excess, a, tilt)
         central = sqrt(merge(a(1), 1/a(1), btest(n, 0))/half_pi)
      end if
   end function central_legendre

   !> One of the pswf_ quantities at each x, which for the Fourier transform is a frequency.
   !> Each result depends on its own x alone.
   subroutine evaluate_pswf(psi, quantity, x, y, status)
      type(pswf_dp), intent(in) :: psi
      integer, intent(in) :: quantity
      real(wp), intent(in), contiguous :: x(:)
      real(wp), intent(out), contiguous :: y(:)
      integer, intent(out) :: status

      status = invalid_evaluation
      if (psi%n < 0 .or. size(x, kind=int64) /= size(y, kind=int64)) return
      status = arithmetic_status()
      if (status == success) call evaluate_parts(psi%parts, quantity, x, y, status)
   end subroutine evaluate_pswf

end module prolate_pswf_dp
