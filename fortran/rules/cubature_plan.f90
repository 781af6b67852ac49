!> A rule in several dimensions that has not been written out, and what the regions share.
module prolate_cubature_plan_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_filling_dp, only: fill_rule
   use prolate_kinds, only: wp => kind_dp
   use prolate_options, only: rounding_harmless
   use prolate_planning_dp, only: rule_plan_dp
   use prolate_rounding_dp, only: rounding_error, rounding_verdict
   use prolate_status, only: success, out_of_memory
   use prolate_system, only: fits_in_memory
   implicit none
   private
   public :: claim_room, write_factor, estimate_rounding

   !> A rule on an interval, written out.
   type, public :: factor_rule
      real(wp), allocatable :: x(:), w(:)
   end type factor_rule

   !> Read the components down to `bytes_needed`, and set none. Errors are over the volume.
   type, public :: cubature_plan_dp
      integer :: dimension = 0
      integer(int64) :: n = 0                    !< 0 unless planning succeeded
      real(wp) :: error_bound = 0                !< for a unit plane wave, rounding aside
      real(wp) :: rounding_error = 0
      integer :: rounding = rounding_harmless    !< whether that deserves a warning
      real(real64) :: bytes_needed = 0           !< by nodes and weights, even if they do not fit
      type(factor_rule), allocatable :: factors(:)   !< a box's axes, or rings' radii and areas
      integer(int64), allocatable :: ring_sizes(:)   !< of a disk or a sphere
      real(wp), allocatable :: heights(:)            !< of a sphere's rings, above its centre
      real(wp), allocatable :: center(:)             !< of the rings
   end type cubature_plan_dp

contains

   !> Refuse a rule of this many nodes, which may be past any integer, unless it would fit.
   subroutine claim_room(plan, nodes, status)
      type(cubature_plan_dp), intent(inout) :: plan
      real(real64), intent(in) :: nodes
      integer, intent(out) :: status
      real(real64), parameter :: most_bytes = 2.0_real64**62

      plan%bytes_needed = nodes*(plan%dimension + 1.0_real64)*(storage_size(1.0_wp)/8)
      status = out_of_memory
      if (plan%bytes_needed > most_bytes) return
      if (fits_in_memory(plan%bytes_needed)) status = success
   end subroutine claim_room

   subroutine write_factor(planned, factor, status)
      type(rule_plan_dp), intent(in) :: planned
      type(factor_rule), intent(out) :: factor
      integer, intent(out) :: status

      allocate (factor%x(planned%n), factor%w(planned%n), stat=status)
      if (status /= 0) status = out_of_memory
      if (status == success) call fill_rule(planned, 1_int64, factor%x, factor%w, status)
   end subroutine write_factor

   !> Add up what rounding does along each axis, for rules of these c, n and degrees.
   pure subroutine estimate_rounding(c, n, degrees, intervals, eps, plan)
      real(wp), intent(in) :: c(:), intervals(:, :)
      integer(int64), intent(in) :: n(:), degrees(:)
      real(wp), intent(in), optional :: eps
      type(cubature_plan_dp), intent(inout) :: plan
      !> The integral and the sum are each at most the volume.
      real(wp), parameter :: trivial_bound = 2
      real(wp) :: error, if_centred
      integer :: k, status

      if_centred = 0
      do k = 1, size(c)
         call rounding_error(c(k), n(k), degrees(k), intervals(:, k), error, status)
         plan%rounding_error = min(plan%rounding_error + error/2, trivial_bound)
         call rounding_error(c(k), n(k), degrees(k), [-1.0_wp, 1.0_wp], error, status)
         if_centred = if_centred + error/2
      end do
      plan%rounding = rounding_verdict(plan%rounding_error, if_centred, eps)
   end subroutine estimate_rounding

end module prolate_cubature_plan_dp
