!> A transform's values, as sums over the panels for each t.
module prolate_kernel_sums_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_approximant_dp, only: approximant, graded_end, closed, edge_value, panel_at, rough, &
                                     smooth
   use prolate_cauchy_dp, only: cauchy_terms
   use prolate_elements_dp, only: element_block, remainder, add_remainder, blame_on
   use prolate_filon_dp, only: bessel_terms, damping, fourier_terms
   use prolate_graded_sums_dp, only: add_sliver, diverging, lost, too_few_octaves
   use prolate_kernel_codes, only: kernel_cauchy, kernel_sin
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_panels_dp, only: legendre_tables
   use prolate_limits_dp, only: is_finite
   use prolate_panel_dp, only: gap, largest, resolved
   use prolate_phases_dp, only: modulus
   use prolate_subinterval_dp, only: same_ulps, ulp
   use prolate_transform_request_dp, only: transform_request, envelope, is_bessel
   use prolate_troubles, only: trouble_diverges
   implicit none
   private
   public :: sum_panels

   !> The work on one element.
   type :: tally
      complex(wp) :: t
      integer :: first, last                     !< the panels that are summed
      logical :: is_stopped(2)                   !< within a tail
      complex(wp), allocatable :: terms(:, :)    !< by panel and component
      real(wp), allocatable :: errors(:, :), weights(:, :)
      !> For a real pole: the nearest edge, whether the pole is on it, and how far the integral
      !> then stops short. `steps` is what each further halving of that would add, with its error.
      integer :: edge = -1
      logical :: is_on_edge = .false.
      real(wp) :: margin = 1
      real(wp), allocatable :: steps(:, :)
   end type tally

contains

   !> For the elements that follow the first `done`.
   pure subroutine sum_panels(a, r, tables, done, b)
      type(approximant), intent(in) :: a
      type(transform_request), intent(in) :: r
      type(legendre_tables), intent(in) :: tables
      integer(int64), intent(in) :: done
      type(element_block), intent(inout) :: b
      type(tally) :: s
      integer :: j, i, k, c, n

      n = size(a%pieces)
      c = r%integral%components
      allocate (s%terms(n, c), s%errors(n, c), s%weights(closed, n), s%steps(2, c))
      if (r%order > 0) b%faint = lost/2   ! J itself may be exponentially small
      do j = 1, merge(size(b%suspects), 0, n > 0)
         s%t = r%at(done + j)
         if (allocated(r%heights)) s%t%im = r%heights(done + j)
         if (s%t == 0 .and. (r%kernel == kernel_sin .or. r%order > 0)) cycle
         call find_terms(a, r, tables, s, b, j)
         do c = 1, size(s%terms, 2)
            call weigh_errors(s%weights(:, s%first:s%last), a%sizes(:, s%first:s%last, c), &
                              s%errors(s%first:s%last, c), b%norms(c, j))
         end do
         do k = 1, size(a%doubtful)
            i = a%doubtful(k)
            if (i < s%first .or. i > s%last) cycle
            if (a%pieces(i)%stage == gap) call leave_to_integrator(a%edges(i - 1:i), r, s%t, b, j)
            call blame_on(b%suspects(j), a%pieces(i)%trouble, a%edges(i), maxval(s%errors(i, :)))
         end do
         s%steps = 0
         do i = 1, size(a%ends)
            if (a%ends(i)%sliver < s%first .or. a%ends(i)%sliver > s%last) cycle
            call close_end(a, a%ends(i), r, s, b, j)
         end do
         if (s%edge >= 0) call check_edge(a, r, s, b, j)
         do c = 1, size(s%terms, 2)
            b%values(c, j) = sum_by_halves(s%terms(s%first:s%last, c))
            b%errors(c, j) = b%errors(c, j) + sum(s%errors(s%first:s%last, c))
         end do
      end do
   end subroutine sum_panels

   pure subroutine weigh_errors(weights, sizes, errors, norm)
      real(wp), intent(out), contiguous :: errors(:)
      real(wp), intent(in) :: weights(closed, size(errors)), sizes(0:closed, size(errors))
      real(wp), intent(inout) :: norm
      integer :: i

      do i = 1, size(errors)
         errors(i) = sum(weights(:, i)*sizes(rough:, i))
      end do
      norm = norm + sum(weights(rough, :)*sizes(0, :))
   end subroutine weigh_errors

   pure subroutine find_terms(a, r, tables, s, b, j)
      type(approximant), intent(in) :: a
      type(transform_request), intent(in) :: r
      type(legendre_tables), intent(in) :: tables
      type(tally), intent(inout) :: s
      type(element_block), intent(inout) :: b
      integer, intent(in) :: j
      integer :: n, side, dropped(2), edges(2)

      n = size(a%pieces)
      dropped = 0
      do side = 1, 2
         if (.not. allocated(a%tails(side)%least_t) .or. s%t == 0) cycle
         associate (tail => a%tails(side))
            dropped(side) = findloc(tail%least_t <= abs(s%t%re), .true., 1, back=.true.)
            if (dropped(side) == 0) cycle
            associate (k => dropped(side), height => envelope(r, abs(s%t%re)))
               b%norms(:, j) = b%norms(:, j) + height/2*tail%beyond(0, :, k)
               b%errors(:, j) = b%errors(:, j) + merge(lost, height*(tail%beyond(rough, :, k) &
                  + damping*tail%beyond(smooth, :, k)/abs(s%t%re)), tail%diverges)
            end associate
            if (any(tail%diverges)) then
               call blame_on(b%suspects(j), trouble_diverges, r%ends(side), lost)
            end if
         end associate
      end do
      s%is_stopped = dropped > 0
      s%first = 1 + dropped(1)
      s%last = n - dropped(2)
      if (r%kernel == kernel_cauchy) then
         call place_pole(a, r, s)
         call cauchy_terms(a%pieces, a%edges, tables, s%t, s%margin, s%terms, s%weights)
         return
      end if
      ! An infinite panel has no term, and its far edge no phase.
      edges = [s%first - 1, s%last]
      edges = edges + merge([0, 0], [1, -1], is_finite(a%edges(edges)))
      do side = s%first, s%last, max(1, s%last - s%first)
         s%terms(side, :) = 0
         s%weights(:, side) = 0
      end do
      associate (first => edges(1) + 1, last => edges(2))
         if (first > last) then
            return
         else if (is_bessel(r)) then
            call bessel_terms(a%pieces(first:last), a%edges(first - 1:last), tables, r%bessel, &
               s%t%re, s%is_stopped, s%terms(first:last, :), s%weights(:, first:last))
         else
            call fourier_terms(a%pieces(first:last), a%edges(first - 1:last), tables, r%kernel, &
               s%t%re, s%is_stopped, s%terms(first:last, :), s%weights(:, first:last))
         end if
         ! Even an exact product gives a phase to no more than twice the digits.
         if (abs(s%t%re)*epsilon(lost)*maxval(abs(a%edges(edges))) < 0.125_wp) return
         s%weights(smooth, first:last) = s%weights(smooth, first:last)*min(1/epsilon(lost), 1 &
            + epsilon(lost)*abs(s%t%re)*max(-a%edges(first - 1:last - 1), a%edges(first:last)))
      end associate
   end subroutine find_terms

   !> A pole that is as near to a point as that is known lies on it.
   pure subroutine place_pole(a, r, s)
      type(approximant), intent(in) :: a
      type(transform_request), intent(in) :: r
      type(tally), intent(inout) :: s
      integer :: i

      i = panel_at(a%edges, s%t%re)
      s%edge = merge(i - 1, i, s%t%re/2 - a%edges(i - 1)/2 < a%edges(i)/2 - s%t%re/2)
      associate (edge => a%edges(s%edge), &
                 beside => a%pieces(max(1, s%edge):min(s%edge + 1, size(a%pieces))))
         if (a%is_found(s%edge) .and. s%t%im == 0) then
            if (abs(s%t%re - edge) <= same_ulps*ulp(edge, r%integral%machine_epsilon)) s%t = edge
         end if
         s%is_on_edge = s%t == edge
         if (s%is_on_edge) s%margin = min(minval(beside%half_width, beside%half_width > 0), &
                                          merge(1.0_wp, largest, all(beside%half_width == 0)))
         if (.not. (s%is_on_edge .or. a%is_found(s%edge))) s%edge = -1
      end associate
   end subroutine place_pole

   pure subroutine close_end(a, e, r, s, b, j)
      type(approximant), intent(in) :: a
      type(graded_end), intent(in) :: e
      type(transform_request), intent(in) :: r
      type(tally), intent(inout) :: s
      type(element_block), intent(inout) :: b
      integer, intent(in) :: j
      real(wp) :: regular, step(2), errors(size(s%terms, 2))
      integer :: c, outcome, used(2)

      ! The kernel is a series in the distance, or in its reciprocal, up to or from here.
      if (r%kernel == kernel_cauchy) then
         regular = modulus(s%t - e%anchor)*merge(0.5_wp, 2.0_wp, is_finite(e%place))
         if (regular == 0 .and. is_finite(e%place)) regular = largest
      else if (is_finite(e%place)) then
         regular = 1/max(abs(s%t%re), 1/largest)
      else
         regular = merge(0.0_wp, largest, s%t == 0)
      end if
      do c = 1, size(s%terms, 2)
         if (s%is_on_edge .and. s%t%re == e%place) then
            call add_sliver(a, e, c, regular, b%norms(c, j), s%terms(:, c), s%errors(:, c), &
                            outcome, used, s%margin, step)
            s%steps(:, c) = s%steps(:, c) + step
         else
            call add_sliver(a, e, c, regular, b%norms(c, j), s%terms(:, c), s%errors(:, c), &
                            outcome, used)
         end if
         if (outcome == too_few_octaves) then
            s%terms(e%sliver, :) = 0
            s%errors(e%sliver, :) = 0
            call leave_to_integrator(a%edges(e%sliver - 1:e%sliver), r, s%t, b, j)
            return
         end if
         if (outcome == diverging) call blame_on(b%suspects(j), trouble_diverges, e%place, lost)
         errors(c) = s%errors(e%sliver, c) + sum(s%errors(used(1):used(2), c))
      end do
      b%norms(:, j) = b%norms(:, j) + modulus(s%terms(e%sliver, :))
      call blame_on(b%suspects(j), a%pieces(e%sliver)%trouble, e%place, min(maxval(errors), lost))
   end subroutine close_end

   !> A principal value on an edge needs f to be continuous there. Beside a jump that was found,
   !> it hangs on the last place of that.
   pure subroutine check_edge(a, r, s, b, j)
      type(approximant), intent(in) :: a
      type(transform_request), intent(in) :: r
      type(tally), intent(inout) :: s
      type(element_block), intent(inout) :: b
      integer, intent(in) :: j
      real(wp), parameter :: log_2 = log(2.0_wp), margin = 4
      integer :: c, side

      do side = merge(2, 1, s%edge == size(a%pieces)), merge(1, 2, s%edge == 0)
         associate (q => a%pieces(s%edge + 2 - side))
            if (q%stage /= resolved) cycle
            do c = 1, size(s%steps, 2)
               s%steps(:, c) = s%steps(:, c) + log_2*[(3 - 2*side)*edge_value(q, side, c), &
                                                      sum(q%sizes(rough:smooth, c))]
            end do
         end associate
      end do
      associate (jumps => abs(s%steps(1, :)), edge => a%edges(s%edge))
         if (.not. s%is_on_edge) then
            b%errors(:, j) = b%errors(:, j) &
               + 2*jumps*min(1.0_wp, ulp(edge, r%integral%machine_epsilon)/modulus(s%t - edge))
         else if (any(jumps > margin*s%steps(2, :))) then
            where (jumps > margin*s%steps(2, :)) b%errors(:, j) = lost
            call blame_on(b%suspects(j), trouble_diverges, edge, lost)
         end if
      end associate
   end subroutine check_edge

   !> A pole inside parts the stretch in two, and an infinite end is a third part.
   pure subroutine leave_to_integrator(ends, r, t, b, j)
      real(wp), intent(in) :: ends(2)
      type(transform_request), intent(in) :: r
      complex(wp), intent(in) :: t
      type(element_block), intent(inout) :: b
      integer, intent(in) :: j
      real(wp) :: near(2)

      if (r%kernel /= kernel_cauchy .or. t%re <= ends(1) .or. t%re >= ends(2)) then
         call add_remainder(b, j, remainder(ends, t))
         return
      end if
      near = merge(ends, t%re + (t%re - ends(2:1:-1)), is_finite(ends))
      if (near(1) /= ends(1)) call add_remainder(b, j, remainder([ends(1), near(1)], t))
      call add_remainder(b, j, remainder([near(1), t%re], t, .true.))
      call add_remainder(b, j, remainder([t%re, near(2)], t, .true.))
      if (near(2) /= ends(2)) call add_remainder(b, j, remainder([near(2), ends(2)], t))
   end subroutine leave_to_integrator

   !> So that thousands of terms round no worse than a few.
   pure recursive complex(wp) function sum_by_halves(terms) result(total)
      complex(wp), intent(in), contiguous :: terms(:)

      if (size(terms) <= 16) then
         total = sum(terms)
      else
         total = sum_by_halves(terms(:size(terms)/2)) + sum_by_halves(terms(size(terms)/2 + 1:))
      end if
   end function sum_by_halves

end module prolate_kernel_sums_dp
