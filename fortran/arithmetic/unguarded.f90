!> What guarded.f90 adds to the intrinsics, for the copy of a kernel that works in plain doubles.
module prolate_guarded_plain
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_number_qp, only: reciprocals
   implicit none
   private
   public :: operator(.plus.), leading, reciprocal, square

   interface operator(.plus.)
      module procedure add
   end interface operator(.plus.)

contains

   elemental real(real64) function add(a, b)
      real(real64), intent(in) :: a, b

      add = a + b
   end function add

   elemental real(real64) function leading(a)
      real(real64), intent(in) :: a

      leading = a
   end function leading

   elemental real(real64) function square(a)
      real(real64), intent(in) :: a

      square = a*a
   end function square

   elemental real(real64) function reciprocal(k)
      integer, intent(in) :: k

      reciprocal = reciprocals(k)%part(1)
   end function reciprocal

end module prolate_guarded_plain
