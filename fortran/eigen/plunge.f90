!> Where n stands against 2c/pi, at which the eigenvalues plunge.
module prolate_plunge_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_number_dp, only: pi_parts
   implicit none
   private
   public :: spare_phase, is_resolved, least_resolved

contains

   !> n pi/2 - c, to full relative accuracy however much cancels.
   pure type(guarded) function spare_phase(c, n) result(spare)
      type(guarded), intent(in) :: c
      integer(int64), intent(in) :: n
      integer :: i

      spare = -c
      do i = 1, size(pi_parts)
         spare = spare + from_double(real(n, real64)/2)*pi_parts(i)
      end do
   end function spare_phase

   !> n > 2c/pi: the rule has enough nodes to be of use, and chi_n > c**2.
   pure logical function is_resolved(c, n)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n

      is_resolved = leading(spare_phase(widened(c), n)) > 0
   end function is_resolved

   pure integer(int64) function least_resolved(c) result(n)
      real(wp), intent(in) :: c
      !> For any c that has a rule, rounding leaves the first guess less than this far short.
      integer, parameter :: max_steps = 4
      integer :: step

      n = int(real(c, real64)/(pi_parts(1)/2), int64)
      do step = 1, max_steps
         if (is_resolved(c, n)) exit
         n = n + 1
      end do
   end function least_resolved

end module prolate_plunge_dp
