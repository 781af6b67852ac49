!> The rules for a subinterval: a gauss rule for its value, and a Lobatto rule to check it.
!>
!> The Lobatto rule has nodes at the ends, so that no jump can hide between two of them. The two
!> differ in density, so that they do not take a wave that is too fast for the same slow one.
module prolate_rule_pairs_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_filling_dp, only: fill_rule
   use prolate_kinds, only: wp => kind_dp
   use prolate_number_dp, only: is_quad
   use prolate_planning_dp, only: rule_plan_dp, plan_for_bandlimit
   use prolate_status, only: success
   use prolate_stored_rules, only: stored_rule
   implicit none
   private
   public :: make_pair, single_rule, most_nodes, order_for, top_order_for

   integer :: k_   ! for the constant table only
   !> The pairs form a ladder, whose upper orders are 9% apart. At the top, 96% of the nodes go to
   !> the band, and little more can be gained.
   integer, parameter, public :: top_order = 48
   !> Below the ladder is a pair for a short piece of a table. It is asked for as -1 periods.
   integer, parameter, public :: least_order = -1
   !> The periods of a wave that each order integrates.
   real(real64), parameter, public :: capacity(least_order:top_order) = &
                                      16*(2**([0, (k_, k_=0, top_order)]/8.0_real64) - 1)
   !> The rules are compared on f times the Chebyshev polynomials of degrees 0, 1, m and m + 1. On a
   !> kink or a jump, one comparison would too often agree by chance.
   integer, parameter, public :: null_rules = 4

   !> Besides the waves and those polynomials, each order integrates a power of x over an octave.
   integer, parameter :: spare_degree = merge(55, 24, is_quad)
   !> The least order integrates a spline's piece.
   integer, parameter :: least_degree = 11
   real(real64), parameter :: denser = 1.05_real64

   !> Both rules on [0, 1], with their nodes merged in order.
   type, public :: rule_pair
      integer :: order = 0
      real(wp), allocatable :: inset(:)        !< from the nearer end, which keeps its digits
      real(wp), allocatable :: weight(:)       !< the gauss rule's, and 0 at the other's nodes
      real(wp), allocatable :: null(:, :)      !< the gauss weights, and the Lobatto ones negated
      integer, allocatable :: gauss(:), lobatto(:)   !< where each rule's nodes are
   end type rule_pair

contains

   !> The lowest order that holds so many periods, or else the top one.
   pure integer function order_for(periods) result(order)
      real(real64), intent(in) :: periods

      order = least_order
      if (periods < 0) return
      do order = 0, top_order - 1
         if (capacity(order) >= periods) return
      end do
   end function order_for

   !> The highest order whose values, of all components, take no more than about 100 MB.
   pure integer function top_order_for(components) result(order)
      integer, intent(in) :: components
      integer, parameter :: most_values = 2**23, least_top = 8

      do order = top_order, least_top + 1, -1
         if (most_nodes(order) <= most_values/components) return
      end do
   end function top_order_for

   !> No fewer than a pair has, without making it.
   pure real(real64) function most_nodes(order)
      integer, intent(in) :: order

      ! The last term is a fit to the nodes that the edge of the band costs.
      most_nodes = (1 + denser)*capacity(order) + spare_degree + null_degree(order) &
                   + min(7 + 20*max(order, 0), 36 + 4*order, 162) &
                   *merge(1.65_real64, 1.0_real64, is_quad)
   end function most_nodes

   !> m. Only polynomials that hold a good share of the band tell a kink from nothing wherever it
   !> lies. On the high orders that would cost too much, and the waves' own rounding covers more.
   pure integer function null_degree(order)
      integer, intent(in) :: order
      real(real64), parameter :: share = 0.6_real64, many_periods = 200

      null_degree = 2 + int(share*capacity(order)/(1 + (capacity(order)/many_periods)**2))
   end function null_degree

   !> With `afresh`, not from the stored rules.
   subroutine make_pair(order, pair, status, afresh)
      integer, intent(in) :: order
      type(rule_pair), intent(out) :: pair
      integer, intent(out) :: status
      logical, intent(in), optional :: afresh
      real(wp), allocatable :: x(:), w(:), check_x(:), check_w(:), t(:), lower(:), upper(:)
      integer :: degree, k

      pair%order = order
      degree = merge(least_degree, spare_degree + null_degree(order) + 1, order == least_order)
      status = success
      if (.not. (is_quad .or. present(afresh))) then
         call unfold_stored(order, .true., check_x, check_w)
         call unfold_stored(order, .false., x, w)
      end if
      if (.not. allocated(x)) then
         call rule_for_periods(capacity(order), degree, .true., check_x, check_w, status)
         if (status /= success) return
         call rule_for_periods(denser*capacity(order), degree + 4, .false., x, w, status)
         if (status /= success) return
      end if
      pair%gauss = places(x, check_x, .false.)
      pair%lobatto = places(check_x, x, .true.)
      allocate (t(size(x) + size(check_x)))
      allocate (pair%weight(size(t)), pair%null(null_rules, size(t)), source=0.0_wp)
      t(pair%gauss) = x
      t(pair%lobatto) = check_x
      pair%inset = (1 - abs(t))/2
      pair%weight(pair%gauss) = w/2
      pair%null(1, pair%gauss) = w/2
      pair%null(1, pair%lobatto) = -check_w/2
      pair%null(2, :) = t*pair%null(1, :)
      lower = pair%null(1, :)
      upper = pair%null(2, :)
      do k = 1, null_degree(order)/2
         call two_degrees_up(t, lower, upper)
      end do
      pair%null(3, :) = merge(upper, lower, btest(null_degree(order), 0))
      pair%null(4, :) = merge(2*t*upper - lower, upper, btest(null_degree(order), 0))
      ! The polynomials magnify the rounding of the nodes. Take that out for an f that is a line.
      do k = 3, null_rules
         lower = pair%null(k, :)
         pair%null(k, :) = lower - (sum(lower) + 3*sum(t*lower)*t)*pair%weight
      end do
   end subroutine make_pair

   !> The gauss rule alone, which nothing checks.
   pure type(rule_pair) function single_rule(pair) result(single)
      type(rule_pair), intent(in) :: pair

      associate (n => size(pair%gauss))
         allocate (single%inset(n), single%weight(n), single%null(null_rules, n), source=0.0_wp)
      end associate
      single%inset(:) = pair%inset(pair%gauss)
      single%weight(:) = pair%weight(pair%gauss)
   end function single_rule

   !> The recurrence of the Chebyshev polynomials.
   elemental subroutine two_degrees_up(t, lower, upper)
      real(wp), intent(in) :: t
      real(wp), intent(inout) :: lower, upper

      lower = 2*t*upper - lower
      upper = 2*t*lower - upper
   end subroutine two_degrees_up

   pure subroutine unfold_stored(order, is_lobatto, x, w)
      integer, intent(in) :: order
      logical, intent(in) :: is_lobatto
      real(wp), allocatable, intent(out) :: x(:), w(:)
      real(real64), allocatable :: rule(:)
      integer :: n, first

      call stored_rule(order, is_lobatto, rule)
      if (.not. allocated(rule)) return
      n = size(rule)/2
      first = merge(2, 1, rule(1) == 0)
      x = [-rule(n:first:-1), rule(:n)]
      w = [rule(2*n:n + first:-1), rule(n + 1:)]
   end subroutine unfold_stored

   subroutine rule_for_periods(periods, degree, endpoints, x, w, status)
      real(real64), intent(in) :: periods
      integer, intent(in) :: degree
      logical, intent(in) :: endpoints
      real(wp), allocatable, intent(out) :: x(:), w(:)
      integer, intent(out) :: status
      type(rule_plan_dp) :: plan

      call plan_for_bandlimit(acos(-1.0_wp)*periods, [-1.0_wp, 1.0_wp], plan, status, &
                              degree=int(degree, int64), endpoints=endpoints)
      if (status /= success) return
      allocate (x(plan%n), w(plan%n))
      call fill_rule(plan, 1_int64, x, w, status, threads=1)
   end subroutine rule_for_periods

   !> Where each x goes when it is merged with the others. Both rules may have a node at 0.
   pure function places(x, others, after_ties)
      real(wp), intent(in) :: x(:), others(:)
      logical, intent(in) :: after_ties
      integer :: places(size(x)), j, before

      before = 0
      do j = 1, size(x)
         do while (before < size(others))
            if (others(before + 1) > x(j)) exit
            if (others(before + 1) == x(j) .and. .not. after_ties) exit
            before = before + 1
         end do
         places(j) = j + before
      end do
   end function places

end module prolate_rule_pairs_dp
