!> The sum of a series whose terms are sums of geometric sequences, by Wynn's epsilon algorithm.
!>
!> Column 2m of the table is free of m such sequences. It removes a growing one as gladly as a
!> shrinking one, and so would give a divergent series a sum. So a row goes on to the next column
!> only while its changes in this one shrink. A second table, of the terms moved by their noise,
!> says which changes are real.
module prolate_extrapolation_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_number_dp, only: is_quad
   use prolate_partial_sum_dp, only: unbounded
   use prolate_weighted_sum_dp, only: accumulate
   implicit none
   private
   public :: extrapolate

   !> Each sequence that is removed gains a few digits, and more would only amplify the noise.
   integer, parameter :: most_sequences = merge(16, 7, is_quad)
   !> Changes like 1/k**2 add up to twice what their ratio suggests.
   real(wp), parameter :: safety = 4
   !> A change may be small by chance, so it counts as at least this share of the one before.
   real(wp), parameter :: least_ratio = 1/8.0_wp
   !> On changes like 1/k**2 a column gains less than this, and their ratio is above the second.
   real(wp), parameter :: gain = 4, slow = 0.8_wp
   !> So many growing changes in a row are a new law, and not a pole of the table.
   integer, parameter :: lasting = 3
   !> A forecast that so many more terms have not bettered is as good as the noise allows, if it is
   !> within this factor of that.
   integer, parameter :: patience = 2*lasting
   real(wp), parameter :: amplified = 1.0e4_wp
   !> Even the slowest powers amplify it less than this.
   real(wp), parameter :: most_amplified = 1.0e7_wp
   !> Terms that are known this well, and do not shrink, are constant.
   real(wp), parameter :: precise = 1.0e-6_wp
   !> The table is scaled to 1, and its entries stay between this and the reciprocal.
   real(wp), parameter :: least_change = sqrt(tiny(1.0_wp))

   !> What the terms up to one of them say about all that follow it.
   type :: forecast
      real(wp) :: rest = 0, error = unbounded
      real(wp) :: change = 0              !< in the last column,
      real(wp) :: ratio = 0               !< and to the change before it
      logical :: is_climbing = .true.
      logical :: is_settled = .false.     !< nothing but noise is left
   end type forecast

contains

   !> The error is unbounded if the terms do not shrink. If they come from a smooth function, the
   !> ratios are known to be 1/2, 1/4 and so on, and Richardson's rule makes more of few terms.
   pure subroutine extrapolate(terms, noise, is_smooth, total, error, is_settled)
      real(wp), intent(in) :: terms(:), noise(:)
      logical, intent(in) :: is_smooth
      real(wp), intent(out) :: total, error
      logical, intent(out) :: is_settled
      type(forecast) :: rows(size(terms))
      real(wp) :: unit, carry
      integer :: first, best

      unit = max(maxval(abs(terms)), maxval(noise), tiny(unit))
      call fill_rows(terms/unit, max(noise/unit, least_change), is_smooth, rows, first)
      call choose_row(terms/unit, noise/unit, rows, first, best, error)
      total = unit*rows(best)%rest
      carry = 0
      call accumulate(spread(1.0_wp, 1, best), terms(:best), total, carry)
      is_settled = (rows(best)%is_settled .and. error < most_amplified*sum(noise/unit)) &
                   .or. (best + patience <= size(terms) .and. error < amplified*sum(noise/unit))
      if (error < unbounded/max(unit, 1.0_wp)) error = unit*error
   end subroutine extrapolate

   !> Rows before `first` followed a law that later terms have left.
   pure subroutine fill_rows(terms, noise, is_smooth, rows, first)
      real(wp), intent(in) :: terms(:), noise(:)
      logical, intent(in) :: is_smooth
      type(forecast), intent(inout) :: rows(:)
      integer, intent(out) :: first
      ! The last index is for the terms as they are, and as they are moved.
      real(wp) :: even(0:size(terms), 2), odd(0:size(terms), 2), start(0:size(terms))
      real(wp) :: change(0:size(terms)), blur(0:size(terms))
      integer :: n, m, k, used, growing

      n = size(terms)
      ! Partial sums counted from the far end keep the digits of the small terms.
      even(n, :) = 0
      do k = n, 1, -1
         even(k - 1, :) = even(k, :) - terms(k)
         even(k - 1, 2) = even(k - 1, 2) + (-1)**k*(noise(k) + 2*epsilon(noise)*abs(even(k, 1)))
      end do
      start = even(:, 1)
      odd = 0
      first = 1
      do m = 0, most_sequences*merge(2, 1, is_smooth)
         used = merge(m, 2*m, is_smooth)
         if (used >= n) exit
         if (m > 0 .and. is_smooth) then
            even(m:, :) = even(m:, :) + (even(m:, :) - even(m - 1:n - 1, :))/(2.0_wp**m - 1)
         else if (m > 0) then
            call next_column(even, odd, used - 1)
            call next_column(odd, even, used)
         end if
         change(used) = 0
         blur(used) = 0
         do k = used + 1, n
            change(k) = even(k, 1) - even(k - 1, 1)
            blur(k) = abs(even(k, 2) - even(k - 1, 2) - change(k)) + epsilon(blur)*abs(even(k, 1))
            change(k) = abs(change(k))
         end do
         growing = 0
         do k = used + 1, n
            if (k == used + 1 .and. (m > 0 .or. change(k) > 2*blur(k))) cycle
            if (rows(k)%is_climbing .and. change(k) - blur(k) > change(k - 1) + blur(k - 1)) then
               growing = growing + 1
            else
               growing = 0
            end if
            if (growing >= lasting) first = max(first, k + 1)
            if (.not. rows(k)%is_climbing) cycle
            call climb(rows(k), even(k, 1) - start(k), change(k - 1:k), blur(k - 1:k), m == 0)
            if (m == 0 .and. rows(k)%error == unbounded) then
               if (growing > 0 .or. blur(k) < precise*change(k)) first = max(first, k + 1)
            end if
         end do
         if (.not. any(rows(used + 1:)%is_climbing)) exit
      end do
   end subroutine fill_rows

   !> Wynn's rhombus rule. The new column replaces the one before last.
   pure subroutine next_column(last, column, index)
      real(wp), intent(in) :: last(0:, :)
      real(wp), intent(inout) :: column(0:, :)
      integer, intent(in) :: index
      real(wp) :: change(2)
      integer :: k

      do k = ubound(last, 1), index, -1
         change = last(k, :) - last(k - 1, :)
         column(k, :) = column(k - 1, :) + 1/sign(max(abs(change), least_change), change)
      end do
   end subroutine next_column

   !> Let a row take a column's forecast if that is better, from its last two changes.
   pure subroutine climb(row, rest, change, blur, is_first_column)
      type(forecast), intent(inout) :: row
      real(wp), intent(in) :: rest, change(2), blur(2)
      logical, intent(in) :: is_first_column
      real(wp) :: error
      logical :: is_quiet, has_gained

      is_quiet = change(2) <= 2*blur(2) .and. (is_first_column .or. change(1) <= 4*blur(1))
      row%is_climbing = .not. is_quiet .and. change(2) + blur(2) < change(1) - blur(1)
      if (.not. (is_quiet .or. row%is_climbing)) return
      ! A column that gains little has not removed what was slow in the last one.
      has_gained = gain*(change(2) + blur(2)) < row%change .or. is_first_column
      row%change = change(2)
      if (is_quiet) then
         error = merge(1.0_wp, safety, has_gained)*(change(2) + blur(2))
      else
         row%ratio = max((change(2) + blur(2))/(change(1) - blur(1)), &
                         merge(0.0_wp, row%ratio, has_gained))
         error = safety*max(change(2), least_ratio*change(1)) + blur(2)
      end if
      error = error/(1 - row%ratio)
      row%is_settled = is_quiet .and. (has_gained .or. row%ratio < slow)
      if (error >= row%error) return
      row%rest = rest
      row%error = error
   end subroutine climb

   !> The best forecast, where each must agree with all the later ones. Deeper terms may be too
   !> noisy to do better, and still show that a forecast was wrong.
   pure subroutine choose_row(terms, noise, rows, first, best, least_error)
      real(wp), intent(in) :: terms(:), noise(:)
      type(forecast), intent(in) :: rows(:)
      integer, intent(in) :: first
      integer, intent(out) :: best
      real(wp), intent(out) :: least_error
      real(wp) :: noise_so_far(0:size(terms)), low, high, error
      integer :: k

      noise_so_far(0) = 0
      do k = 1, size(terms)
         noise_so_far(k) = noise_so_far(k - 1) + noise(k)
      end do
      best = size(terms)
      least_error = unbounded
      low = -1/least_change   ! the later rows allow the rest to be from low to high
      high = 1/least_change
      do k = size(terms), first, -1
         associate (rest => rows(k)%rest)
            if (rows(k)%error < unbounded) then
               error = rows(k)%error
               if (k > size(terms) - 2 .and. rest /= 0) error = safety*error   ! none bears it out
               if (rest + error < low .or. rest - error > high) then
                  error = max(abs(rest - low), abs(rest - high))
               end if
               if (error + noise_so_far(k) < least_error) best = k
               least_error = min(least_error, error + noise_so_far(k))
               low = max(low, rest - error)
               high = min(high, rest + error)
            end if
         end associate
         low = low + terms(k) - noise(k)
         high = high + terms(k) + noise(k)
      end do
   end subroutine choose_row

end module prolate_extrapolation_dp
