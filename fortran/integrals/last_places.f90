!> The last few hundred numbers before an end that is not 0, which are too few for a rule.
!>
!> If f is singular at the end, only extrapolation can tell their share. If it levels out there,
!> the singular point is just outside or just off the interval, and the trapezoidal rule can.
module prolate_last_places_dp
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private
   public :: last_distances, sum_last_places

   integer, parameter, public :: last_nodes = 33

contains

   !> Whole numbers of a unit, from 2 of them to the width, and closest together near the end.
   pure function last_distances(width, unit) result(distances)
      real(wp), intent(in) :: width, unit
      real(wp) :: distances(last_nodes)
      integer :: j

      distances = [(2 + j + anint((width/unit - 1 - last_nodes)*(j/(last_nodes - 1.0_wp))**3), &
                    j=0, last_nodes - 1)]*unit
   end function last_distances

   !> The values must be usable. The integral is of no use unless f `is_level`.
   pure subroutine sum_last_places(distances, values, integral, error, is_level)
      real(wp), intent(in) :: distances(last_nodes), values(:, :)
      real(wp), intent(out) :: integral(:), error
      logical, intent(out) :: is_level
      !> A power or a logarithm changes by as large a share over the first two octaves as over the
      !> last two. It takes a point about 6 units away to bring that down to this.
      real(wp), parameter :: levelled = 0.5_wp
      real(wp) :: near_change, far_change, near_size, far_size
      integer :: c, near, far

      near = minloc(abs(distances - 4*distances(1)), 1)
      far = minloc(abs(4*distances - distances(last_nodes)), 1)
      near_change = maxval(abs(values(1, :) - values(near, :)))
      far_change = maxval(abs(values(far, :) - values(last_nodes, :)))
      near_size = max(maxval(abs(values([1, near], :))), tiny(error))
      far_size = max(maxval(abs(values([far, last_nodes], :))), tiny(error))
      is_level = near_change/near_size <= levelled*(far_change/far_size)
      error = 0
      do c = 1, size(values, 2)
         integral(c) = trapezoid(distances, values(:, c))
         error = max(error, abs(integral(c) - trapezoid(distances(::2), values(::2, c))))
      end do
      error = error + distances(1)*near_change
   end subroutine sum_last_places

   pure real(wp) function trapezoid(x, f)
      real(wp), intent(in) :: x(:), f(:)

      trapezoid = x(1)*f(1) + sum((x(2:) - x(:size(x) - 1))*(f(2:) + f(:size(x) - 1)))/2
   end function trapezoid

end module prolate_last_places_dp
