!> The left halves of Slepian's sequences, from their series in Gram's polynomials.
!> Where the samples are far closer than the series' waves, most are interpolated from a few.
module prolate_taper_series_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_family_series_dp, only: block, family_series, series_work, allocate_work, &
                                       block_nanoseconds, make_series, sum_series
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_number_dp, only: is_quad
   use prolate_status, only: success
   implicit none
   private
   public :: fill_by_series

   !> The samples of a panel that are summed: the nearest to its Chebyshev points.
   integer, parameter :: panel = 128, summed(*) = [2, 12, 29, 52, 77, 100, 117, 127]
   integer, parameter :: nodes = size(summed), middle = nodes/2
   !> The panels whose sums fill a block, and their samples.
   integer, parameter :: panels = block/nodes, run = panels*panel
   !> Half a panel, in radians of the fastest wave. The error is about radians**8/(2**7 8!).
   real(real64), parameter :: max_radians = 0.05_real64

contains

   !> The rows of y are the samples that lead up to the middle, of m in all.
   subroutine fill_by_series(m, c, last_degree, y, status)
      integer(int64), intent(in) :: m
      type(guarded), intent(in) :: c
      integer, intent(in) :: last_degree
      real(wp), intent(out) :: y(:, :)
      integer, intent(out) :: status
      type(family_series) :: series
      type(series_work) :: work
      type(interrupt_poll) :: poll
      real(wp), allocatable :: sums(:, :), weights(:, :)
      integer(int64) :: rows, last_rough, before
      integer :: i, k

      call make_series(c, size(y, 2), last_degree, 1/sqrt(from_double(real(m, real64))), series, &
                       status, m)
      if (status == success) call allocate_work(series, .false., work, status)
      if (status /= success) return
      rows = size(y, 1, int64)
      last_rough = rows - run*smooth_runs(m, series%degree, rows)
      do before = 0, last_rough - 1, block
         call sum_at([(i, i=1, block)], y(before + 1:min(before + block, last_rough), :))
         if (is_interrupted(poll, block_nanoseconds(series, size(y, 2)), status)) return
      end do
      if (last_rough == rows) return

      allocate (sums(block, size(y, 2)))
      weights = lagrange_weights()
      do before = last_rough, rows - 1, run
         call sum_at([(i*panel + summed, i=0, panels - 1)], sums)
         do k = 1, size(y, 2)
            call interpolate(weights, sums(:, k), y(before + 1:before + run, k))
         end do
         if (is_interrupted(poll, block_nanoseconds(series, size(y, 2)) + run*size(y, 2), &
                            status)) return
      end do

   contains

      !> The series are positive at the right end, so a sample takes the value at -x.
      subroutine sum_at(offsets, values)
         integer, intent(in) :: offsets(block)
         real(wp), intent(inout) :: values(:, :)
         type(guarded) :: places(block)
         integer :: j

         do j = 1, block
            places(j)%part = 0
            places(j)%part(1) = real(2*(rows - before - offsets(j)) + iand(m - 1, 1_int64), real64)
         end do
         call sum_series(series, places, 2/from_double(real(m, real64)), 0, work, values)
      end subroutine sum_at

   end subroutine fill_by_series

   !> How many runs from the middle outwards can be interpolated. By Bernstein's inequality,
   !> each derivative grows by at most degree/sqrt(p), and by about nodes/p more, with p = 1 - x**2.
   !> In quad, interpolating would cost as much as summing.
   pure integer(int64) function smooth_runs(m, degree, rows) result(count)
      integer(int64), intent(in) :: m, rows
      integer, intent(in) :: degree
      real(real64) :: p

      count = 0
      do while ((count + 1)*run < rows .and. .not. is_quad)
         p = 1 - (real(2*run*(count + 1), real64)/m)**2
         if (panel*(degree*sqrt(p) + nodes) > max_radians*m*p) return
         count = count + 1
      end do
   end function smooth_runs

   !> The products are whole numbers, and nearly exact.
   pure function lagrange_weights() result(weights)
      real(wp) :: weights(panel, nodes)
      integer :: i, j

      do j = 1, nodes
         do i = 1, panel
            weights(i, j) = product(real(i - summed, wp), summed /= summed(j))
         end do
         weights(:, j) = weights(:, j)/weights(summed(j), j)
      end do
   end function lagrange_weights

   !> Only the differences within a panel are weighted, so the weights' rounding does not count.
   pure subroutine interpolate(weights, sums, y)
      real(wp), intent(in) :: weights(panel, nodes), sums(nodes, panels)
      real(wp), intent(out) :: y(panel, panels)
      real(wp) :: rises(nodes)
      integer :: i, p

      do p = 1, panels
         rises = sums(:, p) - sums(middle, p)
         do i = 1, panel
            y(i, p) = sums(middle, p) + sum(weights(i, :)*rises)
         end do
      end do
   end subroutine interpolate

end module prolate_taper_series_dp
