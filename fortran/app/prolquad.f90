!> The command-line driver: writes a quadrature rule for bandlimited functions.
program prolquad
   use prolate, only: prolate_version
   use prolquad_command_line, only: choice, is_given, read_command_line
   use prolquad_job_dp, only: run_in_double => run_job
   use prolquad_job_qp, only: run_in_quad => run_job
   use prolquad_output, only: close_output, open_output, prepare_process, put_line, standard_output
   implicit none

   character(len=*), parameter :: help(*) = [character(len=80) :: &
      "Usage: prolquad --c C [--n N | --eps E] [OPTION]...", &
      "   or: prolquad --bandlimit B [--eps E] [--degree D] [--tight] [OPTION]...", &
      "Write the nodes and weights of a prolate quadrature rule, one node a line.", &
      "On [-1, 1], the rule of bandlimit C integrates angular frequencies up to 2C.", &
      "", &
      "  --c C            the bandlimit, from 0 (Gauss-Legendre) to 1e15", &
      "  --n N            the number of nodes; a useful rule has N > 2C/pi", &
      "  --eps E          take the fewest nodes whose error bound is below E", &
      "                   (with neither, E is the precision's machine epsilon)", &
      "  --bandlimit B    in place of C: the highest angular frequency on the interval", &
      "  --degree D       with B: cover a polynomial factor up to degree D", &
      "  --tight          with B: save a node or two by a slightly larger C", &
      "  --purpose P      with B: integrate (default) or interpolate, to within E", &
      "  --precision P    double (default) or quad", &
      "  --weights W      lagrange (default with C), gauss (default with B), which", &
      "                   needs fewer nodes, or lobatto, which includes the ends", &
      "  --method M       auto (default), march or phase", &
      "  --interval A B   map the rule to [A, B]; C and E still refer to [-1, 1]", &
      "  --threads T      use at most T threads (default: OMP_NUM_THREADS, or all)", &
      "  --output FILE    write to FILE, which is replaced only by a complete rule", &
      "  --format F       text, csv or npy (default: by FILE's ending, else text)", &
      "  --check          print the measured error E on standard error", &
      "  --timing         print the time of each stage on standard error", &
      "  --help           print this text", &
      "  --version        print the version", &
      "", &
      "Example: prolquad --c 1e6 --eps 1e-10 --check --output rule.npy", &
      "The exit status is 0, 2 for bad usage, or 1 for a failure."]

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
