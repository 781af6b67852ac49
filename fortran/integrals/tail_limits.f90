!> The ways to tell the integral over a tail from its first panels.
module prolate_tail_limits_dp
   use prolate_extrapolation_dp, only: extrapolate
   use prolate_kinds, only: wp => kind_dp
   use prolate_dyadic_panels_dp, only: panel, least_periods
   use prolate_partial_sum_dp, only: partial_sum, add_sum, empty_sum, error_of, unbounded, &
                                     value_of
   implicit none
   private
   public :: sum_of, bounded_by_norms, limit_without_waves, smooth_limit, logarithmic_limit
   public :: windowed_limit, norms_shrink, keep_better, mean_diverges, keeps_shrinking

   !> Norms are compared over so many panels, since waves make each one's differ.
   integer, parameter :: longest_run = 8

   type, public :: limit
      real(wp), allocatable :: value(:)
      real(wp) :: error = unbounded
      logical :: is_settled = .false.   !< more panels would not help
   end type limit

contains

   pure subroutine keep_better(best, other)
      type(limit), intent(inout) :: best
      type(limit), intent(in) :: other

      if (other%error < best%error) best = other
      best%is_settled = best%is_settled .or. other%is_settled
   end subroutine keep_better

   !> The plain sum, where what follows is at most `rest`.
   pure type(limit) function sum_of(panels, components, rest) result(l)
      type(panel), intent(in) :: panels(:)
      integer, intent(in) :: components
      real(wp), intent(in) :: rest
      type(partial_sum) :: total
      integer :: k

      call empty_sum(total, components)
      do k = 1, size(panels)
         call add_sum(total, panels(k)%plain)
      end do
      allocate (l%value, source=value_of(total))
      if (rest == unbounded) return
      l%error = rest + error_of(total) + sum(min(panels%pilot_error, 2*panels%plain%norm))
   end function sum_of

   !> The same, where the integrals of |f| go on shrinking as they do.
   pure type(limit) function bounded_by_norms(panels, components, negligible) result(l)
      type(panel), intent(in) :: panels(:)
      integer, intent(in) :: components
      real(wp), intent(in) :: negligible
      !> As in the extrapolation. After a fall as steep as the second, the earlier ones say nothing.
      real(wp), parameter :: safety = 4, steep = 0.01_wp
      real(wp) :: last, before, rest
      integer :: n, run, runs

      n = size(panels)
      rest = unbounded
      associate (norms => panels%plain%norm)
         runs = 0
         if (norms_shrink(panels)) runs = min(longest_run, n/2)
         if (n > 1) then
            if (norms(n) <= steep*norms(n - 1)) runs = 1
         end if
         if (runs > 0) rest = 0
         do run = 1, runs   ! the slowest rate counts
            last = sum(norms(n - run + 1:))
            before = sum(norms(n - 2*run + 1:n - run))
            if (last < before) rest = max(rest, safety*last*(last/(before - last)))
         end do
      end associate
      l = sum_of(panels, components, rest)
      l%is_settled = rest <= negligible
   end function bounded_by_norms

   !> Terms that change sign can pass for shrinking ones, so the integrals of |f| must shrink too:
   !> steadily, or clearly over many panels, or steeply over the last few.
   pure logical function norms_shrink(panels)
      type(panel), intent(in) :: panels(:)
      real(wp), parameter :: clearly = 0.7_wp, steeply = 0.1_wp
      integer :: n, run

      n = size(panels)
      associate (norms => panels%plain%norm)
         run = n/2
         norms_shrink = run > 0 .and. all(norms(n - run + 1:) < norms(n - run:n - 1))
         if (norms_shrink) return
      end associate
      run = min(longest_run, n/2)
      norms_shrink = fall_by(steeply, run) .or. fall_by(clearly, max(run, n/4))

   contains

      pure logical function fall_by(ratio, run)
         real(wp), intent(in) :: ratio
         integer, intent(in) :: run

         fall_by = sum(panels(n - run + 1:)%plain%norm) &
                   < ratio*sum(panels(n - 2*run + 1:n - run)%plain%norm)
      end function fall_by

   end function norms_shrink

   !> Whether the ratio of the norms is settling at a value below 1, or is already steep. Only then
   !> may a limit be taken before it has been borne out to rounding.
   pure logical function keeps_shrinking(panels)
      type(panel), intent(in) :: panels(:)
      real(wp), parameter :: steep = 0.2_wp, unchanged = 1.0e-11_wp
      !> The ratio may yet go this share of the way to 1.
      real(wp), parameter :: most_share = 0.75_wp
      real(wp) :: ratios(3), changes(2)

      keeps_shrinking = size(panels) > 3
      if (keeps_shrinking) keeps_shrinking = all(panels(size(panels) - 2:)%edges == 0)
      if (.not. keeps_shrinking) return
      associate (norms => panels(size(panels) - 3:)%plain%norm)
         keeps_shrinking = norms(4) <= steep*norms(3)
         if (keeps_shrinking .or. any(norms(:3) <= epsilon(steep)*norms(2:))) return
         ratios = norms(2:)/norms(:3)
      end associate
      changes = abs(ratios(2:) - ratios(:2))
      keeps_shrinking = ratios(3) < 1 .and. (changes(2) < unchanged .or. changes(2)**2 &
                                             < most_share*(1 - ratios(3))*(changes(1) - changes(2)))
   end function keeps_shrinking

   !> By their norms if that settles it, and else extrapolated, for powers and logarithms.
   pure type(limit) function limit_without_waves(panels, components, negligible) result(l)
      type(panel), intent(in) :: panels(:)
      integer, intent(in) :: components
      real(wp), intent(in) :: negligible
      !> Only powers are extrapolated this well.
      real(wp), parameter :: sure = 1.0e-10_wp
      type(limit) :: powers, before
      integer :: first, k

      l = bounded_by_norms(panels, components, negligible)
      if (l%is_settled .or. size(panels) == 0) return
      if (panels(size(panels))%periods >= least_periods) return
      ! A law that held before an edge says nothing about what follows it.
      first = findloc(panels%edges > 0, .true., 1, back=.true.)
      if (first == size(panels)) return
      powers = limit_of_groups(panels, components, [(k, k=first, size(panels))], .false.)
      before = sum_of(panels(:first), components, 0.0_wp)
      powers%value = powers%value + before%value
      if (powers%error < unbounded) powers%error = powers%error + before%error
      if (is_logarithmic(panels) .and. powers%error > sure*sum(panels%plain%norm)) then
         if (powers%error < l%error) l%value = powers%value   ! nearer, but not by its estimate
      else
         call keep_better(l, powers)
      end if
   end function limit_without_waves

   !> Norms like a power of k shrink slowly, and half as fast after twice as many panels.
   pure logical function is_logarithmic(panels)
      type(panel), intent(in) :: panels(:)
      real(wp), parameter :: slowly = 0.25_wp, slower = 0.8_wp
      real(wp) :: falls(2)
      integer :: at(2)

      at = [size(panels)/2, size(panels)]
      is_logarithmic = at(1) > 1
      if (is_logarithmic) is_logarithmic = all(panels(at)%plain%norm < panels(at - 1)%plain%norm)
      if (.not. is_logarithmic) return
      falls = 1 - panels(at)%plain%norm/panels(at - 1)%plain%norm
      is_logarithmic = falls(1) < slowly .and. falls(2) < slower*falls(1)
   end function is_logarithmic

   !> For whole powers alone. A formula that cancels is nearly always smooth.
   pure type(limit) function smooth_limit(panels, components) result(l)
      type(panel), intent(in) :: panels(:)
      integer, intent(in) :: components
      integer :: k

      l = limit_of_groups(panels, components, [(k, k=0, size(panels))], .true.)
   end function smooth_limit

   !> For powers of the logarithm alone, which shrink geometrically over ever twice as many panels.
   pure type(limit) function logarithmic_limit(panels, components) result(l)
      type(panel), intent(in) :: panels(:)
      integer, intent(in) :: components
      integer, parameter :: doublings = 8
      integer :: first, k

      if (size(panels) < 2**doublings) return
      first = shiftr(size(panels), doublings)
      l = limit_of_groups(panels, components, [0, (shiftl(first, k), k=0, doublings)], .false.)
      l%is_settled = .false.
   end function logarithmic_limit

   !> Each term is the sum of the panels between two cuts.
   pure type(limit) function limit_of_groups(panels, components, cuts, is_smooth) result(l)
      type(panel), intent(in) :: panels(:)
      integer, intent(in) :: components, cuts(0:)
      logical, intent(in) :: is_smooth
      real(wp), allocatable :: terms(:, :), noise(:)
      integer :: i, k

      allocate (l%value(components), source=0.0_wp)
      if (.not. norms_shrink(panels)) return
      allocate (terms(ubound(cuts, 1), components), noise(ubound(cuts, 1)), source=0.0_wp)
      do i = 1, ubound(cuts, 1)
         do k = cuts(i - 1) + 1, cuts(i)
            terms(i, :) = terms(i, :) + value_of(panels(k)%plain)
            noise(i) = noise(i) + error_of(panels(k)%plain)
         end do
      end do
      l = limit_of(terms, noise, is_smooth)
   end function limit_of_groups

   !> From the sums that fade out over each half octave, in the last run of panels that has them
   !> and that lies beyond the feature.
   pure type(limit) function windowed_limit(panels, feature, components) result(l)
      type(panel), intent(in) :: panels(:)
      integer, intent(in) :: feature, components
      real(wp), allocatable :: terms(:, :), noise(:)
      integer :: first, k

      do first = size(panels) + 1, max(feature, 0) + 2, -1
         if (.not. has_windows(panels(first - 1))) exit
      end do
      if (first > size(panels)) return
      call windowed_terms(panels(first:), components, terms, noise)
      l = limit_of(terms, noise, .false.)
      l%value = l%value + panels(first)%windowed(1, :)
      do k = first - 1, 1, -1
         l%value = l%value + value_of(panels(k)%plain)
      end do
      if (l%error < unbounded) l%error = l%error + sum(error_of(panels(:first - 1)%plain))
   end function windowed_limit

   !> What each window adds to the one before. The waves have dropped out of that.
   pure subroutine windowed_terms(panels, components, terms, noise)
      type(panel), intent(in) :: panels(:)
      integer, intent(in) :: components
      real(wp), allocatable, intent(out) :: terms(:, :), noise(:)
      integer :: k, i

      allocate (terms(2*size(panels) - 1, components))
      allocate (noise(size(terms, 1)), source=0.0_wp)
      do k = 1, size(panels)
         i = 2*k - 1
         terms(i, :) = panels(k)%windowed(2, :) - panels(k)%windowed(1, :)
         noise(i) = error_of(panels(k)%plain) + panels(k)%window_error
      end do
      do k = 2, size(panels)
         i = 2*k - 1
         terms(i - 1, :) = value_of(panels(k - 1)%plain) - panels(k - 1)%windowed(2, :) &
                           + panels(k)%windowed(1, :)
         noise(i - 1) = (noise(i - 2) + noise(i))/2
      end do
   end subroutine windowed_terms

   !> Whether what lies under the waves has settled into a power that diverges. A slow beat starts
   !> like one, but leaves it ever faster, and the norms beyond the n finished panels fall short.
   pure logical function mean_diverges(panels, n)
      type(panel), intent(in) :: panels(:)
      integer, intent(in) :: n
      integer, parameter :: run = 4
      !> A beat that has not shown itself within so many periods is taken for none.
      real(wp), parameter :: patience = 1.0e5_wp
      !> The terms stand so far above their noise.
      real(wp), parameter :: clear = 1.0e3_wp
      !> The ratio of a power's terms has settled to this by then.
      real(wp), parameter :: steady = 1.0e-2_wp
      real(wp), allocatable :: terms(:, :), noise(:)
      real(wp) :: ratios(run - 1), blur
      integer :: c

      mean_diverges = .false.
      if (n < run) return
      if (panels(n)%periods < patience .or. .not. all(has_windows(panels(n - run + 1:n)))) return
      call windowed_terms(panels(n - run + 1:n), size(panels(n)%windowed, 2), terms, noise)
      do c = 1, size(terms, 2)
         associate (each => terms(1::2, c))
            if (any(abs(each) <= clear*noise(1::2))) cycle
            ratios = each(2:)/each(:run - 1)
            blur = 2*sum(noise(1::2)/abs(each))
         end associate
         if (abs(ratios(3) - ratios(2)) > min(abs(ratios(2) - ratios(1)), steady) + blur) cycle
         if (ratios(3) > 1) then
            if (abs(terms(2*run - 1, c))*min(ratios(3), 2.0_wp)**min(size(panels) - n, 64) &
                > 4*maxval(panels(n:min(n + 64, size(panels)))%plain%norm)) cycle
         end if
         if (ratios(3) + blur + 2*abs(ratios(3) - ratios(2)) >= 1) mean_diverges = .true.
      end do
   end function mean_diverges

   !> The rules were chosen for f, and may not have had room for the window as well.
   elemental logical function has_windows(s)
      type(panel), intent(in) :: s
      integer, parameter :: allowed_errors = 16

      has_windows = allocated(s%windowed)
      if (has_windows) has_windows = s%window_error <= allowed_errors*error_of(s%plain)
   end function has_windows

   pure type(limit) function limit_of(terms, noise, is_smooth) result(l)
      real(wp), intent(in) :: terms(:, :), noise(:)
      logical, intent(in) :: is_smooth
      real(wp) :: error
      logical :: is_settled
      integer :: c

      allocate (l%value(size(terms, 2)))
      l%error = 0
      l%is_settled = .true.
      do c = 1, size(terms, 2)
         call extrapolate(terms(:, c), noise, is_smooth, l%value(c), error, is_settled)
         l%error = max(l%error, error)
         l%is_settled = l%is_settled .and. is_settled
      end do
   end function limit_of

end module prolate_tail_limits_dp
