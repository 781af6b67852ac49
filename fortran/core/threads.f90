!> How many threads a piece of work gets.
module prolate_threads
   use, intrinsic :: iso_c_binding, only: c_funloc, c_funptr, c_int
   use, intrinsic :: iso_fortran_env, only: int64
!$ use omp_lib, only: omp_get_max_threads, omp_get_num_procs
   implicit none
   private
   public :: team_size

   interface
      !> See platform/platform.h.
      integer(c_int) function startable_team(wanted, start) bind(c, name="prolate_startable_team")
         import :: c_funptr, c_int
         implicit none
         integer(c_int), value, intent(in) :: wanted
         type(c_funptr), value, intent(in) :: start
      end function startable_team
   end interface

contains

   !> At most one thread for each share of the work and each processor. Without a request,
   !> OpenMP's own setting holds, which OMP_NUM_THREADS and threadpoolctl control.
   !> OpenMP ends the process if a thread cannot start, so every parallel region takes its size
   !> from here, just before it begins.
   integer function team_size(shares, threads)
      integer(int64), intent(in) :: shares
      integer, intent(in), optional :: threads
      integer :: processors

      team_size = 1
      if (shares < 2) return
      processors = 1
!$    processors = omp_get_num_procs()
!$    team_size = omp_get_max_threads()
      if (present(threads)) team_size = threads
      team_size = int(min(int(min(team_size, processors), int64), shares))
      if (team_size > 1) team_size = startable_team(team_size, c_funloc(start_team))
   end function team_size

   !> OpenMP keeps the threads of one region for the next.
   subroutine start_team(members) bind(c, name="prolate_start_team")
      integer(c_int), value, intent(in) :: members

      if (members < 2) return
      !$omp parallel num_threads(members)
      ! The compiler would drop an empty region.
      !$omp barrier
      !$omp end parallel
   end subroutine start_team

end module prolate_threads
