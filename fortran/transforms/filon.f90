!> Each panel's polynomial against a wave or a Bessel function, at the same cost for any frequency.
!>
!> Few periods take a Gauss rule. Many take Filon's method, as integration by parts: the integral of
!> p K is the sum of (-1)**m times the m-th derivative of p times the (m + 1)-fold integral of K, at
!> the edges. `is_last` leaves out the term at the outer edge of the first or the last panel.
module prolate_filon_dp
   use prolate_approximant_dp, only: piece, closed, gauss_phase, smooth
   use prolate_bessel_functions_dp, only: bessel, bessel_values, repeated_integrals
   use prolate_kernel_codes, only: kernel_cos, kernel_sin
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_panels_dp, only: legendre_tables, derivatives_at, full_nodes, full_rule, &
                                         rule_nodes, series_values, short_rule
   use prolate_phases_dp, only: pi, sine_and_cosine, turns_at
   implicit none
   private
   public :: fourier_terms, bessel_terms

   !> A smooth error of height e gives at most this many times e/t.
   real(wp), parameter, public :: damping = 8

contains

   !> Terms come by panel and component, and weights by the kind of error and panel.
   pure subroutine fourier_terms(pieces, edges, tables, kernel, t, is_last, terms, weights)
      type(piece), intent(in) :: pieces(:)
      real(wp), intent(in), contiguous :: edges(0:)
      type(legendre_tables), intent(in) :: tables
      integer, intent(in) :: kernel
      real(wp), intent(in) :: t
      logical, intent(in) :: is_last(2)
      complex(wp), intent(out) :: terms(:, :)
      real(wp), intent(out) :: weights(closed, size(pieces))
      !> The sines of so many panels are found side by side.
      integer, parameter :: together = 1024/full_nodes
      real(wp), dimension(0:together*(full_nodes/2 + 2)) :: turns, sines, cosines
      real(wp) :: period, z
      complex(wp) :: waves(2)
      integer :: done, panels, i, n, used

      period = sign(1/max(abs(t), tiny(t)), t)
      do done = 0, size(pieces) - 1, together
         ! The phases of the edges, and then each Gauss rule's middle and nodes.
         panels = min(together, size(pieces) - done)
         call turns_at(t, edges(done:done + panels), turns(:panels))
         used = panels
         do i = 1, panels
            associate (q => pieces(done + i))
               if (abs(t*q%half_width) >= q%switch) cycle
               n = nodes_for(q, t*q%half_width)
               z = t*q%half_width*(1/(2*pi))
               turns(used + 1) = turns(i - 1) + z
               turns(used + 2:used + n + 1) = z*tables%rules(q%rule)%u(n + 1:2*n)
               used = used + n + 1
            end associate
         end do
         call sine_and_cosine(used + 1, turns, sines, cosines)
         used = panels
         do i = done + 1, done + panels
            associate (q => pieces(i))
               z = t*q%half_width
               weights(:, i) = [2*q%half_width, 2*q%half_width, 0.0_wp]
               if (q%degree < 0) then
                  terms(i, :) = 0
               else if (abs(z) < q%switch) then
                  n = nodes_for(q, z)
                  if (n == 0) call wave_by_moments(size(terms, 2), q%moments, z, terms(i, :))
                  if (n > 0) call wave_by_gauss(n, size(terms, 2), q%weighted, sines(used + 2), &
                                                cosines(used + 2), terms(i, :))
                  terms(i, :) = terms(i, :)*cmplx(cosines(used + 1), sines(used + 1), wp)
                  used = used + n + 1
               else
                  waves(1) = cmplx(period*sines(i - done - 1), -period*cosines(i - done - 1), wp)
                  waves(2) = cmplx(period*sines(i - done), -period*cosines(i - done), wp)
                  weights(smooth:closed, i) = [damping, 2.0_wp]*abs(period)
                  if ((i == 1 .and. is_last(1)) .or. (i == size(pieces) .and. is_last(2))) then
                     where (is_last .and. [i == 1, i == size(pieces)]) waves = 0
                     weights(smooth, i) = abs(period)*amplified(q, tables, abs(z))
                  end if
                  call wave_by_parts(q%degree/2, size(terms, 2), q%at_ends, 1/z, waves, terms(i, :))
               end if
            end associate
         end do
      end do
      if (kernel == kernel_cos) terms = terms%re
      if (kernel /= kernel_sin) return
      terms = terms%im
      do i = 1, size(pieces)
         weights(:, i) = weights(:, i)*min(1.0_wp, abs(t)*max(-edges(i - 1), edges(i)))
      end do
   end subroutine fourier_terms

   !> Half of the rule's nodes, or none if Taylor's series of the wave will do.
   pure integer function nodes_for(q, z)
      type(piece), intent(in) :: q
      real(wp), intent(in) :: z

      nodes_for = merge(0, rule_nodes(q%rule)/2, abs(z) < gauss_phase(short_rule))
   end function nodes_for

   pure subroutine wave_by_moments(components, moments, z, terms)
      integer, intent(in) :: components
      real(wp), intent(in) :: moments(2, full_nodes/4, components), z
      complex(wp), intent(out) :: terms(:)
      real(wp) :: sums(2)
      integer :: c, j

      do c = 1, components
         sums = 0
         do j = size(moments, 2), 1, -1
            sums = moments(:, j, c) - (z*z)*sums
         end do
         terms(c) = cmplx(sums(1), z*sums(2), wp)
      end do
   end subroutine wave_by_moments

   !> The phases are from the middle to the later n nodes.
   pure subroutine wave_by_gauss(n, components, weighted, sines, cosines, terms)
      integer, intent(in) :: n, components
      real(wp), intent(in) :: weighted(1 - n:n, components), sines(n), cosines(n)
      complex(wp), intent(out) :: terms(:)
      real(wp) :: even, odd
      integer :: c, j

      do c = 1, components
         even = 0
         odd = 0
         do j = 1, n
            even = even + cosines(j)*(weighted(j, c) + weighted(1 - j, c))
            odd = odd + sines(j)*(weighted(j, c) - weighted(1 - j, c))
         end do
         terms(c) = cmplx(even, odd, wp)
      end do
   end subroutine wave_by_gauss

   !> The waves are exp(i t x)/(i t) at the edges. Even and odd derivatives are summed apart.
   pure subroutine wave_by_parts(n, components, at_ends, inverse, waves, terms)
      integer, intent(in) :: n, components
      real(wp), intent(in) :: at_ends(4, 0:n, components), inverse
      complex(wp), intent(in) :: waves(2)
      complex(wp), intent(out) :: terms(:)
      real(wp) :: sums(4)
      integer :: c, j

      do c = 1, components
         sums = at_ends(:, n, c)
         do j = n - 1, 0, -1
            sums = at_ends(:, j, c) - (inverse*inverse)*sums
         end do
         terms(c) = waves(2)*cmplx(sums(2), inverse*sums(4), wp) &
                    - waves(1)*cmplx(sums(1), inverse*sums(3), wp)
      end do
   end subroutine wave_by_parts

   !> What the derivatives of a smooth error add up to at an edge that has no partner.
   pure real(wp) function amplified(q, tables, z)
      type(piece), intent(in) :: q
      type(legendre_tables), intent(in) :: tables
      real(wp), intent(in) :: z
      integer :: m

      amplified = 0
      do m = q%degree, 0, -1
         amplified = amplified*(1/z) + tables%at_end(m, q%degree + 1)
      end do
      amplified = amplified + damping
   end function amplified

   pure subroutine bessel_terms(pieces, edges, tables, b, t, is_last, terms, weights)
      type(piece), intent(in) :: pieces(:)
      real(wp), intent(in), contiguous :: edges(0:)
      type(legendre_tables), intent(in) :: tables
      type(bessel), intent(in) :: b
      real(wp), intent(in) :: t
      logical, intent(in) :: is_last(2)
      complex(wp), intent(out) :: terms(:, :)
      real(wp), intent(out) :: weights(closed, size(pieces))
      real(wp), allocatable :: turns(:)
      real(wp) :: sums(size(terms, 2)), integrals(0:full_nodes), derivatives(0:full_nodes)
      real(wp) :: z, start, split, height, slowness
      integer :: i, k, known, n

      allocate (turns(0:size(pieces)))
      call turns_at(t, edges, turns)
      known = -1   ! the edge that `integrals` is for
      do i = 1, size(pieces)
         associate (q => pieces(i))
            n = q%degree
            z = t*q%half_width
            start = t*edges(i - 1)
            sums = 0
            weights(:, i) = 0
            split = 2
            slowness = 1
            if (start + 2*z > b%far) slowness = 1/sqrt(1 - (b%order/max(start, b%far))**2)
            if (n < 0) then
               ! |J| is below (e z/2n)**n.
               weights(:smooth, i) = 2*q%half_width*min(1.0_wp, &
                                                        1.4_wp*(start + 2*z)/max(1, b%n))**b%n
            else if (start + 2*z > b%far .and. z >= slowness*q%switch) then
               split = max(0.0_wp, (b%far - start)/z)
               if (known /= i - 1) then
                  call repeated_integrals(b, start + split*z, turns(i - 1) + split*z/(2*pi), &
                                          integrals(:n + 1))
               end if
               height = abs(integrals(0)) + abs(integrals(1))
               do k = 1, size(sums)
                  derivatives(:n) = q%at_ends(1, :n, k)
                  if (split > 0) call derivatives_at(q%series(:, k), split - 1, derivatives(:n))
                  sums(k) = -by_parts(derivatives(:n), integrals, z)/t
               end do
               weights(:, i) = height*[(2 - split)*q%half_width, &
                                       damping*rounding_of(b, split*z)/t, 2/t]
               if (i == size(pieces) .and. is_last(2)) then
                  weights(smooth, i) = weights(smooth, i) &
                                       + height*amplified(q, tables, z/slowness)/t
               else
                  known = i
                  k = max(n, pieces(min(i + 1, size(pieces)))%degree)
                  call repeated_integrals(b, t*edges(i), turns(i), integrals(:k + 1))
                  do k = 1, size(sums)
                     sums(k) = sums(k) + by_parts(q%at_ends(2, :n, k), integrals, z)/t
                  end do
               end if
            end if
            if (n >= 0 .and. split > 0) then
               call add_by_gauss(q, tables, b, edges(i - 1)/q%half_width, z, turns(i - 1), split, &
                                 sums, height)
               weights(:smooth, i) = weights(:smooth, i) + height*[1.0_wp, rounding_of(b, split*z)]
            end if
            terms(i, :) = sums
         end associate
      end do
   end subroutine bessel_terms

   !> The rounding errors of a Bessel function, so many radians from an exact phase.
   pure real(wp) function rounding_of(b, phase)
      type(bessel), intent(in) :: b
      real(wp), intent(in) :: phase

      rounding_of = 1 + b%order/4 + phase/32
   end function rounding_of

   pure real(wp) function by_parts(derivatives, integrals, z) result(total)
      real(wp), intent(in) :: derivatives(0:), integrals(0:), z
      integer :: m

      total = 0
      do m = ubound(derivatives, 1), 0, -1
         total = derivatives(m)*integrals(m) - total*(1/z)
      end do
   end function by_parts

   !> Over the panel's first `length` half widths, of which it begins `offset` from 0 and each holds
   !> z radians. Stretches are taken from the right, until J has died away. `area` is that of |J|.
   pure subroutine add_by_gauss(q, tables, b, offset, z, turns, length, sums, area)
      type(piece), intent(in) :: q
      type(legendre_tables), intent(in) :: tables
      type(bessel), intent(in) :: b
      real(wp), intent(in) :: offset, z, turns, length
      real(wp), intent(inout) :: sums(:)
      real(wp), intent(out) :: area
      !> A root at 0 is harmless to the rules beyond these shares of a stretch's far end.
      real(wp), parameter :: clear(3) = [0.875_wp, 0.625_wp, 0.25_wp]
      !> Up to so many radians from 0, a rule in the square root of x serves.
      real(wp), parameter :: near_root = 4
      real(wp), dimension(full_nodes) :: s, w, y, values
      real(wp) :: right, left, rate, highest
      logical :: has_root, is_whole
      integer :: n, k

      has_root = b%order /= b%n .and. .not. b%is_spherical .and. b%order < full_nodes/4
      right = length
      highest = 0
      area = 0
      do while (right > 0)
         rate = max(z, b%order/(offset + right))
         is_whole = right == 2 .and. rate <= gauss_phase(q%rule)
         if (has_root) is_whole = is_whole .and. offset >= clear(q%rule)*(offset + 2)
         left = 0
         if (rate*right > 2*gauss_phase(full_rule)) left = right - 2*gauss_phase(full_rule)/rate
         if (has_root) left = max(left, clear(full_rule)*(offset + right) - offset)
         associate (rule => tables%rules(merge(q%rule, full_rule, is_whole)))
            n = size(rule%u)
            s(:n) = left + (right - left)/2*(1 + rule%u)
            w(:n) = (right - left)/2*rule%w
            if (has_root .and. offset == 0 .and. z*right <= near_root) then
               left = 0
               s(:n) = right*((1 + rule%u)/2)**2
               w(:n) = right*((1 + rule%u)/2)*rule%w
            end if
         end associate
         call bessel_values(b, z*(offset + s(:n)), turns + z/(2*pi)*s(:n), y(:n))
         do k = 1, size(sums)
            if (is_whole) then
               sums(k) = sums(k) + dot_product(q%weighted(:, k), y(:n))
            else
               call series_values(q%series(:, k), s(:n) - 1, values(:n))
               sums(k) = sums(k) + q%half_width*sum(w(:n)*values(:n)*y(:n))
            end if
         end do
         area = area + q%half_width*sum(w(:n)*abs(y(:n)))
         right = left
         if (right == 0) exit
         highest = max(highest, abs(y(n)))
         if (z*(offset + right) < b%order .and. y(1) <= epsilon(z)/4*highest) exit
      end do
   end subroutine add_by_gauss

end module prolate_filon_dp
