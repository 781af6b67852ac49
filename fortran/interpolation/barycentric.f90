!> The barycentric interpolant on any increasing nodes t with weights v, and its slope at them:
!>
!>    p(x) = f_i + sum(v (f - f_i)/(x - t))/sum(v/(x - t)),
!>    p'(t_i) = sum(v (f - f_i)/(t_i - t))/v_i, without the term at t_i.
!>
!> The first holds for any i. Taking the nearest node keeps the rounding error from growing with n.
!> Terms near x are summed as they stand, and the others come from the far field.
module prolate_barycentric_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_boxes_dp, only: box, crowd, last_below, make_boxes, sort_by_leaf
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_multipole_dp, only: block, expand_far_field, far_field_at, term_nanoseconds
   use prolate_status, only: success, out_of_memory
   use prolate_system, only: fits_in_memory
   use prolate_translations_dp, only: terms
   use prolate_weighted_sum_dp, only: accumulate
   implicit none
   private
   public :: evaluate, value_rows, slope_rows

   !> The nodes are t/scaling. That is a power of two which brings them and every x into (-1, 1),
   !> so that no difference overflows.
   type, public :: barycentric_form
      real(wp) :: scaling
      real(wp), allocatable :: t(:), v(:)
   end type barycentric_form

   !> Series that are taken together: enough to share the divisions, and few to hold far fields for.
   integer, parameter :: group = 16
   !> What the far field costs for each node and for each point, in terms of a plain sum.
   real(real64), parameter :: node_terms = 0.6_real64*crowd, point_terms = 1.2_real64*crowd
   !> Two indices for each point.
   real(real64), parameter :: sorting_bytes = 16

contains

   !> results(i, k) is the interpolant of values(:, k) at x(i). For slopes, x is the nodes.
   subroutine evaluate(form, values, x, slopes, results, status)
      type(barycentric_form), intent(in) :: form
      real(wp), intent(in), contiguous :: values(:, :), x(:)
      logical, intent(in) :: slopes
      real(wp), intent(out), contiguous :: results(:, :)
      integer, intent(out) :: status
      type(box), allocatable :: boxes(:)
      integer(int64), allocatable :: order(:), starts(:)
      real(wp), allocatable :: series(:, :, :)
      real(wp) :: points(block), far(block, 0:group), found(block, group), biases(group)
      type(interrupt_poll) :: poll
      integer(int64) :: b, first, from, to, at(block), n, m
      logical :: has_far_field
      integer :: i

      n = size(form%t, kind=int64)
      m = size(x, kind=int64)
      has_far_field = m*(n - point_terms) > n*node_terms
      if (has_far_field) then
         status = out_of_memory
         if (fits_in_memory(sorting_bytes*m)) call make_boxes(form%t, boxes, status)
         if (status /= success) return
         call sort_by_leaf(boxes, form%scaling, x, order, starts, poll, status)
         if (status /= success) return
      else
         status = success
         boxes = [box(0, 1, 1, n, 1, n)]
         starts = [1_int64, m + 1]
         far = 0
         biases = 0
      end if

      do from = 1, size(values, 2, kind=int64), group
         to = min(from + group - 1, size(values, 2, kind=int64))
         if (has_far_field) then
            call expand_far_field(boxes, form%t, form%v, values(:, from:to), biases, series, poll, &
                                  status)
            if (status /= success) return
         end if
         do b = 1, size(boxes, kind=int64)
            associate (leaf => boxes(b), last => starts(b + 1) - 1, &
                       work => (boxes(b)%near_last - boxes(b)%near_first + terms)*(to - from + 4))
               do first = starts(b), last, block
                  if (is_interrupted(poll, term_nanoseconds*work*block, status)) return
                  at = min(first + [(i, i=0, block - 1)], last)
                  if (has_far_field) at = order(at)
                  points = form%scaling*x(at)
                  if (has_far_field) call far_field_at(leaf, series(:, :, b), points, far)
                  call evaluate_block(form%t, form%v, values(:, from:to), leaf, points, far, &
                                      biases, merge(form%scaling, 0.0_wp, slopes), found)
                  do i = 1, block
                     results(at(i), from:to) = found(i, :to - from + 1)
                  end do
               end do
            end associate
         end do
      end do
   end subroutine evaluate

   !> Points of one leaf, with its far field there.
   pure subroutine evaluate_block(t, v, values, leaf, x, far, biases, slope_scaling, results)
      real(wp), intent(in), contiguous :: t(:), v(:), values(:, :)
      type(box), intent(in) :: leaf
      real(wp), intent(in) :: x(block), far(block, 0:size(values, 2)), biases(size(values, 2))
      real(wp), intent(in) :: slope_scaling   !< 0 for values
      real(wp), intent(out) :: results(block, size(values, 2))
      !> Nodes whose shares are held at once.
      integer, parameter :: run = 128
      real(wp) :: shares(block, 0:run - 1), gap(block), total(block), f(block), partial(block)
      integer(int64) :: near(block), first, j
      logical :: on_node(block)
      integer :: i, k, last

      do i = 1, block
         near(i) = nearest_node(t, leaf%near_first, leaf%near_last, x(i))
      end do
      ! Each term is multiplied by the gap to the nearest node, so none can overflow. On a node the
      ! gap is taken as 1, which leaves the sum for the slope.
      on_node = x == t(near)
      gap = merge(1.0_wp, x - t(near), on_node)
      total = 0
      results = 0
      do first = leaf%near_first, leaf%near_last, run
         last = int(min(leaf%near_last - first, run - 1_int64))
         do j = 0, last
            shares(:, j) = x - t(first + j)
         end do
         do i = 1, block
            if (on_node(i) .and. near(i) >= first .and. near(i) <= first + last) then
               shares(i, near(i) - first) = 1
            end if
         end do
         do j = 0, last
            shares(:, j) = v(first + j)*(gap/shares(:, j))
         end do
         ! The vectors are to run over the block, and not over j.
         !GCC$ novector
         do j = 0, last
            total = total + shares(:, j)
         end do
         do k = 1, size(values, 2)
            f = values(near, k)
            partial = results(:, k)
            !GCC$ novector
            do j = 0, last
               partial = partial + shares(:, j)*(values(first + j, k) - f)
            end do
            results(:, k) = partial
         end do
      end do

      gap = gap/leaf%radius
      total = merge(v(near), total + gap*far(:, 0), on_node)
      do k = 1, size(values, 2)
         f = values(near, k)
         partial = (results(:, k) + gap*(far(:, k) - (f - biases(k))*far(:, 0)))/total
         if (slope_scaling > 0) then
            results(:, k) = partial*slope_scaling
         else
            results(:, k) = merge(f, f + partial, on_node)
         end if
      end do
   end subroutine evaluate_block

   !> The interpolant at x(i) is the sum over j of rows(j, i) times the value at node j.
   subroutine value_rows(form, x, rows, status)
      type(barycentric_form), intent(in) :: form
      real(wp), intent(in), contiguous :: x(:)
      real(wp), intent(out), contiguous :: rows(:, :)
      integer, intent(out) :: status
      real(wp) :: point, gap, total, error
      type(interrupt_poll) :: poll
      integer(int64) :: i, near, n

      status = success
      n = size(form%t, kind=int64)
      do i = 1, size(x, kind=int64)
         if (is_interrupted(poll, 8*term_nanoseconds*n, status)) return
         point = form%scaling*x(i)
         near = nearest_node(form%t, 1_int64, n, point)
         gap = point - form%t(near)
         if (gap == 0) then
            rows(:, i) = 0
            rows(near, i) = 1
            cycle
         end if
         rows(:, i) = gap/(point - form%t)
         ! Here no difference is taken, so an error in the total would count in full.
         total = 0
         error = 0
         call accumulate(form%v, rows(:, i), total, error)
         rows(:, i) = form%v*rows(:, i)/total
      end do
   end subroutine value_rows

   !> The same for the slope at node i.
   subroutine slope_rows(form, rows, status)
      type(barycentric_form), intent(in) :: form
      real(wp), intent(out), contiguous :: rows(:, :)
      integer, intent(out) :: status
      type(interrupt_poll) :: poll
      integer(int64) :: i, n

      status = success
      n = size(form%t, kind=int64)
      do i = 1, n
         if (is_interrupted(poll, 4*term_nanoseconds*n, status)) return
         rows(:, i) = form%t(i) - form%t
         rows(i, i) = 1
         rows(:, i) = form%v/(form%v(i)*rows(:, i))*form%scaling
         ! A constant has no slope. This also cancels much of the rounding in the other entries.
         rows(i, i) = 0
         rows(i, i) = -sum(rows(:, i))
      end do
   end subroutine slope_rows

   !> x must lie between the nodes first - 1 and last + 1, where those exist.
   pure integer(int64) function nearest_node(t, first, last, x) result(i)
      real(wp), intent(in), contiguous :: t(:)
      integer(int64), intent(in) :: first, last
      real(wp), intent(in) :: x
      integer(int64) :: next

      i = max(last_below(t, first, last, x), 1_int64)
      next = min(i + 1, size(t, kind=int64))
      i = merge(next, i, t(next) - x < x - t(i))
   end function nearest_node

end module prolate_barycentric_dp
