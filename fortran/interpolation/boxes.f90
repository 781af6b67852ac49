!> A tree of boxes over increasing points t in (-1, 1), halved for as long as they are crowded.
!>
!> A box's neighbourhood is itself and a box of its size on each side. Every centre and edge is an
!> exact binary fraction, so a point's place in its box keeps all its digits.
module prolate_boxes_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_status, only: success, out_of_memory
   implicit none
   private
   public :: last_below, make_boxes, sort_by_leaf

   !> A neighbourhood with more points is crowded. This balances sums over neighbourhoods, which
   !> grow with it, against work on boxes, which grows with the square of the number of terms.
   integer, parameter, public :: crowd = merge(96, 256, digits(1.0_wp) < 64)

   !> They are listed row by row, from left to right. A leaf is the first box on the way down
   !> that is not crowded. Beside a crowded box it has halves all the same, as sources for that one.
   type, public :: box
      real(wp) :: centre, radius
      integer(int64) :: first, last             !< its own points
      integer(int64) :: near_first, near_last   !< those of its neighbourhood
      integer(int64) :: halves = 0              !< where they are in the list, if it has any
      logical :: is_crowded = .false.
   end type box

contains

   !> The last index from `first` to `last` with t < x, or first - 1.
   pure integer(int64) function last_below(t, first, last, x) result(found)
      real(wp), intent(in), contiguous :: t(:)
      real(wp), intent(in) :: x
      integer(int64), intent(in) :: first, last
      integer(int64) :: length, step

      found = first - 1
      length = last - first + 2
      do while (length > 1)
         step = length/2
         found = found + merge(step, 0_int64, t(found + step) < x)
         length = length - step
      end do
   end function last_below

   subroutine make_boxes(t, boxes, status)
      real(wp), intent(in), contiguous :: t(:)
      type(box), allocatable, intent(out) :: boxes(:)
      integer, intent(out) :: status
      type(box), allocatable :: longer(:)
      integer(int64) :: b, row_first, row_last, total

      status = success
      boxes = [box_at(0.0_wp, 1.0_wp, t, 1_int64, size(t, kind=int64))]
      row_first = 1
      do
         row_last = size(boxes, kind=int64)
         total = row_last
         do b = row_first, row_last
            if (.not. any(boxes(max(b - 1, row_first):min(b + 1, row_last))%is_crowded)) cycle
            boxes(b)%halves = total + 1
            total = total + 2
         end do
         if (total == row_last) return
         allocate (longer(total), stat=status)
         if (status /= 0) status = out_of_memory
         if (status /= success) return
         longer(:row_last) = boxes
         call move_alloc(longer, boxes)
         do b = row_first, row_last
            associate (whole => boxes(b), radius => boxes(b)%radius/2, left => boxes(b)%halves)
               if (left == 0) cycle
               boxes(left) = box_at(whole%centre - radius, radius, t, whole%near_first, &
                                    whole%near_last)
               boxes(left + 1) = box_at(whole%centre + radius, radius, t, whole%near_first, &
                                        whole%near_last)
            end associate
         end do
         row_first = row_last + 1
      end do
   end subroutine make_boxes

   !> Its neighbourhood lies within t(first:last).
   pure type(box) function box_at(centre, radius, t, first, last) result(made)
      real(wp), intent(in) :: centre, radius
      real(wp), intent(in), contiguous :: t(:)
      integer(int64), intent(in) :: first, last
      integer(int64) :: ends(4)
      integer :: i

      ends = [(last_below(t, first, last, centre + i*radius), i=-3, 3, 2)]
      made = box(centre, radius, ends(2) + 1, ends(3), ends(1) + 1, ends(4))
      ! Points that have been rounded to one number cannot be parted.
      made%is_crowded = ends(4) - ends(1) > crowd .and. radius > epsilon(radius)
   end function box_at

   !> The points of scaling*x in leaf b are those at order(starts(b):starts(b + 1) - 1).
   subroutine sort_by_leaf(boxes, scaling, x, order, starts, poll, status)
      type(box), intent(in), contiguous :: boxes(:)
      real(wp), intent(in) :: scaling
      real(wp), intent(in), contiguous :: x(:)
      integer(int64), allocatable, intent(out) :: order(:), starts(:)
      type(interrupt_poll), intent(inout) :: poll
      integer, intent(out) :: status
      !> Points that go down the tree together, so that their waits for memory overlap.
      integer, parameter :: party = 32
      real(real64), parameter :: party_nanoseconds = party*merge(50, 500, digits(1.0_wp) < 64)
      integer(int64), allocatable :: leaf(:)
      integer(int64) :: b, first, i, m
      logical :: moved

      m = size(x, kind=int64)
      allocate (order(m), leaf(m), starts(size(boxes, kind=int64) + 1), stat=status)
      if (status /= 0) status = out_of_memory
      if (status /= success) return
      leaf(:) = 1
      do first = 1, m, party
         if (is_interrupted(poll, party_nanoseconds, status)) return
         moved = .true.
         do while (moved)
            moved = .false.
            do i = first, min(first + party - 1, m)
               associate (here => boxes(leaf(i)))
                  if (.not. here%is_crowded) cycle
                  moved = .true.
                  leaf(i) = here%halves + merge(1, 0, scaling*x(i) >= here%centre)
               end associate
            end do
         end do
      end do

      starts(:) = 0
      do i = 1, m
         starts(leaf(i)) = starts(leaf(i)) + 1
      end do
      starts(1) = starts(1) + 1
      do b = 2, size(starts, kind=int64)
         starts(b) = starts(b) + starts(b - 1)
      end do
      do i = m, 1, -1
         starts(leaf(i)) = starts(leaf(i)) - 1
         order(starts(leaf(i))) = i
      end do
   end subroutine sort_by_leaf

end module prolate_boxes_dp
