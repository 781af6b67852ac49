!> Three ways to tell the integral over an approach from its first shells.
module prolate_limits_of_sums_dp
   use prolate_extrapolation_dp, only: extrapolate
   use prolate_kinds, only: wp => kind_dp
   use prolate_shells_dp, only: shell
   use prolate_tally_dp, only: error_of, unbounded, value_of
   implicit none
   private
   public :: bounded_by_sizes, plain_limit, tapered_limit, sizes_shrink, keep_better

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

   !> The plain sum, where the rest is at most what the sizes would add up to.
   pure type(limit) function bounded_by_sizes(shells, components, negligible) result(l)
      type(shell), intent(in) :: shells(:)
      integer, intent(in) :: components
      real(wp), intent(in) :: negligible
      !> As in the extrapolation. After a fall as steep as the second, the earlier ones say nothing.
      real(wp), parameter :: safety = 4, steep = 0.01_wp
      real(wp) :: ratio, rest
      integer :: n, k

      n = size(shells)
      allocate (l%value(components), source=0.0_wp)
      do k = n, 1, -1
         l%value = l%value + value_of(shells(k)%plain)
      end do
      if (n < 2) return
      associate (sizes => shells%plain%size)
         ratio = 0
         do k = n, max(2, n - 2), -1
            if (sizes(n) == 0) exit
            if (sizes(k) >= sizes(k - 1)) return
            ratio = max(ratio, sizes(k)/sizes(k - 1))
            if (ratio < steep) exit
         end do
         rest = safety*sizes(n)*ratio/(1 - ratio)
      end associate
      l%error = rest + sum(error_of(shells%plain)) + sum(min(shells%doubt, 2*shells%plain%size))
      l%is_settled = rest <= negligible
   end function bounded_by_sizes

   !> Terms that change sign can pass for shrinking ones, so the integrals of |f| must shrink too:
   !> steadily, or else clearly.
   pure logical function sizes_shrink(shells)
      type(shell), intent(in) :: shells(:)
      integer, parameter :: longest_run = 8
      real(wp), parameter :: clearly = 0.7_wp
      integer :: n, run

      n = size(shells)
      run = min(longest_run, n/2)
      associate (sizes => shells%plain%size)
         sizes_shrink = run > 0 .and. all(sizes(n - run + 1:) < sizes(n - run:n - 1))
         if (sizes_shrink) return
         sizes_shrink = sum(sizes(n - run + 1:)) < clearly*sum(sizes(n - 2*run + 1:n - run))
      end associate
   end function sizes_shrink

   !> The extrapolated sum, for powers and logarithms.
   pure type(limit) function plain_limit(shells, components) result(l)
      type(shell), intent(in) :: shells(:)
      integer, intent(in) :: components
      real(wp), allocatable :: terms(:, :)
      integer :: k

      if (.not. sizes_shrink(shells)) return
      allocate (terms(size(shells), components))
      do k = 1, size(shells)
         terms(k, :) = value_of(shells(k)%plain)
      end do
      l = limit_of(terms, error_of(shells%plain))
   end function plain_limit

   !> The same from the sums that fade out over each half octave, in the last run of shells that
   !> has them.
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
      l = limit_of(terms, noise)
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

   pure type(limit) function limit_of(terms, noise) result(l)
      real(wp), intent(in) :: terms(:, :), noise(:)
      real(wp) :: error
      logical :: is_settled
      integer :: c

      allocate (l%value(size(terms, 2)))
      l%error = 0
      l%is_settled = .true.
      do c = 1, size(terms, 2)
         call extrapolate(terms(:, c), noise, l%value(c), error, is_settled)
         l%error = max(l%error, error)
         l%is_settled = l%is_settled .and. is_settled
      end do
   end function limit_of

end module prolate_limits_of_sums_dp
