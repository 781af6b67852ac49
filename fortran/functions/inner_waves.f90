!> psi = height sin(phase)/sqrt(a p) from the centre to its last few roots, for a large n.
!> Set-up costs O(log n), and a point O(1).
module prolate_inner_waves_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_angles_dp, only: sine_of_turns
   use prolate_chebyshev_dp, only: left_end, right_end, samples
   use prolate_equation_dp, only: prolate_equation
   use prolate_forced_solution_dp, only: forced_solution
   use prolate_frequency_dp, only: find_frequency
   use prolate_guarded_dp
   use prolate_interpolant_dp, only: integrate_samples
   use prolate_kinds, only: wp => kind_dp
   use prolate_layout_dp, only: lay_out_panels, waves_end
   use prolate_number_dp, only: pi
   use prolate_options, only: pswf_derivative, pswf_tail, pswf_value
   use prolate_polar_form_dp, only: polar_form
   use prolate_series_dp, only: polynomial
   use prolate_status, only: success, out_of_memory
   use prolate_walk_dp, only: taylor_walk, centre, last_point, walk_through_tail
   use prolate_wave_dp, only: wave_panel, wave_tolerance
   use prolate_wave_panels_dp, only: continue_phase, fit_wave, place_wave_panel
   use prolate_wave_values_dp, only: wave_values
   implicit none
   private
   public :: fit_inner_waves, join_to_walk, waves_square_integral, scale_waves, wave_quantity
   public :: wave_at

   !> Panels in t = 1 - x. The waves serve from the middle of the first, where the table ends.
   type, public :: inner_waves
      type(prolate_equation) :: equation
      real(real64) :: start                    !< that middle, as a t
      type(guarded) :: height
      type(guarded) :: square_amplitude        !< the integral of 1/(a p) from there to the centre
      type(guarded) :: central_term, whole     !< of the integrals: see wave_quantity
      type(wave_panel), allocatable :: panels(:)
   end type inner_waves

contains

   !> The tolerance is the relative error that the phase may have.
   pure subroutine fit_inner_waves(equation, tolerance, waves, status)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: tolerance
      type(inner_waves), intent(out) :: waves
      integer, intent(out) :: status
      real(real64), allocatable :: edges(:)
      type(guarded), dimension(samples) :: t, excess, ap, tilt, integrals
      integer :: count, i

      waves%equation = equation
      call lay_out_panels(waves_end(equation), last_point(walk_through_tail(equation)), tolerance, &
                          edges)
      count = size(edges) - 1
      allocate (waves%panels(count), stat=status)
      if (status /= 0) status = out_of_memory
      if (status /= success) return
      ! The walk can stop only at a double, so that must be the very middle.
      waves%start = (edges(1) + edges(2))/2
      edges(1) = 2*waves%start - edges(2)
      waves%square_amplitude = 0
      do i = 1, count
         associate (panel => waves%panels(i))
            call place_wave_panel(edges(i), edges(i + 1), panel, t)
            call find_frequency(equation, tolerance, .false., samples, t, excess, ap, tilt)
            ap = 1/ap
            call fit_wave(sqrt(ap), equation%carrier, excess, panel)
            call integrate_samples(ap, .true., integrals)
            if (i == 1) integrals(left_end) = 0
            if (i == count) integrals(right_end) = 0
            waves%square_amplitude = (integrals(right_end) - integrals(left_end)) &
                                     /panel%inverse_half + waves%square_amplitude
         end associate
      end do
   end subroutine fit_inner_waves

   !> Take the height and the phase from a walk that stands at the start. The last panel counts its
   !> phase from the centre, where it is (n + 1) pi/2, so that psi is exactly even or odd.
   pure subroutine join_to_walk(waves, walk, n)
      type(inner_waves), intent(inout) :: waves
      type(taylor_walk), intent(in) :: walk
      integer(int64), intent(in) :: n
      type(guarded) :: square_amplitude, phase
      integer :: last

      last = size(waves%panels)
      call polar_form(walk, square_amplitude, phase)
      waves%height = sqrt(square_amplitude)
      call continue_phase(phase/pi, waves%panels(:last - 1))
      call continue_phase(from_double(modulo(n + 1, 4_int64)/2.0_real64), waves%panels(last:))
   end subroutine join_to_walk

   !> The integral of psi**2 = (1 - cos(2 phase)) amplitude**2/2 over the waves. The part that
   !> oscillates is integrated by parts; by symmetry only the outer end contributes.
   pure type(guarded) function waves_square_integral(waves) result(integral)
      type(inner_waves), intent(in) :: waves
      !> The k-th term is below k!/(2 smoothness)**k, and the first is a hundredth of the whole.
      integer, parameter :: last = samples/2 + 2
      real(wp) :: term(0:last), frequency(0:last), sines(0:3), by_parts
      type(guarded) :: wide_sines(0:3)
      integer :: k

      associate (first => waves%panels(1))
         frequency = 2*rounded(pi)*terms_of(first%turns_slope, last)
         term = terms_of(first%amplitude, last)
         term = [(sum(term(:k)*term(k:0:-1)), k=0, last)]
         call sine_of_turns(4, 2*first%turns%a(0) + [(k/2.0_real64, k=0, 3)], wide_sines)
         sines = rounded(wide_sines)
         by_parts = 0
         do k = 0, last
            term(:last - k) = quotient(term(:last - k), frequency)
            by_parts = by_parts + term(0)*sines(modulo(k, 4))
            term(:last - k - 1) = derivative(term(:last - k))
         end do
         integral = square(waves%height)*(waves%square_amplitude &
                                          + widened(by_parts)/first%inverse_half)/2
      end associate
   end function waves_square_integral

   pure function terms_of(p, last) result(terms)
      type(polynomial), intent(in) :: p
      integer, intent(in) :: last
      real(wp) :: terms(0:last)

      terms = 0
      terms(:min(last, p%degree)) = rounded(p%a(:min(last, p%degree)))
   end function terms_of

   pure function derivative(a)
      real(wp), intent(in) :: a(0:)
      real(wp) :: derivative(size(a) - 1)
      integer :: k

      derivative = [(k*a(k), k=1, ubound(a, 1))]
   end function derivative

   !> a/b as a power series, to as many terms as a has. b has at least as many.
   pure function quotient(a, b)
      real(wp), intent(in) :: a(0:), b(0:)
      real(wp) :: quotient(0:size(a) - 1)
      integer :: k

      do k = 0, size(a) - 1
         quotient(k) = (a(k) - sum(quotient(:k - 1)*b(k:1:-1)))/b(0)
      end do
   end function quotient

   !> Scale psi, given its integral from the start to x = 1 before that. Return the one from 0.
   pure subroutine scale_waves(waves, factor, tail, integral)
      type(inner_waves), intent(inout) :: waves
      type(guarded), intent(in) :: factor, tail
      type(guarded), intent(out) :: integral
      type(guarded) :: y(2)

      waves%height = factor*waves%height
      y = green_term(waves, from_double([waves%start, centre]))
      waves%central_term = y(2)
      integral = y(1) - y(2)
      waves%whole = integral + factor*tail
   end subroutine scale_waves

   !> psi or psi' at one point.
   pure type(guarded) function wave_at(waves, quantity, x) result(y)
      type(inner_waves), intent(in) :: waves
      integer, intent(in) :: quantity
      real(wp), intent(in) :: x
      type(guarded) :: value(1), slope(1)

      call wave_values(waves%panels, waves%height, 0.0_real64, 1, [1 - widened(x)], value, slope)
      y = merge(-slope(1), value(1), quantity == pswf_derivative)
   end function wave_at

   !> psi, psi', or the integral from 0 or to 1, at points x >= 0.
   pure subroutine wave_quantity(waves, quantity, count, x, y)
      type(inner_waves), intent(in) :: waves
      integer, intent(in) :: quantity, count
      real(wp), intent(in) :: x(count)
      real(wp), intent(out) :: y(count)
      type(guarded), dimension(size(x)) :: t, value, slope

      t = 1 - widened(x)
      select case (quantity)
      case (pswf_value)
         call wave_values(waves%panels, waves%height, 0.0_real64, size(x), t, value)
      case (pswf_derivative)
         call wave_values(waves%panels, -waves%height, 0.0_real64, size(x), t, slope, value)
      case default
         value = green_term(waves, t) - waves%central_term
         if (quantity == pswf_tail) value = waves%whole - value
      end select
      y = rounded(value)
   end subroutine wave_quantity

   !> By Green's identity, an integral of psi is p (psi g' - psi' g), where g is forced by 1.
   pure function green_term(waves, t) result(y)
      type(inner_waves), intent(in) :: waves
      type(guarded), intent(in) :: t(:)
      type(guarded) :: y(size(t)), slope(size(t)), g(1), p_slope(1)
      integer :: i

      call wave_values(waves%panels, waves%height, 0.0_real64, size(t), t, y, slope)
      ! One by one, since each point has its own depth of elimination.
      do i = 1, size(t)
         call forced_solution(waves%equation, 0, wave_tolerance, 1, t(i:i), g, p_slope)
         y(i) = t(i)*(2 - t(i))*slope(i)*g(1) - y(i)*p_slope(1)
      end do
   end function green_term

end module prolate_inner_waves_dp
