!> Interpolation and differentiation on a rule that is large enough for the multipole method.
program test_interpolation_dp
   use, intrinsic :: iso_fortran_env, only: int64, real32
   use checks, only: expect, finish
   use prolate, only: differentiate, interpolate, interpolation_matrix, quadrature, &
                      status_message, success, weights_lobatto
   use prolate_kinds, only: wp => kind_dp
   implicit none
   integer, parameter :: n = 700, m = 300
   real(wp), parameter :: c = 800, interval(2) = [0, 2], rounding = c*epsilon(c)
   real(wp), allocatable :: nodes(:), w(:), transposed(:, :)
   real(wp) :: x(m), values(n, 1), found(m, 1), slopes(n, 1)
   integer :: i, status

   call quadrature(c, nodes, w, status, n=int(n, int64), interval=interval)
   x = [(2*real(i, wp)/(m - 1), i=0, m - 1)]
   values(:, 1) = sin(c*nodes)
   allocate (transposed(n, m))

   call interpolate(c, interval, nodes, values, x, found, status)
   call expect(status == success .and. all(abs(found(:, 1) - sin(c*x)) < 10*rounding), "values")
   call interpolation_matrix(c, interval, nodes, x, transposed, status)
   call expect(all(abs(matmul(values(:, 1), transposed) - sin(c*x)) < 10*rounding), "matrix")
   call differentiate(c, nodes, values, slopes, status)
   call expect(all(abs(slopes(:, 1) - c*cos(c*nodes)) < 2*n**2*rounding), "slopes")

   call differentiate(c, nodes, values(2:, :), slopes(2:, :), status)
   call blames("arrays")
   call differentiate(c, nodes, values, slopes(:, :0), status)
   call blames("arrays")
   call interpolation_matrix(c, interval, nodes, x(2:), transposed, status)
   call blames("arrays")
   call interpolation_matrix(c, interval, nodes(2:), x, transposed, status)
   call blames("arrays")
   call differentiate(c, nodes, values, slopes, status, weights=-1)
   call blames("weights")
   call differentiate(c, nodes, values, slopes, status, weights=weights_lobatto)
   call blames("nodes")
   call interpolate(1.001_wp*c, interval, nodes, values, x, found, status)
   call blames("nodes")
   call differentiate(c, real(real(nodes, real32), wp), values, slopes, status)
   call expect(status == success, "nodes that were stored with fewer digits")
   nodes(5) = 1
   call differentiate(c, nodes, values, slopes, status)
   call blames("nodes")
   call finish()

contains

   subroutine blames(argument)
      character(len=*), intent(in) :: argument

      call expect(index(status_message(status), argument//" ") == 1, "refusal of "//argument)
   end subroutine blames

end program test_interpolation_dp
