!> One sample an octave, over every scale that a unit can give, to find where f does anything.
!>
!> A sample's mass is |f| times its distance from the anchor: about the L1 norm of its octave. While
!> f is a power of the distance, each mass is the same multiple of the last.
module prolate_scale_scan_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_rule_estimate_dp, only: are_usable
   implicit none
   private
   public :: scan_distances, scan_masses, own_scale, last_change, departures

   !> A scan reaches this power of two either way: units from 1e-30 to 1e30, and 1e18 beyond.
   integer, parameter, public :: scan_octaves = 160
   !> The mass of a sample that has no value.
   real(wp), parameter, public :: no_mass = -1

   !> Not quite an octave, for sin(x) can double with x several times in a row.
   real(wp), parameter :: stride = 2.0346_wp

contains

   !> From about the first distance to about the last, which may be the smaller.
   pure function scan_distances(first, last) result(distances)
      real(wp), intent(in) :: first, last
      real(wp), allocatable :: distances(:)
      real(wp) :: found(abs(exponent(last) - exponent(first)) + 1), ratio
      integer :: n

      ratio = merge(stride, 1/stride, last > first)
      found(1) = first*sqrt(ratio)
      do n = 1, size(found) - 1
         if (found(n) < last/ratio .neqv. last > first) exit
         found(n + 1) = found(n)*ratio
      end do
      distances = found(:n)
   end function scan_distances

   !> Of the largest component.
   pure function scan_masses(distances, values) result(masses)
      real(wp), intent(in) :: distances(:), values(:, :)
      real(wp) :: masses(size(distances))
      !> Room for sums of all the masses.
      real(wp), parameter :: largest = huge(1.0_wp)/2**12
      integer :: j

      masses = no_mass
      do j = 1, size(distances)
         if (are_usable(values(j:j, :), largest/max(1.0_wp, distances(j)))) then
            masses(j) = distances(j)*maxval(abs(values(j, :)))
         end if
      end do
   end function scan_masses

   !> In an outward scan, the sample at which the masses stop rising. A formula that cancels has
   !> humps of noise too, so the last hump that a power leads up to is taken, and the first only if
   !> there is none. If a power rises to the end, it is where that starts. It is 0 for no scale.
   pure integer function own_scale(masses) result(top)
      real(wp), intent(in) :: masses(:)
      !> Noise and waves seldom give so many ratios in a row that agree this well.
      real(wp), parameter :: steady = 1.0e-3_wp
      integer, parameter :: run = 3
      real(wp) :: ratios(size(masses))
      logical :: is_power
      !> A power's corrections reach that share about so many octaves before its hump. Waves that
      !> grow may have none for long.
      integer, parameter :: lead = 12
      integer :: j, start, steady_at

      ratios = ratios_of(masses)
      top = 0
      start = 0
      steady_at = 0
      is_power = .false.
      do j = run + 1, size(masses) - 1
         if (ratios(j) > 1 + steady) then
            if (all(abs(ratios(j - run + 1:j) - ratios(j)) < steady*ratios(j))) then
               if (abs(ratios(j - run) - ratios(j)) >= steady*ratios(j)) start = j - run
               is_power = .true.
               steady_at = j
            end if
         end if
         if (masses(j) <= max(masses(j - 1), masses(j + 1), 0.0_wp) &
             .and. .not. (is_power .and. j == steady_at + lead)) cycle
         if (is_power .or. top == 0) top = j
         is_power = .false.
      end do
      if (is_power .and. masses(size(masses)) > masses(size(masses) - 1)) then
         top = merge(start, 0, start > 1)
      end if
   end function own_scale

   !> The last sample at which f departs from its law by a mass that is not negligible, or 0.
   pure integer function last_change(masses, negligible, roundoff) result(last)
      real(wp), intent(in) :: masses(:), negligible, roundoff

      last = findloc(departures(masses, spread(roundoff, 1, size(masses))) > negligible, &
                     .true., 1, back=.true.)
   end function last_change

   !> The mass by which each sample departs from the law that f was settling into. `rounding` is
   !> that of each distance.
   pure function departures(masses, rounding)
      real(wp), intent(in) :: masses(:), rounding(:)
      real(wp) :: departures(size(masses))
      !> A second law that takes over makes the ratios change faster each time, by at least this.
      real(wp), parameter :: faster = 1.1_wp
      !> A rise whose ratio changes by this share is the flank of a hump.
      real(wp), parameter :: flank = 0.25_wp
      !> A power x**p has about p times the rounding of x, and its formula may add more.
      real(wp), parameter :: node_ulps = 8, value_ulps = 2**10
      real(wp) :: ratios(size(masses)), bend, before, blur, roundoff
      integer :: j

      ratios = ratios_of(masses)
      departures = 0
      before = huge(before)/2
      roundoff = minval(rounding)
      do j = 3, size(masses)
         bend = abs(ratios(j) - ratios(j - 1))
         blur = ratios(j)*(node_ulps*maxval(rounding(j - 2:j)) + value_ulps*roundoff)
         if (bend > faster*before + blur .or. (ratios(j) > 1 .and. bend > flank*ratios(j))) then
            departures(j) = min(bend, 1.0_wp)*maxval(masses(j - 1:j))
         end if
         if (any(masses(max(1, j - 3):j) == no_mass)) departures(j) = 0
         before = bend
      end do
   end function departures

   !> Each mass over the one before, within limits.
   pure function ratios_of(masses) result(ratios)
      real(wp), intent(in) :: masses(:)
      real(wp) :: ratios(size(masses))
      real(wp), parameter :: steepest = 2.0_wp**500
      integer :: j

      ratios = 0
      do j = 2, size(masses)
         if (masses(j) <= 0) cycle
         ratios(j) = masses(j)/max(masses(j - 1), masses(j)/steepest, tiny(masses))
      end do
   end function ratios_of

end module prolate_scale_scan_dp
