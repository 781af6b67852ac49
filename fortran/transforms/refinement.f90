!> Cutting the interval into panels on which f is a polynomial, by reverse communication.
!>
!> Each round samples every panel that waits, judges each beside the size of f elsewhere, and
!> replaces those that fail.
module prolate_refinement_dp
   use, intrinsic :: iso_fortran_env, only: int64
   use prolate_edge_detection_dp, only: narrow, edge_steps
   use prolate_integral_request_dp, only: breaks_of
   use prolate_kernel_codes, only: kernel_step
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_panels_dp, only: legendre_tables, full_nodes, full_rule, short_rule
   use prolate_limits_dp, only: is_finite
   use prolate_number_dp, only: is_quad
   use prolate_octave_ends_dp, only: bridge_noise, close_voids, end_octaves, merge_panels
   use prolate_octaves_dp, only: border, scan_nodes
   use prolate_panel_cuts_dp, only: plan_panel, spread_over, spread_samples
   use prolate_panel_dp, only: panel, slot, add_samples, are_finite, failed, fit_nodes, fit_panel, &
                               fitted, gap, is_narrow, is_only_rounding, judge_panel, largest, &
                               largest_value, measure_noise, reach, resolved, to_fit, to_locate, &
                               to_measure, to_scan, width
   use prolate_scale_scan_dp, only: scan_octaves
   use prolate_transform_request_dp, only: transform_request, is_oscillatory
   implicit none
   private
   public :: start_mesh, refine_mesh

   !> More pieces than this are a table's.
   integer, parameter :: few_pieces = 32

   type, public :: mesh
      type(slot), allocatable :: list(:)     !< in order
      real(wp), allocatable :: x(:)          !< where f is wanted; nowhere, once the mesh is done
      integer(int64) :: budget = 0           !< the evaluations that are left
      real(wp) :: finest = 0                 !< the least distance from 0 that the kernel can tell
      real(wp) :: calm(-1:1) = 0             !< how far out each tail's scan saw anything
      real(wp) :: tolerance = 0
      logical, allocatable :: is_faint(:)   !< a component that is only the noise of a larger one
   end type mesh

contains

   pure subroutine start_mesh(m, r, tables)
      type(mesh), intent(out) :: m
      type(transform_request), intent(in) :: r
      type(legendre_tables), intent(in) :: tables
      integer(int64), parameter :: usual_nodes = 2_int64**merge(17, 20, is_quad), &
                                   most_values = 2**25
      real(wp), allocatable :: breaks(:)
      real(wp) :: span
      integer :: i, n

      m%finest = largest
      if (r%most > 0) m%finest = merge(1/max(r%most, 1/largest), r%least, is_oscillatory(r))
      if (allocated(r%heights)) then
         m%finest = min(m%finest, minval(abs(r%heights), r%heights /= 0 .and. r%at == 0))
      end if
      if (allocated(r%integral%eps) .and. .not. r%integral%is_thorough) m%tolerance = r%integral%eps
      allocate (breaks, source=breaks_of(r%integral, [r%ends(1), r%origin]))
      breaks = [breaks(:size(breaks) - 1), breaks_of(r%integral, [r%origin, r%ends(2)])]
      n = size(breaks) - 1
      span = 0
      if (n > 0) span = maxval(breaks/2, is_finite(breaks)) - minval(breaks/2, is_finite(breaks))
      allocate (m%list(n))
      allocate (m%is_faint(r%integral%components), source=.false.)
      do i = 1, n
         allocate (m%list(i)%p)
         associate (p => m%list(i)%p, eps => r%integral%machine_epsilon, &
                    is_thorough => r%integral%is_thorough)
            p%ends = breaks(i:i + 1)
            p%is_open = .true.
            allocate (p%x(0), p%values(0, r%integral%components), p%f(r%integral%components))
            if (.not. is_finite(width(p))) then
               p%stage = to_scan
               p%side = merge(1, -1, is_finite(p%ends(1)))
               p%anchor = p%ends((3 - p%side)/2)
               p%wanted = scan_nodes(p%anchor, p%side, max(border(scan_octaves), abs(p%anchor)), &
                                     merge(1, 4, is_thorough), eps)
               cycle
            end if
            if (n > few_pieces) p%rule = short_rule
            p%wanted = fit_nodes(p, tables%rules(p%rule), m%finest, eps)
            if (.not. is_thorough) cycle
            p%wanted = [p%wanted, &
                        spread_over(p, int(spread_samples*(width(p)/2/max(span, tiny(span)))), eps)]
            if (n > few_pieces .and. all(p%ends /= 0)) cycle
            p%wanted = [p%wanted, scan_nodes(p%ends(1), 1, width(p), 2, eps), &
                        scan_nodes(p%ends(2), -1, width(p), 2, eps)]
         end associate
      end do
      m%budget = min(4*usual_nodes, most_values/r%integral%components) + 2*n*full_nodes
      if (allocated(r%integral%max_nodes)) m%budget = 4*min(r%integral%max_nodes, 8*usual_nodes)
      call gather_wanted(m)
   end subroutine start_mesh

   pure subroutine gather_wanted(m)
      type(mesh), intent(inout) :: m
      integer :: i, n

      n = 0
      do i = 1, size(m%list)
         if (m%list(i)%p%stage <= to_scan) n = n + size(m%list(i)%p%wanted)
      end do
      if (allocated(m%x)) deallocate (m%x)
      allocate (m%x(n))
      m%budget = m%budget - n
      do i = size(m%list), 1, -1
         if (m%list(i)%p%stage > to_scan) cycle
         m%x(n - size(m%list(i)%p%wanted) + 1:n) = m%list(i)%p%wanted
         n = n - size(m%list(i)%p%wanted)
      end do
   end subroutine gather_wanted

   !> Take the values at m%x, and go on to the next round.
   pure subroutine refine_mesh(m, r, tables, values)
      type(mesh), intent(inout) :: m
      type(transform_request), intent(in) :: r
      type(legendre_tables), intent(in) :: tables
      real(wp), intent(in) :: values(:, :)
      integer :: i, last

      last = 0
      do i = 1, size(m%list)
         associate (p => m%list(i)%p)
            if (p%stage > to_scan) cycle
            call read_panel(p, tables, values(last + 1:last + size(p%wanted), :), &
                            r%integral%machine_epsilon)
            last = last + size(p%wanted)
         end associate
      end do
      call set_levels(m%list, r, m%is_faint)
      do i = 1, size(m%list)
         associate (p => m%list(i)%p)
            if (p%stage /= fitted) cycle
            call judge_panel(p, m%tolerance, m%finest, r%integral%machine_epsilon)
            m%is_faint = m%is_faint .or. is_only_rounding(p, r%integral%machine_epsilon)
            if (p%stage == resolved .and. r%kernel == kernel_step) then
               if (is_too_steep(p, r, tables)) p%stage = failed
            end if
            if (p%stage == resolved) deallocate (p%x, p%values, p%wanted)
         end associate
      end do
      call count_lone_failures(m%list)
      call end_octaves(m%list, r)
      call plan_round(m, r, tables)
      call merge_panels(m%list, r, .false.)
      call gather_wanted(m)
      if (size(m%x) > 0 .and. m%budget >= 0) return
      call close_mesh(m, r, tables)
   end subroutine refine_mesh

   pure subroutine read_panel(p, tables, values, eps)
      type(panel), intent(inout) :: p
      type(legendre_tables), intent(in) :: tables
      real(wp), intent(in) :: values(:, :), eps
      real(wp) :: scaled(0:edge_steps, merge(size(p%f), 0, p%stage == to_locate))
      logical :: is_usable(0:edge_steps)
      integer :: c

      select case (p%stage)
      case (to_measure)
         call measure_noise(p, values)
      case (to_locate)
         ! Each component that failed counts alike, whatever its size.
         is_usable = are_finite(values, largest_value(p))
         scaled = 0
         do c = 1, size(p%f)
            associate (unit => max(p%f(c)%peak, p%f(c)%level, p%f(c)%misfit))
               if (p%f(c)%is_held) cycle
               where (is_usable) scaled(:, c) = values(:, c)/max(unit, abs(values(:, c))/largest)
            end associate
         end do
         where (.not. is_usable) scaled(:, 1) = 2*largest
         call narrow(p%edge, p%wanted, scaled, 1.0_wp, largest, eps)
      case default
         call add_samples(p, values, eps)
         if (p%stage == to_fit) call fit_panel(p, tables%rules(p%rule), eps)
      end select
   end subroutine read_panel

   !> What is below rounding beside the area of |f| elsewhere need not be resolved. That area fades
   !> with distance as fast as the kernel could make up for; a cumulative integral has only what
   !> lies behind it.
   pure subroutine set_levels(list, r, is_faint)
      type(slot), intent(inout) :: list(:)
      type(transform_request), intent(in) :: r
      logical, intent(in) :: is_faint(:)
      real(wp) :: area(r%integral%components), last_reach, span
      integer :: way, i, half

      half = merge(size(area)/2, 0, r%is_complex)
      span = r%ends(2)/2 - r%ends(1)/2
      do i = 1, size(list)
         if (list(i)%p%stage == fitted) list(i)%p%f%level = 0
      end do
      do way = -1, 1, 2
         area = 0
         last_reach = largest
         do i = merge(1, size(list), way > 0), merge(size(list), 1, way > 0), way
            associate (p => list(i)%p)
               if (p%stage > resolved .or. p%stage == to_scan) cycle
               if (r%kernel == kernel_step) then
                  if (way*p%ends((3 - way)/2) < way*r%origin) cycle
               else if (reach(p) < last_reach) then
                  area = area*(reach(p)/last_reach)**2
               else
                  area = area*(last_reach/reach(p))**(1 + ceiling(r%order))
               end if
               if (r%kernel /= kernel_step .or. reach(p) > last_reach &
                   .or. 8*maxval(p%f%sure_mean)*width(p) >= maxval(area)) last_reach = reach(p)
               if (p%stage == fitted) then
                  p%f%level = max(p%f%level, area/max(min(last_reach/2, span), area/largest)/2)
                  where (is_faint) p%f%level = max(p%f%level, maxval(p%f%peak))
               end if
               area = area + p%f%sure_mean*width(p)
               if (half > 0) area = max(area, cshift(area, half))
               where (is_faint) area = maxval(area)
            end associate
         end do
      end do
   end subroutine set_levels

   !> Whether a cumulative integral ends where it is still small beside this panel's rounding.
   pure logical function is_too_steep(p, r, tables)
      type(panel), intent(in) :: p
      type(transform_request), intent(in) :: r
      type(legendre_tables), intent(in) :: tables
      real(wp), parameter :: steep = 256
      real(wp) :: area, low(2)
      integer :: n, near, j, k, c

      is_too_steep = .false.
      if (is_narrow(p, r%integral%machine_epsilon)) return
      near = merge(1, 2, p%ends(1) >= r%origin)
      low = p%ends(near)
      associate (w => tables%rules(p%rule)%w)
         n = size(w)
         do c = 1, size(p%f)
            area = p%f(c)%level*min(reach(p), r%ends(2)/2 - r%ends(1)/2)/width(p)
            area = area + w(1)/4*abs(p%values(n + near, c))
            do j = 1, n
               k = merge(j, n + 1 - j, near == 1)
               if (steep*area >= p%f(c)%peak*(abs(p%x(k) - p%ends(near))/width(p))) exit
               area = area + w(k)/2*abs(p%values(k, c))
            end do
            if (j > 1 .and. .not. p%f(c)%is_noise) low = [min(low(1), p%x(k)), max(low(2), p%x(k))]
         end do
      end associate
      if (low(1) < low(2)) is_too_steep = any(low(1) < r%at .and. r%at < low(2))
   end function is_too_steep

   pure subroutine count_lone_failures(list)
      type(slot), intent(inout) :: list(:)
      !> A neighbour that misses by so much less has not the same trouble.
      real(wp), parameter :: slighter = 16
      integer :: i, j

      do i = 1, size(list)
         associate (p => list(i)%p)
            if (p%stage /= failed) cycle
            p%lone_failures = p%lone_failures + 1
            do j = max(1, i - 1), min(size(list), i + 1)
               if (j == i .or. list(j)%p%stage /= failed .or. p%is_open(merge(1, 2, j < i))) cycle
               if (slighter*maxval(list(j)%p%f%misfit) < maxval(p%f%misfit)) cycle
               p%lone_failures = min(p%lone_failures, 0)
            end do
         end associate
      end do
   end subroutine count_lone_failures

   !> Replace each panel that is not done by those that are sampled next.
   pure subroutine plan_round(m, r, tables)
      type(mesh), intent(inout) :: m
      type(transform_request), intent(in) :: r
      type(legendre_tables), intent(in) :: tables
      type :: family
         type(slot), allocatable :: parts(:)
      end type family
      type(family), allocatable :: families(:)
      type(slot), allocatable :: list(:)
      integer :: i, j, n

      allocate (families(size(m%list)))
      n = 0
      do i = 1, size(m%list)
         if (m%list(i)%p%stage < resolved) then
            call plan_panel(m%list(i)%p, r, tables, m%finest, m%calm, families(i)%parts)
         end if
         n = n + 1
         if (allocated(families(i)%parts)) n = n + size(families(i)%parts) - 1
      end do
      allocate (list(n))
      n = 0
      do i = 1, size(m%list)
         if (allocated(families(i)%parts)) then
            do j = 1, size(families(i)%parts)
               call move_alloc(families(i)%parts(j)%p, list(n + j)%p)
            end do
            n = n + size(families(i)%parts)
         else
            n = n + 1
            call move_alloc(m%list(i)%p, list(n)%p)
         end if
      end do
      call move_alloc(list, m%list)
   end subroutine plan_round

   !> What the budget has not resolved is left to the integrator, in a few long gaps.
   pure subroutine close_mesh(m, r, tables)
      type(mesh), intent(inout) :: m
      type(transform_request), intent(in) :: r
      type(legendre_tables), intent(in) :: tables
      integer, parameter :: most_gaps = 8
      integer, allocatable :: gaps(:)
      integer :: i

      do i = 1, size(m%list)
         if (m%list(i)%p%stage < resolved) m%list(i)%p%stage = gap
      end do
      call close_voids(m%list, m%calm)
      call merge_panels(m%list, r, .true.)
      gaps = pack([(i, i=1, size(m%list))], [(m%list(i)%p%stage == gap, i=1, size(m%list))])
      if (size(gaps) > most_gaps) then
         do i = gaps(1), gaps(size(gaps))
            m%list(i)%p%stage = gap
         end do
         call merge_panels(m%list, r, .true.)
      end if
      do i = 1, size(m%list)
         call bridge_noise(m%list, i, tables%rules(full_rule))
      end do
      m%x = [real(wp) ::]
   end subroutine close_mesh

end module prolate_refinement_dp
