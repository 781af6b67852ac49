!> A run of nodes and weights as polynomials in their index: what a fill kernel reads.
module prolate_node_panel_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private
   public :: tiered, narrowed

   integer, parameter, public :: max_terms = merge(24, 46, digits(1.0_wp) < 64)
   !> Whether the working precision is wider than the vector units.
   logical, parameter, public :: is_software = digits(1.0_wp) > digits(1.0_real64)

   !> Two polynomials, for even and for odd indices. A term is evaluated in the cheapest arithmetic
   !> that its size allows: in the working precision below `full`, as a pair of doubles below
   !> `paired`, and in double from there on.
   type, public :: tiered_polynomial
      integer :: terms, paired, full
      real(wp) :: exact(0:1, 0:max_terms - 1)
      real(real64), dimension(0:1, 0:max_terms - 1) :: high, low
   end type tiered_polynomial

   !> For k from first to last, counted from x = 1, with j = k - origin and u = j*scale:
   !>
   !>    node = (start + j*slope) + node_rest(u),    weight = weight_base + weight_rest(u).
   !>
   !> j, u and the bracket are exact, so only the last addition has a rounding error that counts.
   type, public :: node_panel
      integer(int64) :: first, last
      real(real64) :: origin, scale
      real(wp) :: start, slope, weight_base
      type(tiered_polynomial) :: node_rest, weight_rest
   end type node_panel

contains

   !> Sort the terms of two polynomials into tiers, for |u| <= radius and an absolute tolerance.
   pure subroutine tiered(even, odd, radius, tolerance, polynomial)
      real(wp), intent(in) :: even(0:), odd(0:), radius, tolerance
      type(tiered_polynomial), intent(out) :: polynomial
      real(real64), parameter :: unit = epsilon(1.0_real64)/2
      real(real64) :: tail
      integer :: k, last

      last = ubound(even, 1)
      polynomial%terms = last + 1
      polynomial%paired = 0
      polynomial%full = 0
      polynomial%exact(0, :last) = even
      polynomial%exact(1, :last) = odd
      polynomial%high(:, :last) = real(polynomial%exact(:, :last), real64)
      if (.not. is_software) return

      associate (exact => polynomial%exact(:, :last), high => polynomial%high(:, :last))
         polynomial%low(:, :last) = real(exact - high, real64)
      end associate
      tail = 0
      do k = last, 0, -1
         tail = tail + maxval(abs(polynomial%high(:, k)))*real(radius, real64)**k
         if (2*unit*tail > tolerance) polynomial%paired = max(polynomial%paired, k + 1)
         if (4*unit**2*tail > tolerance) polynomial%full = max(polynomial%full, k + 1)
      end do
   end subroutine tiered

   !> The part of a panel in double that lies within `reach` indices of origin + offset. So near
   !> their own origin, its polynomials need far fewer terms.
   pure type(node_panel) function narrowed(panel, offset, reach) result(part)
      type(node_panel), intent(in) :: panel
      real(real64), intent(in) :: offset, reach
      !> Dropped terms stay well below the error of the fit.
      real(real64), parameter :: dropped_share = epsilon(1.0_real64)/512
      real(real64) :: size_of_node

      part = panel
      part%origin = panel%origin + offset
      part%start = panel%start + offset*panel%slope
      size_of_node = real(max(abs(part%start)/2, reach*abs(panel%slope)), real64)
      call recentre(part%node_rest, offset*panel%scale, reach*panel%scale, &
                    dropped_share*size_of_node)
      call recentre(part%weight_rest, offset*panel%scale, reach*panel%scale, &
                    dropped_share*real(panel%weight_base, real64))
   end function narrowed

   !> Taylor's shift to u = centre, and a cut to the terms that count within the radius.
   pure subroutine recentre(polynomial, centre, radius, tolerance)
      type(tiered_polynomial), intent(inout) :: polynomial
      real(real64), intent(in) :: centre, radius, tolerance
      integer :: j, k

      associate (a => polynomial%high, terms => polynomial%terms)
         do j = 0, terms - 2
            do k = terms - 2, j, -1
               a(:, k) = a(:, k) + centre*a(:, k + 1)
            end do
         end do
         do while (terms > 1)
            if (maxval(abs(a(:, terms - 1)))*radius**(terms - 1) > tolerance) exit
            terms = terms - 1
         end do
      end associate
   end subroutine recentre

end module prolate_node_panel_dp
