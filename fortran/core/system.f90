!> What the library asks of the machine and of the program that it is linked into.
module prolate_system
   use, intrinsic :: iso_c_binding, only: c_bool, c_double, c_int
   use, intrinsic :: iso_fortran_env, only: int64, real64
   implicit none
   private
   public :: fits_in_memory, interrupt_requested, vector_level, wall_seconds

   interface
      !> Ask before a large allocation: the kernel grants more than it has, and kills later.
      function fits_in_memory(bytes) bind(c, name="prolate_fits_in_memory")
         import :: c_bool, c_double
         implicit none
         real(c_double), value, intent(in) :: bytes
         logical(c_bool) :: fits_in_memory
      end function fits_in_memory

      !> Long loops poll this, outside parallel regions. Only a call from Python is ever told yes.
      function interrupt_requested() bind(c, name="prolate_interrupt_requested")
         import :: c_bool
         implicit none
         logical(c_bool) :: interrupt_requested
      end function interrupt_requested

      !> The widest vector instructions to use: 0 for the baseline, 1 for AVX2, 2 for AVX-512.
      !> Both 1 and 2 include FMA. It never changes, and costs no more than a call.
      pure function vector_level() bind(c, name="prolate_vector_level")
         import :: c_int
         implicit none
         integer(c_int) :: vector_level
      end function vector_level
   end interface

contains

   function wall_seconds()
      real(real64) :: wall_seconds
      integer(int64) :: ticks, rate

      call system_clock(ticks, rate)
      wall_seconds = real(ticks, real64)/real(rate, real64)
   end function wall_seconds

end module prolate_system
