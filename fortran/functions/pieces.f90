!> A function of x >= 0 as short Taylor series, each serving the points nearest to its origin.
module prolate_pieces_dp
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private

   !> A series has a multiple of 4 terms, and at least this many; few in double have over 8 more.
   integer, parameter, public :: least_terms = 20

   !> A piece is a series in s = ((x - origin) - origin_rest)*inverse_step.
   type, public :: table_piece
      real(wp) :: origin, origin_rest, inverse_step
      real(wp) :: integral, tail        !< from x = 0 to the origin, and from there to 1
      integer :: scaling                !< the power of two that the series lacks
   end type table_piece

   type, public :: taylor_table
      real(wp), allocatable :: edge(:)  !< the least x of each piece, increasing; then a huge one
      type(table_piece), allocatable :: pieces(:)
      real(wp), allocatable :: series(:, :)
      !> Equal cells from the first edge to the last, and the piece in which each begins: with a
      !> minus sign if the cell holds more than one edge.
      real(wp) :: cells, cells_per_unit
      integer, allocatable :: first_piece(:)
   end type taylor_table
end module prolate_pieces_dp
