!> Builds one rule several times in silence, for counting instructions: repeat_rule C N TIMES
program repeat_rule
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate, only: quadrature, success
   implicit none
   real(real64), allocatable :: x(:), w(:)
   real(real64) :: c
   character(len=40) :: arguments(3)
   integer(int64) :: n
   integer :: k, times, status

   do k = 1, 3
      call get_command_argument(k, arguments(k))
   end do
   read (arguments, *) c, n, times
   do k = 1, times
      call quadrature(c, x, w, status, n=n, threads=1)
      if (status /= success) error stop 1
   end do
end program repeat_rule
