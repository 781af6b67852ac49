!> Integrates cos(150 x) over [-1, 1] in double and in quad.
program example
   use, intrinsic :: iso_fortran_env, only: real64, real128
   use prolate, only: quadrature, status_message, success, weights_gauss
   implicit none
   real(real64), allocatable :: x(:), w(:)
   real(real128), allocatable :: xq(:), wq(:)
   integer :: status

   ! The rule for c integrates frequencies up to 2c.
   call quadrature(75.0_real64, x, w, status, eps=1.0e-12_real64)
   call check(status)
   print "(i4, a, es9.2)", size(x), " nodes, error", &
      abs(sum(w*cos(150*x)) - sin(150.0_real64)/75)

   call quadrature(75.0_real128, xq, wq, status, eps=1.0e-30_real128, weights=weights_gauss)
   call check(status)
   print "(i4, a, es9.2)", size(xq), " nodes, error", &
      abs(sum(wq*cos(150*xq)) - sin(150.0_real128)/75)

contains

   subroutine check(status)
      integer, intent(in) :: status

      if (status == success) return
      print "(a)", trim(status_message(status))
      error stop
   end subroutine check

end program example
