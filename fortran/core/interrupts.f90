!> The one way in which long loops notice Ctrl-C. Call it outside parallel regions.
module prolate_interrupts
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_status, only: interrupted
   use prolate_system, only: interrupt_requested
   implicit none
   private
   public :: is_interrupted

   !> In nanoseconds: too short for a person to notice, and long beside taking Python's lock.
   real(real64), parameter :: poll_interval = 2.0e7_real64

   !> A loop declares one, and reports its work to it.
   type, public :: interrupt_poll
      real(real64), private :: work = 0
   end type interrupt_poll

contains

   !> Count work of about this many nanoseconds. If the caller wants to stop, set the status.
   logical function is_interrupted(poll, nanoseconds, status)
      type(interrupt_poll), intent(inout) :: poll
      real(real64), intent(in) :: nanoseconds
      integer, intent(inout) :: status

      is_interrupted = .false.
      poll%work = poll%work + nanoseconds
      if (poll%work < poll_interval) return
      poll%work = 0
      is_interrupted = interrupt_requested()
      if (is_interrupted) status = interrupted
   end function is_interrupted

end module prolate_interrupts
