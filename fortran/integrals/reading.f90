!> Applying a pair of rules to a span: where f is wanted, and what its values say.
!>
!> Values come by node and component. Every measure is the greatest over the components.
module prolate_reading_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_rule_pairs_dp, only: rule_pair, null_rules
   use prolate_span_dp, only: span, end_gap, inner_ends, least_number, length, reach
   use prolate_weighted_sum_dp, only: accumulate
   implicit none
   private
   public :: node_count, place_nodes, largest_usable, are_usable, read_rules, disagreement

   !> Between an open end and the first node, f is also called at every scale, at so many scouts.
   integer, parameter, public :: scouts = 12

   !> The rounding errors of a weight times a value, which may all have one sign. Functions in
   !> software quad are less careful.
   real(wp), parameter :: double_ulps = 4, quad_ulps = 32
   !> A node is off by about 0.4 of the grain times its size, and these errors add at random. Near
   !> the edge of the band the steps between samples understate the slope 3 times. This is 6 sigma.
   real(wp), parameter :: node_ulps = 7

   type, public :: reading
      real(wp) :: size = 0        !< the integral of |f|
      real(wp) :: sure_size = 0   !< by the rule that gives less, as one may have hit a pole
      real(wp) :: peak = 0        !< the largest |f|
      real(wp) :: null = 0        !< how far the two rules disagree
      real(wp) :: rounding = 0    !< the error from rounded values
      real(wp) :: drift = 0       !< the error from rounded nodes
      real(wp) :: hidden(2) = 0   !< what the scouts find at each end that the rules do not
   end type reading

contains

   pure integer function node_count(pair, s)
      type(rule_pair), intent(in) :: pair
      type(span), intent(in) :: s

      node_count = size(pair%inset) + scouts*count(s%is_open)
   end function node_count

   !> The rules' nodes, and then the scouts. At an open end the Lobatto node is just inside.
   pure subroutine place_nodes(pair, s, grain, x)
      type(rule_pair), intent(in) :: pair
      type(span), intent(in) :: s
      real(wp), intent(in) :: grain
      real(wp), intent(out), contiguous :: x(:)
      real(wp) :: limits(2), width, gap, distance, ratio
      integer :: n, side, i

      n = size(pair%inset)
      width = length(s)
      limits = inner_ends(s, grain)
      x(:n/2) = max(s%ends(1) + width*pair%inset(:n/2), limits(1))
      x(n/2 + 1:n) = min(s%ends(2) - width*pair%inset(n/2 + 1:), limits(2))
      do side = 1, 2
         if (.not. s%is_open(side)) cycle
         gap = end_gap(s, side, grain)
         distance = width*pair%inset(2)
         ratio = scale(1.0_wp, -max(0, exponent(distance) - exponent(gap) + scouts)/(scouts + 1))
         do i = 1, scouts
            distance = max(distance*ratio, gap)
            x(n + i) = s%ends(side) + merge(distance, -distance, side == 1)
         end do
         n = n + scouts
      end do
   end subroutine place_nodes

   !> Beyond this a value counts as infinite, since sums and differences of it would overflow.
   pure real(wp) function largest_usable(s)
      type(span), intent(in) :: s
      real(wp), parameter :: headroom = 2.0_wp**12

      largest_usable = huge(1.0_wp)/headroom/max(1.0_wp, length(s))
   end function largest_usable

   !> Without raising the invalid flag.
   pure logical function are_usable(values, largest)
      real(wp), intent(in) :: values(:, :), largest

      are_usable = count(values /= values) == 0
      if (are_usable) are_usable = count(abs(values) > largest) == 0
   end function are_usable

   !> The values must be usable.
   pure subroutine read_rules(pair, s, x, values, grain, integral, r)
      type(rule_pair), intent(in) :: pair
      type(span), intent(in) :: s
      real(wp), intent(in) :: x(:), values(:, :), grain
      real(wp), intent(out) :: integral(:)
      type(reading), intent(out) :: r
      real(wp) :: carry, size_by_both, steps, most_steps, width
      type(reading) :: one
      integer :: n, c, side, first

      n = size(pair%inset)
      width = length(s)
      most_steps = 0
      do c = 1, size(values, 2)
         integral(c) = 0
         carry = 0
         call accumulate(pair%weight, values(:n, c), integral(c), carry)
         call survey(n, pair%weight, pair%null, values(:n, c), one, size_by_both, steps)
         r%size = max(r%size, width*one%size)
         r%sure_size = max(r%sure_size, width*min(one%size, size_by_both - one%size))
         r%peak = max(r%peak, one%peak)
         r%null = max(r%null, width*one%null)
         most_steps = max(most_steps, steps)
      end do
      integral = width*integral
      if (r%peak > 0) r%rounding = value_error(grain)*r%size + least_number*n*max(1.0_wp, width)
      r%drift = node_ulps*(grain*reach(s))*most_steps
      first = n + 1
      do side = 1, 2
         if (.not. s%is_open(side)) cycle
         r%hidden(side) = hidden_area(pair, s, side, x, values, first, grain)
         first = first + scouts
      end do
   end subroutine read_rules

   pure real(wp) function value_error(grain)
      real(wp), intent(in) :: grain

      value_error = grain*merge(quad_ulps, double_ulps, grain < epsilon(1.0_real64))
   end function value_error

   !> One component on [0, 1]. `steps` is the root of the squared steps between its values.
   pure subroutine survey(n, weight, rules, f, r, size_by_both, steps)
      integer, intent(in) :: n
      real(wp), intent(in) :: weight(n), rules(null_rules, n), f(n)
      type(reading), intent(out) :: r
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
      r%size = gauss_size
      r%peak = peak
      r%null = sqrt(sum((unit*differences)**2)/null_rules)/unit
   end subroutine survey

   !> How far the rules disagree on other values at the same nodes, over a length of 1.
   pure real(wp) function disagreement(pair, f)
      type(rule_pair), intent(in) :: pair
      real(wp), intent(in) :: f(:)

      disagreement = abs(dot_product(pair%null(1, :), f))
   end function disagreement

   !> The scouts' departures from the polynomial through the nearest nodes, each times its distance.
   !> The last two terms of Newton's form say how far that polynomial can be trusted.
   pure real(wp) function hidden_area(pair, s, side, x, values, first, grain) result(area)
      type(rule_pair), intent(in) :: pair
      type(span), intent(in) :: s
      integer, intent(in) :: side, first
      real(wp), intent(in) :: x(:), values(:, :), grain
      integer, parameter :: order = 6
      real(wp), parameter :: doubt = 4
      real(wp) :: u(0:order), a(0:order), terms(0:order), unit, distance, factor, total, noise
      integer :: nodes(0:order), c, i, k

      nodes = [1, pair%gauss(:order)]
      if (side == 2) nodes = size(pair%inset) + 1 - nodes
      u = abs(x(nodes) - s%ends(side))
      area = 0
      if (u(1) <= 4*u(0)) return   ! the nodes themselves reach the end
      unit = u(order)
      u = u/unit
      do c = 1, size(values, 2)
         a = values(nodes, c)/2**(4*order)   ! room for the divided differences to grow
         noise = maxval(abs(a))
         do k = 1, order
            a(k:) = (a(k:) - a(k - 1:order - 1))/(u(k:) - u(:order - k))
         end do
         noise = doubt*(value_error(grain)*noise + grain*abs(a(1))*(abs(s%ends(side))/unit))
         total = 0
         do i = first, first + scouts - 1
            distance = abs(x(i) - s%ends(side))
            factor = 1
            do k = 0, order
               terms(k) = a(k)*factor
               factor = factor*(distance/unit - u(k))
            end do
            total = total + distance*max(0.0_wp, abs(values(i, c)/2**(4*order) - sum(terms)) &
                                         - doubt*sum(abs(terms(order - 1:))) - noise)
         end do
         area = max(area, total*2**(4*order))
      end do
   end function hidden_area

end module prolate_reading_dp
