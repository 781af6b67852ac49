!> Rules through the public module, in every regime, so that a checked build visits each path.
program test_rules_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use checks, only: expect, finish
   use prolate, only: differentiation_matrix, fill_rule, interpolate, method_auto, method_march, &
                      min_order, plan_for_bandlimit, plan_rule, quadrature, rule_error, &
                      rule_plan_dp, success, weights_gauss, weights_lagrange
   use prolate, only: box_rule, disk_rule, sphere_rule, purpose_interpolate, weights_lobatto
   use prolate_kinds, only: wp => kind_dp
   implicit none
   real(wp), parameter :: ulp = epsilon(1.0_wp), half_pi = 2*atan(1.0_wp)
   real(wp), parameter :: bandlimits(*) = [0.0_wp, 1e-300_wp, 1e-3_wp, 1.0_wp, 30.0_wp, 500.0_wp]
   integer(int64), parameter :: surpluses(*) = [-300, -10, 0, 1, 2, 3, 10, 41, 300]
   integer(int64) :: n
   integer :: i, k, status

   do i = 1, size(bandlimits)
      do k = 1, size(surpluses)
         n = int(bandlimits(i)/half_pi, int64) + surpluses(k)
         if (n >= 1) call check_rule(bandlimits(i), n, weights_lagrange, method_march)
         if (surpluses(k) < 1) cycle
         call check_rule(bandlimits(i), n, weights_lagrange, method_auto)
         call check_rule(bandlimits(i), n, weights_gauss, method_auto)
         call check_rule(bandlimits(i), n, weights_gauss, method_march)
         call check_rule(bandlimits(i), n + 1, weights_lobatto, method_auto)
      end do
   end do

   call min_order(1.0e6_wp, 1.0e-10_wp, n, status)
   call expect(status == success .and. n == 636670, "n(eps) of the paper's Table 1")
   call check_slices()
   call check_bandlimit()
   call check_goals()
   call check_cubature()
   call check_interpolation()
   call finish()

contains

   subroutine check_rule(c, n, weights, method)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      integer, intent(in) :: weights, method
      real(wp), allocatable :: x(:), w(:)
      type(rule_plan_dp) :: plan
      real(wp) :: error
      character(len=60) :: label

      write (label, "(a, es9.1e3, 3(1x, i0))") " for c, n, weights, method =", c, n, weights, method
      call quadrature(c, x, w, status, n=n, weights=weights, method=method, plan=plan)
      call expect(status == success, "success"//label)
      if (status /= success) return
      call expect(all(x(2:) > x(:n - 1)) .and. x(n) <= 1, "increasing nodes"//label)
      call expect((x(n) == 1) .eqv. (weights == weights_lobatto), "the end"//label)
      call expect(all(x == -x(n:1:-1)) .and. all(w == w(n:1:-1)), "symmetry"//label)
      if (.not. plan%resolved) return
      call rule_error(c, x, w, error, status)
      ! Rounding a node moves cos(2 c x) by c ulp, and the weights sum to 2.
      call expect(status == success .and. error <= plan%error_bound + (c + 4)*ulp, "E"//label)
   end subroutine check_rule

   subroutine check_slices()
      real(wp), allocatable :: x(:), w(:)
      real(wp) :: some_x(1000), some_w(1000)
      type(rule_plan_dp) :: plan

      call quadrature(1.0e6_wp, x, w, status, eps=1.0e-10_wp, threads=2, plan=plan)
      call fill_rule(plan, 318001_int64, some_x, some_w, status, threads=1)
      call expect(all(some_x == x(318001:319000) .and. some_w == w(318001:319000)), "a slice")

      call plan_rule(1.0e15_wp, plan, status)
      call fill_rule(plan, plan%n/2, some_x, some_w, status)
      call expect(status == success .and. all(abs(some_w*1.0e15_wp/(2*half_pi) - 1) < 1.0e-10_wp), &
                  "weights in the middle of the largest rule are pi/c")
   end subroutine check_slices

   subroutine check_bandlimit()
      real(wp), allocatable :: x(:), w(:)
      type(rule_plan_dp) :: plan

      call plan_for_bandlimit(40.0_wp, [0.0_wp, 3.0_wp], plan, status, eps=1.0e-10_wp)
      allocate (x(plan%n), w(plan%n))
      call fill_rule(plan, 1_int64, x, w, status)
      call expect(abs(sum(w*cos(40*x)) - sin(120.0_wp)/40) < 1.5e-10_wp, "a rule for a bandlimit")
   end subroutine check_bandlimit

   !> Out to the ends of every range, where only the plan can be made.
   subroutine check_goals()
      real(wp), parameter :: bands(*) = [0.0_wp, tiny(ulp), 1e-30_wp, 0.3_wp, 70.0_wp, &
                                         1e7_wp, 1e15_wp]
      real(wp), parameter :: tolerances(*) = [0.999_wp, 1e-3_wp, ulp, 1e-300_wp]
      integer(int64), parameter :: degrees(*) = [0, 1, 40, 10**9]
      !> Quad is slow under an emulator. A quarter of its cases still has every pair of values.
      integer, parameter :: stride = merge(1, 4, digits(ulp) < 64)
      type(rule_plan_dp) :: plain, plan
      integer :: b, e, d
      logical :: ends

      do b = 1, size(bands)
         do e = 1, size(tolerances)
            do d = 1, size(degrees)
               if (mod(b + e + d, stride) /= 0) cycle
               ends = btest((b + e + d)/stride, 0)
               associate (band => bands(b), eps => tolerances(e), unit => [-1.0_wp, 1.0_wp], &
                          degree => degrees(d))
                  call plan_for_bandlimit(band, unit, plain, status, eps, degree, endpoints=ends)
                  call expect(status == success .and. plain%error_bound < eps, "a degree")
                  call plan_for_bandlimit(band, unit, plan, status, eps, degree, .true., ends)
                  call expect(status == success .and. plan%error_bound < eps &
                              .and. plan%n <= plain%n, "a tight rule")
                  call plan_for_bandlimit(band, unit, plan, status, eps, degree, .false., ends, &
                                          purpose_interpolate)
                  call expect(status == success .and. plan%n >= plain%n, "a rule to interpolate")
               end associate
            end do
         end do
      end do
   end subroutine check_goals

   subroutine check_cubature()
      !> J_1(10), from its power series.
      real(wp), parameter :: bessel = 0.04347274616886143666974876802585928830627_wp
      real(wp), allocatable :: x(:, :), w(:)

      call box_rule([30.0_wp, 0.0_wp], reshape([0.0_wp, 1.0_wp, 0.0_wp, 1.0_wp], [2, 2]), x, w, &
                    status, degrees=[0_int64, 3_int64])
      call expect(abs(sum(w*cos(30*x(:, 1))*x(:, 2)**3) - sin(30.0_wp)/120) < 3*ulp, "a box")
      call disk_rule(10.0_wp, 1.0_wp, [0.0_wp, 0.0_wp], x, w, status)
      call expect(abs(sum(w*cos(6*x(:, 1) + 8*x(:, 2))) - 0.4_wp*half_pi*bessel) < 10*ulp, "a disk")
      call disk_rule(0.0_wp, 2.0_wp, [0.0_wp, 0.0_wp], x, w, status, degree=2, inner_radius=1.0_wp)
      call expect(abs(sum(w*x(:, 1)**2)/(7.5_wp*half_pi) - 1) < 4*ulp, "an annulus")
      call sphere_rule(7.0_wp, 1.0_wp, [0.0_wp, 0.0_wp, 0.0_wp], x, w, status, degree=1)
      call expect(abs(sum(w*x(:, 3)*sin(2*x(:, 1) + 3*x(:, 2) + 6*x(:, 3)))/(8*half_pi) &
                      - 6*(sin(7.0_wp) - 7*cos(7.0_wp))/343) < 2*ulp, "a sphere")
   end subroutine check_cubature

   subroutine check_interpolation()
      real(wp), allocatable :: x(:), w(:), transposed(:, :)
      real(wp) :: found(1, 1)

      call quadrature(20.0_wp, x, w, status, eps=1.0e-17_wp)
      call interpolate(20.0_wp, [-1.0_wp, 1.0_wp], x, reshape(sin(20*x), [size(x), 1]), [0.25_wp], &
                       found, status)
      call expect(abs(found(1, 1) - sin(5.0_wp)) < 1.0e-14_wp, "interpolation")
      allocate (transposed(size(x), size(x)))
      call differentiation_matrix(20.0_wp, x, transposed, status)
      call expect(all(abs(matmul(sin(20*x), transposed) - 20*cos(20*x)) < 3.0e-12_wp), "derivative")
   end subroutine check_interpolation

end program test_rules_dp
