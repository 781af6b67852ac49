!> The paper's five algorithms, one after another, through the public module.
program test_algorithms_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use checks, only: expect, finish
   use prolate, only: abs_eigenvalue, estimate_chi, legendre_expansion, quadrature, roots, &
                      rule_plan_dp, success, weights
   use prolate_kinds, only: wp => kind_dp
   implicit none
   real(wp), parameter :: ulp = epsilon(1.0_wp)
   real(wp), allocatable :: x(:), w(:), phase_x(:), phase_w(:)
   real(wp) :: chi, lambda
   type(rule_plan_dp) :: plan
   integer :: status

   call run_algorithms(0.0_wp, 3_int64)
   call expect(abs(chi - 12) <= 12*ulp, "at c = 0, chi is n(n + 1)")
   call expect(all(abs(x - [-1, 0, 1]*sqrt(0.6_wp)) <= 2*ulp), "Gauss-Legendre nodes")
   call expect(all(abs(w - [5, 8, 5]/9.0_wp) <= 2*ulp), "Gauss-Legendre weights")

   call run_algorithms(100.0_wp, 86_int64)
   call expect(abs(lambda - 0.59988e-10_wp) < 0.5e-15_wp, "|lambda| of the paper's Table 1")
   call quadrature(100.0_wp, phase_x, phase_w, status, n=86_int64, plan=plan)
   call expect(status == success, "the phase method succeeds")
   call expect(abs(chi/plan%chi - 1) <= 2*ulp, "chi agrees with the phase method")
   call expect(all(abs(x - phase_x) <= 2*ulp), "nodes agree with the phase method")
   call expect(all(abs(w/phase_w - 1) <= 8*ulp), "weights agree with the phase method")
   call finish()

contains

   subroutine run_algorithms(c, n)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(wp), allocatable :: alpha(:)
      real(wp) :: estimate, nodes(n), slopes(n), sizes(n)
      integer :: statuses(5)

      call estimate_chi(c, n, estimate, statuses(1))
      call legendre_expansion(c, n, estimate, chi, alpha, statuses(2))
      call roots(c, n, alpha, chi, nodes, slopes, statuses(3))
      call weights(c, n, alpha, chi, nodes, slopes, sizes, statuses(4))
      call abs_eigenvalue(c, n, alpha, lambda, statuses(5))
      call expect(all(statuses == success), "every algorithm succeeds")
      x = nodes
      w = sizes
   end subroutine run_algorithms

end program test_algorithms_dp
