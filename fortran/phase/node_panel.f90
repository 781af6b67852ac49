!> A run of nodes and weights as polynomials in their index: what the fill's kernels read.
module prolate_node_panel_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_number_dp, only: guard_tolerance
   use prolate_series_dp, only: polynomial, cut_to_tolerance
   implicit none
   private
   public :: cut_panel, destination, node_tolerance

   !> The share of a weight that its polynomials may each be off: an eighth of a rounding error.
   real(real64), parameter, public :: weight_tolerance = 8*guard_tolerance

   !> For k from first to last, counted from x = 1, with u = (k - origin)*scale, which is exact:
   !> the node is node(u), and the weight is weight(u) + (-1)**k ripple(u).
   type, public :: node_panel
      integer(int64) :: first, last
      real(real64) :: origin, scale
      type(polynomial) :: node, weight, ripple   !< no ripple has the degree -1
   end type node_panel

   !> The nodes first to last of a rule of n nodes on middle + half*[-1, 1].
   type, public :: rule_slice
      integer(int64) :: n, first, last
      logical :: is_standard                     !< on [-1, 1]
      real(wp) :: middle, half
      type(guarded) :: scaled_middle, scaled_half   !< over 2**scaling
      integer :: scaling
   end type rule_slice

contains

   pure type(rule_slice) function destination(n, first, last, middle, half) result(slice)
      integer(int64), intent(in) :: n, first, last
      real(wp), intent(in) :: middle, half
      !> Up to this power of two, every part of a node or a weight stays in range.
      integer, parameter :: safe_scaling = 400

      slice = rule_slice(n, first, last, middle == 0 .and. half == 1, middle, half, &
                         from_double(0.0_real64), from_double(1.0_real64), 0)
      if (slice%is_standard) return
      slice%scaling = exponent(max(abs(middle), half))
      if (abs(slice%scaling) < safe_scaling) slice%scaling = 0
      slice%scaled_middle = widened(scale(middle, -slice%scaling))
      slice%scaled_half = widened(scale(half, -slice%scaling))
   end function destination

   !> Cut the polynomials, of which only the degrees and `a` are set, for |u| <= radius.
   pure subroutine cut_panel(panel, radius)
      type(node_panel), intent(inout) :: panel
      real(real64), intent(in) :: radius
      real(real64) :: tolerance

      call cut_to_tolerance(panel%node, radius, &
                            node_tolerance(panel%node%a(0), abs(leading(panel%node%a(1)))*radius))
      tolerance = weight_tolerance*abs(leading(panel%weight%a(0)))
      call cut_to_tolerance(panel%weight, radius, tolerance)
      call cut_to_tolerance(panel%ripple, radius, tolerance)
   end subroutine cut_panel

   !> For nodes within `reach` of x. Their distance from 1 keeps its digits too, for the sake of an
   !> interval that has an end at 0.
   pure real(real64) function node_tolerance(x, reach)
      type(guarded), intent(in) :: x
      real(real64), intent(in) :: reach

      node_tolerance = guard_tolerance*min(2*max(leading(x) - reach, reach/4), 32*leading(1 - x))
   end function node_tolerance

end module prolate_node_panel_dp
