!> A rule's sums of w cos(omega x) at the paper's frequencies omega = 2kc/100, for k = 1 to 100.
!>
!> A good rule's error is made of the rounding of its own nodes, so the working precision cannot
!> measure it. Each node gets one cosine in fixed point, and Chebyshev's recurrence gives the other
!> 99. The sums are exact, so nodes may come in any order and on any thread.
module prolate_cosine_sums_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64, real128
   use prolate_fixed_point_dp, only: fixed, fixed_lanes, limb_bits, limbs, add_lanes, carry, &
      difference, fixed_constant, fixed_from, fractional_part, multiply_subtract, fixed_product
   use prolate_kinds, only: wp => kind_dp
   use prolate_status, only: success, invalid_shape
   implicit none
   private
   public :: start_sums, add_nodes, worst_error

   !> Weights may be as large as 2**weight_headroom times the half-length of the interval.
   integer, parameter, public :: weight_headroom = 4

   integer, parameter :: frequencies = 100
   !> More could overflow a limb before it is carried.
   integer, parameter :: most_nodes = 2**28
   !> The angle is halved to below 0.1, where this many terms of the cosine's series leave 1e-44.
   integer, parameter :: halvings = 5, last_term = 10
   !> The lowest frequency, in turns, is rounded to this many bits after the point, so that it and
   !> its multiples are exact. The integrals use the same value; no omega moves by more than 1e-12.
   integer, parameter :: frequency_bits = 2*limb_bits
   real(real128), parameter :: pi = acos(-1.0_real128), rest_of_pi = sin(pi)

   !> Positions are (x - origin)/2**magnitude, which is exact and at most 1.
   type, public :: cosine_sums
      private
      real(wp) :: origin
      integer :: magnitude
      real(real128) :: half_length
      !> Turns of the lowest frequency in a unit of position; `rate` is that over 2**(25 shift).
      real(real128) :: turns
      integer :: shift
      type(fixed) :: rate, centre, halved_turn, two
      type(fixed) :: series(0:last_term)
      real(real64) :: totals(limbs, frequencies)
   end type cosine_sums

contains

   pure subroutine start_sums(sums, c, lower, upper)
      type(cosine_sums), intent(out) :: sums
      real(wp), intent(in) :: c, lower, upper
      real(real128) :: ends(2)
      real(real128) :: coefficient
      integer :: m

      ! Between numbers within a factor of two, subtraction is exact.
      sums%origin = 0
      if (lower >= upper/2 .or. upper <= lower/2) sums%origin = lower
      ends = real([lower, upper] - sums%origin, real128)
      sums%magnitude = exponent(maxval(abs(ends)))
      ends = scale(ends, -sums%magnitude)
      sums%half_length = (ends(2) - ends(1))/2
      sums%centre = fixed_constant(ends/2)

      sums%turns = real(c, real128)/(frequencies*pi*sums%half_length)
      sums%turns = scale(anint(scale(sums%turns, frequency_bits)), -frequency_bits)
      sums%shift = max(0, exponent(sums%turns) + limb_bits - 1)/limb_bits
      sums%rate = fixed_constant([scale(sums%turns, -limb_bits*sums%shift)])

      sums%halved_turn = fixed_constant(scale([pi, rest_of_pi], 1 - halvings))
      sums%two = fixed_constant([2.0_real128])
      ! The series of 2 cos in the squared angle, negated because each step subtracts.
      coefficient = -2
      do m = 0, last_term
         sums%series(m) = fixed_constant([coefficient])
         coefficient = -coefficient/((2*m + 1)*(2*m + 2))
      end do
      sums%totals = 0
   end subroutine start_sums

   !> Add up to most_nodes nodes, which must lie in the interval.
   subroutine add_nodes(sums, x, w, threads, status)
      type(cosine_sums), intent(inout) :: sums
      real(wp), intent(in) :: x(:), w(:)
      integer, intent(in) :: threads
      integer, intent(out) :: status
      real(real64) :: totals(limbs, frequencies)
      integer :: first, last, k

      status = invalid_shape
      if (size(x, kind=int64) /= size(w, kind=int64) .or. size(x, kind=int64) > most_nodes) return
      status = success
      totals = 0
      !$omp parallel do num_threads(threads) private(last) reduction(+:totals)
      do first = 1, size(x), fixed_lanes
         last = min(first + fixed_lanes - 1, size(x))
         call add_multiples(twice_cosine(sums, x(first:last)), &
                            scale(w(first:last), -sums%magnitude - weight_headroom), totals)
      end do
      sums%totals = sums%totals + totals
      do k = 1, frequencies
         call carry(sums%totals(:, k))
      end do
   end subroutine add_nodes

   !> The largest difference between a sum and its integral, as if on [-1, 1].
   pure real(wp) function worst_error(sums)
      type(cosine_sums), intent(in) :: sums
      real(real128) :: turns, integral, worst
      integer :: k

      worst = 0
      do k = 1, frequencies
         turns = k*sums%turns*sums%half_length
         integral = 2*sums%half_length
         if (turns > 0) integral = sin(2*pi*(turns - anint(turns)))/(pi*k*sums%turns)
         worst = max(worst, abs(difference(scale(sums%totals(:, k), weight_headroom), integral)))
      end do
      worst_error = real(worst/sums%half_length, wp)
   end function worst_error

   !> 2 cos(theta), where theta is each node's angle at the lowest frequency.
   pure type(fixed) function twice_cosine(sums, x) result(value)
      type(cosine_sums), intent(in) :: sums
      real(wp), intent(in) :: x(:)
      type(fixed) :: position, angle, squared, next
      integer :: m

      position = fixed_from(scale(x - sums%origin, -sums%magnitude))
      position%limb = position%limb - sums%centre%limb
      angle = fixed_product(fractional_part(fixed_product(sums%rate, position), sums%shift), &
                            sums%halved_turn)
      squared = fixed_product(angle, angle)
      value%limb = -sums%series(last_term)%limb
      do m = last_term - 1, 0, -1
         next = sums%series(m)
         call multiply_subtract(squared, value, next)
         value = next
      end do
      do m = 1, halvings
         next = sums%two
         call multiply_subtract(value, value, next)
         value = next
      end do
   end function twice_cosine

   !> Add w cos(k theta) to each total, by cos((k+1) t) = 2 cos(t) cos(k t) - cos((k-1) t).
   pure subroutine add_multiples(twice_cos, w, totals)
      type(fixed), intent(in) :: twice_cos
      real(wp), intent(in) :: w(:)
      real(real64), intent(inout) :: totals(limbs, frequencies)
      type(fixed) :: even, odd
      integer :: k

      even = fixed_from(w/2)
      odd = fixed_product(twice_cos, even)
      even%limb = 2*even%limb
      do k = 2, frequencies, 2
         call add_lanes(odd, totals(:, k - 1))
         call multiply_subtract(twice_cos, odd, even)
         call add_lanes(even, totals(:, k))
         call multiply_subtract(twice_cos, even, odd)
      end do
   end subroutine add_multiples

end module prolate_cosine_sums_dp
