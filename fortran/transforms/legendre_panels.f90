!> Legendre series on [-1, 1]: from values at Gauss nodes, and back to values and derivatives.
module prolate_legendre_panels_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_filling_dp, only: quadrature
   use prolate_kinds, only: wp => kind_dp
   use prolate_number_dp, only: is_quad
   use prolate_options, only: weights_gauss
   use prolate_status, only: success
   implicit none
   private
   public :: make_rules, fit_series, series_values, derivatives_at

   !> The full rule holds a power of x on an octave to rounding. The other two are for polynomials
   !> of low degree, as a table's are.
   integer, parameter, public :: short_rule = 1, full_rule = 3
   integer, parameter, public :: full_nodes = merge(64, 32, is_quad)
   integer, parameter, public :: rule_nodes(3) = full_nodes/[4, 2, 1]

   integer :: k_   ! for the constant tables only
   !> P(k + 1) = rising(k) u P(k) - falling(k) P(k - 1).
   real(wp), parameter, public :: rising(0:*) = [((2*k_ + 1)/(k_ + 1.0_wp), k_=0, full_nodes)]
   real(wp), parameter, public :: falling(0:*) = [(k_/(k_ + 1.0_wp), k_=0, full_nodes)]

   type, public :: gauss_rule
      real(wp), allocatable :: u(:), w(:)
      real(wp), allocatable :: to_values(:, :), to_series(:, :)
   end type gauss_rule

   type, public :: legendre_tables
      type(gauss_rule) :: rules(3)
      !> The derivative m of P(k) at 1, by m and k.
      real(wp), allocatable :: at_end(:, :)
   end type legendre_tables

contains

   subroutine make_rules(tables, status)
      type(legendre_tables), intent(out) :: tables
      integer, intent(out) :: status
      integer :: r, n, k, m

      do r = 1, size(rule_nodes)
         n = rule_nodes(r)
         associate (rule => tables%rules(r))
            call quadrature(0.0_wp, rule%u, rule%w, status, int(n, int64), weights=weights_gauss)
            if (status /= success) return
            allocate (rule%to_values(n, 0:n - 1), rule%to_series(0:n - 1, n))
            rule%to_values(:, 0) = 1
            do k = 0, n - 2
               rule%to_values(:, k + 1) = rising(k)*rule%u*rule%to_values(:, k) &
                                          - falling(k)*rule%to_values(:, max(k - 1, 0))
            end do
            do k = 0, n - 1
               rule%to_series(k, :) = (k + 0.5_wp)*rule%w*rule%to_values(:, k)
            end do
         end associate
      end do
      allocate (tables%at_end(0:full_nodes - 1, 0:full_nodes - 1), source=1.0_wp)
      do m = 1, full_nodes - 1
         tables%at_end(m, :) = tables%at_end(m - 1, :) &
                               *[((k + m)*max(k - m + 1, 0), k=0, full_nodes - 1)]/(2*m)
      end do
   end subroutine make_rules

   !> A second pass, on what the first leaves, takes out the rounding of the matrices.
   pure subroutine fit_series(rule, values, series)
      type(gauss_rule), intent(in) :: rule
      real(wp), intent(in) :: values(:)
      real(wp), intent(out), contiguous :: series(0:)
      real(wp) :: left(full_nodes), change(0:full_nodes - 1)
      integer :: pass, j, n

      n = size(values)
      left(:n) = values
      series = 0
      do pass = 1, 2
         change(:n - 1) = 0
         do j = 1, n
            change(:n - 1) = change(:n - 1) + left(j)*rule%to_series(:, j)
         end do
         series = series + change(:n - 1)
         if (pass == 2) exit
         do j = 0, n - 1
            left(:n) = left(:n) - series(j)*rule%to_values(:, j)
         end do
      end do
   end subroutine fit_series

   !> By Clenshaw's recurrence, a few points side by side.
   pure subroutine series_values(series, u, values)
      real(wp), intent(in), contiguous :: series(0:), u(:)
      real(wp), intent(out), contiguous :: values(:)
      integer, parameter :: together = 64
      real(wp) :: even(together), odd(together), above
      integer :: first, n, k, i

      do first = 0, size(u) - 1, together
         n = min(together, size(u) - first)
         even(:n) = 0
         odd(:n) = 0
         do k = 2*((size(series) + 1)/2) - 2, 0, -2
            above = 0
            if (k + 1 < size(series)) above = series(k + 1)
            do i = 1, n
               odd(i) = (above - falling(k + 2)*odd(i)) + (rising(k + 1)*u(first + i))*even(i)
               even(i) = (series(k) - falling(k + 1)*even(i)) + (rising(k)*u(first + i))*odd(i)
            end do
         end do
         values(first + 1:first + n) = even(:n)
      end do
   end subroutine series_values

   !> The value and every derivative at u, by the same recurrence on all of them.
   pure subroutine derivatives_at(series, u, derivatives)
      real(wp), intent(in), contiguous :: series(0:)
      real(wp), intent(in) :: u
      real(wp), intent(out) :: derivatives(0:)
      real(wp), parameter :: orders(0:*) = [(k_, k_=0, full_nodes)]
      real(wp) :: sums(-1:full_nodes, 0:1)
      integer :: k, m, new

      sums = 0
      do k = size(series) - 1, 0, -1
         new = mod(k, 2)
         do m = 0, size(series) - 1 - k
            sums(m, new) = rising(k)*(u*sums(m, 1 - new) + orders(m)*sums(m - 1, 1 - new)) &
                           - falling(k + 1)*sums(m, new)
         end do
         sums(0, new) = sums(0, new) + series(k)
      end do
      derivatives = sums(0:size(series) - 1, 0)
   end subroutine derivatives_at

end module prolate_legendre_panels_dp
