!> Bad input comes back as a status that names the argument, even with floating-point traps on.
program test_refusals_dp
   use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_quiet_nan, ieee_value
   use, intrinsic :: iso_fortran_env, only: int64
   use checks, only: expect, finish
   use prolate, only: cubature_plan_dp, fill_cubature, plan_box, plan_disk
   use prolate, only: differentiation_matrix, estimate_chi, fill_rule, first_input_error, &
                      interpolate, method_march, method_phase, min_order, out_of_memory, &
                      plan_for_bandlimit, plan_rule, quadrature, roots, rule_error, rule_plan_dp, &
                      status_message, success, weights_gauss
   use prolate_cosine_sums_dp, only: cosine_sums, add_nodes, start_sums
   use prolate_kinds, only: wp => kind_dp
   implicit none
   real(wp), parameter :: one = 1
   real(wp), allocatable :: x(:), w(:)
   real(wp) :: bad(4), pair(2), other_pair(2), chi, nodes(5), w5(5), values(6, 6), results(6, 6)
   type(cosine_sums) :: sums
   type(rule_plan_dp) :: plan
   type(cubature_plan_dp) :: cubature
   integer(int64) :: n
   integer :: k, status

   bad = [-one, -huge(one), ieee_value(one, ieee_positive_inf), ieee_value(one, ieee_quiet_nan)]
   do k = 1, size(bad)
      call quadrature(bad(k), x, w, status)
      call blames("c")
      call quadrature(one, x, w, status, eps=bad(k))
      call blames("eps")
      call quadrature(one, x, w, status, interval=[one, bad(k)])
      call blames("interval")
      call plan_for_bandlimit(bad(k), [-one, one], plan, status)
      call blames("bandlimit")
      call plan_box([one, bad(k)], reshape([-one, one, -one, one], [2, 2]), cubature, status)
      call blames("bandlimit")
      call plan_disk(bad(k), one, [one, one], cubature, status)
      call blames("bandlimit")
      call plan_disk(one, bad(k), [one, one], cubature, status)
      call blames("radius")
      call min_order(bad(k), one/2, n, status)
      call blames("c")
      call estimate_chi(bad(k), 1_int64, chi, status)
      call blames("c")
   end do

   call quadrature(one, x, w, status, n=0_int64)
   call blames("n")
   call quadrature(one, x, w, status, n=5_int64, eps=one/2)
   call blames("n")
   call quadrature(100*one, x, w, status, n=63_int64, method=method_phase)
   call blames("n")
   call quadrature(100*one, x, w, status, n=63_int64, weights=weights_gauss)
   call blames("n")
   call quadrature(one, x, w, status, method=-1)
   call blames("method")
   call quadrature(one, x, w, status, weights=3)
   call blames("weights")
   call plan_for_bandlimit(one, [-one, one], plan, status, degree=-1_int64)
   call blames("degree")
   call plan_for_bandlimit(one, [-one, one], plan, status, purpose=2)
   call blames("purpose")
   call plan_box([one], reshape([-one, one, -one, one], [2, 2]), cubature, status)
   call blames("arrays")
   call plan_disk(one, one, [one], cubature, status)
   call blames("center")
   call plan_disk(one, one, [one, one], cubature, status)
   call fill_cubature(cubature, values, nodes, status)
   call blames("arrays")
   call quadrature(one, x, w, status, threads=0)
   call blames("threads")
   call roots(one, 2_int64, [one, one], one, pair, other_pair, status)
   call expect(status >= first_input_error, "a series that is not psi_n is refused")

   call fill_rule(plan, 1_int64, pair, other_pair, status)
   call blames("slice")
   call plan_rule(one, plan, status, n=5_int64)
   call fill_rule(plan, 5_int64, pair, other_pair, status)
   call blames("slice")

   call fill_rule(plan, 2_int64, pair, other_pair, status, step=4_int64)
   call blames("slice")
   call fill_rule(plan, 2_int64, pair, other_pair, status, step=-2_int64)
   call blames("slice")
   call fill_rule(plan, 2_int64, pair, other_pair, status, step=0_int64)
   call blames("slice")

   call fill_rule(plan, 1_int64, nodes, w5, status)
   values = 1
   call interpolate(one, [-one, one], nodes, values(:5, :3), nodes(:2), results(:2, :3), status)
   call expect(status == success, "the right shapes are taken")
   call interpolate(one, [one, bad(4)], nodes, values(:5, :3), nodes(:2), results(:2, :3), status)
   call blames("interval")
   do k = -1, 1, 2
      call interpolate(one, [-one, one], nodes, values(:5 + k, :3), nodes(:2), results(:2, :3), &
                       status)
      call blames("arrays")
      call interpolate(one, [-one, one], nodes, values(:5, :3), nodes(:2), results(:2 + k, :3), &
                       status)
      call blames("arrays")
      call interpolate(one, [-one, one], nodes, values(:5, :3), nodes(:2), results(:2, :3 + k), &
                       status)
      call blames("arrays")
      call differentiation_matrix(one, nodes, results(:5 + k, :5), status)
      call blames("arrays")
      call differentiation_matrix(one, nodes, results(:5, :5 + k), status)
      call blames("arrays")
      call rule_error(one, nodes(:4), w5(:4 + k), chi, status)
      call blames("x")
      call start_sums(sums, one, -one, one)
      call add_nodes(sums, nodes(:4), w5(:4 + k), 1, status)
      call blames("arrays")
   end do

   call quadrature(1.0e15_wp, x, w, status)
   call expect(status == out_of_memory .and. .not. allocated(x), "a rule larger than memory")
   call plan_rule(1.0e15_wp, plan, status, method=method_march)
   call expect(status == out_of_memory, "a march larger than memory")
   call finish()

contains

   subroutine blames(argument)
      character(len=*), intent(in) :: argument
      character(len=:), allocatable :: message

      message = trim(status_message(status))
      call expect(status >= first_input_error .and. index(message, argument//" ") == 1, &
                  argument//" is at fault, not: "//message)
      call expect(.not. allocated(x), "nothing is left allocated")
   end subroutine blames

end program test_refusals_dp
