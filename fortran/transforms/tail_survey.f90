!> How far into each tail the sum for a wave must go, and whether it converges.
module prolate_tail_survey_dp
   use prolate_approximant_dp, only: approximant, piece, graded_end, rough, smooth
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_panels_dp, only: full_nodes
   use prolate_limits_dp, only: is_finite
   use prolate_panel_dp, only: slot, largest, resolved, sliver
   use prolate_transform_request_dp, only: transform_request, cancelling_phase, envelope, &
                                           is_bessel, is_oscillatory
   implicit none
   private
   public :: survey_tails, seems_to_diverge

contains

   pure subroutine survey_tails(list, r, a)
      type(slot), intent(in) :: list(:)
      type(transform_request), intent(in) :: r
      type(approximant), intent(inout) :: a
      integer :: side

      if (.not. is_oscillatory(r) .or. size(list) == 0) return
      do side = 1, 2
         if (.not. is_finite(r%ends(side))) call survey_tail(list, side, r, a)
      end do
   end subroutine survey_tails

   !> A wave integrates by parts to terms at the edges, and those cancel wherever f is smooth. So
   !> the sum may stop at a panel's inner edge, if the wave is fast on that panel and on every later
   !> one, and no derivative jumps between them. Nothing is dropped that was not sampled.
   pure subroutine survey_tail(list, side, r, a)
      type(slot), intent(in) :: list(:)
      integer, intent(in) :: side
      type(transform_request), intent(in) :: r
      type(approximant), intent(inout) :: a
      !> The area of |f| counts if the last panel has less than this share of it.
      real(wp), parameter :: settled = 1.0e-3_wp
      real(wp), allocatable :: least_t(:), beyond(:, :, :)
      real(wp) :: needed, height
      integer :: way, outermost, i, k, c

      way = 3 - 2*side
      outermost = merge(1, size(list), side == 1)
      allocate (least_t(size(list)))
      allocate (beyond(0:smooth, r%integral%components, size(list)), source=0.0_wp)
      needed = 0
      do k = 1, merge(size(list) - 1, 0, list(outermost)%p%stage <= sliver)
         i = outermost + way*k
         associate (q => a%pieces(i), outer => a%pieces(i - way), near => a%edges(i + 1 - side))
            if (q%stage /= resolved .or. way*near > 0) exit
            if (k > 1 .and. max(q%degree, outer%degree) >= 0) then
               if (list(i)%p%is_open(side)) exit
               needed = max(needed, smooth_from(q, outer, side))
               if (needed >= largest) exit
            end if
            if (q%degree >= 0) needed = max(needed, cancelling_phase/q%half_width)
            least_t(k) = needed
            ! Further in, rounding in the high derivatives would be amplified.
            if (k > 1) least_t(k) = max(needed, max(q%degree, 0)**2/(4*q%half_width))
            if (is_bessel(r)) then
               least_t(k) = max(least_t(k), max(r%bessel%far, 3*r%order)/max(near, 1/largest))
            end if
            height = envelope(r, max(near, q%half_width))
            beyond(:, :, k + 1) = beyond(:, :, k)
            do c = 1, r%integral%components
               beyond(0, c, k + 1) = beyond(0, c, k) + 2*q%half_width*height*q%sizes(0, c)
               if (list(i)%p%f(c)%is_noise) cycle
               beyond(smooth, c, k + 1) = max(beyond(smooth, c, k), &
                                              height*sum(q%sizes(rough:smooth, c)))
               if (list(i)%p%f(c)%is_rounding) cycle
               beyond(rough, c, k + 1) = beyond(rough, c, k) &
                                         + 2*q%half_width*height*q%sizes(rough, c)
            end do
         end associate
      end do
      do c = 1, merge(r%integral%components, 0, k > 2)
         if (beyond(0, c, 2) > settled*beyond(0, c, k)) beyond(0, c, :) = 0
      end do
      associate (t => a%tails(side))
         t%least_t = least_t(:k - 1)
         allocate (t%beyond(0:smooth, r%integral%components, k - 1), source=beyond(:, :, :k - 1))
         allocate (t%diverges(r%integral%components), source=.false.)
         if (list(outermost)%p%stage /= sliver) return
         call compare_swings(list, a%ends(merge(1, size(a%ends), side == 1)), r, t%diverges)
      end associate
   end subroutine survey_tail

   !> The frequency from which the jumps of the first derivatives, at this side of q, give no more
   !> than the errors of the two panels. It is `largest` if there is none.
   pure real(wp) function smooth_from(q, other, side) result(t)
      type(piece), intent(in) :: q, other
      integer, intent(in) :: side
      integer, parameter :: highest = full_nodes/4, most_doublings = 8
      real(wp), parameter :: margin = 4
      real(wp) :: jumps(0:highest), half_width, phase, total
      integer :: c, doublings, m

      half_width = min(q%half_width, other%half_width)
      phase = cancelling_phase
      t = largest
      do c = 1, size(q%sizes, 2)
         jumps = abs(derivatives(q, side) - derivatives(other, 3 - side))
         do doublings = 0, most_doublings
            total = 0
            do m = highest, 0, -1
               total = total/phase + jumps(m)
            end do
            if (total <= margin*sum(q%sizes(rough:smooth, c) + other%sizes(rough:smooth, c))) exit
            phase = 2*phase
         end do
         if (doublings > most_doublings) return
      end do
      t = phase/max(half_width, phase/largest)

   contains

      pure function derivatives(p, side)
         type(piece), intent(in) :: p
         integer, intent(in) :: side
         real(wp) :: derivatives(0:highest)
         integer :: m

         derivatives = 0
         do m = 0, min(highest, p%degree)
            derivatives(m) = p%at_ends(side, m, c)*(half_width/p%half_width)**m
         end do
      end function derivatives

   end function smooth_from

   !> The integral of a wave converges only if its height falls from one octave to the next.
   pure subroutine compare_swings(list, e, r, diverges)
      type(slot), intent(in) :: list(:)
      type(graded_end), intent(in) :: e
      type(transform_request), intent(in) :: r
      logical, intent(inout) :: diverges(:)
      !> That of x**(-0.001) falls so much.
      real(wp), parameter :: least_fall = 0.9993_wp
      real(wp) :: swings(size(diverges), 2)
      integer :: k, i

      if (size(e%borders) < 3) return
      swings = 0
      do k = 1, 2
         do i = minval(e%borders(k:k + 1)) + 1, maxval(e%borders(k:k + 1))
            associate (p => list(i)%p)
               if (p%degree < 0) cycle
               swings(:, k) = max(swings(:, k), (p%f%peak - 4*p%f%misfit)*envelope(r, p%ends(2)))
            end associate
         end do
      end do
      diverges = swings(:, 1) > least_fall*swings(:, 2)
   end subroutine compare_swings

   pure logical function seems_to_diverge(a)
      type(approximant), intent(in) :: a
      integer :: side

      seems_to_diverge = .false.
      do side = 1, 2
         if (.not. allocated(a%tails(side)%diverges)) cycle
         seems_to_diverge = seems_to_diverge .or. any(a%tails(side)%diverges)
      end do
   end function seems_to_diverge

end module prolate_tail_survey_dp
