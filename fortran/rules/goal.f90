!> What a rule is asked to do, and whether it can be asked.
module prolate_goal_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite, max_c
   use prolate_options, only: purpose_integrate, purpose_interpolate, weights_gauss
   use prolate_status, only: success, invalid_bandlimit, invalid_degree, &
                             invalid_interpolation_bandlimit, invalid_purpose, tight_interpolation
   implicit none
   private
   public :: goal_status, cover_band

   !> The law for a degree is a difference of terms as large as its square, taken in double.
   integer(int64), parameter, public :: max_degree = 10**9

   type, public :: rule_goal
      real(wp) :: c = 0                          !< before any padding, so the band is 2c
      integer :: weights = weights_gauss
      integer(int64) :: degree = 0
      logical :: tight = .false.
      integer :: purpose = purpose_integrate
   end type rule_goal

contains

   pure integer function goal_status(goal) result(status)
      type(rule_goal), intent(in) :: goal

      status = success
      if (goal%tight .and. goal%purpose == purpose_interpolate) status = tight_interpolation
      if (all(goal%purpose /= [purpose_integrate, purpose_interpolate])) status = invalid_purpose
      if (goal%degree < 0 .or. goal%degree > max_degree) status = invalid_degree
   end function goal_status

   !> Set the goal's c. On [-1, 1] a rule integrates frequencies up to 2c, and interpolates up to c.
   pure subroutine cover_band(bandlimit, half, goal, status)
      real(wp), intent(in) :: bandlimit, half
      type(rule_goal), intent(inout) :: goal
      integer, intent(out) :: status
      real(wp) :: reach

      reach = merge(2, 1, goal%purpose == purpose_integrate)
      status = merge(invalid_bandlimit, invalid_interpolation_bandlimit, reach == 2)
      if (.not. is_finite(bandlimit)) return
      if (bandlimit < 0) return
      ! The product itself could overflow.
      if (bandlimit > 0 .and. exponent(bandlimit) + exponent(half) > exponent(8*max_c)) return
      associate (c => goal%c)
         c = bandlimit*half/reach
         if (c > max_c) return
         ! Rounding must not take anything off the band.
         if (reach*c/half < bandlimit .and. c < max_c) c = c + spacing(c)
      end associate
      status = success
   end subroutine cover_band

end module prolate_goal_dp
