!> A pass from x = 1 to the centre: a walk, and then panels of phase. The last pass of the search
!> for chi is kept, and moved to the chi that it found, so that it serves for the nodes too.
module prolate_pass_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_equation_dp, only: prolate_equation, size_of_level
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_layout_dp, only: phase_panel, lay_out_panels, waves_end
   use prolate_number_dp, only: guard_tolerance, is_quad
   use prolate_panel_phase_dp, only: move_panel, sample_panel
   use prolate_status, only: success, no_convergence, out_of_memory
   use prolate_steps_dp, only: leave_end, move_steps
   use prolate_stretch_dp, only: stretch
   use prolate_walk_dp, only: taylor_walk, centre, end_stretch, finish_walk, take_steps, &
                              walk_through_tail
   implicit none
   private
   public :: pass_for_phase, pass_for_nodes

   !> A walk has fewer roots than this, and most of its stretches hold six.
   integer, parameter :: max_stretches = digits(1.0_wp)
   !> The largest relative shift by which a walk is moved. The change has 30 bits, or 48 in quad,
   !> and is up to a hundred times the shift.
   real(real64), parameter :: farthest_walk = guard_tolerance*2.0_real64**merge(39, 21, is_quad)
   !> Next to a turning point the phase grows like the distance to the power 3/2, which brings the
   !> singularity nearer to a fit against the phase. Panels for this tolerance make up for it.
   real(real64), parameter :: turning_tolerance = guard_tolerance**(4/3.0_real64)

   !> A stretch is large, so each gets its memory when it is needed.
   type :: kept_stretch
      type(stretch), allocatable :: steps
   end type kept_stretch

   type, public :: inward_pass
      type(taylor_walk) :: walk                     !< as it ended
      integer :: kept = 0                           !< how many of its stretches: all, or none
      type(kept_stretch) :: stretches(max_stretches)
      type(phase_panel), allocatable :: panels(:)   !< unless the walk reached the centre
   end type inward_pass

contains

   !> Enough for the phase at the centre: the panels have their gains only at their ends.
   pure subroutine pass_for_phase(equation, tolerance, keep, pass, status)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: tolerance
      logical, intent(in) :: keep
      type(inward_pass), intent(inout) :: pass
      integer, intent(out) :: status

      status = success
      pass%walk = walk_through_tail(equation, tolerance)
      pass%kept = 0
      if (keep) call keep_walk(pass, status)
      if (status /= success) return
      call finish_walk(pass%walk)
      if (pass%walk%t < centre) then
         call sample_panels(tolerance, tolerance, .false., .true., pass, status)
      end if
   end subroutine pass_for_phase

   !> Make the pass whole, and that of this equation: by moving it if it was kept and is near
   !> enough, and else anew. With of_slope, the panels hold the phase of psi'.
   pure subroutine pass_for_nodes(equation, of_slope, pass, status)
      type(prolate_equation), intent(in) :: equation
      logical, intent(in) :: of_slope
      type(inward_pass), intent(inout) :: pass
      integer, intent(out) :: status
      real(real64) :: shift, share
      logical :: has_tail, moves
      integer :: i

      status = success
      has_tail = waves_end(equation) > 0
      moves = pass%kept > 0 .and. .not. has_tail
      shift = 0
      if (moves) shift = leading(equation%level - pass%walk%equation%level)
      share = abs(shift)/size_of_level(equation)
      moves = moves .and. share < farthest_walk
      if (moves) then
         call move_walk(equation, shift, pass)
      else
         pass%walk = walk_through_tail(equation)
         call keep_walk(pass, status)
      end if
      if (status /= success .or. pass%walk%t == centre) return

      ! The slopes (27) are good to 1/smoothness**4.
      moves = moves .and. share < guard_tolerance*pass%walk%least_smoothness**4/2
      if (moves .and. .not. of_slope) then
         do i = 1, size(pass%panels)
            call move_panel(equation, shift, pass%panels(i))
         end do
      else
         call sample_panels(merge(turning_tolerance, guard_tolerance, has_tail), guard_tolerance, &
                            of_slope, .false., pass, status)
      end if
   end subroutine pass_for_nodes

   !> Take the walk, and keep its series.
   pure subroutine keep_walk(pass, status)
      type(inward_pass), intent(inout) :: pass
      integer, intent(out) :: status

      status = success
      pass%kept = 0
      do while (.not. pass%walk%is_over)
         if (pass%kept == max_stretches) status = no_convergence
         if (status /= success) return
         pass%kept = pass%kept + 1
         associate (next => pass%stretches(pass%kept))
            if (.not. allocated(next%steps)) allocate (next%steps, stat=status)
            if (status /= 0) status = out_of_memory
            if (status /= success) return
            call take_steps(pass%walk, .true., next%steps)
         end associate
      end do
   end subroutine keep_walk

   !> For a walk from x = 1 that crosses no barrier, and so has no scaling.
   pure subroutine move_walk(equation, shift, pass)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: shift
      type(inward_pass), intent(inout) :: pass
      integer :: i

      pass%walk%equation = equation
      pass%walk%sign_changes = 0
      do i = 1, pass%kept
         associate (steps => pass%stretches(i)%steps)
            if (i == 1) call leave_end(equation, guard_tolerance, .true., steps)
            if (i > 1) call move_steps(equation, shift, pass%walk%value, pass%walk%slope, steps)
            call end_stretch(pass%walk, steps)
         end associate
      end do
   end subroutine move_walk

   !> From where the walk ended to the centre.
   pure subroutine sample_panels(layout_tolerance, tolerance, of_slope, only_ends, pass, status)
      real(real64), intent(in) :: layout_tolerance, tolerance
      logical, intent(in) :: of_slope, only_ends
      type(inward_pass), intent(inout) :: pass
      integer, intent(out) :: status
      real(real64), allocatable :: edges(:)
      integer :: i

      call lay_out_panels(waves_end(pass%walk%equation), pass%walk%t, layout_tolerance, edges)
      if (allocated(pass%panels)) deallocate (pass%panels)
      allocate (pass%panels(size(edges) - 1), stat=status)
      if (status /= 0) status = out_of_memory
      if (status /= success) return
      do i = 1, size(pass%panels)
         call sample_panel(pass%walk%equation, tolerance, of_slope, only_ends, edges(i), &
                           edges(i + 1), pass%panels(i))
      end do
   end subroutine sample_panels

end module prolate_pass_dp
