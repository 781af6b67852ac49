!> Slepian's sequences, with the signs, norms and ratios of scipy.signal.windows.dpss.
module prolate_tapers_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_angles_dp, only: sine_of_turns
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: arithmetic_status, is_finite, max_n
   use prolate_number_dp, only: is_quad, pi
   use prolate_options, only: taper_approximate, taper_subsample, taper_unit
   use prolate_status, only: success, invalid_property, invalid_shape, invalid_taper_bandwidth, &
                             invalid_taper_count, invalid_taper_length, out_of_memory
   use prolate_system, only: fits_in_memory
   use prolate_taper_halves_dp, only: fill_halves
   use prolate_weighted_sum_dp, only: accumulate
   implicit none
   private
   public :: dpss_status, dpss

   !> Samples between reports to the poll, as many as sine_of_turns takes, and about their time.
   integer, parameter :: run = 64
   real(real64), parameter :: sample_nanoseconds = merge(200, 4, is_quad)

contains

   !> Whether there are `count` tapers of m samples. As in SciPy, nothing else matters if m < 2.
   pure integer function dpss_status(m, nw, count) result(status)
      integer(int64), intent(in) :: m, count
      real(wp), intent(in) :: nw

      status = merge(invalid_taper_length, arithmetic_status(), m < 0 .or. m > max_n)
      if (status /= success .or. m < 2) return
      status = invalid_taper_count
      if (count < 1 .or. count > m) return
      status = invalid_taper_bandwidth
      if (.not. is_finite(nw)) return
      if (nw > 0 .and. nw < real(m, wp)/2) status = success
   end function dpss_status

   !> Column k + 1 gets taper k of the time-bandwidth product nw, and ratios(k + 1) the share of its
   !> energy that lies in the band. Periodic tapers are those of one more sample, without the last.
   subroutine dpss(nw, tapers, status, ratios, norm, periodic)
      real(wp), intent(in) :: nw
      real(wp), intent(out), contiguous :: tapers(:, :)
      integer, intent(out) :: status
      real(wp), intent(out), optional :: ratios(:)
      integer, intent(in), optional :: norm
      logical, intent(in), optional :: periodic
      type(guarded) :: w
      real(wp) :: divisor
      integer(int64) :: m
      integer :: chosen_norm

      chosen_norm = taper_unit
      if (present(norm)) chosen_norm = norm
      m = size(tapers, 1, int64)
      status = dpss_status(m, nw, size(tapers, 2, int64))
      if (chosen_norm < taper_unit .or. chosen_norm > taper_subsample) status = invalid_property
      if (present(ratios)) then
         if (size(ratios, kind=int64) /= size(tapers, 2, int64)) status = invalid_shape
      end if
      if (status /= success) return
      if (m < 2) then
         tapers = 1
         if (present(ratios)) ratios = 1
         return
      end if

      if (present(periodic)) m = m + merge(1, 0, periodic)
      w = widened(nw)/real(m, real64)
      associate (halves => tapers(:(m + 1)/2, :))
         call fill_halves(m, w, halves, status)
         if (status /= success) return
         call choose_signs(m, halves)
         if (present(ratios)) call find_ratios(m, w, halves, ratios, status)
         divisor = 1
         if (status == success .and. chosen_norm /= taper_unit) then
            call find_peak(m, nw, chosen_norm, halves, divisor, status)
         end if
      end associate
      if (status == success) call unfold(m, divisor, tapers, status)
   end subroutine dpss

   !> An even taper has a positive sum, which follows from its positive first lobe. In an odd one,
   !> SciPy makes positive the first sample whose square is above the mean and above 1e-7.
   pure subroutine choose_signs(m, halves)
      integer(int64), intent(in) :: m
      real(wp), intent(inout) :: halves(:, :)
      real(wp) :: least_square
      integer(int64) :: k, t

      least_square = max(1.0e-7_wp, 1/real(m, wp))
      do k = 2, size(halves, 2, int64), 2
         if (btest(m, 0)) halves((m + 1)/2, k) = 0
         do t = 1, m/2
            if (halves(t, k)**2 <= least_square) cycle
            if (halves(t, k) < 0) halves(:, k) = 0 - halves(:, k)
            exit
         end do
      end do
   end subroutine choose_signs

   !> A taper is an eigenvector of the matrix sin(2 pi W (s - t))/(pi (s - t)), with its ratio as
   !> the eigenvalue. One row of that is enough: the row of its largest sample.
   subroutine find_ratios(m, w, halves, ratios, status)
      integer(int64), intent(in) :: m
      type(guarded), intent(in) :: w
      real(wp), intent(in) :: halves(:, :)
      real(wp), intent(out) :: ratios(:)
      integer, intent(out) :: status
      real(wp), allocatable :: sinc(:)
      type(interrupt_poll) :: poll
      type(guarded) :: sines(run)
      real(real64) :: lags(run)
      real(wp) :: row(run), total, error, side
      integer(int64) :: k, peak, t, last
      integer :: i

      status = out_of_memory
      if (.not. fits_in_memory(real(m, real64)*storage_size(total)/8)) return
      allocate (sinc(0:m + run), stat=status)
      if (status /= 0) status = out_of_memory
      if (status /= success) return
      sinc(0) = rounded(2*w)
      do t = 1, m - 1, run
         lags = [(real(t + i, real64), i=0, run - 1)]
         call sine_of_turns(run, (2*w)*lags, sines)
         sinc(t:t + run - 1) = rounded(sines)/(rounded(pi)*lags)
         if (is_interrupted(poll, 10*run*sample_nanoseconds, status)) return
      end do

      do k = 1, size(halves, 2, int64)
         side = merge(1, -1, btest(k, 0))
         peak = maxloc(abs(halves(:, k)), 1, kind=int64)
         total = 0
         error = 0
         if (btest(m, 0)) total = sinc((m + 1)/2 - peak)*halves((m + 1)/2, k)
         do t = 1, m/2, run
            last = min(t + run - 1, m/2)
            do i = 1, int(last - t + 1)
               row(i) = sinc(abs(t + i - 1 - peak)) + side*sinc(m + 2 - t - i - peak)
            end do
            call accumulate(row(:last - t + 1), halves(t:last, k), total, error)
         end do
         ratios(k) = min(max(total/halves(peak, k), 0.0_wp), 1.0_wp)
         if (is_interrupted(poll, m*sample_nanoseconds, status)) return
      end do
   end subroutine find_ratios

   !> What the tapers are divided by, for a norm that is not taper_unit.
   subroutine find_peak(m, nw, norm, halves, peak, status)
      integer(int64), intent(in) :: m
      real(wp), intent(in) :: nw, halves(:, :)
      integer, intent(in) :: norm
      real(wp), intent(out) :: peak
      integer, intent(out) :: status
      type(interrupt_poll) :: poll
      type(guarded) :: turns(run), sines(run), cosines(run)
      real(wp) :: weights(run), error
      integer(int64) :: t, last
      integer :: i

      status = success
      if (norm == taper_approximate .or. btest(m, 0)) then
         peak = max(maxval(halves(:, 1::2)), maxval(abs(halves(:, 2::2))))
         if (.not. btest(m, 0)) peak = peak + peak*(nw/real(m, wp)**2)
         return
      end if
      ! SciPy's shift of taper 0 by half a sample, summed over the frequencies in closed form: the
      ! sample at the distance d from the middle has the weight sin(pi d) cot(pi d/m)/m.
      peak = 0
      error = 0
      do t = m/2, 1, -run
         last = max(t - run + 1, 1_int64)
         turns = [(real(m/2 - t + i, real64) - 0.5_real64, i=1, run)]/from_double(real(m, real64))
         turns(t - last + 2:) = turns(1)
         call sine_of_turns(run, turns, sines)
         call sine_of_turns(run, 0.5_real64 - turns, cosines)
         weights = rounded(cosines/(sines*(real(m, real64)/2)))
         weights(2::2) = -weights(2::2)
         call accumulate(weights(:t - last + 1), halves(t:last:-1, 1), peak, error)
         if (is_interrupted(poll, 20*run*sample_nanoseconds, status)) return
      end do
   end subroutine find_peak

   !> Divide the left halves, and mirror them as far as the columns reach.
   subroutine unfold(m, divisor, tapers, status)
      integer(int64), intent(in) :: m
      real(wp), intent(in) :: divisor
      real(wp), intent(inout), contiguous :: tapers(:, :)
      integer, intent(inout) :: status
      type(interrupt_poll) :: poll
      integer(int64) :: k, half, skipped

      half = (m + 1)/2
      skipped = m - size(tapers, 1, int64)
      do k = 1, size(tapers, 2, int64)
         if (divisor /= 1) tapers(:half, k) = tapers(:half, k)/divisor
         call mirror(tapers(1 + skipped:m/2, k), .not. btest(k, 0), tapers(half + 1:, k))
         if (is_interrupted(poll, m*sample_nanoseconds, status)) return
      end do
   end subroutine unfold

   pure subroutine mirror(left, is_odd, right)
      real(wp), intent(in), contiguous :: left(:)
      logical, intent(in) :: is_odd
      real(wp), intent(out), contiguous :: right(:)

      if (is_odd) then
         right = 0 - left(size(left, kind=int64):1:-1)
      else
         right = left(size(left, kind=int64):1:-1)
      end if
   end subroutine mirror

end module prolate_tapers_dp
