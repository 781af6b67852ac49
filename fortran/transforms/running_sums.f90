!> Cumulative integrals: the sums from the origin to each edge, and a part of one more panel.
module prolate_running_sums_dp
   use prolate_approximant_dp, only: approximant, piece, panel_at, rough, smooth
   use prolate_elements_dp, only: element_block, remainder, suspect, add_remainder, blame_on, owe
   use prolate_graded_sums_dp, only: add_sliver, diverging, lost, too_few_octaves
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_panels_dp, only: full_nodes, series_values
   use prolate_limits_dp, only: is_finite
   use prolate_panel_dp, only: gap, largest, resolved
   use prolate_transform_request_dp, only: transform_request
   use prolate_troubles, only: trouble_diverges, trouble_rounding
   use prolate_weighted_sum_dp, only: add_compensated
   implicit none
   private
   public :: make_running_sums, sum_up_to

   !> By component and edge, with the gaps left out.
   type, public :: running_sums
      real(wp), allocatable :: values(:, :), errors(:, :), norms(:, :)
      type(suspect), allocatable :: suspects(:)
      integer, allocatable :: gaps(:)
      integer :: origin = 0
   end type running_sums

contains

   pure subroutine make_running_sums(a, r, s)
      type(approximant), intent(in) :: a
      type(transform_request), intent(in) :: r
      type(running_sums), intent(out) :: s
      complex(wp), allocatable :: terms(:)
      real(wp), allocatable :: errors(:), norms(:)
      type(suspect), allocatable :: own(:)
      logical, allocatable :: is_gap(:)
      real(wp) :: total, carry
      integer :: n, c, i, way, edge

      n = size(a%pieces)
      allocate (s%values(r%integral%components, 0:n), source=0.0_wp)
      allocate (s%errors, s%norms, source=s%values)
      allocate (s%suspects(0:n), own(n), terms(n), errors(n), norms(n))
      is_gap = a%pieces%stage == gap
      s%origin = findloc(a%edges, r%origin, 1) - 1
      do c = 1, r%integral%components
         do i = 1, n
            associate (q => a%pieces(i))
               terms(i) = 0
               if (q%degree >= 0) terms(i) = 2*q%half_width*q%series(0, c)
               errors(i) = 2*q%half_width*sum(q%sizes(rough:smooth, c))
               norms(i) = 2*q%half_width*q%sizes(0, c)
               if (q%trouble /= trouble_rounding) then
                  call blame_on(own(i), q%trouble, a%edges(i), errors(i))
               end if
            end associate
         end do
         call close_ends(a, r, c, s%origin, terms, errors, norms, own, is_gap)
         do way = -1, 1, 2
            total = 0
            carry = 0
            do edge = s%origin + way, merge(n, 0, way > 0), way
               i = edge + merge(0, 1, way > 0)
               call add_compensated(total, carry, way*terms(i)%re)
               s%values(c, edge) = total + carry
               s%errors(c, edge) = min(s%errors(c, edge - way) + errors(i), 4*lost)
               s%norms(c, edge) = s%norms(c, edge - way) + norms(i)
               s%suspects(edge) = s%suspects(edge - way)
               call blame_on(s%suspects(edge), own(i)%trouble, own(i)%place, own(i)%error)
            end do
         end do
      end do
      s%gaps = pack([(i, i=1, n)], is_gap)
   end subroutine make_running_sums

   pure subroutine close_ends(a, r, c, origin, terms, errors, norms, own, is_gap)
      type(approximant), intent(in) :: a
      type(transform_request), intent(in) :: r
      integer, intent(in) :: c, origin
      complex(wp), intent(inout) :: terms(:)
      real(wp), intent(inout) :: errors(:), norms(:)
      type(suspect), intent(inout) :: own(:)
      logical, intent(inout) :: is_gap(:)
      real(wp) :: regular
      integer :: k, outcome, used(2)

      do k = 1, size(a%ends)
         associate (e => a%ends(k), i => a%ends(k)%sliver)
            if (is_gap(i)) cycle
            ! Octaves that hold an upper end are left out, unless the numbers give out too soon.
            regular = merge(largest, r%most + abs(e%anchor), is_finite(e%place))
            if (e%place == 0 .and. r%least > 0) regular = r%least
            ! Only an integral over the sliver alone is sure to count against the least element.
            call add_sliver(a, e, c, regular, 0.0_wp, terms, errors, outcome, used)
            if (outcome == too_few_octaves .and. e%place == 0) then
               call add_sliver(a, e, c, largest, 0.0_wp, terms, errors, outcome, used)
            end if
            is_gap(i) = outcome == too_few_octaves
            norms(i) = abs(terms(i)%re)
            call blame_on(own(i), merge(trouble_diverges, a%pieces(i)%trouble, &
               outcome == diverging), e%place, errors(i) + sum(errors(used(1):used(2))))
            ! On the way out from a sliver, each octave takes its error back out of the limit's.
            if ((i > origin .eqv. used(1) > i) .and. outcome /= diverging) then
               errors(i) = errors(i) + 2*sum(errors(used(1):used(2)))
               errors(used(1):used(2)) = -errors(used(1):used(2))
            end if
         end associate
      end do
   end subroutine close_ends

   pure subroutine sum_up_to(a, s, x, b)
      type(approximant), intent(in) :: a
      type(running_sums), intent(in) :: s
      real(wp), intent(in) :: x(:)
      type(element_block), intent(inout) :: b
      integer, allocatable :: panels(:), nears(:), firsts(:), order(:), shared(:)
      integer :: i, j, k, near

      if (size(a%pieces) == 0) return
      allocate (panels(size(x)), nears(size(x)), order(size(x)))
      allocate (firsts(0:size(a%pieces) + 1), shared(size(s%gaps)), source=0)
      i = 1
      do j = 1, size(x)
         if (x(j) <= a%edges(i - 1) .or. x(j) > a%edges(i)) i = panel_at(a%edges, x(j))
         near = merge(i - 1, i, i > s%origin)
         if (x(j) == a%edges(i - 1)) near = i - 1
         if (x(j) == a%edges(i)) near = i
         nears(j) = near
         b%suspects(j) = s%suspects(near)
         panels(j) = merge(i, 0, x(j) /= a%edges(near))
         firsts(panels(j) + 1) = firsts(panels(j) + 1) + 1
         if (panels(j) > 0 .and. a%pieces(i)%stage /= resolved) then
            call add_remainder(b, j, remainder([a%edges(near), x(j)]))
         end if
         do k = 1, size(s%gaps)
            associate (g => s%gaps(k))
               if (g <= min(near, s%origin) .or. g > max(near, s%origin)) cycle
               if (shared(k) > 0) then
                  call owe(b, j, shared(k))
               else
                  call add_remainder(b, j, &
                     remainder(a%edges(merge([g - 1, g], [g, g - 1], g > s%origin))))
                  shared(k) = b%remainder_count
               end if
            end associate
         end do
      end do
      do k = 1, size(b%values, 1)
         b%faint(k) = epsilon(x)*max(s%norms(k, 0), s%norms(k, size(a%pieces)))
         b%values(k, :) = s%values(k, nears)
         b%errors(k, :) = s%errors(k, nears)
         b%norms(k, :) = s%norms(k, nears)
      end do
      ! Sorted by panel, so that each series is summed for many x side by side.
      do i = 1, ubound(firsts, 1)
         firsts(i) = firsts(i) + firsts(i - 1)
      end do
      do j = 1, size(x)
         firsts(panels(j)) = firsts(panels(j)) + 1
         order(firsts(panels(j))) = j
      end do
      do i = 1, size(a%pieces)
         if (firsts(i) == firsts(i - 1) .or. a%pieces(i)%half_width == 0) cycle
         call add_part(a%pieces(i), a%edges(merge(i - 1, i, i > s%origin)), &
                       merge(1, -1, i > s%origin), x, order(firsts(i - 1) + 1:firsts(i)), b)
      end do
   end subroutine sum_up_to

   !> The integral of P(n) from an end e to u is (u - e)(u + e) P'(n)/(n (n + 1)), which keeps its
   !> digits beside that end.
   pure subroutine add_part(q, edge, way, x, elements, b)
      type(piece), intent(in) :: q
      real(wp), intent(in) :: edge, x(:)
      integer, intent(in) :: way, elements(:)
      type(element_block), intent(inout) :: b
      real(wp) :: lengths(size(elements)), u(size(elements)), values(size(elements))
      real(wp) :: slopes(0:full_nodes), error, mean
      integer :: c, n, j

      lengths = x(elements) - edge
      u = lengths/q%half_width - way
      do c = 1, size(b%values, 1)
         slopes = 0
         do n = q%degree, 1, -1
            slopes(n - 1) = (2*n - 1)*(q%series(n, c)/(n*(n + 1)) + slopes(n + 1)/(2*n + 3))
         end do
         call series_values(slopes(:q%degree - 1), u, values)
         mean = 0
         if (q%degree >= 0) mean = q%series(0, c)
         error = 2*sum(q%sizes(rough:smooth, c))
         do j = 1, size(elements)
            associate (k => elements(j))
               b%values(c, k)%re = b%values(c, k)%re + lengths(j)*(mean + (u(j) - way)*values(j))
               b%errors(c, k) = b%errors(c, k) + abs(lengths(j))*error
               b%norms(c, k) = b%norms(c, k) + abs(lengths(j))*q%sizes(0, c)
            end associate
         end do
         if (q%trouble == trouble_rounding) cycle
         do j = 1, size(elements)
            call blame_on(b%suspects(elements(j)), q%trouble, edge, abs(lengths(j))*error)
         end do
      end do
   end subroutine add_part

end module prolate_running_sums_dp
