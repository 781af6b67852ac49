!> The process and its machine.
module prolate_process_in_c
   use, intrinsic :: iso_c_binding, only: c_double, c_int
!$ use omp_lib, only: omp_pause_resource_all, omp_pause_soft
   use prolate_system, only: fits_in_memory, vector_level
   implicit none
   private
   public :: prolate_c_check_memory, prolate_c_kernel_level, prolate_c_release_threads

contains

   !> Sets fits to 1 if this many bytes are free, within the limits of the process, and else to 0.
   subroutine prolate_c_check_memory(bytes, fits) bind(c)
      real(c_double), intent(in) :: bytes
      integer(c_int), intent(out) :: fits

      fits = merge(1, 0, logical(fits_in_memory(bytes)))
   end subroutine prolate_c_check_memory

   !> The vector instructions in use: 0 for the baseline, 1 for AVX2, 2 for AVX-512.
   subroutine prolate_c_kernel_level(level) bind(c)
      integer(c_int), intent(out) :: level

      level = vector_level()
   end subroutine prolate_c_kernel_level

   !> Ends the idle OpenMP threads. Call it before a fork, or the child may wait for them for ever.
   subroutine prolate_c_release_threads() bind(c)
!$    integer :: ignored

!$    ignored = omp_pause_resource_all(omp_pause_soft)
   end subroutine prolate_c_release_threads

end module prolate_process_in_c
