!> Functions to transform, chosen by the name that is given as their data.
module transformed_dp
   use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private
   public :: named

contains

   subroutine named(x, values, data)
      real(wp), intent(in) :: x(:)
      real(wp), intent(out) :: values(:)
      class(*), intent(inout), optional :: data

      values = 0
      select type (data)
      type is (character(len=*))
         if (data == "decay") values = exp(-min(x, 1.0e5_wp))
         if (data == "line") values = 1/(1 + x*x)
         if (data == "root") values = 1/sqrt(abs(x))
         if (data == "kink") values = abs(x - 0.3_wp)
         if (data == "step") values = merge(1, 0, x > 0.3_wp)
         if (data == "circle") values = sqrt((1 - x)*(1 + x))
         if (data == "cancels") values = (1 - cos(x))/max(x*x, tiny(x))
         if (data == "sinc") values = sin(x)/x
         if (data == "hole") values = merge(x, ieee_value(1.0_wp, ieee_quiet_nan), x < 1)
      end select
   end subroutine named

end module transformed_dp

!> Every kernel, and every kind of panel, where the checks and the traps can see them.
program test_transforms
   use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value
   use checks, only: expect, finish
   use prolate, only: cumulative, first_input_error, integral_in_doubt, kernel_bessel, &
                      kernel_cauchy, kernel_cos, kernel_exp, kernel_sin, kernel_spherical, &
                      success, transform, trouble_diverges, trouble_none, trouble_not_finite
   use prolate_kinds, only: wp => kind_dp
   use transformed_dp, only: named
   implicit none
   real(wp), parameter :: pi = acos(-1.0_wp), eps = epsilon(pi), zero = 0, one = 1
   real(wp) :: inf, t(3), value(3), error(3), imaginary(3), place(3)
   character(len=8) :: name
   integer :: status, trouble(3), k

   inf = ieee_value(inf, ieee_positive_inf)
   t = [0.01_wp, 0.7_wp, 3000.0_wp]
   call check("line", -inf, inf, kernel_cos, t, pi*exp(-t), 100*eps)
   call check("root", zero, inf, kernel_sin, t, sqrt(pi/2/t), 3000*eps)
   call check("step", zero, one, kernel_sin, t/4096, 2*sin(0.65_wp*t/4096)*sin(0.35_wp*t/4096) &
              /(t/4096), 30*eps)
   call check("decay", zero, inf, kernel_spherical, t, atan(t)/t, 100*eps)
   do k = 0, 3
      associate (order => 0.5_wp*k**5)
         call check("decay", zero, inf, kernel_bessel, t, &
                    exp(-order*asinh(1/t))/sqrt(1 + t*t), 100*eps, order)
      end associate
   end do
   call check("line", -inf, inf, kernel_cauchy, t, -pi*t/(1 + t*t), 500*eps)
   associate (poles => [zero, t(2), one])
      call check("circle", -one, one, kernel_cauchy, poles, -pi*poles, sqrt(eps))
   end associate
   if (precision(eps) < 20) then   ! in quad it would take minutes under emulation
      call check("sinc", zero, inf, kernel_cos, t(2)*[0, 1, 4], [pi, pi, zero]/2, 1.0e5_wp*eps)
   end if
   call check("nothing", zero, one, kernel_cos, t, 0*t, zero, max_nodes=1000)

   name = "decay"
   call transform(named, zero, inf, kernel_exp, t, value, error, status, imaginary=imaginary, &
                  data=name, thorough=.false.)
   call expect(all(abs(cmplx(value, imaginary, wp) - 1/cmplx(1, -t, wp)) < 10*eps), "exp")
   call transform(named, zero, inf, kernel_exp, t, value, error, status, data=name)
   call expect(status >= first_input_error, "a complex result needs room")
   call transform(named, zero, inf, kernel_cos, t(:2), value, error, status, data=name)
   call expect(status >= first_input_error, "there is a value for each t")
   name = "line"
   call transform(named, -inf, inf, kernel_cauchy, t, value, error, status, imaginary=imaginary, &
                  at_imaginary=t/1024, data=name)
   call expect(all(abs(cmplx(value, imaginary, wp) + pi/cmplx(t, 1 + t/1024, wp)) < 30*eps), &
               "complex poles")

   name = "kink"
   call cumulative(named, 0.3_wp, [-one, 0.3_wp, 0.4_wp], value, error, status, data=name)
   call expect(all(abs(value - [-0.845_wp, zero, 0.005_wp]) < 4*eps), "both sides of a")
   name = "root"
   call cumulative(named, -one, [zero, 4*one, inf], value, error, status, data=name, &
                   trouble=trouble, place=place)
   call expect(all(abs(value(:2) - [2, 6]) <= error(:2)) .and. status == integral_in_doubt &
               .and. all(trouble == [trouble_none, trouble_none, trouble_diverges]) &
               .and. place(3) == inf, "one element diverges")
   name = "cancels"
   call cumulative(named, zero, 2*pi*[one, one, one], value, error, status, data=name)
   call expect(abs(value(1) - 1.41815157613262845_wp) < 1.0e-11_wp, "Si(2 pi), with noise at 0")
   name = "hole"
   call cumulative(named, zero, [0.5_wp, 2.0_wp, 3.0_wp], value, error, status, data=name, &
                   trouble=trouble, points=[(k/64.0_wp, k=1, 40)])
   call expect(abs(value(1) - 0.125_wp) < eps .and. all(trouble(2:) == trouble_not_finite), "NaN")
   call finish()

contains

   subroutine check(which, a, b, kernel, at, expected, most, order, max_nodes)
      character(len=*), intent(in) :: which
      real(wp), intent(in) :: a, b, at(3), expected(3), most
      integer, intent(in) :: kernel
      real(wp), intent(in), optional :: order
      integer, intent(in), optional :: max_nodes

      name = which
      call transform(named, a, b, kernel, at, value, error, status, order, data=name, &
                     max_nodes=max_nodes)
      call expect(status == success .and. all(abs(value - expected) <= error + 4*eps*abs(value)) &
                  .and. all(error <= most), which)
   end subroutine check

end program test_transforms
