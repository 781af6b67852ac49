!> A transform by reverse communication: f is resolved on panels once, and then the values come in
!> blocks, each with the integrals over whatever the panels left. docs/transforms.md has the method.
module prolate_transformer_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_approximant_dp, only: approximant, make_approximant
   use prolate_elements_dp, only: element_block, clear_block
   use prolate_integrator_dp, only: integrator_dp, continue_integrals, most_batch_nodes, &
                                    start_integrals
   use prolate_kernel_codes, only: kernel_exp, kernel_step
   use prolate_kernel_sums_dp, only: sum_panels
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_panels_dp, only: legendre_tables, make_rules
   use prolate_number_dp, only: is_quad
   use prolate_panel_dp, only: are_finite, gap, largest, resolved
   use prolate_refinement_dp, only: mesh, refine_mesh, start_mesh
   use prolate_remainders_dp, only: integrands, form_products, pay_debts, start_remainders
   use prolate_running_sums_dp, only: running_sums, make_running_sums, sum_up_to
   use prolate_status, only: success, integral_in_doubt, invalid_shape, out_of_memory
   use prolate_tail_survey_dp, only: seems_to_diverge, survey_tails
   use prolate_transform_request_dp, only: transform_request, prepare_request
   use prolate_troubles, only: trouble_none
   use prolate_verdicts_dp, only: judge_block
   implicit none
   private
   public :: start_transform, continue_transform, collect_block

   !> Values of f are wanted for the mesh; for a search, when it has been 0 at every node; at the
   !> poles that lie in remainders; or for the remainders.
   integer, parameter :: idle = 0, meshing = 1, scouting = 2, at_poles = 3, integrating = 4, &
                         ready = 5

   !> It keeps its rules from one transform to the next. Only one call may use it at a time.
   type, public :: transformer_dp
      private
      type(legendre_tables) :: tables
      type(integrator_dp) :: integrator
      integer :: stage = idle, count = 0
      integer(int64) :: done = 0
      logical :: has_scouted = .false., is_in_doubt = .false.
      type(transform_request), allocatable :: request
      type(mesh), allocatable :: mesh
      type(approximant), allocatable :: f
      type(running_sums), allocatable :: running
      type(element_block), allocatable :: block
      type(integrands) :: integrands
      real(wp), allocatable :: x(:), values(:, :)   !< of a batch; of a round, or of the poles
      integer(int64), allocatable :: owners(:)
      integer :: sampled = 0
   end type transformer_dp

contains

   !> The request is taken over. f is wanted at x(:count); when count is 0, a block is ready.
   subroutine start_transform(it, request, x, count, status)
      type(transformer_dp), intent(inout) :: it
      type(transform_request), allocatable, intent(inout) :: request
      real(wp), intent(inout) :: x(most_batch_nodes)
      integer, intent(out) :: count, status

      call release(it)
      call move_alloc(request, it%request)
      count = 0
      it%done = 0
      it%has_scouted = .not. it%request%integral%is_thorough
      it%is_in_doubt = .false.
      call prepare_request(it%request, status)
      if (status == success .and. .not. allocated(it%tables%at_end)) then
         call make_rules(it%tables, status)
      end if
      if (status /= success) return
      allocate (it%mesh, it%f, it%running, it%block)
      call start_mesh(it%mesh, it%request, it%tables)
      call next_round(it, x, count, status)
   end subroutine start_transform

   pure subroutine release(it)
      type(transformer_dp), intent(inout) :: it

      it%stage = idle
      it%count = 0
      if (allocated(it%request)) deallocate (it%request)
      if (allocated(it%mesh)) deallocate (it%mesh)
      if (allocated(it%f)) deallocate (it%f, it%running, it%block)
      if (allocated(it%values)) deallocate (it%values)
   end subroutine release

   !> Take the values at x(:count), by node and component, and say where f is wanted next.
   subroutine continue_transform(it, values, x, count, status)
      type(transformer_dp), intent(inout) :: it
      real(wp), intent(in) :: values(:, :)
      real(wp), intent(inout) :: x(most_batch_nodes)
      integer, intent(out) :: count, status
      real(wp), allocatable :: products(:, :)
      integer :: n, j

      count = 0
      n = it%count
      status = invalid_shape
      if (n == 0) return
      if (any(shape(values) /= [n, it%request%integral%components])) return
      status = success
      select case (it%stage)
      case (meshing)
         it%values(it%sampled + 1:it%sampled + n, :) = values
         it%sampled = it%sampled + n
         if (it%sampled < size(it%mesh%x)) then
            call next_nodes(it, x, count)
         else
            call refine_mesh(it%mesh, it%request, it%tables, it%values)
            call next_round(it, x, count, status)
         end if
      case (scouting)
         j = findloc(are_finite(values, largest) .and. any(values /= 0, 2), .true., 1)
         if (j > 0) then
            if (.not. allocated(it%request%integral%points)) then
               allocate (it%request%integral%points(0))
            end if
            it%request%integral%points = [it%request%integral%points, it%x(j)]
            call start_mesh(it%mesh, it%request, it%tables)
         else
            call continue_integrals(it%integrator, values, x, count, status)
         end if
         if (count == 0 .and. status == success) call next_round(it, x, count, status)
      case (at_poles)
         it%integrands%at_poles(it%owners(:n), :) = merge(values, 0.0_wp, &
            spread(are_finite(values, largest), 2, size(values, 2)))
         call integrate_remainders(it, x, count, status)
      case default
         allocate (products(n, it%integrands%request%components))
         call form_products(it%request, it%block, it%integrands, it%x(:n), it%owners(:n), values, &
                            products)
         call continue_integrals(it%integrator, products, x, count, status, it%owners)
      end select
      call remember(it, x, count, status)
   end subroutine continue_transform

   pure subroutine remember(it, x, count, status)
      type(transformer_dp), intent(inout) :: it
      real(wp), intent(in) :: x(:)
      integer, intent(inout) :: count
      integer, intent(in) :: status

      if (status /= success) then
         call release(it)
         count = 0
      end if
      it%count = count
      if (it%stage == scouting .or. it%stage == integrating) it%x = x(:count)
   end subroutine remember

   recursive subroutine next_round(it, x, count, status)
      type(transformer_dp), intent(inout) :: it
      real(wp), intent(inout) :: x(most_batch_nodes)
      integer, intent(inout) :: count, status
      logical :: is_blank
      integer :: i

      if (allocated(it%values)) deallocate (it%values)
      if (size(it%mesh%x) > 0) then
         it%stage = meshing
         it%sampled = 0
         allocate (it%values(size(it%mesh%x), it%request%integral%components), stat=status)
         if (status /= 0) status = out_of_memory
         call next_nodes(it, x, count)
         call remember(it, x, count, status)
         return
      end if
      is_blank = .not. it%has_scouted .and. size(it%mesh%list) > 0
      do i = 1, size(it%mesh%list)
         associate (p => it%mesh%list(i)%p)
            if (p%stage == gap .or. (p%stage == resolved .and. any(p%f%peak > 0))) then
               is_blank = .false.
            end if
         end associate
      end do
      it%has_scouted = .true.
      if (is_blank) then
         it%stage = scouting
         call start_integrals(it%integrator, it%request%integral, it%request%ends(1:1), &
                              it%request%ends(2:2), x, count, status)
      end if
      if (count == 0 .and. status == success) then
         call make_approximant(it%mesh%list, it%request, it%tables, it%f)
         call survey_tails(it%mesh%list, it%request, it%f)
         if (seems_to_diverge(it%f) .and. .not. it%request%integral%is_thorough) then
            ! The last octaves may be on the flank of a bump.
            it%request%integral%is_thorough = .true.
            call start_mesh(it%mesh, it%request, it%tables)
            call next_round(it, x, count, status)
            return
         end if
         deallocate (it%mesh)
         if (it%request%kernel == kernel_step) call make_running_sums(it%f, it%request, it%running)
         call start_block(it, x, count, status)
      end if
      call remember(it, x, count, status)
   end subroutine next_round

   pure subroutine next_nodes(it, x, count)
      type(transformer_dp), intent(in) :: it
      real(wp), intent(inout) :: x(:)
      integer, intent(out) :: count
      integer, parameter :: fewest = 512

      count = max(fewest, most_batch_nodes/it%request%integral%components)
      count = min(count, size(it%mesh%x) - it%sampled)
      x(:count) = it%mesh%x(it%sampled + 1:it%sampled + count)
   end subroutine next_nodes

   !> A block is some hundredths of a second of sums, so that a caller can show progress and stop.
   subroutine start_block(it, x, count, status)
      type(transformer_dp), intent(inout) :: it
      real(wp), intent(inout) :: x(most_batch_nodes)
      integer, intent(inout) :: count, status
      integer, parameter :: most_elements = 2048, most_with_gaps = 128
      real(wp), parameter :: most_terms = merge(2**11, 2**17, is_quad)
      real(wp) :: terms
      integer :: n, k

      associate (r => it%request, b => it%block)
         terms = r%integral%components/16.0_wp
         if (r%kernel /= kernel_step) terms = size(it%f%pieces)*(terms + 1 + r%order/16)
         n = 1 + int(min(most_terms/max(terms, 1.0_wp), most_elements - 1.0_wp))
         if (r%kernel /= kernel_step .and. any(it%f%pieces%stage == gap)) n = min(n, most_with_gaps)
         n = int(min(int(n, int64), size(r%at, kind=int64) - it%done))
         call clear_block(b, r%integral%components, n)
         if (r%kernel == kernel_step) then
            call sum_up_to(it%f, it%running, r%at(it%done + 1:it%done + n), b)
         else
            call sum_panels(it%f, r, it%tables, it%done, b)
         end if
         it%stage = ready
         if (b%remainder_count == 0) return
         call start_remainders(r, b, it%integrands)
         if (.not. allocated(it%owners)) allocate (it%owners(most_batch_nodes))
         it%stage = at_poles
         do k = 1, b%remainder_count
            if (.not. b%remainders(k)%is_subtracted) cycle
            count = count + 1
            x(count) = b%remainders(k)%t%re
            it%owners(count) = k
         end do
      end associate
      if (count == 0) call integrate_remainders(it, x, count, status)
   end subroutine start_block

   subroutine integrate_remainders(it, x, count, status)
      type(transformer_dp), intent(inout) :: it
      real(wp), intent(inout) :: x(most_batch_nodes)
      integer, intent(out) :: count, status

      it%stage = integrating
      associate (remainders => it%block%remainders(:it%block%remainder_count))
         call start_integrals(it%integrator, it%integrands%request, remainders%ends(1), &
                              remainders%ends(2), x, count, status, it%owners)
      end associate
   end subroutine integrate_remainders

   !> Put the block that is ready among the results, which then has `done` elements, and start the
   !> next. Values have a real part, and an imaginary one if the kernel, t or f is complex. After
   !> the last block, the status is integral_in_doubt if any element has trouble.
   subroutine collect_block(it, values, errors, troubles, places, done, x, count, status)
      type(transformer_dp), intent(inout) :: it
      real(wp), intent(inout) :: values(:, :, :), errors(:, :), places(:)
      integer, intent(inout) :: troubles(:, :)
      integer(int64), intent(out) :: done
      real(wp), intent(inout) :: x(most_batch_nodes)
      integer, intent(out) :: count, status
      integer(int64) :: extents(2)

      count = 0
      done = it%done
      status = invalid_shape
      if (it%stage < integrating .or. it%count > 0) return
      associate (r => it%request)
         extents = [int(r%integral%components/merge(2, 1, r%is_complex), int64), &
                    size(r%at, kind=int64)]
         if (any([shape(errors, int64), shape(troubles, int64)] /= [extents, extents])) return
         if (any(shape(values(1:0, :, :), int64) /= [0_int64, extents]) &
             .or. size(values, 1) > 2) return
         if (size(values, 1) < merge(2, 1, r%kernel == kernel_exp .or. r%is_complex &
                                     .or. allocated(r%heights))) return
         if (size(places, kind=int64) /= extents(2)) return
      end associate
      if (it%stage == integrating) then
         call pay_debts(it%integrator, it%request, it%integrands, it%block, status)
      end if
      it%done = it%done + size(it%block%suspects)
      call judge_block(it%request, it%block, values(:, :, done + 1:it%done), &
         errors(:, done + 1:it%done), troubles(:, done + 1:it%done), places(done + 1:it%done))
      it%is_in_doubt = it%is_in_doubt .or. any(troubles(:, done + 1:it%done) /= trouble_none)
      done = it%done
      status = success
      if (done < extents(2)) then
         call start_block(it, x, count, status)
         call remember(it, x, count, status)
      else
         call release(it)
         if (it%is_in_doubt) status = integral_in_doubt
      end if
   end subroutine collect_block

end module prolate_transformer_dp
