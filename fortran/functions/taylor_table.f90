!> A function of x >= 0 as short Taylor series, each serving the points nearest to its origin.
module prolate_taylor_table_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: max_degree
   use prolate_options, only: pswf_derivative, pswf_integral, pswf_tail
   implicit none
   private
   public :: evaluate_table, evaluate_scaled

   !> A piece is a series in s = ((x - origin) - origin_rest)*inverse_step.
   type, public :: table_piece
      real(wp) :: origin, origin_rest, inverse_step
      real(wp) :: integral, tail        !< from x = 0 to the origin, and from there to 1
      integer :: scaling                !< the power of two that the series lacks
   end type table_piece

   type, public :: taylor_table
      real(wp), allocatable :: edge(:)  !< the least x of each piece, increasing
      type(table_piece), allocatable :: pieces(:)
      real(wp), allocatable :: series(:, :)
   end type taylor_table

contains

   !> Bisection without branches, which random points would mispredict.
   pure subroutine find_pieces(edge, x, found)
      real(wp), intent(in), contiguous :: edge(:)
      real(wp), intent(in) :: x(lanes)
      integer(int64), intent(out) :: found(lanes)
      integer(int64) :: left, half
      integer :: i

      found = 1
      left = size(edge, kind=int64)
      do while (left > 1)
         half = left/2
         !GCC$ unroll 8
         do i = 1, lanes
            found(i) = found(i) &
                       + iand(half, -merge(1_int64, 0_int64, x(i) >= edge(found(i) + half)))
         end do
         left = left - half
      end do
   end subroutine find_pieces

   !> The value, the derivative or an integral at points that the table covers.
   pure subroutine evaluate_table(table, quantity, x, y)
      type(taylor_table), intent(in) :: table
      integer, intent(in) :: quantity
      real(wp), intent(in) :: x(lanes)
      real(wp), intent(out) :: y(lanes)
      integer :: i, k
      real(wp), parameter :: orders(0:max_degree) = [(k, k=0, max_degree)]
      real(wp), parameter :: reciprocals(0:max_degree) = 1/(orders + 1)
      integer(int64) :: found(lanes)
      real(wp) :: offset(lanes), s(lanes)

      call find_pieces(table%edge, x, found)
      do i = 1, lanes
         associate (piece => table%pieces(found(i)))
            offset(i) = (x(i) - piece%origin) - piece%origin_rest
            s(i) = offset(i)*piece%inverse_step
         end associate
      end do
      select case (quantity)
      case (pswf_derivative)
         y = weighted_horner(table%series, orders, 1, found, s)*table%pieces(found)%inverse_step
      case (pswf_integral)
         y = weighted_horner(table%series, reciprocals, 0, found, s)*offset &
             + table%pieces(found)%integral
      case (pswf_tail)
         y = table%pieces(found)%tail &
             - weighted_horner(table%series, reciprocals, 0, found, s)*offset
      case default
         y = horner(table%series, found, s)
      end select
   end subroutine evaluate_table

   !> The value or the derivative times factor 2**scaling, from pieces that have their own scaling.
   pure subroutine evaluate_scaled(table, quantity, factor, scaling, x, y)
      type(taylor_table), intent(in) :: table
      integer, intent(in) :: quantity, scaling
      real(wp), intent(in) :: factor, x(lanes)
      real(wp), intent(out) :: y(lanes)
      integer(int64) :: found(lanes)

      call find_pieces(table%edge, x, found)
      call evaluate_table(table, quantity, x, y)
      y = scale(factor*y, table%pieces(found)%scaling + scaling)
   end subroutine evaluate_scaled

   pure function horner(series, found, s) result(y)
      real(wp), intent(in), contiguous :: series(0:, :)
      integer(int64), intent(in) :: found(lanes)
      real(wp), intent(in) :: s(lanes)
      real(wp) :: y(lanes), sums(lanes)
      integer :: i, k

      sums = 0
      do k = ubound(series, 1), 0, -1
         !GCC$ unroll 8
         do i = 1, lanes
            sums(i) = sums(i)*s(i) + series(k, found(i))
         end do
      end do
      y = sums
   end function horner

   !> The sum over k >= lowest of weights(k) series(k) s**(k - lowest).
   pure function weighted_horner(series, weights, lowest, found, s) result(y)
      real(wp), intent(in), contiguous :: series(0:, :)
      real(wp), intent(in) :: weights(0:max_degree), s(lanes)
      integer, intent(in) :: lowest
      integer(int64), intent(in) :: found(lanes)
      real(wp) :: y(lanes), sums(lanes)
      integer :: i, k

      sums = 0
      do k = ubound(series, 1), lowest, -1
         !GCC$ unroll 8
         do i = 1, lanes
            sums(i) = sums(i)*s(i) + weights(k)*series(k, found(i))
         end do
      end do
      y = sums
   end function weighted_horner

end module prolate_taylor_table_dp
