!> Making room for a table of Taylor series, and evaluating it.
module prolate_taylor_table_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: max_taylor_degree
   use prolate_options, only: pswf_derivative, pswf_integral, pswf_value
   use prolate_piece_values_dp, only: find_cells, find_pieces, sum_series
   use prolate_pieces_dp, only: least_terms, table_piece, taylor_table
   use prolate_status, only: success, out_of_memory
   implicit none
   private
   public :: table_piece, taylor_table, allocate_table, index_table, evaluate_table, evaluate_scaled

   !> So many that few cells hold more than one edge.
   integer, parameter :: cells_per_piece = 8
   !> Points at a time.
   integer, parameter :: batch = 16*lanes

contains

   pure subroutine allocate_table(pieces, degree, table, status)
      integer, intent(in) :: pieces, degree
      type(taylor_table), intent(out) :: table
      integer, intent(out) :: status

      allocate (table%edge(pieces + 1), table%pieces(pieces), &
                table%series(0:max(least_terms - 1, degree/4*4 + 3), pieces), &
                table%first_piece(0:cells_per_piece*pieces + 1), stat=status)
      if (status /= 0) status = out_of_memory
      if (status == success) table%series(degree + 1:, :) = 0
   end subroutine allocate_table

   !> Once the edges are set.
   pure subroutine index_table(table)
      type(taylor_table), intent(inout) :: table
      integer :: cells(size(table%pieces)), piece

      associate (last => size(table%pieces), first_piece => table%first_piece)
         table%edge(last + 1) = huge(1.0_wp)
         table%cells = cells_per_piece*last
         table%cells_per_unit = table%cells/max(table%edge(last) - table%edge(1), epsilon(1.0_wp))
         call find_cells(table, last, table%edge, cells)
         cells(1) = -1
         do piece = 2, last
            first_piece(cells(piece - 1) + 1:cells(piece)) = piece - 1
            if (cells(piece) == cells(piece - 1)) then
               first_piece(cells(piece)) = -abs(first_piece(cells(piece)))
            end if
         end do
         first_piece(cells(last) + 1:) = last
      end associate
   end subroutine index_table

   elemental real(wp) function offset(piece, x)
      type(table_piece), intent(in) :: piece
      real(wp), intent(in) :: x

      offset = (x - piece%origin) - piece%origin_rest
   end function offset

   !> The value, the derivative or an integral at points that the table covers.
   pure subroutine evaluate_table(table, quantity, count, x, y)
      type(taylor_table), intent(in) :: table
      integer, intent(in) :: quantity, count
      real(wp), intent(in) :: x(count)
      real(wp), intent(out) :: y(count)
      integer :: found(batch), first

      do first = 1, count, batch
         call evaluate_batch(table, quantity, min(batch, count - first + 1), x(first), y(first), &
                             found)
      end do
   end subroutine evaluate_table

   !> The value or the derivative times factor 2**scaling, from pieces that have their own scaling.
   pure subroutine evaluate_scaled(table, quantity, factor, scaling, x, y)
      type(taylor_table), intent(in) :: table
      integer, intent(in) :: quantity, scaling
      real(wp), intent(in) :: factor, x(lanes)
      real(wp), intent(out) :: y(lanes)
      integer :: found(lanes)

      call evaluate_batch(table, quantity, lanes, x, y, found)
      y = scale(factor*y, table%pieces(found)%scaling + scaling)
   end subroutine evaluate_scaled

   pure subroutine evaluate_batch(table, quantity, count, x, y, found)
      type(taylor_table), intent(in) :: table
      integer, intent(in) :: quantity, count
      real(wp), intent(in) :: x(count)
      real(wp), intent(out) :: y(count)
      integer, intent(out) :: found(count)
      real(wp) :: s(batch)

      call find_pieces(table, count, x, found, s)
      if (quantity == pswf_value) then
         call sum_series(size(table%series, 1), size(table%pieces), table%series, count, found, &
                         s, y)
         return
      end if
      call sum_calculus(table%series, quantity == pswf_derivative, found, s(:count), y)
      select case (quantity)
      case (pswf_derivative)
         y = y*table%pieces(found)%inverse_step
      case (pswf_integral)
         y = table%pieces(found)%integral + y*offset(table%pieces(found), x)
      case default
         y = table%pieces(found)%tail - y*offset(table%pieces(found), x)
      end select
   end subroutine evaluate_batch

   !> The derivatives of the series, or else their means from 0 to s.
   pure subroutine sum_calculus(series, is_derivative, found, s, y)
      real(wp), intent(in), contiguous :: series(:, :), s(:)
      logical, intent(in) :: is_derivative
      integer, intent(in), contiguous :: found(:)
      real(wp), intent(out), contiguous :: y(:)
      integer :: i
      real(wp), parameter :: orders(*) = [(i, i=1, max_taylor_degree + 4)]
      real(wp), parameter :: reciprocals(*) = 1/orders
      real(wp), allocatable :: terms(:, :)

      associate (last => size(series, 1))
         allocate (terms(last, size(s)))
         do i = 1, size(s)
            if (is_derivative) then
               terms(:last - 1, i) = orders(:last - 1)*series(2:, found(i))
               terms(last, i) = 0
            else
               terms(:, i) = reciprocals(:last)*series(:, found(i))
            end if
         end do
         call sum_series(last, size(s), terms, size(s), [(i, i=1, size(s))], s, y)
      end associate
   end subroutine sum_calculus

end module prolate_taylor_table_dp
