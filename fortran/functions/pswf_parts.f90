!> Evaluating psi_n: each point goes to the table, the waves or the outside, a lane at a time.
module prolate_pswf_parts_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_equation_dp, only: prolate_equation
   use prolate_far_field_dp, only: integral_eigenvalue, working_value
   use prolate_guarded_dp
   use prolate_inner_waves_dp, only: inner_waves, wave_quantity
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_limits_dp, only: is_outside
   use prolate_number_dp, only: is_quad
   use prolate_options, only: pswf_derivative, pswf_fourier, pswf_integral, pswf_radial, &
                              pswf_radial_derivative, pswf_tail, pswf_value
   use prolate_outside_dp, only: outer_function, continue_outside, least_outer_c, outer_psi, &
                                 outer_transform
   use prolate_piece_values_dp, only: fold_points
   use prolate_psi_0_series_dp, only: sum_psi_0
   use prolate_radial_dp, only: inner_radial, radial_from_psi, set_up_radial
   use prolate_spectrum_dp, only: abs_eigenvalue_of
   use prolate_status, only: success, invalid_evaluation, invalid_upper_limit
   use prolate_taylor_table_dp, only: taylor_table, evaluate_table
   implicit none
   private
   public :: evaluate_parts

   !> Points that are sorted at once: enough to fill the lanes of each part, and few for the cache.
   integer, parameter :: chunk = 64*lanes
   real(real64), parameter :: chunk_nanoseconds = chunk*merge(2000, 100, is_quad)

   type, public :: pswf_parts
      real(wp) :: c
      integer(int64) :: n
      type(prolate_equation) :: equation
      real(real64) :: tolerance                 !< the relative error that a phase may have
      type(integral_eigenvalue) :: lambda
      type(guarded) :: end_value                !< psi(1) over 2**end_scaling; 0 far below range
      integer :: end_scaling
      real(wp) :: half_integral                 !< from 0 to 1
      type(taylor_table) :: table
      type(inner_waves) :: waves                !< they serve below the table's first edge
      real(real64), allocatable :: series(:)    !< of psi_0, if it serves for the table's values
      real(real64) :: at_centre                 !< psi_0(0), with the series
   end type pswf_parts

   !> One call's work. Few callers go outside, so psi is continued there by the call that does.
   type :: evaluation
      integer :: quantity
      integer :: of_psi                         !< the quantity that the table and the waves give
      real(wp) :: band = 1, in_band = 1         !< for the transform: c, and |lambda|
      type(outer_function), allocatable :: outer
      type(inner_radial), allocatable :: radial
   end type evaluation

   integer, parameter :: in_table = 1, in_waves = 2, outside = 3

contains

   subroutine evaluate_parts(psi, quantity, x, y, status)
      type(pswf_parts), intent(in) :: psi
      integer, intent(in) :: quantity
      real(wp), intent(in), contiguous :: x(:)
      real(wp), intent(out), contiguous :: y(:)
      integer, intent(out) :: status
      type(evaluation) :: job
      type(interrupt_poll) :: poll
      integer(int64) :: first, last

      status = success
      job%quantity = quantity
      job%of_psi = quantity
      select case (quantity)
      case (pswf_value, pswf_derivative, pswf_integral, pswf_tail)
      case (pswf_fourier)
         job%of_psi = pswf_value
         job%band = max(psi%c, least_outer_c)
         job%in_band = working_value(psi%lambda)
         if (job%band > psi%c) call abs_eigenvalue_of(job%band, psi%n, job%in_band, status)
      case (pswf_radial, pswf_radial_derivative)
         job%of_psi = merge(pswf_value, pswf_derivative, quantity == pswf_radial)
         allocate (job%radial)
         call set_up_radial(psi%equation, psi%lambda, psi%end_value, psi%end_scaling, job%radial, &
                            status)
      case default
         status = invalid_evaluation
      end select

      do first = 1, size(x, kind=int64), chunk
         if (status /= success) return
         last = min(first + chunk - 1, size(x, kind=int64))
         call evaluate_chunk(psi, job, x(first:last), y(first:last), status)
         if (is_interrupted(poll, chunk_nanoseconds, status)) return
      end do
   end subroutine evaluate_parts

   pure subroutine evaluate_chunk(psi, job, x, y, status)
      type(pswf_parts), intent(in) :: psi
      type(evaluation), intent(inout) :: job
      real(wp), intent(in), contiguous :: x(:)
      real(wp), intent(out), contiguous :: y(:)
      integer, intent(inout) :: status
      real(wp) :: a(chunk), sorted(chunk + lanes), values(chunk + lanes), edge
      integer :: place(chunk), members(chunk + 1), part, count, i
      logical :: all_in_table

      edge = psi%table%edge(1)
      if (job%quantity /= pswf_fourier .and. modulo(size(x), lanes) == 0) then
         call fold_points(size(x)/lanes, x, edge, a, all_in_table)
         if (all_in_table) then
            call evaluate_part(psi, job, in_table, size(x), a, y, status)
            call reflect(psi, job, x, y)
            return
         end if
      end if

      a(:size(x)) = merge(abs(x), 0.0_wp, x == x)
      if (job%quantity == pswf_fourier) a(:size(x)) = min(a(:size(x)), 2*job%band)/job%band
      if (any(job%quantity == [pswf_integral, pswf_tail])) then
         do i = 1, size(x)
            if (a(i) <= 1) cycle
            if (.not. is_outside(a(i), -1.0_wp, 1.0_wp)) a(i) = 1
         end do
      end if
      do i = 1, size(x)
         place(i) = in_table + merge(1, 0, a(i) < edge) + merge(2, 0, a(i) > 1)
      end do
      do part = in_table, outside
         count = 0
         do i = 1, size(x)
            members(count + 1) = i
            count = count + merge(1, 0, place(i) == part)
         end do
         if (count == 0) cycle
         sorted(:count) = a(members(:count))
         if (part == outside) sorted(:count) = abs(x(members(:count)))
         sorted(count + 1:count + lanes) = sorted(1)
         call evaluate_part(psi, job, part, count + modulo(-count, lanes), sorted, values, status)
         if (status /= success) return
         y(members(:count)) = values(:count)
      end do
      call reflect(psi, job, x, y)
      y = merge(y, x, x == x)
   end subroutine evaluate_chunk

   !> At whole lanes of points that are not negative, and that all lie in one part.
   pure subroutine evaluate_part(psi, job, part, count, x, y, status)
      type(pswf_parts), intent(in) :: psi
      type(evaluation), intent(inout) :: job
      integer, intent(in) :: part, count
      real(wp), intent(in) :: x(lanes, count/lanes)
      real(wp), intent(out) :: y(lanes, count/lanes)
      integer, intent(inout) :: status
      integer :: i

      if (part == outside) then
         call evaluate_outside(psi, job, x, y, status)
         return
      end if
      if (job%quantity == pswf_value .and. allocated(psi%series)) then
         call sum_psi_0(size(psi%series)/4, psi%series, psi%at_centre, count/2, x, y)
         return
      end if
      if (part == in_waves) call wave_quantity(psi%waves, job%of_psi, count, x, y)
      if (part == in_table) call evaluate_table(psi%table, job%of_psi, count, x, y)
      if (allocated(job%radial)) then
         do i = 1, count/lanes
            call radial_from_psi(job%radial, job%of_psi, x(:, i), y(:, i))
         end do
      end if
      if (job%quantity == pswf_fourier) y = job%in_band*y
   end subroutine evaluate_part

   pure subroutine evaluate_outside(psi, job, x, y, status)
      type(pswf_parts), intent(in) :: psi
      type(evaluation), intent(inout) :: job
      real(wp), intent(in), contiguous :: x(:, :)
      real(wp), intent(out), contiguous :: y(:, :)
      integer, intent(inout) :: status
      logical :: is_radial
      integer :: i

      y = 0
      if (any(job%quantity == [pswf_integral, pswf_tail])) status = invalid_upper_limit
      if (status /= success) return
      is_radial = allocated(job%radial)
      if (leading(psi%end_value) == 0 .and. .not. is_radial) return
      if (.not. allocated(job%outer)) then
         allocate (job%outer)
         ! R is the transform of the psi that is 1/2 at x = 1.
         call continue_outside(psi%c, psi%n, psi%equation, psi%tolerance, &
                               merge(from_double(0.5_real64), psi%end_value, is_radial), &
                               merge(0, psi%end_scaling, is_radial), &
                               job%quantity /= job%of_psi, job%outer, status)
         if (status /= success) return
      end if
      do i = 1, size(x, 2)
         if (job%quantity == pswf_fourier) then
            call outer_transform(job%outer, x(:, i), y(:, i))
         else
            call outer_psi(job%outer, psi%c, job%of_psi, x(:, i), y(:, i))
         end if
      end do
   end subroutine evaluate_outside

   !> From the values at |x| to those at x.
   pure subroutine reflect(psi, job, x, y)
      type(pswf_parts), intent(in) :: psi
      type(evaluation), intent(in) :: job
      real(wp), intent(in), contiguous :: x(:)
      real(wp), intent(inout), contiguous :: y(:)

      if (job%of_psi == pswf_tail) then
         if (.not. btest(psi%n, 0)) y = merge(2*psi%half_integral - y, y, sign(1.0_wp, x) < 0)
      else if (btest(psi%n, 0) .eqv. job%of_psi == pswf_value) then
         y = sign(1.0_wp, x)*merge(0.0_wp, y, x == 0)
      end if
   end subroutine reflect

end module prolate_pswf_parts_dp
