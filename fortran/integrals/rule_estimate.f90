!> Applying a pair of rules to a subinterval: where f is wanted, and what its values say.
!>
!> Values come by node and component. Every measure is the greatest over the components.
module prolate_rule_estimate_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_rule_pairs_dp, only: rule_pair, least_order, null_rules
   use prolate_subinterval_dp, only: subinterval, end_gap, inner_ends, least_number, length, reach
   use prolate_weighted_sum_dp, only: accumulate
   implicit none
   private
   public :: probe_count, place_nodes, largest_usable, are_usable, unusable, read_rules
   public :: is_within_rounding, faint_error, disagreement

   !> Where the nodes of the two rules are in step, they err nearly alike on a faint kink. So its
   !> error may be this many times the null rules, or for small rules one in so many of their nodes.
   real(wp), parameter, public :: hiding = 48
   real(wp), parameter :: hiding_nodes = 8

   !> The rounding errors of a weight times a value, which may all have one sign. Functions in
   !> software quad are less careful.
   real(wp), parameter :: double_ulps = 4, quad_ulps = 32
   !> A node is off by about 0.4 of the roundoff times its size, and these errors add at random.
   !> Near the band's edge the steps between samples understate the slope 3 times. This is 6 sigma.
   real(wp), parameter :: node_ulps = 7

   type, public :: rule_estimate
      real(wp) :: norm = 0        !< the integral of |f|
      real(wp) :: sure_norm = 0   !< by the rule that gives less, as one may have hit a pole
      real(wp) :: peak = 0        !< the largest |f|
      real(wp) :: null = 0        !< how far the two rules disagree
      real(wp) :: rounding = 0    !< the error from rounded values
      real(wp) :: drift = 0       !< the error from rounded nodes
      real(wp) :: hidden(2) = 0   !< what the probes find at each end that the rules do not
   end type rule_estimate

contains

   !> Between an open end and the first node, f is also called at every scale, about four octaves
   !> apart. At 0 there are three times as many octaves.
   elemental integer function probe_count(s, side, order) result(count)
      type(subinterval), intent(in) :: s
      integer, intent(in) :: side, order
      integer, parameter :: usual = 12

      count = merge(usual, 0, s%is_open(side))
      if (s%ends(side) == 0 .and. order > least_order) count = 3*count
   end function probe_count

   !> The rules' nodes, and then any end probes, in x(:n). At an open end the Lobatto node is just
   !> inside.
   pure subroutine place_nodes(pair, s, roundoff, has_probes, x, n)
      type(rule_pair), intent(in) :: pair
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: roundoff
      logical, intent(in) :: has_probes
      real(wp), intent(inout), contiguous :: x(:)
      integer, intent(out) :: n
      real(wp) :: limits(2), width, gap, distance, ratio
      integer :: side, i, probes

      n = size(pair%inset)
      width = length(s)
      limits = inner_ends(s, roundoff)
      x(:n/2) = max(s%ends(1) + width*pair%inset(:n/2), limits(1))
      x(n/2 + 1:n) = min(s%ends(2) - width*pair%inset(n/2 + 1:), limits(2))
      do side = 1, 2
         if (.not. (s%is_open(side) .and. has_probes)) cycle
         probes = probe_count(s, side, pair%order)
         gap = end_gap(s, side, roundoff)
         distance = width*pair%inset(2)
         ratio = scale(1.0_wp, -max(0, exponent(distance) - exponent(gap) + probes)/(probes + 1))
         do i = 1, probes
            distance = max(distance*ratio, gap)
            x(n + i) = s%ends(side) + merge(distance, -distance, side == 1)
         end do
         n = n + probes
      end do
   end subroutine place_nodes

   !> Beyond this a value counts as infinite, since sums and differences of it would overflow.
   pure real(wp) function largest_usable(s)
      type(subinterval), intent(in) :: s
      real(wp), parameter :: headroom = 2.0_wp**12

      largest_usable = huge(1.0_wp)/headroom/max(1.0_wp, length(s))
   end function largest_usable

   !> Without raising the invalid flag.
   pure logical function are_usable(values, largest)
      real(wp), intent(in) :: values(:, :), largest

      are_usable = count(values /= values) == 0
      if (are_usable) are_usable = count(abs(values) > largest) == 0
   end function are_usable

   !> Which nodes have values that are not, the first of them, and whether two of the rules' n nodes
   !> that do are neighbours.
   pure subroutine unusable(s, n, x, values, is_bad, first, is_stretch)
      type(subinterval), intent(in) :: s
      integer, intent(in) :: n
      real(wp), intent(in) :: x(:), values(:, :)
      logical, intent(out) :: is_bad(:), is_stretch
      integer, intent(out) :: first
      integer :: j

      is_bad = [(.not. are_usable(values(j:j, :), largest_usable(s)), j=1, size(x))]
      is_stretch = any(is_bad(2:n) .and. is_bad(:n - 1) .and. x(2:n) > x(:n - 1))
      first = maxloc(merge(1, 0, is_bad), 1)
   end subroutine unusable

   !> Whether the rules agree to so many times what rounding explains.
   pure logical function is_within_rounding(r, allowance)
      type(rule_estimate), intent(in) :: r
      real(wp), intent(in) :: allowance

      is_within_rounding = r%null <= allowance*(r%rounding + r%drift) &
                           .and. sum(r%hidden) <= r%rounding + r%drift
   end function is_within_rounding

   !> What may still hide when they do.
   pure real(wp) function faint_error(pair, r)
      type(rule_pair), intent(in) :: pair
      type(rule_estimate), intent(in) :: r

      faint_error = min(hiding, size(pair%inset)/hiding_nodes)*r%null
   end function faint_error

   !> The values must be usable.
   pure subroutine read_rules(pair, s, x, values, roundoff, integral, r)
      type(rule_pair), intent(in) :: pair
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: x(:), values(:, :), roundoff
      real(wp), intent(out) :: integral(:)
      type(rule_estimate), intent(out) :: r
      real(wp) :: carry, size_by_both, steps, most_steps, width
      type(rule_estimate) :: one
      integer :: n, c, side, first

      n = size(pair%inset)
      width = length(s)
      most_steps = 0
      do c = 1, size(values, 2)
         integral(c) = 0
         carry = 0
         call accumulate(pair%weight, values(:n, c), integral(c), carry)
         call survey(n, pair%weight, pair%null, values(:n, c), one, size_by_both, steps)
         r%norm = max(r%norm, width*one%norm)
         r%sure_norm = max(r%sure_norm, width*min(one%norm, size_by_both - one%norm))
         r%peak = max(r%peak, one%peak)
         r%null = max(r%null, width*one%null)
         most_steps = max(most_steps, steps)
      end do
      integral = width*integral
      if (r%peak > 0) r%rounding = value_error(roundoff)*r%norm + least_number*n*max(1.0_wp, width)
      r%drift = node_ulps*(roundoff*reach(s))*most_steps
      first = n + 1
      do side = 1, 2
         if (.not. s%is_open(side) .or. size(x) == n) cycle
         r%hidden(side) = hidden_area(pair, s, side, x, values, first, roundoff)
         first = first + probe_count(s, side, pair%order)
      end do
   end subroutine read_rules

   pure real(wp) function value_error(roundoff)
      real(wp), intent(in) :: roundoff

      value_error = roundoff*merge(quad_ulps, double_ulps, roundoff < epsilon(1.0_real64))
   end function value_error

   !> One component on [0, 1]. `steps` is the root of the squared steps between its values.
   pure subroutine survey(n, weight, rules, f, r, size_by_both, steps)
      integer, intent(in) :: n
      real(wp), intent(in) :: weight(n), rules(null_rules, n), f(n)
      type(rule_estimate), intent(out) :: r
      real(wp), intent(out) :: size_by_both, steps
      real(wp) :: differences(null_rules), peak, gauss_size, unit
      integer :: j

      differences = 0
      peak = 0
      gauss_size = 0
      size_by_both = 0
      do j = 1, n
         differences = differences + rules(:, j)*f(j)
         gauss_size = gauss_size + weight(j)*abs(f(j))
         size_by_both = size_by_both + abs(rules(1, j)*f(j))
         peak = max(peak, abs(f(j)))
      end do
      unit = 1/max(peak, tiny(peak))   ! so that the squares stay in range
      steps = sqrt(sum((unit*(f(2:) - f(:n - 1)))**2))/unit
      r%norm = gauss_size
      r%peak = peak
      r%null = sqrt(sum((unit*differences)**2)/null_rules)/unit
   end subroutine survey

   !> How far the rules disagree on other values at the same nodes, over a length of 1.
   pure real(wp) function disagreement(pair, f)
      type(rule_pair), intent(in) :: pair
      real(wp), intent(in) :: f(:)

      disagreement = abs(dot_product(pair%null(1, :), f))
   end function disagreement

   !> The probes' departures from the polynomial through the nearest nodes, each times its distance.
   !> The last two terms of Newton's form say how far that polynomial can be trusted.
   pure real(wp) function hidden_area(pair, s, side, x, values, first, roundoff) result(area)
      type(rule_pair), intent(in) :: pair
      type(subinterval), intent(in) :: s
      integer, intent(in) :: side, first
      real(wp), intent(in) :: x(:), values(:, :), roundoff
      integer, parameter :: degree = 6
      real(wp), parameter :: doubt = 4
      real(wp) :: u(0:degree), a(0:degree), terms(0:degree), unit, distance, factor, total, noise
      integer :: nodes(0:degree), c, i, k

      nodes = [1, pair%gauss(:degree)]
      if (side == 2) nodes = size(pair%inset) + 1 - nodes
      u = abs(x(nodes) - s%ends(side))
      area = 0
      if (u(1) <= 4*u(0)) return   ! the nodes themselves reach the end
      unit = u(degree)
      u = u/unit
      do c = 1, size(values, 2)
         a = values(nodes, c)/2**(4*degree)   ! room for the divided differences to grow
         noise = maxval(abs(a))
         do k = 1, degree
            a(k:) = (a(k:) - a(k - 1:degree - 1))/(u(k:) - u(:degree - k))
         end do
         noise = doubt*(value_error(roundoff)*noise + roundoff*abs(a(1))*(abs(s%ends(side))/unit))
         total = 0
         do i = first, first + probe_count(s, side, pair%order) - 1
            if (values(i, c) == values(nodes(0), c)) cycle
            distance = abs(x(i) - s%ends(side))
            factor = 1
            do k = 0, degree
               terms(k) = a(k)*factor
               factor = factor*(distance/unit - u(k))
            end do
            total = total + distance*max(0.0_wp, abs(values(i, c)/2**(4*degree) - sum(terms)) &
                                         - doubt*sum(abs(terms(degree - 1:))) - noise)
         end do
         area = max(area, total*2**(4*degree))
      end do
   end function hidden_area

end module prolate_rule_estimate_dp
