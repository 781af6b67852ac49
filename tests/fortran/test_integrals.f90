!> Integrands, chosen by the name that is given as their data.
module integrands_dp
   use prolate, only: integrate, integrator_dp
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private
   public :: named, moments, powers, power_pairs

   !> Making the rules anew for each inner integral would take minutes under emulation.
   type(integrator_dp) :: inner

contains

   recursive subroutine named(x, values, data)
      real(wp), intent(in) :: x(:)
      real(wp), intent(out) :: values(:)
      class(*), intent(inout), optional :: data
      real(wp) :: error, rate
      integer :: j, status

      values = 0
      select type (data)
      type is (real(wp))
         values = exp(data*x)
      type is (character(len=*))
         if (data == "tone") values = cos(3000*x)
         if (data == "sinc") values = sin(x)/x
         if (data == "beat") values = (sin(x)/x)**2
         if (data == "root") values = log(x)/sqrt(x)
         if (data == "step") values = aint(x*x)
         if (data == "peak") where (abs(x - 500) < 20) values = exp(-(x - 500)**2)
         if (data == "pole") values = 1/(1 - x)
         do j = 1, merge(size(x), 0, data == "nest")
            rate = x(j)
            call integrate(named, 0.0_wp, 1.0_wp, values(j), error, status, rate, max_nodes=100, &
                           integrator=inner)
            values(j) = x(j)*values(j)
         end do
      class default
         error stop "unknown data"
      end select
   end subroutine named

   subroutine moments(x, values, data)
      real(wp), intent(in) :: x(:)
      real(wp), intent(out) :: values(:, :)
      class(*), intent(inout), optional :: data
      integer :: k

      if (present(data)) error stop "no data were given"
      do k = 1, size(values, 2)
         values(:, k) = x**k*exp(-x)
      end do
   end subroutine moments

   subroutine powers(x, owners, values, data)
      real(wp), intent(in) :: x(:)
      integer, intent(in) :: owners(:)
      real(wp), intent(out) :: values(:)
      class(*), intent(inout), optional :: data

      values = x**((owners - 3)/2.0_wp)
      if (.not. present(data)) return
      select type (data)
      type is (integer)
         data = data + size(x)
      class default
         error stop "unknown data"
      end select
   end subroutine powers

   subroutine power_pairs(x, owners, values, data)
      real(wp), intent(in) :: x(:)
      integer, intent(in) :: owners(:)
      real(wp), intent(out) :: values(:, :)
      class(*), intent(inout), optional :: data

      call powers(x, owners + 1, values(:, 1), data)
      values(:, 2) = owners
   end subroutine power_pairs

end module integrands_dp

!> Each kind of integral, against its closed form.
program test_integrals_dp
   use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value
   use checks, only: expect, finish
   use integrands_dp, only: moments, named, power_pairs, powers
   use prolate, only: integrator_dp, first_input_error, integral_in_doubt, integrate, &
                      integrate_each, success, trouble_diverges, trouble_none
   use prolate_kinds, only: wp => kind_dp
   use prolate_rule_pairs_dp, only: rule_pair, make_pair, most_nodes, top_order
   use prolate_status, only: invalid_shape
   implicit none
   real(wp), parameter :: pi = acos(-1.0_wp)
   type(integrator_dp), allocatable :: kept
   type(rule_pair) :: pair, made
   character(len=4) :: chosen
   real(wp) :: infinity, value, factorials(4), error, place
   integer :: status, trouble, order

   allocate (kept)
   infinity = ieee_value(pi, ieee_positive_inf)
   call expect_integral("tone", 1.0_wp, sin(3000.0_wp)/3000, 1000)
   call expect_integral("sinc", infinity, pi/2, 10000)
   call expect_integral("beat", infinity, pi/2, 1000)
   call expect_integral("root", 1.0_wp, -4.0_wp, 1000)
   call expect_integral("step", 2.0_wp, 5 - sqrt(2.0_wp) - sqrt(3.0_wp), 1000)
   call expect_integral("peak", infinity, sqrt(pi), 100000)
   call expect_integral("nest", 1.0_wp, exp(1.0_wp) - 2, 1000)

   call integrate(moments, 0.0_wp, infinity, factorials, error, status, epsrel=1.0e-9_wp)
   call expect(status == success .and. all(abs(factorials - [1, 2, 6, 24]) <= error), "moments")
   call expect(error <= 24.0e-9_wp, "tolerance")
   chosen = "pole"
   call integrate(named, 0.0_wp, 1.0_wp, value, error, status, chosen, trouble=trouble, place=place)
   call expect(status == integral_in_doubt .and. trouble == trouble_diverges, "divergence")
   call expect(place == 1 .and. error == infinity, "its place")
   call integrate(named, 0.0_wp, 1.0_wp, value, error, status, chosen, eps=2.0_wp)
   call expect(status >= first_input_error, "a bad tolerance")

   call test_each()

   do order = 0, top_order
      call make_pair(order, pair, status)
      call expect(status == success .and. size(pair%inset) <= most_nodes(order), "its cost")
      call make_pair(order, made, status, afresh=.true.)
      call expect(size(made%inset) == size(pair%inset), "the length of a stored rule")
      call expect(all(made%inset == pair%inset) .and. all(made%null == pair%null), "its bits")
   end do
   call finish()

contains

   !> The integrals of 1/x, x**(-1/2), 1, x**(1/2) and x, of which the first diverges.
   subroutine test_each()
      real(wp), parameter :: a(5) = [0, 0, 3, 4, 1], b(5) = [1, 4, 3, 1, 2]
      real(wp), parameter :: exact(2:5) = [4.0_wp, 0.0_wp, -14/3.0_wp, 1.5_wp]
      real(wp) :: values(5), errors(5), places(5), pairs(2, 2)
      integer :: troubles(5), evaluations(2), k

      evaluations = 0
      do k = 1, 2
         call integrate_each(powers, a, b, values, errors, status, evaluations(k), &
                             trouble=troubles, place=places, integrator=kept, thorough=k == 1)
         call expect(status == integral_in_doubt .and. troubles(1) == trouble_diverges &
                     .and. places(1) == 0 .and. errors(1) == infinity, "each: one diverges")
         call expect(all(troubles(2:) == trouble_none .and. abs(values(2:) - exact) <= errors(2:) &
                         .and. errors(2:) < 10000*epsilon(errors)), "each: the others")
      end do
      call expect(evaluations(2) < evaluations(1), "each: not thorough")
      call integrate_each(power_pairs, a(:2), b(:2), pairs, errors(:2), status, points=[0.5_wp])
      call expect(status == success .and. all(errors(:2) < 1000*epsilon(errors)) .and. &
                  all(abs(pairs - reshape([2, 1, 4, 8], [2, 2])) <= spread(errors(:2), 1, 2)), &
                  "each: by component and integral")
      call integrate_each(powers, a(:0), b(:0), values(:0), errors(:0), status)
      call expect(status == success, "each: none")
      call integrate_each(powers, a, b(:4), values, errors, status)
      call expect(status == invalid_shape, "each: too few ends")
      call integrate_each(powers, a, b, values(:4), errors, status)
      call expect(status == invalid_shape, "each: too few values")
   end subroutine test_each

   subroutine expect_integral(name, b, exact, epsilons)
      character(len=4), intent(in) :: name
      real(wp), intent(in) :: b, exact
      integer, intent(in) :: epsilons
      real(wp) :: again

      chosen = name
      call integrate(named, 0.0_wp, b, value, error, status, chosen)
      call expect(status == success .and. abs(value - exact) <= error, name)
      call expect(error < epsilons*epsilon(error), name//": the estimate")
      call integrate(named, 0.0_wp, b, again, error, status, chosen, integrator=kept)
      call expect(again == value, name//": with rules that were kept")
   end subroutine expect_integral

end program test_integrals_dp
