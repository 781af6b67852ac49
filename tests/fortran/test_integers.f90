!> Every public procedure that takes an int64 gives the same for a default integer.
program test_integers_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use checks, only: expect, finish
   use prolate, only: abs_eigenvalue, abs_eigenvalue_of, basis_dp, box_rule, chi_of, &
                      concentration_of, count_concentrated, cubature_plan_dp, dpss_status, &
                      estimate_chi, evaluate_basis, fill_rule, leakage_of, legendre_expansion, &
                      make_basis, make_pswf, min_bandlimit, min_order, plan_box, &
                      plan_for_bandlimit, plan_rule, pswf_dp, pswf_roots, pswf_value, quadrature, &
                      roots, rule_plan_dp, status_message, success, weights
   use prolate_kinds, only: wp => kind_dp
   implicit none
   integer, parameter :: n = 20
   integer(int64), parameter :: long_n = n
   real(wp), parameter :: c = 10, eps = 1.0e-9_wp, ends(2) = [0, 1]
   real(wp), allocatable :: x(:), w(:), long_x(:), long_w(:), alpha(:), points(:, :)
   real(wp) :: a, b, chi, nodes(n), slopes(n), found(n), y(1, 2), long_y(1, 2)
   type(rule_plan_dp) :: plan
   type(cubature_plan_dp) :: box
   type(pswf_dp) :: psi
   type(basis_dp) :: basis
   integer(int64) :: long_count
   integer :: count, status

   call quadrature(c, long_x, long_w, status, n=long_n)
   call quadrature(c, x, w, status, n=20)
   call expect(all(x == long_x) .and. all(w == long_w), "quadrature")
   call quadrature(c, x, w, status, -1)
   call expect(index(status_message(status), "n must") == 1, "a bad n")
   call quadrature(c, x, w, status, eps=eps)
   call expect(status == success, "no n")

   call plan_rule(c, plan, status, n)
   call fill_rule(plan, 2, nodes(:3), found(:3), status)
   call expect(all(nodes(:3) == long_x(2:4)), "a slice")
   call fill_rule(plan, 2, nodes(:3), found(:3), status, step=2)
   call fill_rule(plan, 2_int64, nodes(4:6), found(4:6), status, step=2)
   call fill_rule(plan, 2, nodes(7:9), found(7:9), status, step=2_int64)
   call expect(all(nodes(:9) == long_x([2, 4, 6, 2, 4, 6, 2, 4, 6])), "mixed kinds")
   call plan_for_bandlimit(0.0_wp, ends, plan, status, degree=5)
   call expect(plan%n == 3, "a degree")
   call plan_box([0.0_wp, 0.0_wp], spread(ends, 2, 2), box, status, degrees=[5, 3])
   call box_rule([0.0_wp, 0.0_wp], spread(ends, 2, 2), points, w, status, degrees=[5, 3])
   call expect(box%n == 6 .and. size(w) == 6, "degrees")

   call min_order(c, eps, long_count, status)
   call min_order(c, eps, count, status)
   call expect(status == success .and. count == long_count, "min_order")
   call min_order(1.0e12_wp, eps, count, status)
   call expect(index(status_message(status), "int64") > 0 .and. count == 0, "too large a result")
   call count_concentrated(c, eps, long_count, status)
   call count_concentrated(c, eps, count, status)
   call expect(status == success .and. count == long_count, "count_concentrated")

   call chi_of(c, n, a, status)
   call chi_of(c, long_n, b, status)
   call expect(a == b, "chi_of")
   call abs_eigenvalue_of(c, n, a, status)
   call abs_eigenvalue_of(c, long_n, b, status)
   call expect(a == b, "abs_eigenvalue_of")
   call concentration_of(c, n, a, status)
   call concentration_of(c, long_n, b, status)
   call expect(a == b, "concentration_of")
   call leakage_of(c, 2, a, status)
   call leakage_of(c, 2_int64, b, status)
   call expect(a == b, "leakage_of")
   call min_bandlimit(eps, 2, a, status)
   call min_bandlimit(eps, 2_int64, b, status)
   call expect(a == b, "min_bandlimit")
   call make_pswf(c, n, psi, status)
   call pswf_roots(c, n, nodes, status)
   call expect(psi%n == n .and. all(nodes == long_x), "psi and its roots")
   call make_basis(c, n, basis, status)
   call evaluate_basis(basis, pswf_value, [0.3_wp], y, status, first=4)
   call evaluate_basis(basis, pswf_value, [0.3_wp], long_y, status, first=4_int64)
   call expect(basis%count == n .and. status == success .and. all(y == long_y), "a basis")
   call expect(dpss_status(8, 2.0_wp, 8) == success .and. dpss_status(8, 2.0_wp, 9) /= success, &
               "dpss_status")

   call estimate_chi(c, n, a, status)
   call legendre_expansion(c, n, a, chi, alpha, status)
   call roots(c, n, alpha, chi, nodes, slopes, status)
   call weights(c, n, alpha, chi, nodes, slopes, found, status)
   call expect(all(abs(found - long_w) < 10*epsilon(c)), "the paper's algorithms")
   call abs_eigenvalue(c, n, alpha, a, status)
   call abs_eigenvalue(c, long_n, alpha, b, status)
   call expect(status == success .and. a == b, "abs_eigenvalue")
   call finish()
end program test_integers_dp
