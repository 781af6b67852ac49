!> Many series in the working precision, each at a point of its own. A kernel.
!>
!> Neighbouring points share no coefficients, so it is a series' own terms that share a vector:
!> it is summed as four series in s**4.
module prolate_estrin_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_node_panel_dp, only: is_software
   use prolate_product_dp, only: times
   implicit none
   private
   public :: sum_series

contains

   !> The sum over k of series(k, which) s**k. The terms are a multiple of 4, and at least 28.
   pure subroutine sum_series(terms, columns, series, count, which, s, y)
      integer, intent(in) :: terms, columns, count, which(count)
      real(wp), intent(in) :: series(0:3, terms/4, columns), s(count)
      real(wp), intent(out) :: y(count)
      real(wp) :: fourth(count), sums(0:3, count), z
      integer :: i, j, k

      fourth = by(by(s, s), by(s, s))
      sums = 0
      do k = terms/4, 8, -1
         do i = 1, count
            !GCC$ unroll 1
            do j = 0, 3
               sums(j, i) = by(sums(j, i) + series(j, k, which(i)), fourth(i))
            end do
         end do
      end do
      ! Most series in double have no more. Written out, their sums stay in registers.
      do i = 1, count
         z = fourth(i)
         k = which(i)
         !GCC$ unroll 1
         do j = 0, 3
            sums(j, i) = series(j, 1, k) + by(z, series(j, 2, k) + by(z, series(j, 3, k) &
                         + by(z, series(j, 4, k) + by(z, series(j, 5, k) + by(z, series(j, 6, k) &
                         + by(z, series(j, 7, k) + sums(j, i)))))))
         end do
      end do
      y = sums(0, :) + by(s, sums(1, :) + by(s, sums(2, :) + by(s, sums(3, :))))
   end subroutine sum_series

   !> `times` for the working precision.
   elemental real(wp) function by(a, b)
      real(wp), intent(in) :: a, b

      if (is_software) then
         by = a*b
      else
         by = times(real(a, real64), real(b, real64))
      end if
   end function by

end module prolate_estrin_dp
