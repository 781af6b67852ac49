!> A window that falls from 1 to 0, and so takes the waves of every frequency out of an integral.
!>
!> It is the integral of psi_0 from t to 1, so it holds no frequency above c, to rounding.
module prolate_tail_window_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_options, only: pswf_tail
   use prolate_pswf_dp, only: pswf_dp, evaluate_pswf, make_pswf
   use prolate_status, only: success
   implicit none
   private
   public :: window_values

   !> psi_0 falls to about exp(-c) at the ends.
   real(real64), parameter :: c = digits(1.0_wp)*log(2.0_real64) + 1
   !> A wave drops out if it has so many periods under the window, which widens its band as much.
   real(real64), parameter, public :: window_periods = c/acos(-1.0_real64)

   !> As many on a dyadic panel, whose narrower half octave has the window.
   real(real64), parameter, public :: panel_window_periods = window_periods/(sqrt(2.0_real64) - 1)

   !> It is made when it is first used.
   type, public :: window
      private
      type(pswf_dp) :: psi
      real(wp) :: area(1) = 0
   end type window

contains

   !> It is 1 up to t = -1, and 0 from t = 1.
   subroutine window_values(w, t, values, status)
      type(window), intent(inout) :: w
      real(wp), intent(in) :: t(:)
      real(wp), intent(out) :: values(:)
      integer, intent(out) :: status

      status = success
      if (w%psi%n < 0) then
         call make_pswf(real(c, wp), 0_int64, w%psi, status)
         if (status == success) call evaluate_pswf(w%psi, pswf_tail, [-1.0_wp], w%area, status)
         if (status /= success) return
      end if
      call evaluate_pswf(w%psi, pswf_tail, max(-1.0_wp, min(t, 1.0_wp)), values, status)
      if (status == success) values = values/w%area(1)
   end subroutine window_values

end module prolate_tail_window_dp
