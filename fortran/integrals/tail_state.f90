!> The way to an infinite or a singular end, and all that is known about it.
!>
!> Its panels first get small pilot rules, which are enough for most. The others are then finished
!> in order, as far as is needed, and those beyond still tell the size of f.
module prolate_tail_state_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_dyadic_panels_dp, only: grading, panel
   use prolate_envelope_dp, only: bursts
   use prolate_kinds, only: wp => kind_dp
   use prolate_tail_limits_dp, only: limit
   implicit none
   private
   public :: usable_panels

   !> A wave's periods per e-fold of the distance from the anchor, as a power of that distance.
   type, public :: wave_law
      real(wp) :: distance = 1, rate = 0
      real(real64) :: power = 1
      real(wp) :: spread = huge(1.0_wp)   !< by which share bursts saw its frequency vary
   end type wave_law

   !> About the panels that the window would drop. Each integer is the last panel of its kind.
   type, public :: evidence
      integer :: confirmed = 0   !< it holds one smooth wave, as do all since the integrated ones
      integer :: failed = 0      !< it does not
      integer :: followed = 0    !< a single rule has integrated it
      integer :: surveyed = 0    !< its periods were measured
      integer :: feature = 0     !< the window must come after it
      integer :: horizon = huge(1)            !< beyond it, f is noise
      logical :: is_survey_over = .false.
      logical :: needs_pairs = .false.        !< the single rule met something
      logical :: has_phase = .false.          !< `periods` are those of the next panel's bursts
      integer :: tries = 0                    !< at measuring them
      real(wp) :: periods(bursts) = 0
      real(wp) :: noise = 0                   !< the last misfit, as a share of f
      real(wp) :: least_noise = 0             !< since the integrated panels
      type(wave_law) :: law
      type(limit) :: best                     !< what the window gave before the feature was found
   end type evidence

   type, extends(grading), public :: tail
      type(panel), allocatable :: panels(:)
      integer :: finished = 0
      real(real64) :: first_periods = 0       !< that the first panel's rules must hold
      logical :: lacks_stub = .false.         !< nothing covers the stretch before the first panel
      logical :: is_closed = .false.
      real(wp), allocatable :: distances(:), masses(:)   !< of its scan
      type(limit) :: last_places              !< the integral beyond the panels, if f levels out
      type(evidence) :: known
   end type tail

contains

   !> Those before the first that is broken.
   pure integer function usable_panels(t) result(count)
      type(tail), intent(in) :: t

      do count = t%finished, size(t%panels) - 1
         if (t%panels(count + 1)%is_broken) return
      end do
   end function usable_panels

end module prolate_tail_state_dp
