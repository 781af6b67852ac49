!> Algorithm 1: an approximation to chi_n, by Sturm bisection.
module prolate_estimate_chi_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_matrix_dp, only: prolate_matrix, count_below, size_matrix
   use prolate_status, only: no_convergence, success
   use prolate_wkb, only: max_bisections
   implicit none
   private
   public :: estimate_chi, bisect

   !> The paper's figure, as a relative tolerance: chi_n may be far larger than 2**13.
   real(real64), parameter :: relative_tolerance = 2.0_real64**(-40)

contains

   !> chi_n to about twelve digits.
   subroutine estimate_chi(c, n, chi, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: chi
      integer, intent(out) :: status
      type(prolate_matrix) :: matrix
      real(real64) :: estimate

      chi = 0
      call size_matrix(c, n, matrix, status)
      if (status /= success) return
      call bisect(matrix, 0.0_real64, estimate, status)
      if (status == success) chi = scale(real(estimate, wp), matrix%chi_scaling)
   end subroutine estimate_chi

   !> Steps 2 to 4. It ends early once the estimate is within `enough` of chi_n.
   subroutine bisect(matrix, enough, estimate, status)
      type(prolate_matrix), intent(in) :: matrix
      real(real64), intent(in) :: enough
      real(real64), intent(out) :: estimate
      integer, intent(out) :: status
      real(real64) :: a, b, reach
      integer :: i

      ! Step 2, outwards from the guess. One try on each side is nearly always enough.
      status = success
      a = matrix%lower
      b = matrix%upper
      reach = matrix%gap/16
      do while (status == success .and. b - a > 4*reach .and. reach > 0)
         call narrow(matrix%guess - reach)
         if (status == success) call narrow(matrix%guess + reach)
         reach = 2*reach
      end do

      ! Steps 3 and 4.
      do i = 1, max_bisections
         estimate = (a + b)/2
         if (status /= success) return
         if (b - a <= max(2*enough, relative_tolerance*b, tiny(b))) return
         call narrow(estimate)
      end do
      status = no_convergence

   contains

      !> chi_n is where the count passes from floor(n/2) to one more.
      subroutine narrow(d)
         real(real64), intent(in) :: d
         integer(int64) :: rho

         if (d <= a .or. d >= b) return
         call count_below(matrix, matrix%parity, d, rho, status)
         if (rho <= matrix%n/2) then
            a = d
         else
            b = d
         end if
      end subroutine narrow

   end subroutine bisect

end module prolate_estimate_chi_dp
