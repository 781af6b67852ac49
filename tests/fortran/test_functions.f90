!> Functions through the public module, in every regime, so that a checked build visits each path.
program test_functions_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use checks, only: expect, finish
   use prolate, only: abs_eigenvalue_of, basis_dp, basis_rule_order, chi_of, concentration_of, &
                      count_concentrated, dpss, evaluate_basis, evaluate_expansion, evaluate_pswf, &
                      expand_in_basis, first_input_error, leakage_of, make_basis, make_pswf, &
                      measure_edge, min_bandlimit, norm_dlmf, pswf_derivative, pswf_dp, &
                      pswf_fourier, pswf_integral, pswf_radial, pswf_tail, pswf_value, quadrature, &
                      success, taper_subsample, weights_gauss
   use prolate_kinds, only: wp => kind_dp
   implicit none
   real(wp), parameter :: ulp = epsilon(1.0_wp), pi = 4*atan(1.0_wp)
   real(wp), parameter :: bandlimits(*) = [0.0_wp, 1.0e-300_wp, 1.0_wp, 30.0_wp, 1600.0_wp]
   integer(int64), parameter :: orders(*) = [0, 1, 20, 1001, 1040]
   type(pswf_dp) :: psi
   real(wp) :: y(3), value, mu
   integer :: i, k, status

   call evaluate_pswf(psi, pswf_value, [0.0_wp], y(:1), status)
   call expect(status >= first_input_error, "a function that was not made is refused")
   do i = 1, size(bandlimits)
      do k = 1, size(orders)
         call check_identities(bandlimits(i), orders(k))
      end do
   end do

   call make_pswf(0.0_wp, 2_int64, psi, status, norm_dlmf)
   call evaluate_pswf(psi, pswf_value, [0.0_wp, -1.0_wp, 3.0_wp], y, status)
   call expect(all(abs(y/[-0.5_wp, 1.0_wp, 13.0_wp] - 1) < 20*ulp), "P_2")
   call evaluate_pswf(psi, pswf_integral, [2.0_wp], y(:1), status)
   call expect(status >= first_input_error, "an integral beyond the interval is refused")
   call chi_of(1.0e15_wp, 0_int64, value, status)
   call expect(abs(value - (1.0e15_wp - 0.75_wp)) < 1.0e-15_wp, "chi_0 at the largest c")
   call abs_eigenvalue_of(100.0_wp, 64_int64, value, status)
   call concentration_of(100.0_wp, 64_int64, mu, status)
   call expect(abs(mu - 50*value**2/pi) < 4*ulp, "mu")
   call check_confinement()
   call check_basis(0.0_wp, 1_int64)
   call check_basis(10.0_wp, 21_int64)
   call check_basis(400.0_wp, 3_int64)
   call check_tapers(2, 0.3_wp, 2)
   call check_tapers(41, 10.25_wp, 41)
   call check_tapers(300, 100.0_wp, 3)
   call check_tapers(601, 4.0_wp, 9)
   call check_tapers(150001, 1.0_wp, 1)
   call check_shapes()
   call finish()

contains

   subroutine check_confinement()
      real(wp) :: c

      call leakage_of(50.0_wp, 0_int64, value, status)
      call expect(abs(value/1.84851342065e-42_wp - 1) < 1.0e-11_wp, "a small leakage")
      call leakage_of(100.0_wp, 63_int64, value, status)
      call concentration_of(100.0_wp, 63_int64, mu, status)
      call expect(abs(value + mu - 1) < 4*ulp, "leakage at the plunge")
      call min_bandlimit(value, 63_int64, c, status)
      call expect(status == success .and. abs(c - 100) < 200*ulp, "the bandlimit of a leakage")
      call min_bandlimit(1 - ulp, 0_int64, c, status)
      call expect(abs(c/(pi*ulp/2) - 1) < 4*ulp, "mu_0 is 2c/pi at first")
      call min_bandlimit(1.0e-300_wp, 1_int64, c, status, measure_edge)
      call make_pswf(c, 1_int64, psi, status)
      call evaluate_pswf(psi, pswf_value, [1.0_wp], y(:1), status)
      call expect(abs(y(1)/1.0e-300_wp - 1) < 2*c*ulp, "the bandlimit of an edge")

      call make_pswf(750.0_wp, 0_int64, psi, status)
      call evaluate_pswf(psi, pswf_radial, [1.1_wp], y(:1), status)
      call expect(abs(y(1) + 1.8159e-3_wp) < 1.0e-7_wp, "R where psi(1) underflows")
      call make_pswf(40.0_wp, 0_int64, psi, status)
      call evaluate_pswf(psi, pswf_tail, [0.0_wp, 0.99_wp], y(:2), status)
      call expect(abs(y(2)/y(1) - 7.1077e-17_wp) < 1.0e-21_wp, "the integral of a tail")
   end subroutine check_confinement

   !> The last function is expanded, and summed again inside the interval and outside.
   subroutine check_basis(c, count)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: count
      real(wp), parameter :: points(3) = [-2.0_wp, 0.125_wp, 2.0_wp + 1/64.0_wp]
      type(basis_dp) :: basis
      real(wp), allocatable :: x(:), w(:), values(:, :)
      real(wp) :: coefficients(count, 1), found(3, 1)

      call make_basis(c, count, basis, status, [-2.0_wp, 2.0_wp])
      call quadrature(c, x, w, status, n=basis_rule_order(basis), weights=weights_gauss, &
                      interval=[-2.0_wp, 2.0_wp])
      allocate (values(size(x), 1))
      call make_pswf(c, count - 1, psi, status)
      call evaluate_pswf(psi, pswf_value, x/2, values(:, 1), status)
      call expand_in_basis(basis, x, w, values, coefficients, status)
      coefficients(count, 1) = coefficients(count, 1) - sqrt(2.0_wp)
      call expect(status == success .and. all(abs(coefficients) < 100*ulp), "an expansion")
      coefficients = 0
      coefficients(count, 1) = sqrt(2.0_wp)
      call evaluate_expansion(basis, coefficients, points, found, status)
      call evaluate_pswf(psi, pswf_value, points/2, y, status)
      call expect(all(abs(found(:, 1) - y) < 20*ulp*(1 + abs(y))), "its sum")
      call evaluate_basis(basis, pswf_derivative, points, found, status, first=count - 1)
      call evaluate_pswf(psi, pswf_derivative, points/2, y, status)
      call expect(all(abs(sqrt(8.0_wp)*found(:, 1) - y) <= 20*ulp*maxval(abs(y))), "its slope")
   end subroutine check_basis

   subroutine check_tapers(m, nw, count)
      integer, intent(in) :: m, count
      real(wp), intent(in) :: nw
      real(wp), allocatable :: tapers(:, :), periodic(:, :), ratios(:), row(:)
      real(wp) :: allowed
      integer :: t

      allocate (tapers(m, count), periodic(m - 1, count), ratios(count))
      allowed = (20 + sqrt(real(m, wp)))*ulp   ! the sums here round too
      call dpss(nw, tapers, status, ratios)
      call expect(status == success .and. all(abs(sum(tapers**2, 1) - 1) < allowed), "unit tapers")
      row = [(sin(2*pi*nw*(t - m/2)/m)/(pi*merge(1, t - m/2, t == m/2)), t=1, m)]
      row(m/2) = 2*nw/m
      call expect(all(abs(matmul(row, tapers) - ratios*tapers(m/2, :)) < allowed), "eigenvectors")
      if (count == m) return
      call dpss(nw, tapers, status, norm=taper_subsample)
      call dpss(nw, periodic, status, norm=taper_subsample, periodic=.true.)
      call expect(status == success .and. all(periodic == tapers(:m - 1, :)), "periodic tapers")
   end subroutine check_tapers

   subroutine check_shapes()
      type(basis_dp) :: basis
      real(wp) :: table(3, 2), column(3, 1)
      integer(int64) :: count

      y = 0
      column = 0
      call evaluate_basis(basis, pswf_value, y, table, status)
      call expect(status >= first_input_error, "a basis that was not made is refused")
      call count_concentrated(3.0_wp, 0.5_wp, count, status)
      call make_basis(3.0_wp, count, basis, status)
      call evaluate_basis(basis, pswf_value, y, table, status)
      call expect(status == success .and. count == 2, "two functions are above a half")
      call evaluate_basis(basis, pswf_value, y(:2), table, status)
      call expect(status >= first_input_error, "too few points are refused")
      call expand_in_basis(basis, y, y(:2), column, table(:2, :1), status)
      call expect(status >= first_input_error, "too few weights are refused")
      call evaluate_expansion(basis, column, y, table(:, :1), status)
      call expect(status >= first_input_error, "too many coefficients are refused")
      call dpss(1.0_wp, table, status, y)
      call expect(status >= first_input_error, "too many ratios are refused")
   end subroutine check_shapes

   subroutine check_identities(c, n)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(wp), allocatable :: x(:), w(:), values(:)
      real(wp) :: allowed, omega(3), slope(1)
      character(len=40) :: label
      integer :: j

      write (label, "(a, es9.1e3, 1x, i0)") " for c, n =", c, n
      allowed = 45*(1 + (c + n)/100)*ulp
      omega = [c/2, c + 1, c + n + 30]
      call make_pswf(c, n, psi, status)
      call expect(status == success, "success"//label)
      call quadrature(0.0_wp, x, w, status, n=int(2*c, int64) + 2*n + 100)
      allocate (values, mold=x)
      call evaluate_pswf(psi, pswf_value, x, values, status)
      ! Next to an end, w psi psi' is about n, so rounding a node moves the sum by n ulp.
      call expect(abs(sum(w*values**2) - 1) < allowed + n*ulp, "the norm"//label)

      call evaluate_pswf(psi, pswf_fourier, omega, y, status)
      do j = 1, size(omega)
         y(j) = y(j) - sum(w*values*cos(omega(j)*x - modulo(n, 4_int64)*pi/2))
      end do
      call expect(status == success .and. all(abs(y) < allowed), "the transform"//label)

      call evaluate_pswf(psi, pswf_value, [1.0_wp], y(:1), status)
      call evaluate_pswf(psi, pswf_derivative, [1.0_wp], slope, status)
      ! Guard digits have the range of a double, in quad too.
      call expect(abs(2*slope(1) - (psi%chi - c*c)*y(1)) <= (4*ulp*(c*c + psi%chi) + 1.0e-300_wp) &
                  *y(1), "the equation at x = 1"//label)
      call evaluate_pswf(psi, pswf_value, (1 + x)/2, values, status)
      call evaluate_pswf(psi, pswf_integral, [1.0_wp], y(:1), status)
      call expect(abs(y(1) - sum(w*values)/2) < allowed, "the integral"//label)
   end subroutine check_identities

end program test_functions_dp
