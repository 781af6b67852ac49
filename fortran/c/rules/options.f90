!> Options, for the functions that plan.
module prolate_options_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_int64_t
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: is_finite
   use prolate_options, only: purpose_integrate
   use prolate_status, only: success, invalid_option, invalid_switch
   implicit none
   private
   public :: read_options, values_of

   !> Options are pairs of reals, one of these codes and then its value, in any order:
   !>     double options[] = {PROLATE_OPTION_EPS, 1e-10, PROLATE_OPTION_LOWER, 0};
   !> Give the number of nodes N or the tolerance EPS; with neither, EPS is the machine epsilon.
   !> The interval is from LOWER to UPPER, which are -1 and 1 unless they are given.
   integer, parameter, public :: option_n = 1, option_eps = 2, option_lower = 3, option_upper = 4
   !> One of PROLATE_WEIGHTS_..., by default LAGRANGE; one of PROLATE_METHOD_..., by default AUTO.
   integer, parameter, public :: option_weights = 5, option_method = 6
   !> For a band: the DEGREE of a polynomial factor; 1 for a TIGHT rule, and for one with the
   !> ENDPOINTS; one of PROLATE_PURPOSE_... Each is 0 unless it is given.
   integer, parameter, public :: option_degree = 7, option_tight = 8, option_endpoints = 9, &
                                 option_purpose = 10

   !> The options as the optional arguments of Fortran: one that is not allocated is absent.
   type, public :: plan_request
      integer(c_int64_t), allocatable :: n
      real(wp), allocatable :: eps
      real(wp) :: interval(2) = [-1, 1]
      integer, allocatable :: weights, method
      integer(c_int64_t) :: degree = 0
      logical :: tight = .false., endpoints = .false.
      integer :: purpose = purpose_integrate
   end type plan_request

contains

   !> Planning judges the values. Of an option that is given twice, the last holds.
   pure subroutine read_options(options, allowed, request, status)
      real(wp), intent(in) :: options(:, :)
      integer, intent(in) :: allowed(:)
      type(plan_request), intent(out) :: request
      integer, intent(out) :: status
      integer(c_int64_t) :: i
      integer :: name

      status = invalid_option
      do i = 1, size(options, 2, kind=c_int64_t)
         name = code(options(1, i))
         if (all(allowed /= name)) return
         select case (name)
         case (option_n)
            request%n = whole(options(2, i), 2.0_wp**62)
         case (option_eps)
            request%eps = options(2, i)
         case (option_lower)
            request%interval(1) = options(2, i)
         case (option_upper)
            request%interval(2) = options(2, i)
         case (option_weights)
            request%weights = code(options(2, i))
         case (option_method)
            request%method = code(options(2, i))
         case (option_degree)
            request%degree = code(options(2, i))
         case (option_tight, option_endpoints)
            if (all(code(options(2, i)) /= [0, 1])) then
               status = invalid_switch
               return
            end if
            if (name == option_tight) request%tight = options(2, i) == 1
            if (name == option_endpoints) request%endpoints = options(2, i) == 1
         case (option_purpose)
            request%purpose = code(options(2, i))
         case default
            return
         end select
      end do
      status = success
   end subroutine read_options

   !> Every value of an option that takes a whole number, in order.
   pure function values_of(name, options) result(values)
      integer, intent(in) :: name
      real(wp), intent(in) :: options(:, :)
      integer(c_int64_t), allocatable :: values(:)

      values = pack(code(options(2, :)), code(options(1, :)) == name)
   end function values_of

   !> A whole number from 0 to the limit; for anything else -1, which no option takes.
   pure integer(c_int64_t) function whole(number, limit)
      real(wp), intent(in) :: number, limit

      whole = -1
      if (.not. is_finite(number)) return
      if (number < 0 .or. number > limit) return
      if (real(int(number, c_int64_t), wp) == number) whole = int(number, c_int64_t)
   end function whole

   elemental integer function code(number)
      real(wp), intent(in) :: number

      code = int(whole(number, real(huge(code), wp)))
   end function code

end module prolate_options_in_c_dp
