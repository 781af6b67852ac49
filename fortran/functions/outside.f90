!> psi for x > 1, which is also its Fourier transform beyond the band: F(c x) = lambda psi(x).
!>
!> A table reaches from x = 1 to where the frequency is smooth, and from there to infinity
!> psi = height sin(phase)/sqrt(a |p|), with phase - c x tending to -n pi/2.
module prolate_outside_dp
   use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_chebyshev_dp, only: samples
   use prolate_equation_dp, only: prolate_equation, at_end, equation_for, turning_point
   use prolate_frequency_dp, only: find_frequency
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_layout_dp, only: lay_out_panels
   use prolate_number_dp, only: least_tolerance
   use prolate_options, only: pswf_derivative, pswf_value
   use prolate_polar_form_dp, only: polar_form
   use prolate_status, only: success, out_of_memory
   use prolate_tabulation_dp, only: survey_of_walk, record, survey, table_walk, underflow_depth
   use prolate_taylor_table_dp, only: taylor_table, evaluate_scaled
   use prolate_walk_dp, only: taylor_walk, outwards, skip_barrier
   use prolate_wave_dp, only: wave_panel, wave_tolerance
   use prolate_wave_panels_dp, only: continue_phase, fit_wave, place_wave_panel
   use prolate_wave_values_dp, only: wave_values
   implicit none
   private
   public :: continue_outside, outer_psi, outer_transform, infinity

   !> Beyond this x, a Legendre polynomial is its leading term to the last digit.
   real(wp), parameter :: far_x = 2.0_wp**(ishft(digits(1.0_wp), -1) + 12)
   !> Up to this c, psi is P_n until far_x and a spherical Bessel function of c x from there on.
   !> Every smaller c is scaled to it, which keeps the walk short and in range.
   real(wp), parameter, public :: least_outer_c = 1/far_x**2

   type, public :: outer_function
      real(wp) :: c
      integer(int64) :: n
      logical :: is_transform
      type(taylor_table) :: table
      real(real64) :: table_end                 !< as x - 1
      real(wp) :: factor                        !< of the table
      type(guarded) :: height                   !< of the waves
      integer :: table_scaling, wave_scaling    !< further powers of two
      !> Panels in v = 1 - x0/x, with x0 = 1 + gap beyond every singular and turning point.
      !> There are none if psi overflows first.
      type(wave_panel), allocatable :: panels(:)
      real(real64) :: gap
   end type outer_function

contains

   !> Continue psi from psi(1) = end_value 2**end_scaling, or with `transform` continue
   !> |lambda| psi. The tolerance is the relative error that the phase may have.
   pure subroutine continue_outside(c, n, inner, tolerance, end_value, end_scaling, transform, &
                                    outer, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      type(prolate_equation), intent(in) :: inner
      real(real64), intent(in) :: tolerance
      type(guarded), intent(in) :: end_value
      integer, intent(in) :: end_scaling
      logical, intent(in) :: transform
      type(outer_function), intent(out) :: outer
      integer, intent(out) :: status
      type(prolate_equation) :: equation
      type(taylor_walk) :: walk
      type(survey_of_walk) :: found
      type(guarded) :: square_amplitude, factor
      real(real64) :: radians

      outer%c = max(c, least_outer_c)
      outer%n = n
      outer%is_transform = transform
      equation = equation_for(widened(outer%c), at_end, inner%delta)
      if (c < least_outer_c .and. n == 0) then
         equation = equation_for(equation%c, at_end, (-2)*equation%c_squared/3)
      end if
      walk = table_walk(equation, outwards)
      if (transform .and. leading(equation%delta) > 0) call skip_barrier(walk, underflow_depth)
      found = survey(walk, .false.)
      call record(found, outer%table, status)
      if (status /= success) return
      outer%table_end = -found%last%t
      outer%factor = rounded(end_value)
      outer%table_scaling = end_scaling
      if (.not. found%last%is_over) return

      call polar_form(found%last, square_amplitude)
      factor = end_value
      if (transform) then   ! (18)
         factor = 2*end_value/sqrt(equation%c*square_amplitude)
         outer%table_scaling = end_scaling - found%last%scaling
      end if
      outer%factor = rounded(factor)
      outer%height = factor*sqrt(square_amplitude)
      outer%wave_scaling = outer%table_scaling + found%last%scaling
      ! Below the plunge, the phase less c x is about -delta/c: more than all of the phase inside.
      radians = max(1.0_real64, -leading(equation%delta)/(1 + equation%rough_c))
      call fit_outer_waves(equation, max(least_tolerance, min(tolerance, wave_tolerance/radians)), &
                           outer, status)
   end subroutine continue_outside

   pure subroutine fit_outer_waves(equation, tolerance, outer, status)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: tolerance
      type(outer_function), intent(inout) :: outer
      integer, intent(out) :: status
      real(real64), allocatable :: edges(:)
      type(guarded), dimension(samples) :: v, t, excess, ap, tilt
      integer :: count, i

      associate (gap => outer%gap, start => outer%table_end)
         gap = max(0.0_real64, (start - 1)/2)
         if (leading(equation%delta) > 0) gap = max(gap, -turning_point(equation))
         call lay_out_panels(0.0_real64, (start - gap)/(1 + start), tolerance, edges)
         count = size(edges) - 1
         allocate (outer%panels(count), stat=status)
         if (status /= 0) status = out_of_memory
         if (status /= success) return
         ! No sample is at the middle of the last panel, which is x = infinity.
         do i = 1, count
            call place_wave_panel(edges(i), edges(i + 1), outer%panels(i), v)
            t = (gap + v)/(v - 1)
            call find_frequency(equation, tolerance, .false., samples, t, excess, ap, tilt)
            v = square(1 - v)
            call fit_wave(1/sqrt(ap*v), from_double(0.0_real64), excess*(from_double(gap) + 1)/v, &
                          outer%panels(i))
         end do
      end associate
      call continue_phase(from_double(-modulo(outer%n, 4_int64)/2.0_real64), &
                          outer%panels(count:1:-1))
   end subroutine fit_outer_waves

   !> The continued function or its derivative at points x > 1, for the bandlimit c.
   pure subroutine outer_psi(outer, c, quantity, x, y)
      type(outer_function), intent(in) :: outer
      real(wp), intent(in) :: c, x(lanes)
      integer, intent(in) :: quantity
      real(wp), intent(out) :: y(lanes)
      real(wp) :: near_x(lanes), omega(lanes), omega_rest(lanes)

      near_x = x
      if (c < least_outer_c) near_x = min(x, far_x)
      if (c < least_outer_c .and. c > 0) near_x = max(near_x, x*(c/least_outer_c))
      call split_product(outer%c, near_x, omega, omega_rest)
      call outer_quantity(outer, quantity, near_x, omega, omega_rest, y)
      if (c < least_outer_c) y = for_smaller_c(outer, quantity, c/least_outer_c, x, near_x, y)
   end subroutine outer_psi

   !> The continued transform at frequencies beyond the band.
   pure subroutine outer_transform(outer, omega, y)
      type(outer_function), intent(in) :: outer
      real(wp), intent(in) :: omega(lanes)
      real(wp), intent(out) :: y(lanes)
      real(wp) :: x(lanes)

      x = infinity()
      where (omega/huge(x) < outer%c) x = omega/outer%c
      call outer_quantity(outer, pswf_value, x, omega, spread(0.0_wp, 1, lanes), y)
   end subroutine outer_transform

   !> From y at near_x for least_outer_c to the value at x for `share` of that c. In between, psi is
   !> a power of x, and the transform one of c x.
   elemental real(wp) function for_smaller_c(outer, quantity, share, x, near_x, y) result(value)
      type(outer_function), intent(in) :: outer
      integer, intent(in) :: quantity
      real(wp), intent(in) :: share, x, near_x, y
      real(wp) :: ratio, power
      integer(int64) :: order

      value = y
      if (y == 0) return
      order = outer%n - merge(1, 0, quantity == pswf_derivative)
      ratio = x/near_x
      if (outer%is_transform .or. order < 0) then
         ratio = min(ratio, huge(x))*share
         if (quantity == pswf_derivative) value = value*share
      end if
      if (order == 0) return
      ! In two halves, since the power alone may overflow.
      power = ratio**(abs(order)/2.0_wp)
      value = (value*power)*power
   end function for_smaller_c

   !> c x = product + rest, or infinity.
   elemental subroutine split_product(c, x, product, rest)
      real(wp), intent(in) :: c, x
      real(wp), intent(out) :: product, rest

      product = infinity()
      rest = 0
      if (x > huge(x)) return
      if (exponent(c) + exponent(x) > maxexponent(x)) return
      product = c*x
      rest = rounded_scaled(widened(fraction(c))*widened(fraction(x)) &
                            - widened(fraction(c)*fraction(x)), exponent(c) + exponent(x))
   end subroutine split_product

   !> The continued function or its derivative at points x > 1, where c x = omega + omega_rest.
   pure subroutine outer_quantity(outer, quantity, x, omega, omega_rest, y)
      type(outer_function), intent(in) :: outer
      integer, intent(in) :: quantity
      real(wp), intent(in), dimension(lanes) :: x, omega, omega_rest
      real(wp), intent(out) :: y(lanes)
      real(wp) :: values(lanes), border
      logical :: is_near(lanes), is_far(lanes)

      y = 0   ! before a skipped underflow, and at infinity
      border = 1 + real(outer%table_end, wp)
      is_near = x - 1 <= outer%table_end
      is_far = .not. is_near .and. max(x, omega) <= huge(x)
      if (any(is_near)) then
         call evaluate_scaled(outer%table, quantity, outer%factor, outer%table_scaling, &
                              min(max(x, outer%table%edge(1)), border), values)
         where (is_near .and. x >= outer%table%edge(1)) y = values
      end if
      if (.not. any(is_far)) return
      values = infinity()   ! whose sign is not followed past the turning point
      if (allocated(outer%panels)) then
         call from_waves(outer, quantity, merge(x, 2*border, is_far), &
                         merge(omega, 0.0_wp, is_far), omega_rest, values)
      end if
      where (is_far) y = values
   end subroutine outer_quantity

   pure subroutine from_waves(outer, quantity, x, omega, omega_rest, y)
      type(outer_function), intent(in) :: outer
      integer, intent(in) :: quantity
      real(wp), intent(in), dimension(lanes) :: x, omega, omega_rest
      real(wp), intent(out) :: y(lanes)
      !> From here on, v is 1 to the last guard digit.
      real(wp), parameter :: farthest = 2.0_wp**500
      type(guarded), dimension(lanes) :: v, sine, cosine, sine_slope, cosine_slope
      complex(wp) :: rotation(lanes), wave(lanes)
      real(wp) :: nearness(lanes)

      v = widened(min(x, farthest))
      v = ((v - 1) - outer%gap)/v
      nearness = (1 + real(outer%gap, wp))/fraction(x)   ! x0/x, but for a power of two
      rotation = cmplx(cos(omega), sin(omega), wp)*cmplx(cos(omega_rest), sin(omega_rest), wp)
      if (quantity == pswf_derivative) then
         call wave_values(outer%panels, outer%height, 0.0_real64, lanes, v, sine, sine_slope)
         call wave_values(outer%panels, outer%height, 0.5_real64, lanes, v, cosine, cosine_slope)
         wave = cmplx(rounded(cosine), rounded(sine), wp)*cmplx(-1/x, outer%c, wp) &
                + cmplx(rounded(cosine_slope), rounded(sine_slope), wp) &
                *(scale(nearness, -exponent(x))/x)
      else
         call wave_values(outer%panels, outer%height, 0.0_real64, lanes, v, sine)
         call wave_values(outer%panels, outer%height, 0.5_real64, lanes, v, cosine)
         wave = cmplx(rounded(cosine), rounded(sine), wp)
      end if
      y = scale(aimag(rotation*wave)*nearness, outer%wave_scaling - exponent(x))
   end subroutine from_waves

   pure real(wp) function infinity()
      infinity = ieee_value(infinity, ieee_positive_inf)
   end function infinity

end module prolate_outside_dp
