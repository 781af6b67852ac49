!> The tasks that wait for values of f.
module prolate_task_queue_dp
   use prolate_subinterval_dp, only: part_of
   use prolate_task_dp, only: task
   implicit none
   private
   public :: push, pop, is_empty, clear

   !> Oldest first refines all of the interval evenly. Beyond this many tasks, newest first keeps
   !> the memory constant.
   integer, parameter :: longest = 4096

   type, public :: task_queue
      private
      type(task), allocatable :: tasks(:)
      integer :: first = 1, last = 0
   end type task_queue

contains

   pure logical function is_empty(q)
      type(task_queue), intent(in) :: q

      is_empty = q%last < q%first
   end function is_empty

   pure subroutine clear(q)
      type(task_queue), intent(inout) :: q

      q%first = 1
      q%last = 0
   end subroutine clear

   pure subroutine push(q, t)
      type(task_queue), intent(inout) :: q
      type(task), intent(in) :: t
      type(task), allocatable :: longer(:)
      integer :: waiting

      if (.not. allocated(q%tasks)) allocate (q%tasks(2))
      if (q%last == size(q%tasks)) then
         waiting = q%last - q%first + 1
         allocate (longer(max(size(q%tasks), 2*waiting + 2)))
         longer(:waiting) = q%tasks(q%first:q%last)
         call move_alloc(longer, q%tasks)
         q%first = 1
         q%last = waiting
      end if
      q%last = q%last + 1
      q%tasks(q%last) = t
   end subroutine push

   !> One part of a task. The queue must not be empty.
   pure subroutine pop(q, t)
      type(task_queue), intent(inout) :: q
      type(task), intent(inout) :: t

      if (q%last - q%first < longest) then
         t = q%tasks(q%first)
         q%first = q%first + 1
      else
         t = q%tasks(q%last)
         q%last = q%last - 1
      end if
      if (is_empty(q)) call clear(q)
      if (t%parts == 1) return
      t%taken = t%taken + 1
      if (t%taken < t%parts) call push(q, t)
      t%s = part_of(t%s, (t%taken - 1)/t%parts, t%taken/t%parts)
      t%parts = 1
   end subroutine pop

end module prolate_task_queue_dp
