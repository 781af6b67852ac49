!> The left halves of Slepian's sequences of m samples, the middle sample included.
!>
!> On x_t = (2t + 1 - m)/m they are the eigenvectors of L + c**2 x**2, with c = m sin(pi W). L is
!> the second difference with the weights t (m - t), whose eigenvalues are k (k + 1) and whose
!> eigenvectors are Gram's polynomials. In those the matrix has a size that does not depend on m.
module prolate_taper_halves_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_eigenvectors_dp, only: batch, eigenproblem, allocate_problem, find_eigenvectors
   use prolate_elementary, only: portable_log
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_matrix_dp, only: negligible_coefficient, prolate_matrix, size_matrix
   use prolate_number_dp, only: is_quad, parts, pi
   use prolate_status, only: success
   use prolate_taper_series_dp, only: fill_by_series
   implicit none
   private
   public :: fill_halves

   !> At the ends, Gram's recurrence multiplies its errors by exp(k**2/(2m)). While k**2 is at most
   !> this many times m, the guard digits absorb that.
   real(real64), parameter :: stable_reach = 30
   !> Longer series cost more for each sample than the samples' own matrix does.
   integer(int64), parameter :: max_quick_degree = merge(300, 800, is_quad)
   !> That matrix takes as much memory for a row as about this many samples. It may take what the
   !> result does, or some 50 MB. This also keeps its norm far below its gaps over epsilon.
   real(real64), parameter :: samples_a_row = 86, harmless_rows = 2**16

contains

   !> Each column gets a taper of unit norm that begins with a positive lobe, for 0 < w < 1/2.
   subroutine fill_halves(m, w, halves, status)
      integer(int64), intent(in) :: m
      type(guarded), intent(in) :: w
      real(wp), intent(out) :: halves(:, :)
      integer, intent(out) :: status
      type(prolate_matrix) :: matrix
      type(guarded) :: c
      integer(int64) :: count, zeros

      count = size(halves, 2, int64)
      c = real(m, real64)*sine(pi*w)
      ! Gram's b_k are below Legendre's, so what bounds the continuous problem bounds this one.
      call size_matrix(rounded(c), count - 1, matrix, status)
      if (status /= success) return
      zeros = negligible_samples(m, leading(c), matrix%guess + matrix%gap)
      halves(:zeros, :) = 0
      if (series_serve(m, count, matrix%last_degree, size(halves, 1, int64) - zeros)) then
         call fill_by_series(m, c, int(matrix%last_degree), halves(zeros + 1:, :), status)
      else
         call fill_by_samples(m, square(c), 0, halves(zeros + 1:, 1::2), status)
         if (status /= success .or. count == 1) return
         call fill_by_samples(m, square(c), 1, halves(zeros + 1:, 2::2), status)
      end if
   end subroutine fill_halves

   pure logical function series_serve(m, count, degree, rows)
      integer(int64), intent(in) :: m, count, degree, rows

      series_serve = degree <= max_quick_degree &
                     .or. rows > max(harmless_rows, m*(count/samples_a_row))
      if (real(degree, real64)**2 > stable_reach*m .or. degree + 2 >= m) series_serve = .false.
   end function series_serve

   !> Up to pi/2, to the last guard digit, which angles.f90 does not reach. Taper k moves by k times
   !> the relative error in c, or by up to m**2 times it as W nears 1/2.
   pure type(guarded) function sine(angle)
      type(guarded), intent(in) :: angle
      integer :: k

      sine = 1
      do k = 12*parts + 10, 2, -2
         sine = 1 - sine*square(angle)*(reciprocal(k)*reciprocal(k + 1))
      end do
      sine = sine*angle
   end function sine

   !> How many samples at each end are negligible in every taper whose eigenvalue is below chi.
   !> Beyond the turning point, each is smaller than the last by a factor of at least
   !> exp(2 asinh(sqrt(c**2 x**2 - chi)/m)).
   pure integer(int64) function negligible_samples(m, c, chi) result(t)
      integer(int64), intent(in) :: m
      real(real64), intent(in) :: c, chi
      real(real64) :: decay, height
      integer(int64) :: turning, stride

      t = 0
      if (chi >= c*c) return
      turning = int(m*(1 - sqrt(chi)/c)/2, int64)
      t = turning
      decay = 0
      do while (decay < -log(negligible_coefficient) .and. t > 0)
         stride = 1 + (turning - t)/16
         height = sqrt(max((c*(m - 1 - 2*t)/m)**2 - chi, 0.0_real64))/m
         decay = decay + 2*stride*portable_log(height + sqrt(height**2 + 1))
         t = max(t - stride, 0_int64)
      end do
   end function negligible_samples

   !> The tapers of one parity, up to the middle. The folded matrix runs from there outwards.
   subroutine fill_by_samples(m, c_squared, parity, y, status)
      integer(int64), intent(in) :: m
      type(guarded), intent(in) :: c_squared
      integer, intent(in) :: parity
      real(wp), intent(out) :: y(:, :)
      integer, intent(out) :: status
      type(eigenproblem) :: problem
      type(guarded) :: sample
      integer(int64) :: rows
      integer :: first, last, i, j

      ! An odd taper is 0 at a middle sample.
      rows = size(y, 1, int64) - parity*modulo(m, 2_int64)
      y(rows + 1:, :) = 0
      call allocate_problem(rows, problem, status)
      if (status /= success) return
      call set_folded_matrix(m, c_squared, parity, problem)
      do first = 1, size(y, 2), batch
         last = min(first + batch - 1, size(y, 2))
         call find_eigenvectors(problem, first, last, status)
         if (status /= success) return
         do j = first, last
            do i = 1, problem%n
               sample%part = problem%vectors(j - first + 1, i, :)
               y(rows + 1 - i, j) = rounded(sample)
            end do
            ! Vector j changes sign j - 1 times on its way out.
            if (.not. btest(j, 0)) y(:rows, j) = 0 - y(:rows, j)
         end do
      end do
   end subroutine fill_by_samples

   pure subroutine set_folded_matrix(m, c_squared, parity, problem)
      integer(int64), intent(in) :: m
      type(guarded), intent(in) :: c_squared
      integer, intent(in) :: parity
      type(eigenproblem), intent(inout) :: problem
      type(guarded) :: potential, inward, outward
      integer(int64) :: t
      integer :: i

      potential = c_squared/square(from_double(real(m, real64)))
      t = (m - 1 - parity)/2   ! the sample of the first row
      outward = weight(t + 1)
      if (.not. btest(m, 0)) outward = (2*parity)*outward   ! its neighbour is its mirror image
      do i = 1, problem%n
         inward = outward
         outward = weight(t)
         problem%diagonal(i) = inward + outward &
                               + potential*square(from_double(real(m - 1 - 2*t, real64)))
         problem%off_diagonal(i) = -outward
         t = t - 1
      end do
      problem%factors = sqrt(from_double(0.5_real64))
      if (btest(m, 0) .and. parity == 0) then   ! the middle sample has no mirror image
         problem%off_diagonal(1) = problem%off_diagonal(1)/problem%factors(1)
         problem%factors(1) = 1
      end if

   contains

      pure type(guarded) function weight(sample)
         integer(int64), intent(in) :: sample

         weight = from_double(real(sample, real64))*real(m - sample, real64)
      end function weight

   end subroutine set_folded_matrix

end module prolate_taper_halves_dp
