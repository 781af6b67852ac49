!> The WKB approximation to chi_n, which sizes the matrix and gives Algorithm 1 its first bracket.
module prolate_wkb
   use, intrinsic :: iso_fortran_env, only: real64
   implicit none
   private
   public :: wkb_chi

   !> In units of the index. The approximation is seldom better than this.
   real(real64), parameter :: index_tolerance = 2.0_real64**(-10)
   !> So many halvings take any interval of doubles to two neighbours.
   integer, parameter, public :: max_bisections = 2*maxexponent(1.0_real64) + digits(1.0_real64)

contains

   !> The chi at which the equation's solutions gain a phase of (index + 1/2) pi over [-1, 1].
   pure real(real64) function wkb_chi(c, index) result(chi)
      real(real64), intent(in) :: c, index
      real(real64) :: wanted, lower, upper, excess
      integer :: i

      wanted = index + 0.5_real64
      lower = wanted**2
      upper = lower + min(c**2, 2*c*wanted)
      do i = 1, max_bisections
         chi = (lower + upper)/2
         if (chi <= lower .or. chi >= upper) exit
         excess = half_waves(c, chi) - wanted
         if (abs(excess) <= index_tolerance) exit
         if (excess > 0) then
            upper = chi
         else
            lower = chi
         end if
      end do
      ! This makes it n (n + 1) at c = 0.
      chi = chi - 0.25_real64
   end function wkb_chi

   !> The integral of sqrt((chi - c**2 x**2)/(1 - x**2))/pi over where it is real: a complete
   !> elliptic integral, summed by the arithmetic-geometric mean (DLMF 19.8.6).
   pure real(real64) function half_waves(c, chi)
      real(real64), intent(in) :: c, chi
      real(real64) :: arithmetic, geometric, product, gap_squared, weight, total
      integer :: i

      arithmetic = max(sqrt(chi), c)
      geometric = max(sqrt(abs(chi - c**2)), epsilon(c)*arithmetic)
      gap_squared = min(chi, c**2)
      weight = 0.5_real64
      total = chi - weight*gap_squared
      do i = 1, digits(c)   ! each step at least halves the gap
         if (gap_squared <= epsilon(c)*chi) exit
         product = arithmetic*geometric
         arithmetic = (arithmetic + geometric)/2
         geometric = sqrt(product)
         gap_squared = (gap_squared/(4*arithmetic))**2
         weight = 2*weight
         total = total - weight*gap_squared
      end do
      half_waves = total/arithmetic
   end function half_waves

end module prolate_wkb
