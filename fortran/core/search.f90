!> The least integer that passes a test, from a guess: steps that double, and then bisection.
!> The caller tests `probe` and reports, until `is_over`. A right guess takes two tests.
module prolate_search
   use, intrinsic :: iso_fortran_env, only: int64
   implicit none
   private
   public :: search_from, report, is_over

   type, public :: integer_search
      integer(int64) :: probe
      integer(int64) :: failed                    !< the greatest that is known to fail
      integer(int64) :: passed = 2_int64**61      !< the least that is known to pass
      integer(int64) :: stride = 1
   end type integer_search

contains

   pure type(integer_search) function search_from(guess, least) result(search)
      integer(int64), intent(in) :: guess, least

      search = integer_search(probe=max(guess, least), failed=least - 1)
   end function search_from

   pure subroutine report(search, passes)
      type(integer_search), intent(inout) :: search
      logical, intent(in) :: passes

      if (passes) then
         search%passed = search%probe
         search%probe = search%passed - min(search%stride, (search%passed - search%failed)/2)
      else
         search%failed = search%probe
         search%probe = search%failed + min(search%stride, (search%passed - search%failed)/2)
      end if
      search%stride = min(2*search%stride, search%passed - search%failed)
   end subroutine report

   pure logical function is_over(search)
      type(integer_search), intent(in) :: search

      is_over = search%passed - 1 == search%failed
   end function is_over

end module prolate_search
