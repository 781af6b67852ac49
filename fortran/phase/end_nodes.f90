!> The nodes next to x = 1, where the frequency is not smooth, from the series of a walk.
!> A small rule has no others.
module prolate_end_nodes_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: guard_tolerance, plain_headroom
   use prolate_pass_dp, only: inward_pass
   use prolate_status, only: success, no_convergence
   use prolate_step_nodes_dp, only: find_step_moments, find_step_nodes
   use prolate_stretch_dp, only: stretch
   use prolate_walk_dp, only: centre
   implicit none
   private
   public :: find_end_nodes

   !> The walk turns through at most 2.4 times its least smoothness, in radians.
   integer, parameter :: max_end_nodes = digits(1.0_wp)

   !> Counted from x = 1, with psi(1) = 1.
   type, public :: end_nodes
      integer :: count
      type(guarded), dimension(max_end_nodes) :: node, weight   !< gauss or Lobatto
      type(guarded) :: moment(max_end_nodes)   !< the integral from the node to 1 of x**e psi
      type(guarded) :: last_moment             !< that integral from where the walk ended
   end type end_nodes

contains

   !> For a rule of n nodes: the roots of psi, or with of_slope those of p psi'. The moments, with
   !> e = 1 for even n and 0 for odd n, are found as well as the share `ripple` of a weight needs.
   !> This uses up the stretches that the pass has kept.
   pure subroutine find_end_nodes(pass, n, of_slope, ripple, nodes, status)
      type(inward_pass), intent(inout) :: pass
      integer(int64), intent(in) :: n
      logical, intent(in) :: of_slope
      real(real64), intent(in) :: ripple
      type(end_nodes), intent(out) :: nodes
      integer, intent(out) :: status
      type(guarded), dimension(lanes) :: s, node, weight, partial, whole
      logical :: wanted(lanes), converged
      integer :: i, j

      status = no_convergence
      nodes%count = 0
      nodes%last_moment = 0
      partial = 0
      whole = 0
      if (of_slope) then
         call record(nodes, from_double(1.0_real64), 2/pass%walk%equation%delta, partial(1))
      end if
      do j = 1, pass%kept
         associate (steps => pass%stretches(j)%steps, equation => pass%walk%equation)
            wanted = steps_with_nodes(steps, of_slope, n/2 - nodes%count)
            s = 0
            converged = nodes%count + count(wanted) < max_end_nodes
            if (converged .and. any(wanted)) then
               call find_step_nodes(equation, steps, of_slope, wanted, s, node, weight, converged)
            end if
            if (.not. converged) return
            if (ripple > 0) then
               call find_step_moments(steps, merge(0, 1, btest(n, 0)), &
                                      ripple > guard_tolerance*plain_headroom, s, partial, whole)
            end if
            do i = 1, steps%count
               if (wanted(i)) call record(nodes, node(i), weight(i), partial(i))
               if (ripple > 0) nodes%last_moment = nodes%last_moment + whole(i)
            end do
         end associate
         deallocate (pass%stretches(j)%steps)   ! the panels' polynomials can use its memory
      end do
      pass%kept = 0

      associate (walk => pass%walk, chi => pass%walk%equation%chi)
         if (walk%t == centre .and. nodes%count /= n/2) return
         if (walk%t == centre .and. btest(n, 0)) then
            weight(1) = 2/merge(chi*square(walk%value), square(walk%slope), of_slope)
            call record(nodes, from_double(0.0_real64), weight(1), from_double(0.0_real64))
         end if
      end associate
      status = success
   end subroutine find_end_nodes

   !> The first steps in which the sign changes. No more than `missing`, since at the centre of an
   !> odd rule rounding decides the sign.
   pure function steps_with_nodes(steps, of_slope, missing) result(wanted)
      type(stretch), intent(in) :: steps
      logical, intent(in) :: of_slope
      integer(int64), intent(in) :: missing
      logical :: wanted(lanes), is_negative(0:lanes)
      integer :: i, found

      is_negative(:steps%count) = leading(merge(steps%slope(:steps%count), &
                                              steps%value(:steps%count), of_slope)) < 0
      wanted = .false.
      found = 0
      do i = 1, steps%count
         wanted(i) = (is_negative(i) .neqv. is_negative(i - 1)) .and. found < missing
         if (wanted(i)) found = found + 1
      end do
   end function steps_with_nodes

   pure subroutine record(nodes, node, weight, partial_moment)
      type(end_nodes), intent(inout) :: nodes
      type(guarded), intent(in) :: node, weight, partial_moment

      nodes%count = nodes%count + 1
      nodes%node(nodes%count) = node
      nodes%weight(nodes%count) = weight
      nodes%moment(nodes%count) = nodes%last_moment + partial_moment
   end subroutine record

end module prolate_end_nodes_dp
