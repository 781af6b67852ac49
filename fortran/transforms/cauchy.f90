!> Each panel's polynomial against 1/(x - t): by a Gauss rule if the pole is far, and by Legendre's
!> functions of the second kind if it is near (Neumann's integral, DLMF 14.12.13).
module prolate_cauchy_dp
   use prolate_approximant_dp, only: piece, closed, smooth
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_panels_dp, only: legendre_tables, falling, full_nodes, rising, rule_nodes
   use prolate_phases_dp, only: angle_of, log_ratio, modulus
   implicit none
   private
   public :: cauchy_terms, integral_of_pole

contains

   !> A pole on an edge is kept `margin` away from it, on both sides alike.
   pure subroutine cauchy_terms(pieces, edges, tables, t, margin, terms, weights)
      type(piece), intent(in) :: pieces(:)
      real(wp), intent(in) :: edges(0:), margin
      type(legendre_tables), intent(in) :: tables
      complex(wp), intent(in) :: t
      complex(wp), intent(out) :: terms(:, :)
      real(wp), intent(out) :: weights(closed, size(pieces))
      !> The Hilbert transform of a polynomial's error is at most so many times as large.
      real(wp), parameter :: lebesgue = 8
      real(wp) :: distances(2), x(full_nodes), y(full_nodes), middle, unit
      complex(wp) :: moments(-1:full_nodes), pole
      integer :: i, n, k

      do i = 1, size(pieces)
         associate (q => pieces(i))
            weights(:, i) = 0
            terms(i, :) = 0
            if (q%half_width == 0) cycle
            distances = abs(edges(i - 1:i) - t%re)
            if (t%im /= 0) distances = modulus(edges(i - 1:i) - t)
            middle = (edges(i - 1) - t%re) + q%half_width
            if (sum(distances/2) >= max(q%switch, 1.25_wp)*q%half_width) then
               weights(:smooth, i) = 2*q%half_width/(sum(distances/2) - q%half_width)
               if (q%degree < 0) cycle
               n = rule_nodes(q%rule)
               x(:n) = middle + q%half_width*tables%rules(q%rule)%u
               if (t%im == 0) then
                  do k = 1, size(terms, 2)
                     terms(i, k) = sum(q%weighted(:, k)/x(:n))
                  end do
               else
                  unit = 1/distances(1)
                  y(:n) = unit/((unit*x(:n))**2 + (unit*t%im)**2)
                  do k = 1, size(terms, 2)
                     terms(i, k) = cmplx(sum(q%weighted(:, k)*y(:n)*(unit*x(:n))), &
                                         sum(q%weighted(:, k)*y(:n))*(unit*t%im), wp)
                  end do
               end if
            else
               pole = cmplx(-middle/q%half_width, t%im/q%half_width, wp)
               moments(0) = integral_of_pole(edges(i - 1:i), t, margin)
               moments(1) = 2 + pole*moments(0)
               do k = 1, q%degree - 1
                  moments(k + 1) = rising(k)*pole*moments(k) - falling(k)*moments(k - 1)
               end do
               weights(:, i) = abs(moments(0)%re) + abs(moments(0)%im) &
                               + [lebesgue, lebesgue, 1.0_wp]
               if (q%degree < 0) cycle
               do k = 1, size(terms, 2)
                  terms(i, k) = sum(q%series(:, k)*moments(0:q%degree))
               end do
            end if
         end associate
      end do
   end subroutine cauchy_terms

   !> Of 1/(x - t) between the ends. It comes from t less each end, since a scaled variable would
   !> lose the digits of a pole beside one.
   pure complex(wp) function integral_of_pole(ends, t, margin) result(integral)
      real(wp), intent(in) :: ends(2), margin
      complex(wp), intent(in) :: t
      real(wp) :: distances(2), cosines(2), sines(2)

      distances = modulus(ends - t)
      where (distances == 0) distances = margin
      integral = log_ratio(distances(2), distances(1))
      if (t%im == 0) return
      cosines = (ends - t%re)/distances
      sines = abs(t%im)/distances
      integral%im = sign(angle_of(maxval(sines)*((ends(2) - ends(1))/maxval(distances)), &
                                  product(cosines) + product(sines)), t%im)
   end function integral_of_pole

end module prolate_cauchy_dp
