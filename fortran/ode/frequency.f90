!> The smooth frequency a, with which psi = A sin(phase)/sqrt(a p) and d phase/dt = a.
!>
!> M = 1/(a p) is a sum of squares of solutions, so it obeys Appell's linear equation of third
!> order. Only one solution of that is smooth, and backward elimination on its derivatives finds
!> it, as Miller's algorithm finds a minimal solution. With d(k) = p**k (d/dp)**k M / M and
!> V = p (delta + c**2 p), the equation differentiated k times is
!>
!>    x**2 d(k+3) + (2k + 3)(1 - 3p/2) d(k+2) + ((k + 1)**2 (1 - 3p) + V) d(k+1)
!>       + (k + 1/2)(V + (c p)**2 - k (k + 1) p) d(k) + (k c p)**2 d(k-1) = 0,
!>
!> and the Wronskian fixes the scale: (a p)**2 = V + x**2 (2 d(1) + 2 d(2) - d(1)**2) - p d(1).
module prolate_frequency_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_kinds, only: wp => kind_dp, xp => extended_dp
   use prolate_elimination_dp, only: eliminate_stages
   use prolate_in_double, only: eliminate_in_double
   use prolate_node_panel_dp, only: is_software
   use prolate_walk_dp, only: taylor_walk, advance, expand
   implicit none
   private
   public :: smoothness, is_smooth, elimination_depth, excess_frequency, polar_form, walk_to_smooth

   real(xp), parameter, public :: pi = 4*atan(1.0_xp)
   !> The least smoothness at which to trust the frequency. The error can reach exp(-smoothness);
   !> in quad a little more walking is cheaper than the deep elimination at that limit.
   real(wp), parameter, public :: least_smoothness = merge(48, 128, digits(1.0_wp) < 64)
   !> A walk inwards that is still rough here goes on to the centre: no room is left for panels.
   real(xp), parameter :: last_handover = 0.6_xp

contains

   !> About the radians of phase from t to the nearest singular or turning point; 0 where psi
   !> does not oscillate. Cutting an elimination at depth k leaves an error of k!/smoothness**k.
   elemental real(wp) function smoothness(c, delta, t)
      real(xp), intent(in) :: c, delta, t
      real(wp) :: p, c2p, r

      p = real(t*(2 - t), wp)
      c2p = real(c, wp)**2*p
      r = real(delta, wp) + c2p
      smoothness = 0
      if (p*r > 0) smoothness = sqrt(p*r/max(1.0_wp, 1 - p))*r/(r + c2p)
   end function smoothness

   elemental logical function is_smooth(walk)
      type(taylor_walk), intent(in) :: walk

      is_smooth = walk%t <= last_handover
      if (is_smooth) is_smooth = smoothness(walk%c, walk%delta, walk%t) >= least_smoothness
   end function is_smooth

   !> Walk on until the frequency can be trusted, or to the centre.
   pure subroutine walk_to_smooth(walk, direction)
      type(taylor_walk), intent(inout) :: walk
      integer, intent(in) :: direction

      do while (walk%t < 1 .and. .not. is_smooth(walk))
         call expand(walk, direction)
         call advance(walk)
      end do
   end subroutine walk_to_smooth

   !> The least k with k!/radians**k below the tolerance, or else the k at which that is least.
   pure integer function elimination_depth(radians, tolerance) result(k)
      real(wp), intent(in) :: radians, tolerance
      real(real64) :: error, inverse

      k = 1
      inverse = 1/real(radians, real64)
      error = inverse/real(tolerance, real64)
      do while (error > 1 .and. k*inverse < 1)
         k = k + 1
         error = error*(k*inverse)
      end do
   end function elimination_depth

   !> (a p)**2 - V and d(1) at the points p, of which t is the roughest. The first is so small
   !> beside V that it needs no guard digits.
   pure subroutine eliminate(c, delta, t, p, correction, d1)
      real(xp), intent(in) :: c, delta, t
      real(wp), intent(in), contiguous :: p(:)
      real(wp), intent(out) :: correction(size(p)), d1(size(p))
      real(wp) :: cp2(size(p)), v(size(p)), relations(size(p), 4), radians
      integer :: depth, exact_depth

      cp2 = (real(c, wp)*p)**2
      v = real(delta, wp)*p + cp2
      radians = smoothness(c, delta, t)
      depth = max(1, elimination_depth(radians, real(epsilon(c), wp)) - 2)
      exact_depth = depth
      relations = 0
      if (is_software) then
         ! The later stages damp a deep stage's rounding errors as they damp the cut.
         exact_depth = max(1, elimination_depth(radians, epsilon(p)/epsilon(1.0_real64)) - 2)
         block
            real(real64) :: deep(size(p), 4)

            deep = 0
            call eliminate_in_double(depth, exact_depth + 1, real(p, real64), real(cp2, real64), &
                                     real(v, real64), deep)
            relations = real(deep, wp)
         end block
      end if
      call eliminate_stages(exact_depth, 0, p, cp2, v, relations)
      d1 = relations(:, 1)
      correction = (1 - p)*(2*(d1 + (relations(:, 3)*d1 + relations(:, 4))) - d1**2) - p*d1
   end subroutine eliminate

   !> a - c, without cancellation, at smooth points t of which the first is the roughest.
   pure function excess_frequency(c, delta, t) result(excess)
      real(xp), intent(in) :: c, delta, t(:)
      real(xp) :: excess(size(t))
      real(wp), dimension(size(t)) :: rounded_p, correction, d1
      real(xp) :: square_excess
      integer :: i

      rounded_p = real(t*(2 - t), wp)
      call eliminate(c, delta, t(1), rounded_p, correction, d1)
      correction = correction/rounded_p
      do i = 1, size(t)
         square_excess = (delta + correction(i))/(t(i)*(2 - t(i)))
         excess(i) = square_excess/(sqrt(c*c + square_excess) + c)
      end do
   end function excess_frequency

   !> A**2 (over 4**scaling) and the phase, where a walk from x = 1 stands. Inside, the phase is
   !> k pi at the k-th root. At the centre, where there may be no smooth frequency, it is Pruefer's
   !> angle, which agrees with the phase at every multiple of pi/2.
   pure subroutine polar_form(walk, square_amplitude, phase)
      type(taylor_walk), intent(in) :: walk
      real(xp), intent(out) :: square_amplitude, phase
      real(wp) :: correction(1), d1(1)
      real(xp) :: p, ap, sine, cosine

      p = walk%t*(2 - walk%t)
      correction = 0.5_wp   ! the limit for Legendre polynomials
      d1 = 0
      if (walk%t < 1) call eliminate(walk%c, walk%delta, walk%t, [real(p, wp)], correction, d1)
      ap = sqrt(p*(walk%delta + walk%c**2*p) + correction(1))
      sine = ap*walk%value
      cosine = p*walk%slope - (1 - walk%t)*d1(1)*walk%value
      square_amplitude = (sine**2 + cosine**2)/ap
      phase = walk%sign_changes*pi + atan2(abs(sine), merge(-cosine, cosine, walk%value < 0))
   end subroutine polar_form

end module prolate_frequency_dp
