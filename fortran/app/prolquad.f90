!> The command-line driver: writes a quadrature rule for bandlimited functions.
program prolquad
   use prolate, only: prolate_version
   use prolquad_command_line, only: choice, help, is_given, read_command_line
   use prolquad_job_dp, only: run_in_double => run_job
   use prolquad_job_qp, only: run_in_quad => run_job
   use prolquad_output, only: close_output, open_output, prepare_process, put_line, standard_output
   implicit none

   call prepare_process()
   call read_command_line()
   if (is_given("help")) then
      call show(help)
   else if (is_given("version")) then
      call show(["prolquad "//prolate_version])
   else if (choice("precision", ["double", "quad  "]) == 0) then
      call run_in_double()
   else
      call run_in_quad()
   end if

contains

   subroutine show(lines)
      character(len=*), intent(in) :: lines(:)
      integer :: k

      call open_output(standard_output)
      do k = 1, size(lines)
         call put_line(trim(lines(k)))
      end do
      call close_output()
   end subroutine show

end program prolquad
