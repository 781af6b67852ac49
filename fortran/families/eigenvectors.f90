!> The lowest eigenvectors of a symmetric tridiagonal matrix, with guard digits, a batch at a time.
!>
!> It is for the prolate operator of one parity, whose eigenvalues are not negative and lie more
!> than 1 apart. So no vector needs to be made orthogonal to another, and each costs O(n).
module prolate_eigenvectors_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_guarded_dp
   use prolate_interrupts, only: interrupt_poll, is_interrupted
   use prolate_kinds, only: wp => kind_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: parts
   use prolate_status, only: success, no_convergence, out_of_memory
   use prolate_sweeps_dp, only: normalise_vectors, probe_spectrum, refine_vectors, start_vectors
   use prolate_system, only: fits_in_memory
   implicit none
   private
   public :: allocate_problem, find_eigenvectors

   integer, parameter, public :: batch = 2*lanes
   !> Each stage takes about four rounds. Bisection alone would end within this many.
   integer, parameter :: max_rounds = 150
   !> After this many rounds, interpolation gives way to bisection.
   integer, parameter :: patience = 8
   !> The share of a gap that the last step may be. It leaves an error of about its cube.
   real(real64), parameter :: last_step = 3.0e-5_real64
   real(real64), parameter :: vector_tolerance = real(epsilon(1.0_wp), real64)/16
   !> The most that a small pivot lets a correction leave of the error: see sweeps.f90.
   real(real64), parameter :: least_contraction = 1.0e-6_real64
   !> What rounding in a sweep may move an eigenvalue by, over the largest diagonal entry.
   real(real64), parameter :: shift_rounding = 4*epsilon(1.0_real64)
   !> Moving the shifts off one eigenvalue of a batch may move them onto another.
   integer, parameter :: max_attempts = 4
   !> About the time of one sweep over one row.
   real(real64), parameter :: row_nanoseconds = 20*parts**2

   !> The caller sets `diagonal`, off_diagonal(1:n - 1) and `factors`, and reads `vectors`.
   type, public :: eigenproblem
      integer :: n
      type(guarded), allocatable :: diagonal(:), off_diagonal(:)
      type(guarded), allocatable :: factors(:)     !< each row of a unit vector is multiplied by one
      real(real64), allocatable :: vectors(:, :, :)   !< by lane, row and part
      real(real64), allocatable, private :: work(:, :, :)
      type(interrupt_poll), private :: poll
   end type eigenproblem

   !> A point, and how many eigenvalues lie below it.
   type :: bound
      real(real64) :: at, below
   end type bound

contains

   subroutine allocate_problem(n, problem, status)
      integer(int64), intent(in) :: n
      type(eigenproblem), intent(out) :: problem
      integer, intent(out) :: status
      real(real64), parameter :: row_bytes = 8*(batch*(parts + 3) + 3*parts)

      status = out_of_memory
      if (n >= huge(problem%n)) return
      if (.not. fits_in_memory(n*row_bytes)) return
      problem%n = int(n)
      allocate (problem%diagonal(n), problem%off_diagonal(0:n), problem%factors(n), &
                problem%vectors(batch, 0:n + 1, parts), problem%work(batch, 0:n + 1, 3), &
                stat=status)
      if (status /= 0) status = out_of_memory
   end subroutine allocate_problem

   !> Vectors first to last, counted from 1 and at most a batch, each with a positive first entry.
   subroutine find_eigenvectors(problem, first, last, status)
      type(eigenproblem), intent(inout) :: problem
      integer, intent(in) :: first, last
      integer, intent(out) :: status
      type(bound), dimension(batch) :: lower, upper
      real(real64) :: orders(batch), shifts(batch)
      integer :: i, attempt

      status = success
      problem%off_diagonal(0) = 0
      problem%off_diagonal(problem%n) = 0
      orders = [(min(first + i, last), i=0, batch - 1)]
      call isolate(problem, orders, lower, upper, status)
      if (status /= success) return
      call converge(problem, orders, lower%at, upper%at, shifts, status)
      if (status /= success) return

      ! Where the entries are whole numbers, as for tapers with W = 1/2, a shift can be exact. Then
      ! every row has the defect 0, and the twist lands in a tail. So try again just beside it.
      do attempt = 1, max_attempts
         call solve_from(problem, shifts, status)
         if (status /= no_convergence) return
         shifts = shifts + 4**attempt*shift_rounding*maxval(problem%diagonal%part(1))
      end do
   end subroutine find_eigenvectors

   !> The unit vectors whose eigenvalues are next to the shifts.
   subroutine solve_from(problem, shifts, status)
      type(eigenproblem), intent(inout) :: problem
      real(real64), intent(in) :: shifts(batch)
      integer, intent(out) :: status
      real(real64) :: values(batch, parts), change, contraction
      integer :: round

      status = success
      values = 0
      values(:, 1) = shifts
      associate (n => problem%n, work => problem%work)
         call start_vectors(n, problem%diagonal, problem%off_diagonal, shifts, &
                            work(:, :, 1), work(:, :, 2), problem%vectors)
         contraction = least_contraction
         do round = 1, max_rounds
            if (is_interrupted(problem%poll, 4*row_nanoseconds*n, status)) return
            call refine_vectors(n, problem%diagonal, problem%off_diagonal, work(:, :, 1), &
                                work(:, :, 2), values, problem%vectors, work(:, :, 3), change)
            ! The entry at the twist is 1, and should be about the largest.
            if (.not. change < 1) exit
            ! What rounding did to the first vector, it does to each correction.
            contraction = max(contraction, 100*change)
            if (change*contraction >= vector_tolerance) cycle
            call normalise_vectors(n, problem%factors, problem%vectors)
            ! `change` can miss a NaN, which the norm then spreads to every row.
            if (all(abs(problem%vectors(:, 1, 1)) <= huge(change))) return
            exit
         end do
      end associate
      status = no_convergence
   end subroutine solve_from

   !> Bracket each eigenvalue apart from all others. Every lane learns from every probe.
   subroutine isolate(problem, orders, lower, upper, status)
      type(eigenproblem), intent(inout) :: problem
      real(real64), intent(in) :: orders(batch)
      type(bound), intent(out) :: lower(batch), upper(batch)
      integer, intent(inout) :: status
      real(real64), dimension(batch) :: share, shifts, below, poles, squares
      integer :: i, j, round

      ! Gershgorin's bound, moved so that no probe falls on a round number, where pivots vanish.
      associate (n => problem%n, off_diagonal => problem%off_diagonal)
         lower = bound(-sqrt(0.5_real64), 0)
         upper = bound(maxval(problem%diagonal%part(1) + abs(off_diagonal(1:)%part(1)) &
                              + abs(off_diagonal(:n - 1)%part(1)))*(1 + 1.0e-12_real64) + 1, n)
      end associate
      do round = 1, max_rounds
         if (all(upper%below - lower%below == 1)) return
         share = 0.5_real64
         if (round <= patience) share = (orders - share - lower%below)/(upper%below - lower%below)
         shifts = lower%at + share*(upper%at - lower%at)
         call probe(problem, shifts, below, poles, squares, status)
         if (status /= success) return
         do j = 1, batch
            do i = 1, batch
               if (shifts(j) <= lower(i)%at .or. shifts(j) >= upper(i)%at) cycle
               if (below(j) < orders(i)) then
                  lower(i) = bound(shifts(j), below(j))
               else
                  upper(i) = bound(shifts(j), below(j))
               end if
            end do
         end do
      end do
      status = no_convergence
   end subroutine isolate

   !> From the middle of its bracket, an eigenvalue is the nearest one. A step of 1/sqrt(squares)
   !> falls short of it by the cube of the distance. Bisection takes over if rounding spoils a step.
   subroutine converge(problem, orders, from, to, shifts, status)
      type(eigenproblem), intent(inout) :: problem
      real(real64), intent(in) :: orders(batch), from(batch), to(batch)
      real(real64), intent(out) :: shifts(batch)
      integer, intent(inout) :: status
      real(real64), dimension(batch) :: lower, upper, below, poles, squares
      real(real64) :: step
      logical :: is_found(batch)
      integer :: i, round

      lower = from
      upper = to
      shifts = (lower + upper)/2
      is_found = .false.
      do round = 1, max_rounds
         call probe(problem, shifts, below, poles, squares, status)
         if (status /= success) return
         do i = 1, batch
            if (is_found(i)) cycle
            step = 1/sqrt(max(squares(i), tiny(step)))
            if (below(i) < orders(i)) then
               lower(i) = shifts(i)
            else
               upper(i) = shifts(i)
               step = -step
            end if
            shifts(i) = shifts(i) + step
            ! Next to an eigenvalue, Newton's step -1/poles is the same.
            is_found(i) = abs(step) < last_step*(to(i) - from(i)) &
                          .and. abs(step*poles(i) + 1) < 0.01_real64
            if (is_found(i) .or. (lower(i) < shifts(i) .and. shifts(i) < upper(i))) cycle
            shifts(i) = (lower(i) + upper(i))/2
            is_found(i) = shifts(i) == lower(i) .or. shifts(i) == upper(i)
         end do
         if (all(is_found)) return
      end do
      status = no_convergence
   end subroutine converge

   subroutine probe(problem, shifts, below, poles, squares, status)
      type(eigenproblem), intent(inout) :: problem
      real(real64), intent(in) :: shifts(batch)
      real(real64), intent(out) :: below(batch), poles(batch), squares(batch)
      integer, intent(inout) :: status

      if (is_interrupted(problem%poll, row_nanoseconds*problem%n, status)) return
      call probe_spectrum(problem%n, problem%diagonal, problem%off_diagonal, shifts, below, poles, &
                          squares)
   end subroutine probe

end module prolate_eigenvectors_dp
