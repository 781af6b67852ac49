!> A running sum of subintervals, with its error and the trouble that is most to blame for that.
module prolate_partial_sum_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_subinterval_dp, only: root_sum_square
   use prolate_troubles, only: trouble_none, trouble_not_finite, trouble_overflow
   use prolate_weighted_sum_dp, only: add_compensated
   implicit none
   private
   public :: empty_sum, add_to, add_sum, add_blame, value_of, error_of, is_fatal, has_no_value
   public :: blame_for_value

   !> An error that has no bound.
   real(wp), parameter, public :: unbounded = huge(1.0_wp)

   type, public :: blame
      integer :: trouble = trouble_none
      real(wp) :: place = 0
      real(wp) :: error = 0      !< of all the subintervals that had any trouble
      real(wp) :: sample = 0     !< the value that was not finite
   end type blame

   type, public :: partial_sum
      real(wp), allocatable :: sums(:, :)   !< each component's sum, and what rounding took from it
      real(wp) :: norm = 0                  !< the integral of |f|
      real(wp) :: bound = 0                 !< the errors that may add up
      real(wp) :: random = 0               !< those that add at random
      type(blame) :: blamed
      real(wp) :: worst = 0                 !< the error of the subinterval that `blamed` is about
   end type partial_sum

contains

   pure subroutine empty_sum(t, components)
      type(partial_sum), intent(out) :: t
      integer, intent(in) :: components

      allocate (t%sums(2, components), source=0.0_wp)
   end subroutine empty_sum

   pure subroutine add_to(t, integral, norm, bound, random, blamed)
      type(partial_sum), intent(inout) :: t
      real(wp), intent(in), optional :: integral(:), norm, bound, random
      type(blame), intent(in), optional :: blamed

      if (present(integral)) then
         if (.not. allocated(t%sums)) allocate (t%sums(2, size(integral)), source=0.0_wp)
         call add_compensated(t%sums(1, :), t%sums(2, :), integral)
      end if
      if (present(norm)) t%norm = t%norm + norm
      if (present(bound)) t%bound = t%bound + bound
      if (present(random)) t%random = root_sum_square(t%random, random)
      if (present(blamed)) call add_blame(t, blamed)
   end subroutine add_to

   pure subroutine add_sum(t, part)
      type(partial_sum), intent(inout) :: t
      type(partial_sum), intent(in) :: part

      if (allocated(part%sums)) then
         call add_to(t, part%sums(1, :))
         t%sums(2, :) = t%sums(2, :) + part%sums(2, :)
      end if
      call add_to(t, norm=part%norm, bound=part%bound, random=part%random, blamed=part%blamed)
   end subroutine add_sum

   !> For values that are NaN, infinite or too large to sum.
   pure type(blame) function blame_for_value(x, values) result(blamed)
      real(wp), intent(in) :: x, values(:)

      blamed = blame(merge(trouble_overflow, trouble_not_finite, all(is_finite(values))), x, &
                     unbounded, values(1))
   end function blame_for_value

   !> The first fatal trouble stays. Among the others, the one with the largest error is named.
   pure subroutine add_blame(t, new)
      type(partial_sum), intent(inout) :: t
      type(blame), intent(in) :: new
      real(wp) :: both

      if (new%trouble == trouble_none .or. is_fatal(t%blamed)) return
      both = unbounded
      if (.not. is_fatal(new)) both = root_sum_square(t%blamed%error, new%error)
      if (is_fatal(new) .or. new%error >= t%worst) then
         t%blamed = new
         t%worst = new%error
      end if
      t%blamed%error = both
   end subroutine add_blame

   elemental logical function is_fatal(b)
      type(blame), intent(in) :: b

      is_fatal = b%error == unbounded
   end function is_fatal

   !> f has none on a stretch, so neither has the integral.
   pure logical function has_no_value(b)
      type(blame), intent(in) :: b

      has_no_value = any(b%trouble == [trouble_not_finite, trouble_overflow]) .and. is_fatal(b)
   end function has_no_value

   pure function value_of(t)
      type(partial_sum), intent(in) :: t
      real(wp) :: value_of(size(t%sums, 2))

      value_of = t%sums(1, :) + t%sums(2, :)
   end function value_of

   elemental real(wp) function error_of(t)
      type(partial_sum), intent(in) :: t

      error_of = t%bound + t%random
   end function error_of

end module prolate_partial_sum_dp
