!> The way to an infinite or a singular end, cut into shells of an octave each.
!>
!> All the shells are first scouted with a small pair of rules, which is enough for most. The others
!> are then finished in order, as far as is needed, and those beyond still tell the size of f.
module prolate_shells_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_subinterval_dp, only: subinterval, fewest_numbers, ulp
   use prolate_partial_sum_dp, only: partial_sum, error_of
   use prolate_troubles, only: trouble_noise
   implicit none
   private
   public :: border, shell_span, end_of, shells_that_fit, usable_shells, pivot
   public :: is_smooth, is_noisy

   !> A shell with fewer has no waves to speak of, and they are not measured well.
   real(real64), parameter, public :: least_periods = 6
   !> With this share of a shell's size in doubt, its scouts agree to about nine digits.
   real(wp), parameter, public :: small_doubt = 1.0e-7_wp

   type, public :: shell
      type(partial_sum) :: plain
      logical :: is_resolved = .true.
      logical :: is_broken = .false.           !< f has no value on a stretch of it
      logical :: starts_well = .false.         !< though it has on the first part
      logical :: has_spike = .false.
      real(wp) :: peak = 0                     !< the largest |f| that its scouts met
      real(wp) :: doubt = 0                    !< the error of its scouts, if it is not resolved
      real(real64) :: periods = 0              !< if it was sounded
      real(real64) :: least_periods = 0        !< that its rules must hold
      real(wp), allocatable :: tapered(:, :)   !< by taper and component, once it is refined
      real(wp) :: taper_error = 0
   end type shell

   type, public :: approach
      real(wp) :: anchor = 0          !< the finite end, or the point from which it goes to infinity
      real(wp) :: start = 0           !< from the anchor to the first border: a signed power of two
      logical :: is_infinite = .false.
      real(real64) :: periods = 0     !< that the first shell's rules must hold
      type(shell), allocatable :: shells(:)   !< not allocated if this record is free
      integer :: finished = 0
      real(real64) :: pending = 0     !< pieces, and approaches within its shells, still under way
      integer :: owner = 0, owner_shell = 0   !< the approach and shell that it lies in, if any
      logical :: lacks_stub = .false.         !< the stretch before its first shell has no piece yet
   end type approach

contains

   !> Shell k lies between borders k - 1 and k.
   pure real(wp) function border(a, k)
      type(approach), intent(in) :: a
      integer, intent(in) :: k

      border = a%anchor + scale(a%start, merge(k, -k, a%is_infinite))
   end function border

   pure type(subinterval) function shell_span(a, k) result(s)
      type(approach), intent(in) :: a
      integer, intent(in) :: k

      s%ends = [border(a, k - 1), border(a, k)]
      if (s%ends(1) > s%ends(2)) s%ends = s%ends(2:1:-1)
   end function shell_span

   pure real(wp) function end_of(a)
      use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value
      type(approach), intent(in) :: a

      end_of = a%anchor
      if (a%is_infinite) end_of = sign(ieee_value(a%start, ieee_positive_inf), a%start)
   end function end_of

   !> Before the numbers overflow, or become too few for a rule.
   pure integer function shells_that_fit(a, roundoff) result(count)
      type(approach), intent(in) :: a
      real(wp), intent(in) :: roundoff

      if (a%is_infinite) then
         count = exponent(huge(roundoff) - abs(a%anchor)) - 1 - exponent(a%start)
      else if (a%anchor == 0) then
         count = exponent(a%start) - minexponent(roundoff)
      else
         count = exponent(a%start) - exponent(fewest_numbers*ulp(a%anchor, roundoff))
      end if
   end function shells_that_fit

   !> Those before the first that is broken.
   pure integer function usable_shells(a) result(count)
      type(approach), intent(in) :: a

      do count = a%finished, size(a%shells) - 1
         if (a%shells(count + 1)%is_broken) return
      end do
   end function usable_shells

   elemental logical function is_smooth(s)
      type(shell), intent(in) :: s

      is_smooth = s%doubt <= small_doubt*s%plain%norm .and. .not. s%has_spike
   end function is_smooth

   !> Most of its error is noise in the values of f.
   pure logical function is_noisy(s)
      type(shell), intent(in) :: s

      is_noisy = s%plain%blamed%trouble == trouble_noise
      if (is_noisy) is_noisy = 2*s%plain%blamed%error > error_of(s%plain)
   end function is_noisy

   !> The scale of f: the last shell that is smooth, and larger than the one before. The shells up
   !> to it belong to the finite end, where a formula may cancel and must be approached inwards.
   pure integer function pivot(a)
      type(approach), intent(in) :: a
      real(wp), parameter :: larger = 1.01_wp
      logical :: rises(size(a%shells))
      integer :: n

      n = size(a%shells)
      rises = is_smooth(a%shells) .and. a%shells%plain%norm > 0
      rises(2:) = rises(2:) .and. a%shells(2:)%plain%norm > larger*a%shells(:n - 1)%plain%norm
      do pivot = n - 1, 1, -1
         if (rises(pivot) .and. .not. rises(pivot + 1)) return
      end do
   end function pivot

end module prolate_shells_dp
