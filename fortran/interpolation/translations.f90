!> The matrices of the fast multipole method for the kernel 1/(x - t), in Chebyshev polynomials.
!>
!> Boxes are halved, and the kernel has no scale, so the same few serve every box. The compiler
!> works them out. It copies a whole array for each element that it gives to `real` or `anint`, so
!> those take a column at a time.
module prolate_translations_dp
   use, intrinsic :: iso_fortran_env, only: real128
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private

   !> Past one box of its own size, a box's series fall by 3 + sqrt(8) a term. These many leave a
   !> quarter of a rounding error: 22 in double and 46 in quad.
   integer, parameter, public :: terms = &
      ceiling((digits(1.0_wp) + 2)*log(2.0_wp)/log(3 + sqrt(8.0_wp)))

   integer :: j_, k_   ! for the constant tables only
   real(real128), parameter :: pi = acos(-1.0_real128)
   real(real128), parameter :: s(terms) = cos(pi*[(2*j_ - 1, j_=1, terms)]/(2*terms))
   !> From values at the points s to Chebyshev coefficients.
   real(real128), parameter :: analysis(terms, terms) = reshape( &
      [((min(k_ + 1, 2)*cos(pi*modulo(k_*(2*j_ - 1), 4*terms)/(2*terms))/terms, &
         k_=0, terms - 1), j_=1, terms)], [terms, terms])

   !> Column k is the series of T_k((s + 1)/2). Its entries are multiples of 2**(-k), so rounding
   !> makes them exact.
   real(real128), parameter :: angles(terms) = acos((s + 1)/2)
   real(real128), parameter :: on_right(terms, terms) = reshape( &
      [(cos(k_*angles), k_=0, terms - 1)], [terms, terms])
   real(real128), parameter :: nearly_right(terms, terms) = matmul(analysis, on_right)
   real(wp), parameter :: right(terms, terms) = reshape([(real( &
      anint(nearly_right(:, k_)*2.0_real128**terms)/2.0_real128**terms, wp), k_=1, terms)], &
      [terms, terms])
   !> Multiplying by this reflects both variables.
   integer, parameter :: mirror(terms, terms) = reshape( &
      [(((-1)**(j_ + k_), j_=1, terms), k_=1, terms)], [terms, terms])

   !> From a box's series to that of its left (0) or right (1) half, and back for moments.
   real(wp), parameter, public :: to_half(terms, terms, 0:1) = reshape( &
      [mirror*right, right], [terms, terms, 2])
   real(wp), parameter, public :: from_half(terms, terms, 0:1) = reshape( &
      [transpose(mirror*right), transpose(right)], [terms, terms, 2])

   !> The double series of 1/(s - u - 2d), for a source u in the box d places to the right.
   real(real128), parameter :: gaps(terms, terms) = spread(s, 2, terms) - spread(s, 1, terms)
   real(real128), parameter :: wide_second(terms, terms) = &
      matmul(analysis, matmul(1/(gaps - 4), transpose(analysis)))
   real(real128), parameter :: wide_third(terms, terms) = &
      matmul(analysis, matmul(1/(gaps - 6), transpose(analysis)))
   real(wp), parameter :: second(terms, terms) = &
      reshape([(real(wide_second(:, k_), wp), k_=1, terms)], [terms, terms])
   real(wp), parameter :: third(terms, terms) = &
      reshape([(real(wide_third(:, k_), wp), k_=1, terms)], [terms, terms])

   !> From the moments of the box that is offsets(i) places to the right, to a series.
   integer, parameter, public :: offsets(0:3) = [3, 2, -2, -3]
   real(wp), parameter, public :: across(terms, terms, 0:3) = reshape( &
      [third, second, -mirror*second, -mirror*third], [terms, terms, 4])
end module prolate_translations_dp
