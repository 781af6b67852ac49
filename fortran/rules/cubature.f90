!> Writing out the rule for a box, a disk or a sphere. Node i is x(i, :).
module prolate_cubature_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_box_dp, only: fill_box, plan_box
   use prolate_cubature_plan_dp, only: cubature_plan_dp
   use prolate_disk_dp, only: plan_disk
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: arithmetic_status
   use prolate_rings_dp, only: fill_rings
   use prolate_sphere_dp, only: plan_sphere
   use prolate_status, only: success, invalid_shape, out_of_memory
   use prolate_system, only: fits_in_memory
   implicit none
   private
   public :: box_rule, disk_rule, sphere_rule, fill_cubature

contains

   !> `plan_box` and `fill_cubature`. x and w are allocated only on success.
   subroutine box_rule(bandlimits, intervals, x, w, status, eps, plan, degrees)
      real(wp), intent(in) :: bandlimits(:), intervals(:, :)
      real(wp), allocatable, intent(out) :: x(:, :), w(:)
      integer, intent(out) :: status
      real(wp), intent(in), optional :: eps
      type(cubature_plan_dp), intent(out), optional :: plan
      integer(int64), intent(in), optional :: degrees(:)
      type(cubature_plan_dp) :: planned

      call plan_box(bandlimits, intervals, planned, status, eps, degrees)
      if (status == success) call write_out(planned, x, w, status)
      if (present(plan)) plan = planned
   end subroutine box_rule

   !> `plan_disk` and `fill_cubature`. x and w are allocated only on success.
   subroutine disk_rule(bandlimit, radius, center, x, w, status, eps, plan, degree, inner_radius)
      real(wp), intent(in) :: bandlimit, radius, center(:)
      real(wp), allocatable, intent(out) :: x(:, :), w(:)
      integer, intent(out) :: status
      real(wp), intent(in), optional :: eps, inner_radius
      type(cubature_plan_dp), intent(out), optional :: plan
      integer(int64), intent(in), optional :: degree
      type(cubature_plan_dp) :: planned

      call plan_disk(bandlimit, radius, center, planned, status, eps, degree, inner_radius)
      if (status == success) call write_out(planned, x, w, status)
      if (present(plan)) plan = planned
   end subroutine disk_rule

   !> `plan_sphere` and `fill_cubature`. x and w are allocated only on success.
   subroutine sphere_rule(bandlimit, radius, center, x, w, status, eps, plan, degree)
      real(wp), intent(in) :: bandlimit, radius, center(:)
      real(wp), allocatable, intent(out) :: x(:, :), w(:)
      integer, intent(out) :: status
      real(wp), intent(in), optional :: eps
      type(cubature_plan_dp), intent(out), optional :: plan
      integer(int64), intent(in), optional :: degree
      type(cubature_plan_dp) :: planned

      call plan_sphere(bandlimit, radius, center, planned, status, eps, degree)
      if (status == success) call write_out(planned, x, w, status)
      if (present(plan)) plan = planned
   end subroutine sphere_rule

   !> x has the shape (n, dimension), and w the size n.
   subroutine fill_cubature(plan, x, w, status)
      type(cubature_plan_dp), intent(in) :: plan
      real(wp), intent(out) :: x(:, :), w(:)
      integer, intent(out) :: status

      status = invalid_shape
      if (plan%n < 1 .or. size(w, kind=int64) /= plan%n) return
      if (any(shape(x, int64) /= [plan%n, int(plan%dimension, int64)])) return
      status = arithmetic_status()
      if (status /= success) return
      if (allocated(plan%ring_sizes)) then
         call fill_rings(plan, x, w, status)
      else
         call fill_box(plan, x, w, status)
      end if
   end subroutine fill_cubature

   subroutine write_out(plan, x, w, status)
      type(cubature_plan_dp), intent(in) :: plan
      real(wp), allocatable, intent(out) :: x(:, :), w(:)
      integer, intent(out) :: status

      status = out_of_memory
      if (.not. fits_in_memory(plan%bytes_needed)) return   ! the plan has taken some since
      allocate (x(plan%n, plan%dimension), w(plan%n), stat=status)
      if (status /= 0) status = out_of_memory
      if (status == success) call fill_cubature(plan, x, w, status)
      if (status == success) return
      if (allocated(x)) deallocate (x)
      if (allocated(w)) deallocate (w)
   end subroutine write_out

end module prolate_cubature_dp
