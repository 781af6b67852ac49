!> The prolate equation (1), in t = 1 - x:  (p psi')' + r psi = 0,  p = t (2 - t).
!> Numbers in brackets cite docs/phase-method.md.
!>
!> r = delta + c**2 p = chi - (c x)**2 is formed from whichever of delta and chi is the smaller,
!> and p never from a rounded x. That is what keeps the digits.
module prolate_equation_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_guarded_dp
   implicit none
   private
   public :: equation_for, rough_potential, turning_point, smoothness, excess_share
   public :: elimination_depth, size_of_level

   !> Where the potential is given: the t at which it is delta, and the t at which it is chi.
   integer, parameter, public :: at_end = 0, at_centre = 1

   type, public :: prolate_equation
      type(guarded) :: c, c_squared, delta, chi
      integer :: anchor                  !< at_end or at_centre
      type(guarded) :: level             !< r at the anchor
      !> What is taken out of the frequency before it is integrated: c, or 0 for at_centre.
      type(guarded) :: carrier
      real(real64) :: rough_c, rough_level
   end type prolate_equation

contains

   pure type(prolate_equation) function equation_for(c, anchor, level) result(equation)
      type(guarded), intent(in) :: c, level
      integer, intent(in) :: anchor

      equation%c = c
      equation%c_squared = c*c
      equation%anchor = anchor
      equation%level = level
      if (anchor == at_end) then
         equation%delta = level
         equation%chi = level + equation%c_squared
         equation%carrier = c
      else
         equation%delta = level - equation%c_squared
         equation%chi = level
         equation%carrier = 0
      end if
      equation%rough_c = leading(c)
      equation%rough_level = leading(level)
   end function equation_for

   !> What an error in the level is measured against.
   pure real(real64) function size_of_level(equation)
      type(prolate_equation), intent(in) :: equation

      size_of_level = abs(equation%rough_level) + (1 - equation%anchor)*equation%rough_c
   end function size_of_level

   pure real(real64) function rough_potential(equation, t) result(r)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: t

      r = equation%rough_level &
          + equation%rough_c**2*((t - equation%anchor)*((2 - equation%anchor) - t))
   end function rough_potential

   !> The t at which r vanishes, for c > 0: inside if delta < 0, and else outside.
   pure real(real64) function turning_point(equation)
      type(prolate_equation), intent(in) :: equation

      turning_point = -leading(equation%delta) &
                      /(equation%rough_c*(equation%rough_c + sqrt(leading(equation%chi))))
   end function turning_point

   !> About the radians of phase from t to the nearest singular or turning point (9), and 0 where
   !> psi does not oscillate.
   pure real(real64) function smoothness(equation, t)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: t
      real(real64) :: p, r, width_squared, curvature

      p = t*(2 - t)
      r = rough_potential(equation, t)
      smoothness = 0
      if (p*r <= 0) return
      width_squared = max(1.0_real64, 1 - p)
      if (t > 0 .and. equation%anchor == at_centre) then
         width_squared = equation%rough_level/max(equation%rough_level, equation%rough_c**2)
      end if
      ! Next to a turning point, where r is below c**2 p, the phase grows more slowly.
      curvature = equation%rough_c**2*abs(p)
      smoothness = sqrt(p*r/width_squared)*abs(r) &
                   /(abs(r) + curvature + max(0.0_real64, curvature - abs(r))/2)
   end function smoothness

   !> About the share of the phase at t that is not the carrier's. That of the walk, some 32
   !> radians, counts too: no error far below its rounding matters.
   pure real(real64) function excess_share(equation, t, radians) result(share)
      type(prolate_equation), intent(in) :: equation
      real(real64), intent(in) :: t, radians

      share = 1
      if (equation%anchor == at_centre) return
      share = min(share, 32/radians + abs(equation%rough_level/rough_potential(equation, t)))
   end function excess_share

   !> Cutting an elimination at depth k leaves an error of k!/smoothness**k. This is the least k
   !> that brings it below the tolerance, or else the k at which it is least.
   pure integer function elimination_depth(radians, tolerance) result(k)
      real(real64), intent(in) :: radians, tolerance
      real(real64) :: error, inverse

      k = 0
      inverse = 1/radians
      error = 1
      do while (error > tolerance .and. k*inverse < 1)
         k = k + 1
         error = error*(k*inverse)
      end do
   end function elimination_depth

end module prolate_equation_dp
