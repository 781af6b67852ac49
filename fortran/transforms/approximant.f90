!> f as a polynomial on each panel, with what a kernel needs of it worked out once for every t.
module prolate_approximant_dp
   use prolate_kernel_codes, only: kernel_cauchy, kernel_sin, kernel_step
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_panels_dp, only: legendre_tables, full_nodes, full_rule, series_values
   use prolate_limits_dp, only: is_finite
   use prolate_number_dp, only: is_quad
   use prolate_octaves_dp, only: are_in_step, border, octave_at
   use prolate_panel_dp, only: panel, slot, resolved, sliver, width
   use prolate_subinterval_dp, only: ulp
   use prolate_transform_request_dp, only: transform_request, is_bessel
   use prolate_troubles, only: trouble_blurred_end, trouble_noise, trouble_rough, &
                               trouble_rounding, trouble_slow_end
   implicit none
   private
   public :: make_approximant, edge_value, panel_at

   !> Each Gauss rule integrates a polynomial up to this degree against a wave with so many radians
   !> in half a panel, or against a pole outside the Bernstein ellipse of this size.
   integer, parameter :: gauss_degree(3) = [3, 7, full_nodes]
   real(wp), parameter, public :: gauss_phase(3) = [0.7_wp, 4.4_wp, 0.6_wp*full_nodes]
   real(wp), parameter :: gauss_ellipse(3) = [17.0_wp, 4.4_wp, 2.0_wp]
   !> A closed form may lose so many rounding errors.
   real(wp), parameter :: closed_loss = 16
   !> A limit is taken from no more octaves.
   integer, parameter :: most_octaves = merge(64, 40, is_quad)

   !> A kernel multiplies each of a panel's errors by a weight of its own: those that a fast wave
   !> may not cancel, those that it does, and the rounding of a closed form.
   integer, parameter, public :: rough = 1, smooth = 2, closed = 3

   type, public :: piece
      integer :: stage = resolved, degree = -1, rule = full_rule, trouble = trouble_rounding
      real(wp) :: half_width = 0
      !> The phase from which the closed form serves, or the pole's distance up to which it does.
      real(wp) :: switch = 0
      real(wp), allocatable :: sizes(:, :)        !< the mean of |f|, then the errors; by component
      real(wp), allocatable :: series(:, :)       !< Legendre's
      real(wp), allocatable :: weighted(:, :)     !< the values at the rule's nodes, times weights
      real(wp), allocatable :: moments(:, :)      !< of u**m/m!, for a wave that is slow
      real(wp), allocatable :: at_ends(:, :, :)   !< derivatives on [-1, 1], by end and order
   end type piece

   !> Octaves whose integrals have the sliver's as the rest of their series.
   type, public :: graded_end
      integer :: sliver
      real(wp) :: anchor, place
      integer, allocatable :: borders(:)          !< edges, from the sliver on
      !> The share of a bounded f that may be wrong, since the point may lie a little further on.
      real(wp), allocatable :: blur(:)
   end type graded_end

   !> Where the sum over a tail's panels may stop, from the outermost panel inwards.
   type, public :: tail
      real(wp), allocatable :: least_t(:)
      !> The area of |f|, its rough error and its largest smooth one further out, times the
      !> envelope.
      real(wp), allocatable :: beyond(:, :, :)
      logical, allocatable :: diverges(:)         !< the swing of each component does not shrink
   end type tail

   type, public :: approximant
      real(wp), allocatable :: edges(:)           !< from 0
      logical, allocatable :: is_found(:)
      type(piece), allocatable :: pieces(:)
      real(wp), allocatable :: sizes(:, :, :)     !< theirs side by side, by panel and component
      integer, allocatable :: doubtful(:)         !< those with more to fear than rounding
      type(graded_end), allocatable :: ends(:)
      type(tail) :: tails(2)
   end type approximant

contains

   pure subroutine make_approximant(list, r, tables, a)
      type(slot), intent(in) :: list(:)
      type(transform_request), intent(in) :: r
      type(legendre_tables), intent(in) :: tables
      type(approximant), intent(out) :: a
      real(wp) :: jump
      integer :: n, i, c, ends

      n = size(list)
      allocate (a%edges(0:n), a%is_found(0:n), a%pieces(n))
      allocate (a%ends(count([(list(i)%p%stage == sliver, i=1, n)])))
      a%edges = r%ends(1)
      a%is_found = .false.
      ends = 0
      do i = 1, n
         a%edges(i) = list(i)%p%ends(2)
         a%is_found(i - 1:i) = a%is_found(i - 1:i) .or. list(i)%p%is_found
         call make_piece(list(i)%p, r, tables, a%pieces(i))
         if (list(i)%p%stage /= sliver) cycle
         ends = ends + 1
         call find_octaves(list, i, a%ends(ends))
      end do
      ! A jump that was found is known only to its last place.
      do i = 1, n - 1
         if (.not. a%is_found(i) .or. any(a%pieces(i:i + 1)%stage /= resolved)) cycle
         do c = 1, r%integral%components
            jump = abs(edge_value(a%pieces(i), 2, c) - edge_value(a%pieces(i + 1), 1, c))
            associate (q => a%pieces(merge(i, i + 1, &
                                           list(i)%p%f(c)%peak > list(i + 1)%p%f(c)%peak)))
               q%sizes(rough, c) = q%sizes(rough, c) &
                  + jump*(ulp(a%edges(i), r%integral%machine_epsilon)/max(q%half_width, tiny(jump)))
            end associate
         end do
      end do
      allocate (a%sizes(0:closed, n, r%integral%components))
      do i = 1, n
         a%sizes(:, i, :) = a%pieces(i)%sizes
      end do
      a%doubtful = pack([(i, i=1, n)], a%pieces%trouble /= trouble_rounding &
                        .or. a%pieces%stage /= resolved)
   end subroutine make_approximant

   pure subroutine make_piece(p, r, tables, q)
      type(panel), intent(in) :: p
      type(transform_request), intent(in) :: r
      type(legendre_tables), intent(in) :: tables
      type(piece), intent(out) :: q
      !> The misfit may be so much larger between the samples.
      real(wp), parameter :: between = 1.5_wp
      real(wp) :: growth(0:full_nodes - 1), signs(0:full_nodes - 1)
      integer :: c, k, n

      q%stage = p%stage
      allocate (q%sizes(0:closed, size(p%f)), source=0.0_wp)
      if (p%stage == sliver) then
         q%trouble = merge(trouble_blurred_end, trouble_slow_end, is_finite(width(p)))
      end if
      if (p%stage /= resolved .or. .not. is_finite(width(p))) return
      q%half_width = width(p)/2
      q%degree = p%degree
      ! What counts as 0 does so beside a larger f.
      q%sizes(0, :) = merge(min(p%f%mean/epsilon(growth), max(p%f%level, p%f%mean)), p%f%mean, &
                            p%degree < 0)
      q%sizes(rough, :) = merge(0.0_wp, p%f%misfit, p%f%is_smooth)
      q%sizes(smooth, :) = merge(between*p%f%misfit, 0.0_wp, p%f%is_smooth) &
                           + merge(p%f%rounding, 0.0_wp, p%f%peak > 0)
      if (any(p%f%is_noise)) q%trouble = trouble_noise
      if (.not. all(p%f%is_held)) q%trouble = trouble_rough
      n = q%degree
      if (n < 0) return
      allocate (q%series(0:n, size(p%f)), source=p%series(:n, :))
      if (r%kernel == kernel_step) return
      ! The smallest rule beyond whose reach the closed form is accurate.
      do k = 1, full_rule
         if (n > gauss_degree(k)) cycle
         q%rule = k
         if (r%kernel == kernel_cauchy) then
            q%switch = (gauss_ellipse(k) + 1/gauss_ellipse(k))/2
            growth(:n) = [(gauss_ellipse(k)**c, c=0, n)]
         else
            q%switch = gauss_phase(merge(full_rule, k, is_bessel(r)))
            growth(:n) = 0
            do c = n, 0, -1
               growth(:n) = growth(:n)/q%switch + tables%at_end(c, :n)
            end do
         end if
         do c = 1, size(p%f)
            q%sizes(closed, c) = epsilon(growth)*sum(growth(:n)*abs(q%series(:, c)))
         end do
         if (all(q%sizes(closed, :) <= closed_loss*epsilon(growth)*p%f%peak + p%f%misfit)) exit
      end do
      associate (rule => tables%rules(q%rule))
         allocate (q%weighted(size(rule%u), size(p%f)))
         do c = 1, size(p%f)
            call series_values(q%series(:, c), rule%u, q%weighted(:, c))
            q%weighted(:, c) = q%weighted(:, c)*(q%half_width*rule%w)
            if (r%kernel > kernel_sin) cycle
            if (c == 1) allocate (q%moments(0:full_nodes/2 - 1, size(p%f)))
            growth(:size(rule%u) - 1) = q%weighted(:, c)
            do k = 0, ubound(q%moments, 1)
               q%moments(k, c) = sum(growth(:size(rule%u) - 1))
               growth(:size(rule%u) - 1) = growth(:size(rule%u) - 1)*rule%u*(1.0_wp/(k + 1))
            end do
         end do
      end associate
      if (r%kernel == kernel_cauchy) return
      allocate (q%at_ends(2, 0:2*(n/2) + 1, size(p%f)), source=0.0_wp)
      signs = [(1 - 2*mod(k, 2), k=0, full_nodes - 1)]
      do c = 1, size(p%f)
         do k = n, 0, -1
            q%at_ends(1, :k, c) = q%at_ends(1, :k, c) &
                                  + signs(k)*q%series(k, c)*(signs(:k)*tables%at_end(:k, k))
            q%at_ends(2, :k, c) = q%at_ends(2, :k, c) + q%series(k, c)*tables%at_end(:k, k)
         end do
      end do
   end subroutine make_piece

   pure real(wp) function edge_value(q, side, c)
      type(piece), intent(in) :: q
      integer, intent(in) :: side, c

      edge_value = 0
      if (q%degree >= 0) edge_value = sum(q%series(0::2, c)) + (2*side - 3)*sum(q%series(1::2, c))
   end function edge_value

   !> The first panel that does not end before x, or the last.
   pure integer function panel_at(edges, x) result(first)
      real(wp), intent(in) :: edges(0:), x
      integer :: left

      first = 1
      left = ubound(edges, 1)
      do while (left > 1)
         first = first + merge(left/2, 0, edges(first + left/2 - 1) < x)
         left = left - left/2
      end do
   end function panel_at

   pure subroutine find_octaves(list, i, e)
      type(slot), intent(in) :: list(:)
      integer, intent(in) :: i
      type(graded_end), intent(out) :: e
      !> The variation on the sliver may go on for so many of its widths.
      real(wp), parameter :: margin = 8
      integer :: borders(most_octaves + 1), way, far, j, n

      associate (p => list(i)%p)
         way = merge(p%side, -p%side, is_finite(width(p)))
         far = (3 + way)/2
         n = 0
         do j = i, merge(size(list), 1, way > 0), way
            if (j /= i &
                .and. (list(j)%p%stage /= resolved .or. .not. are_in_step(p, list(j)%p))) exit
            associate (edge => list(j)%p%ends(far))
               if (.not. is_finite(edge)) exit
               if (edge /= p%anchor + p%side*border(octave_at(1.5_wp*abs(edge - p%anchor)))) cycle
            end associate
            n = n + 1
            borders(n) = j + far - 2
            if (n == size(borders)) exit
         end do
         e = graded_end(i, p%anchor, p%ends(3 - far), borders(:n), 0*p%f%peak)
         if (p%anchor == 0 .or. .not. is_finite(width(p))) return
         where (p%f%peak < 2*p%f%mean) e%blur = margin*p%f%variation/max(p%f%peak, tiny(margin))
      end associate
   end subroutine find_octaves

end module prolate_approximant_dp
