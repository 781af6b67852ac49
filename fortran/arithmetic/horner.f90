!> Horner's rule on a polynomial in each lane, carried on from the sums of the higher terms.
module prolate_horner_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_guarded_dp
   use prolate_lanes, only: lanes
   implicit none
   private
   public :: horner, horner_with_slope, horner_at_one

contains

   pure subroutine horner(highest, lowest, a, s, value)
      integer, intent(in) :: highest, lowest
      type(guarded), intent(in) :: a(lanes, 0:highest), s(lanes)
      type(guarded), intent(inout) :: value(lanes)
      integer :: i, k

      do k = highest, lowest, -1
         !$omp simd
         do i = 1, lanes
            value(i) = value(i)*s(i) + a(i, k)
         end do
      end do
   end subroutine horner

   pure subroutine horner_with_slope(highest, lowest, a, s, value, slope)
      integer, intent(in) :: highest, lowest
      type(guarded), intent(in) :: a(lanes, 0:highest), s(lanes)
      type(guarded), intent(inout) :: value(lanes), slope(lanes)
      integer :: i, k

      do k = highest, lowest, -1
         !$omp simd
         do i = 1, lanes
            slope(i) = slope(i)*s(i) + value(i)
            value(i) = value(i)*s(i) + a(i, k)
         end do
      end do
   end subroutine horner_with_slope

   !> For two polynomials in each lane, at s = 1.
   pure subroutine horner_at_one(highest, lowest, a, value, slope)
      integer, intent(in) :: highest, lowest
      type(guarded), intent(in) :: a(2*lanes, 0:highest)
      type(guarded), intent(inout) :: value(2*lanes), slope(2*lanes)
      integer :: i, k

      do k = highest, lowest, -1
         !$omp simd
         do i = 1, 2*lanes
            slope(i) = slope(i) + value(i)
            value(i) = value(i) + a(i, k)
         end do
      end do
   end subroutine horner_at_one

end module prolate_horner_dp
