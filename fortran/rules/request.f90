!> What a rule is asked to be, and whether that can be asked.
module prolate_request_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: eps_status, is_finite, max_c, rule_status
   use prolate_options, only: method_auto, method_march, method_phase, purpose_integrate, &
                              purpose_interpolate, weights_gauss, weights_lagrange, weights_lobatto
   use prolate_status, only: success, both_n_and_eps, invalid_bandlimit, invalid_degree, &
                             invalid_interpolation_bandlimit, invalid_interval, invalid_method, &
                             invalid_option, invalid_purpose, invalid_switch, invalid_weights, &
                             lobatto_by_march, tight_interpolation
   implicit none
   private
   public :: option_names, request_for, takes, set_option, read_options, code, whole, judge_request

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
   !> By code. The driver's flag of the same name, if it has one, sets the option.
   character(len=*), parameter :: option_names(*) = [character(len=9) :: &
      "n", "eps", "lower", "upper", "weights", "method", "degree", "tight", "endpoints", "purpose"]

   !> The law for a degree is a difference of terms as large as its square, taken in double.
   integer(int64), parameter, public :: max_degree = 10**9

   !> Each front door fills in one of these. n and eps are allocated only if they were given.
   type, public :: rule_request
      logical :: for_band = .false.              !< whether c follows from the bandlimit
      real(wp) :: bandlimit = 0
      real(wp) :: c = 0                          !< before any padding, so the band is 2c
      integer(int64), allocatable :: n
      real(wp), allocatable :: eps
      real(wp) :: interval(2) = [-1, 1]
      integer :: weights = weights_lagrange, method = method_auto, purpose = purpose_integrate
      integer(int64) :: degree = 0
      logical :: tight = .false.
   end type rule_request

contains

   !> The request with no options, for a bandlimit or else for a c.
   pure type(rule_request) function request_for(for_band, number) result(request)
      logical, intent(in) :: for_band
      real(wp), intent(in) :: number

      if (for_band) request = rule_request(.true., bandlimit=number, weights=weights_gauss)
      if (.not. for_band) request%c = number
   end function request_for

   pure logical function takes(request, option)
      type(rule_request), intent(in) :: request
      integer, intent(in) :: option

      select case (option)
      case (option_eps, option_lower, option_upper)
         takes = .true.
      case (option_n, option_weights, option_method)
         takes = .not. request%for_band
      case default
         takes = request%for_band .and. option >= 1 .and. option <= size(option_names)
      end select
   end function takes

   !> Pairs of a code and its value. Of an option that is given twice, the last holds.
   pure subroutine read_options(options, request, status)
      real(wp), intent(in) :: options(:, :)
      type(rule_request), intent(inout) :: request
      integer, intent(out) :: status
      integer(int64) :: i
      integer :: option

      status = success
      do i = 1, size(options, 2, kind=int64)
         option = code(options(1, i))
         status = invalid_option
         if (takes(request, option)) call set_option(request, option, options(2, i), status)
         if (status /= success) return
      end do
   end subroutine read_options

   pure subroutine set_option(request, option, number, status)
      type(rule_request), intent(inout) :: request
      integer, intent(in) :: option
      real(wp), intent(in) :: number
      integer, intent(out) :: status

      status = success
      select case (option)
      case (option_n)
         request%n = whole(number, 2.0_wp**62)
      case (option_eps)
         request%eps = number
      case (option_lower:option_upper)
         request%interval(option - option_lower + 1) = number
      case (option_weights)
         request%weights = code(number)
      case (option_method)
         request%method = code(number)
      case (option_degree)
         request%degree = code(number)
      case (option_tight, option_endpoints)
         if (all(code(number) /= [0, 1])) status = invalid_switch
         if (option == option_tight) request%tight = code(number) == 1
         if (option == option_endpoints) then
            request%weights = merge(weights_lobatto, weights_gauss, code(number) == 1)
         end if
      case (option_purpose)
         request%purpose = code(number)
      case default
         status = invalid_option
      end select
   end subroutine set_option

   !> A whole number from 0 to the limit; for anything else -1, which no option takes.
   pure integer(int64) function whole(number, limit)
      real(wp), intent(in) :: number, limit

      whole = -1
      if (.not. is_finite(number)) return
      if (number < 0 .or. number > limit) return
      if (real(int(number, int64), wp) == number) whole = int(number, int64)
   end function whole

   elemental integer function code(number)
      real(wp), intent(in) :: number

      code = int(whole(number, real(huge(code), wp)))
   end function code

   !> Refuse what cannot be asked, and give a request for a band its c.
   pure subroutine judge_request(request, status)
      type(rule_request), intent(inout) :: request
      integer, intent(out) :: status
      integer(int64) :: n

      n = 1
      if (allocated(request%n)) n = request%n
      status = rule_status(request%c, n)
      if (status == success .and. allocated(request%eps)) status = eps_status(request%eps)
      if (status == success) status = options_status(request)
      if (allocated(request%n) .and. allocated(request%eps)) status = both_n_and_eps
      if (status == success .and. request%for_band) call cover_band(request, status)
      request%c = abs(request%c)   ! -0 is 0
   end subroutine judge_request

   pure integer function options_status(request) result(status)
      type(rule_request), intent(in) :: request

      status = invalid_interval
      if (.not. all(is_finite(request%interval))) return
      if (request%interval(2)/2 - request%interval(1)/2 < tiny(request%c)) return
      status = success
      associate (weights => request%weights, method => request%method, purpose => request%purpose)
         if (weights == weights_lobatto .and. method == method_march) status = lobatto_by_march
         if (weights < weights_lagrange .or. weights > weights_lobatto) status = invalid_weights
         if (all(method /= [method_auto, method_march, method_phase])) status = invalid_method
         if (request%tight .and. purpose == purpose_interpolate) status = tight_interpolation
         if (all(purpose /= [purpose_integrate, purpose_interpolate])) status = invalid_purpose
      end associate
      if (request%degree < 0 .or. request%degree > max_degree) status = invalid_degree
   end function options_status

   !> On [-1, 1] a rule integrates frequencies up to 2c, and interpolates up to c.
   pure subroutine cover_band(request, status)
      type(rule_request), intent(inout) :: request
      integer, intent(out) :: status
      real(wp) :: reach

      reach = merge(2, 1, request%purpose == purpose_integrate)
      status = merge(invalid_bandlimit, invalid_interpolation_bandlimit, reach == 2)
      associate (c => request%c, bandlimit => request%bandlimit, &
                 half => request%interval(2)/2 - request%interval(1)/2)
         if (.not. is_finite(bandlimit)) return
         if (bandlimit < 0) return
         ! The product itself could overflow.
         if (bandlimit > 0 .and. exponent(bandlimit) + exponent(half) > exponent(8*max_c)) return
         c = bandlimit*half/reach
         if (c > max_c) return
         ! Rounding must not take anything off the band.
         if (reach*c/half < bandlimit .and. c < max_c) c = c + spacing(c)
      end associate
      status = success
   end subroutine cover_band

end module prolate_request_dp
