!> A block of a transform's values while they are summed, and the integrals that they still lack.
module prolate_elements_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_troubles, only: trouble_rounding
   implicit none
   private
   public :: clear_block, blame_on, add_remainder, owe

   !> The trouble that adds most to an element's error.
   type, public :: suspect
      integer :: trouble = trouble_rounding
      real(wp) :: place = 0, error = 0
   end type suspect

   !> An integral of f times the kernel that the panels cannot give.
   type, public :: remainder
      real(wp) :: ends(2)
      complex(wp) :: t = 0
      !> It ends at a pole, and f at the pole is taken from f.
      logical :: is_subtracted = .false.
   end type remainder

   type, public :: element_block
      complex(wp), allocatable :: values(:, :)               !< by component and element
      real(wp), allocatable :: errors(:, :), norms(:, :)     !< the norm is the integral of |f K|
      real(wp), allocatable :: faint(:)    !< rounding below this is no cause to warn
      type(suspect), allocatable :: suspects(:)
      type(remainder), allocatable :: remainders(:)
      integer, allocatable :: debts(:, :)                    !< an element, and a remainder of it
      integer :: remainder_count = 0, debt_count = 0
   end type element_block

contains

   pure subroutine clear_block(b, components, count)
      type(element_block), intent(out) :: b
      integer, intent(in) :: components, count

      allocate (b%values(components, count), source=(0.0_wp, 0.0_wp))
      allocate (b%errors(components, count), b%norms(components, count), b%faint(components), &
                source=0.0_wp)
      allocate (b%suspects(count), b%remainders(1), b%debts(2, 1))
   end subroutine clear_block

   pure subroutine blame_on(s, trouble, place, error)
      type(suspect), intent(inout) :: s
      integer, intent(in) :: trouble
      real(wp), intent(in) :: place, error

      if (error > s%error) s = suspect(trouble, place, error)
   end subroutine blame_on

   pure subroutine add_remainder(b, element, new)
      type(element_block), intent(inout) :: b
      integer, intent(in) :: element
      type(remainder), intent(in) :: new

      b%remainder_count = b%remainder_count + 1
      if (b%remainder_count > size(b%remainders)) b%remainders = [b%remainders, b%remainders]
      b%remainders(b%remainder_count) = new
      call owe(b, element, b%remainder_count)
   end subroutine add_remainder

   pure subroutine owe(b, element, which)
      type(element_block), intent(inout) :: b
      integer, intent(in) :: element
      integer, value :: which

      b%debt_count = b%debt_count + 1
      if (b%debt_count > size(b%debts, 2)) then
         b%debts = reshape(b%debts, [2, 2*size(b%debts, 2)], pad=[0])
      end if
      b%debts(:, b%debt_count) = [element, which]
   end subroutine owe

end module prolate_elements_dp
