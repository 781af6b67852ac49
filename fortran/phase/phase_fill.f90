!> Write out any slice of a rule that the phase method has set up. A node depends on its index
!> alone, so the bits do not depend on the slice, the threads or the kernel.
module prolate_phase_fill_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_fill_dp, only: fill_listed, fill_panel
   use prolate_interpolant_dp, only: move_origin
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_node_panel_dp, only: node_panel, rule_slice, cut_panel, destination
   use prolate_number_dp, only: is_quad
   use prolate_phase_rule_dp, only: phase_rule
   use prolate_status, only: success
   use prolate_threads, only: team_size
   use prolate_window_dp, only: fill_window
   implicit none
   private
   public :: fill_phase_rule

   !> About the time of a node and its mirror image.
   real(real64), parameter, public :: node_nanoseconds = merge(24, 2, is_quad)
   !> The least work that repays waking a thread, and the work between polls for an interrupt.
   integer(int64), parameter :: thread_share = int(2**18/node_nanoseconds, int64)
   integer(int64), parameter :: round_length = int(2**25/node_nanoseconds, int64)
   !> A long panel is filled in windows, so near whose own middles the polynomials need far fewer
   !> terms. A window is at most this share of the panel, and long enough to repay moving there.
   integer(int64), parameter :: least_windows = merge(8, 4, is_quad)
   integer(int64), parameter :: least_window = merge(2**8, 2**6, is_quad)
   integer(int64), parameter :: greatest_window = merge(2**11, 2**12, is_quad)

contains

   !> Nodes first to last of the rule on middle + half*[-1, 1].
   subroutine fill_phase_rule(rule, middle, half, first, last, x, w, status, threads)
      type(phase_rule), intent(in) :: rule
      real(wp), intent(in) :: middle, half
      integer(int64), intent(in) :: first, last
      real(wp), intent(inout) :: x(first:last), w(first:last)
      integer, intent(out) :: status
      integer, intent(in), optional :: threads
      type(rule_slice) :: slice
      type(interrupt_poll) :: poll
      integer(int64) :: k_first, k_last, start, length
      integer :: team, member

      status = success
      slice = destination(rule%n, first, last, middle, half)
      ! The slice, folded about the centre and counted from the end.
      k_first = min(first, rule%n + 1 - last)
      k_last = min(last, rule%n + 1 - first, (rule%n + 1)/2)
      if (k_first <= size(rule%end_node)) then
         call fill_listed(size(rule%end_node), rule%end_node, rule%end_weight, slice, x, w)
      end if
      do start = k_first, k_last, round_length
         length = min(round_length, k_last - start + 1)
         team = team_size(length/thread_share, threads)
         if (team == 1) then
            call fill_range(rule, start, start + length - 1, slice, x, w)
         else
            !$omp parallel do num_threads(team)
            do member = 0, team - 1
               call fill_range(rule, start + member*length/team, &
                               start + (member + 1)*length/team - 1, slice, x, w)
            end do
         end if
         if (start + length > k_last) return
         if (is_interrupted(poll, length*node_nanoseconds, status)) return
      end do
   end subroutine fill_phase_rule

   pure subroutine fill_range(rule, from, to, slice, x, w)
      type(phase_rule), intent(in) :: rule
      integer(int64), intent(in) :: from, to
      type(rule_slice), intent(in) :: slice
      real(wp), intent(inout) :: x(slice%first:slice%last), w(slice%first:slice%last)
      integer(int64) :: a, b, base, centre, window
      integer :: i

      do i = 1, size(rule%panels)
         associate (panel => rule%panels(i))
            a = max(from, panel%first)
            b = min(to, panel%last)
            if (a > b) cycle
            ! The panel reaches at least 1/(2 scale) indices each way; the scale is a power of 2.
            window = int(min(1/(least_windows*panel%scale), real(greatest_window, real64)), int64)
            if (window < least_window) then
               call fill_panel(panel, a, b, slice, x, w)
               cycle
            end if
            ! Windows are laid out from the origin, so a node's window is the same in any slice.
            base = int(panel%origin, int64)
            do centre = a + window/2 - modulo(a - base + window/2, window), b + window/2, window
               associate (offset => real(centre - base, real64), reach => window/2 + 1.0_real64, &
                          k_first => max(a, centre - window/2), &
                          k_last => min(b, centre + window/2 - 1))
                  if (is_quad) then
                     call fill_panel(narrowed(panel, offset, reach), k_first, k_last, slice, x, w)
                  else
                     call fill_window(panel, offset, reach, k_first, k_last, slice, x, w)
                  end if
               end associate
            end do
         end associate
      end do
   end subroutine fill_range

   !> The part of a panel that lies within `reach` indices of origin + offset.
   pure type(node_panel) function narrowed(panel, offset, reach) result(part)
      type(node_panel), intent(in) :: panel
      real(real64), intent(in) :: offset, reach
      integer :: terms

      ! The nearest singularity is at least 1/scale indices away.
      terms = 2 + (digits(1.0_wp) + 8)/(1 - exponent(reach*panel%scale))
      part%origin = panel%origin + offset
      part%scale = panel%scale
      call move_origin(panel%node, offset*panel%scale, terms, part%node)
      call move_origin(panel%weight, offset*panel%scale, terms, part%weight)
      call move_origin(panel%ripple, offset*panel%scale, terms, part%ripple)
      call cut_panel(part, reach*panel%scale)
   end function narrowed

end module prolate_phase_fill_dp
