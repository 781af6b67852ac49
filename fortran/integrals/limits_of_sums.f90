!> The ways to tell the integral over an approach from its first shells.
module prolate_limits_of_sums_dp
   use prolate_extrapolation_dp, only: extrapolate
   use prolate_kinds, only: wp => kind_dp
   use prolate_shells_dp, only: shell, least_periods
   use prolate_partial_sum_dp, only: error_of, unbounded, value_of
   use prolate_weighted_sum_dp, only: add_compensated
   implicit none
   private
   public :: sum_of, bounded_by_sizes, limit_without_waves, smooth_limit, logarithmic_limit
   public :: tapered_limit, sizes_shrink, keep_better

   !> Sizes are compared over so many shells, since waves make each one's differ.
   integer, parameter :: longest_run = 8

   type, public :: limit
      real(wp), allocatable :: value(:)
      real(wp) :: error = unbounded
      logical :: is_settled = .false.   !< more shells would not help
   end type limit

contains

   pure subroutine keep_better(best, other)
      type(limit), intent(inout) :: best
      type(limit), intent(in) :: other

      if (other%error < best%error) best = other
      best%is_settled = best%is_settled .or. other%is_settled
   end subroutine keep_better

   !> The plain sum, where what follows is at most `rest`.
   pure type(limit) function sum_of(shells, components, rest) result(l)
      type(shell), intent(in) :: shells(:)
      integer, intent(in) :: components
      real(wp), intent(in) :: rest
      real(wp) :: carries(components)
      integer :: k

      allocate (l%value(components), source=0.0_wp)
      carries = 0
      do k = 1, size(shells)
         call add_compensated(l%value, carries, value_of(shells(k)%plain))
      end do
      l%value = l%value + carries
      if (rest == unbounded) return
      l%error = rest + sum(error_of(shells%plain)) + sum(min(shells%doubt, 2*shells%plain%norm))
   end function sum_of

   !> The same, where the integrals of |f| go on shrinking as they do.
   pure type(limit) function bounded_by_sizes(shells, components, negligible) result(l)
      type(shell), intent(in) :: shells(:)
      integer, intent(in) :: components
      real(wp), intent(in) :: negligible
      !> As in the extrapolation. After a fall as steep as the second, the earlier ones say nothing.
      real(wp), parameter :: safety = 4, steep = 0.01_wp
      real(wp) :: last, before, rest
      integer :: n, run, runs

      n = size(shells)
      rest = unbounded
      associate (sizes => shells%plain%norm)
         runs = 0
         if (sizes_shrink(shells)) runs = min(longest_run, n/2)
         if (n > 1) then
            if (sizes(n) <= steep*sizes(n - 1)) runs = 1
         end if
         if (runs > 0) rest = 0
         do run = 1, runs   ! the slowest rate counts
            last = sum(sizes(n - run + 1:))
            before = sum(sizes(n - 2*run + 1:n - run))
            if (last < before) rest = max(rest, safety*last*(last/(before - last)))
         end do
      end associate
      l = sum_of(shells, components, rest)
      l%is_settled = rest <= negligible
   end function bounded_by_sizes

   !> Terms that change sign can pass for shrinking ones, so the integrals of |f| must shrink too:
   !> steadily, or clearly over many shells, or steeply over the last few.
   pure logical function sizes_shrink(shells)
      type(shell), intent(in) :: shells(:)
      real(wp), parameter :: clearly = 0.7_wp, steeply = 0.1_wp
      integer :: n, run

      n = size(shells)
      associate (sizes => shells%plain%norm)
         run = n/2
         sizes_shrink = run > 0 .and. all(sizes(n - run + 1:) < sizes(n - run:n - 1))
         if (sizes_shrink) return
      end associate
      run = min(longest_run, n/2)
      sizes_shrink = fall_by(steeply, run) .or. fall_by(clearly, max(run, n/4))

   contains

      pure logical function fall_by(ratio, run)
         real(wp), intent(in) :: ratio
         integer, intent(in) :: run

         fall_by = sum(shells(n - run + 1:)%plain%norm) &
                   < ratio*sum(shells(n - 2*run + 1:n - run)%plain%norm)
      end function fall_by

   end function sizes_shrink

   !> By their sizes if that settles it, and else extrapolated, for powers and logarithms.
   pure type(limit) function limit_without_waves(shells, components, negligible) result(l)
      type(shell), intent(in) :: shells(:)
      integer, intent(in) :: components
      real(wp), intent(in) :: negligible
      !> Only powers are extrapolated this well.
      real(wp), parameter :: sure = 1.0e-10_wp
      type(limit) :: powers
      integer :: k

      l = bounded_by_sizes(shells, components, negligible)
      if (l%is_settled .or. size(shells) == 0) return
      if (shells(size(shells))%periods >= least_periods) return
      powers = limit_of_groups(shells, components, [(k, k=0, size(shells))], .false.)
      if (is_logarithmic(shells) .and. powers%error > sure*sum(shells%plain%norm)) then
         if (powers%error < l%error) l%value = powers%value   ! nearer, but not by its estimate
      else
         call keep_better(l, powers)
      end if
   end function limit_without_waves

   !> Sizes like a power of k shrink slowly, and half as fast after twice as many shells.
   pure logical function is_logarithmic(shells)
      type(shell), intent(in) :: shells(:)
      real(wp), parameter :: slowly = 0.25_wp, slower = 0.8_wp
      real(wp) :: falls(2)
      integer :: at(2)

      at = [size(shells)/2, size(shells)]
      is_logarithmic = at(1) > 1
      if (is_logarithmic) is_logarithmic = all(shells(at)%plain%norm < shells(at - 1)%plain%norm)
      if (.not. is_logarithmic) return
      falls = 1 - shells(at)%plain%norm/shells(at - 1)%plain%norm
      is_logarithmic = falls(1) < slowly .and. falls(2) < slower*falls(1)
   end function is_logarithmic

   !> For whole powers alone. A formula that cancels is nearly always smooth.
   pure type(limit) function smooth_limit(shells, components) result(l)
      type(shell), intent(in) :: shells(:)
      integer, intent(in) :: components
      integer :: k

      l = limit_of_groups(shells, components, [(k, k=0, size(shells))], .true.)
   end function smooth_limit

   !> For powers of the logarithm alone, which shrink geometrically over ever twice as many shells.
   pure type(limit) function logarithmic_limit(shells, components) result(l)
      type(shell), intent(in) :: shells(:)
      integer, intent(in) :: components
      integer, parameter :: doublings = 8
      integer :: first, k

      if (size(shells) < 2**doublings) return
      first = shiftr(size(shells), doublings)
      l = limit_of_groups(shells, components, [0, (shiftl(first, k), k=0, doublings)], .false.)
      l%is_settled = .false.
   end function logarithmic_limit

   !> Each term is the sum of the shells between two cuts.
   pure type(limit) function limit_of_groups(shells, components, cuts, is_smooth) result(l)
      type(shell), intent(in) :: shells(:)
      integer, intent(in) :: components, cuts(0:)
      logical, intent(in) :: is_smooth
      real(wp), allocatable :: terms(:, :), noise(:)
      integer :: i, k

      allocate (l%value(components), source=0.0_wp)
      if (.not. sizes_shrink(shells)) return
      allocate (terms(ubound(cuts, 1), components), noise(ubound(cuts, 1)), source=0.0_wp)
      do i = 1, ubound(cuts, 1)
         do k = cuts(i - 1) + 1, cuts(i)
            terms(i, :) = terms(i, :) + value_of(shells(k)%plain)
            noise(i) = noise(i) + error_of(shells(k)%plain)
         end do
      end do
      l = limit_of(terms, noise, is_smooth)
   end function limit_of_groups

   !> From the sums that fade out over each half octave, in the last run of shells that has them.
   pure type(limit) function tapered_limit(shells, components) result(l)
      type(shell), intent(in) :: shells(:)
      integer, intent(in) :: components
      real(wp), allocatable :: terms(:, :), noise(:)
      integer :: first, k, i

      do first = size(shells) + 1, 2, -1
         if (.not. has_tapers(shells(first - 1))) exit
      end do
      if (first > size(shells)) return
      allocate (terms(2*(size(shells) - first) + 1, components))
      allocate (noise(size(terms, 1)), source=0.0_wp)
      do k = first, size(shells)
         i = 2*(k - first) + 1
         terms(i, :) = shells(k)%tapered(2, :) - shells(k)%tapered(1, :)
         noise(i) = error_of(shells(k)%plain) + shells(k)%taper_error
         if (k == first) cycle
         terms(i - 1, :) = value_of(shells(k - 1)%plain) - shells(k - 1)%tapered(2, :) &
                           + shells(k)%tapered(1, :)
         noise(i - 1) = (noise(i - 2) + noise(i))/2
      end do
      l = limit_of(terms, noise, .false.)
      l%value = l%value + shells(first)%tapered(1, :)
      do k = first - 1, 1, -1
         l%value = l%value + value_of(shells(k)%plain)
      end do
      if (l%error < unbounded) l%error = l%error + sum(error_of(shells(:first - 1)%plain))
   end function tapered_limit

   !> The rules were chosen for f, and may not have had room for the taper as well.
   pure logical function has_tapers(s)
      type(shell), intent(in) :: s
      integer, parameter :: allowed_errors = 16

      has_tapers = allocated(s%tapered)
      if (has_tapers) has_tapers = s%taper_error <= allowed_errors*error_of(s%plain)
   end function has_tapers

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

end module prolate_limits_of_sums_dp
