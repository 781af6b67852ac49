!> What becomes of a panel that failed. It is halved, or graded towards an open end; where the
!> trouble keeps to one place, edge detection finds that and makes it an open end.
module prolate_panel_cuts_dp
   use prolate_edge_detection_dp, only: edge_search_in, edge_steps
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_panels_dp, only: legendre_tables, full_rule
   use prolate_octave_ends_dp, only: keeps_its_law
   use prolate_octaves_dp, only: border, enough, octave_at, tail_octaves
   use prolate_panel_dp, only: panel, reading, slot, are_finite, failed, fit_nodes, gap, &
                               is_narrow, largest_value, may_be_noise, noise_nodes, part_of, &
                               relative_misfit, resolved, sliver, to_fit, to_locate, to_measure, &
                               to_scan, unreadable, void, width
   use prolate_scale_scan_dp, only: scan_octaves
   use prolate_subinterval_dp, only: equal_steps
   use prolate_transform_request_dp, only: transform_request
   implicit none
   private
   public :: plan_panel, spread_over

   !> A thorough search spreads so many samples over a finite interval, or the start of a tail, to
   !> see a peak that is a thousandth as wide.
   integer, parameter, public :: spread_samples = 384

contains

   !> Say what p wants next, or give the parts that take its place.
   pure subroutine plan_panel(p, r, tables, finest, calm, parts)
      type(panel), intent(inout) :: p
      type(transform_request), intent(in) :: r
      type(legendre_tables), intent(in) :: tables
      real(wp), intent(in) :: finest
      real(wp), intent(inout) :: calm(-1:)
      type(slot), allocatable, intent(out) :: parts(:)
      !> A place is sought once the trouble has kept to it for so many halvings; if there was
      !> none, not again for so many more.
      integer, parameter :: patience = 2, respite = 4
      !> Noise that is so much above the misfit has a centre.
      real(wp), parameter :: louder = 64
      !> So many octaves are cut at once from an end that keeps failing.
      integer, parameter :: many = 8
      real(wp) :: eps
      integer :: i

      eps = r%integral%machine_epsilon
      if (p%stage == to_scan) then
         call cut_tail(p, r, calm(p%side), parts)
      else if (p%stage == unreadable) then
         call cut_unreadable(p, eps, parts)
      else if (p%stage == to_locate) then
         if (p%edge%is_over) then
            p%lone_failures = -respite
            ! Noise has a place only if it grows towards one, where the formula cancels.
            if (p%edge%slow_rounds > 1 &
                .and. (p%edge%dense_round <= 1 .or. p%edge%height > louder*relative_misfit(p))) then
               call cut_open(p, p%edge%place, parts)
            else
               call halve(p, parts)
            end if
         end if
      else if (p%rule /= full_rule) then
         p%rule = full_rule
         p%stage = to_fit
      else if (count(p%is_open) == 1 .and. is_deep_enough(p, r, finest) &
               .or. is_narrow(p, eps)) then
         p%stage = resolved
         if (p%side /= 0 .and. any(p%ends == p%anchor)) then
            p%stage = merge(sliver, gap, keeps_its_law(p))
         end if
      else if (may_be_noise(p) .and. .not. all(p%f%is_held)) then
         p%stage = to_measure
         p%wanted = noise_nodes(p, eps)
      else if (count(p%is_open) == 1) then
         call grade(p, merge(many, 1, p%lone_failures >= patience .or. p%depth > respite), finest, &
                    eps, parts)
      else if (p%lone_failures >= patience .and. .not. any(p%is_open) &
               .and. .not. all(p%f%is_held)) then
         p%stage = to_locate
         p%edge = edge_search_in(p%ends, 0.0_wp)
      else
         call halve(p, parts)
      end if
      if (p%stage == to_locate) then
         p%wanted = [(0.0_wp, i=0, edge_steps)]
         call equal_steps(p%edge%first, p%edge%step, p%ends, eps, p%wanted)
      end if
      if (p%stage == to_fit) p%wanted = fit_nodes(p, tables%rules(p%rule), finest, eps)
      if (.not. allocated(parts)) return
      do i = 1, size(parts)
         associate (part => parts(i)%p)
            if (part%stage /= to_fit) cycle
            part%wanted = fit_nodes(part, tables%rules(full_rule), finest, eps)
            if (p%stage == to_scan .and. any(part%is_open) .and. r%integral%is_thorough) then
               part%wanted = [part%wanted, spread_over(part, spread_samples/4, eps)]
            end if
         end associate
      end do
   end subroutine plan_panel

   pure function spread_over(p, count, eps) result(x)
      type(panel), intent(in) :: p
      integer, intent(in) :: count
      real(wp), intent(in) :: eps
      real(wp) :: x(merge(0, count, count < 4 .or. is_narrow(p, eps)))
      real(wp), parameter :: offset = sqrt(0.3_wp)   ! to meet no round number
      integer :: k

      x = [(p%ends(1) + (k - offset)*(width(p)/count), k=1, size(x))]
   end function spread_over

   pure subroutine cut_at(p, cuts, parts)
      type(panel), intent(in) :: p
      real(wp), intent(in) :: cuts(:)
      type(slot), allocatable, intent(out) :: parts(:)
      real(wp) :: edges(0:size(cuts) + 1)
      integer :: i

      edges = [p%ends(1), cuts, p%ends(2)]
      allocate (parts(size(cuts) + 1))
      do i = 1, size(parts)
         call part_of(p, edges(i - 1:i), parts(i)%p)
      end do
   end subroutine cut_at

   pure subroutine halve(p, parts)
      type(panel), intent(in) :: p
      type(slot), allocatable, intent(out) :: parts(:)
      real(wp), parameter :: about_half = sqrt(0.245_wp)   ! to meet no round number

      call cut_at(p, [p%ends(1) + about_half*width(p)], parts)
   end subroutine halve

   pure subroutine cut_open(p, place, parts)
      type(panel), intent(inout) :: p
      real(wp), intent(in) :: place
      type(slot), allocatable, intent(out) :: parts(:)
      integer :: i

      if (any(p%ends == place)) then
         p%stage = failed
         call cut_at(p, [real(wp) ::], parts)
      else
         call cut_at(p, [place], parts)
      end if
      do i = 1, size(parts)
         associate (part => parts(i)%p)
            part%is_found = part%is_found .or. part%ends == place
            part%is_open = part%is_open .or. part%is_found
            part%lone_failures = 0
         end associate
      end do
   end subroutine cut_open

   !> One sample with no value marks a singular point. More are a stretch, which is narrowed down.
   pure subroutine cut_unreadable(p, eps, parts)
      type(panel), intent(inout) :: p
      real(wp), intent(in) :: eps
      type(slot), allocatable, intent(out) :: parts(:)
      integer, parameter :: most_halvings = 6
      real(wp), allocatable :: places(:)

      places = pack(p%x, .not. are_finite(p%values, largest_value(p)))
      if (size(places) == size(p%x) .or. p%unreadable_parents >= most_halvings &
          .or. is_narrow(p, eps)) then
         p%stage = void
         p%f = reading()
      else if (all(places == places(1)) .and. p%unreadable_parents == 0) then
         call cut_open(p, places(1), parts)
      else
         call halve(p, parts)
      end if
   end subroutine cut_unreadable

   pure subroutine cut_tail(p, r, calm, parts)
      type(panel), intent(inout) :: p
      type(transform_request), intent(in) :: r
      real(wp), intent(out) :: calm
      type(slot), allocatable, intent(out) :: parts(:)
      integer :: first, last

      call tail_octaves(p, r, first, last, calm)
      call cut_octaves(p, first, last, parts)
      parts(merge(size(parts), 1, p%side > 0))%p%stage = sliver
   end subroutine cut_tail

   !> At the borders from first to last.
   pure subroutine cut_octaves(p, first, last, parts)
      type(panel), intent(in) :: p
      integer, intent(in) :: first, last
      type(slot), allocatable, intent(out) :: parts(:)
      integer :: k

      if (p%side > 0) call cut_at(p, [(p%anchor + border(k), k=first, last)], parts)
      if (p%side < 0) call cut_at(p, [(p%anchor - border(k), k=last, first, -1)], parts)
      do k = 1, size(parts)
         associate (part => parts(k)%p)
            part%f%noise = 0
            if (any(part%is_open)) cycle
            part%depth = 0
            part%measured_depth = -huge(1)
            part%lone_failures = 0
         end associate
      end do
   end subroutine cut_octaves

   !> Cut so many octaves off a panel with one open end.
   pure subroutine grade(p, octaves, finest, eps, parts)
      type(panel), intent(inout) :: p
      integer, intent(in) :: octaves
      real(wp), intent(in) :: finest, eps
      type(slot), allocatable, intent(out) :: parts(:)
      type(panel) :: old, inner
      integer :: first, last

      old = panel(anchor=p%anchor, outset=p%outset, side=p%side)
      p%side = merge(1, -1, p%is_open(1))
      p%anchor = p%ends((3 - p%side)/2)
      if (p%side /= old%side .or. p%anchor /= old%anchor) p%outset = width(p)
      if (width(p) >= min(finest, p%outset)) p%f%area = 0
      p%f%area = max(p%f%area, p%f%mean*min(width(p), finest))
      last = octave_at(0.75_wp*width(p))
      do first = last, last - octaves + 2, -1
         inner%ends = p%anchor + [0.0_wp, border(first)]
         if (is_narrow(inner, eps)) exit
      end do
      call cut_octaves(p, first, last, parts)
      ! The outer part is a whole octave only if p was one of these already.
      associate (outer => parts(merge(size(parts), 1, p%side > 0))%p)
         outer%anchor = old%anchor
         outer%outset = old%outset
         outer%side = old%side
      end associate
   end subroutine grade

   !> Only 0 has no last place to end the grading. That ends well below the kernel's finest scale,
   !> and in a thorough search only once the samples further in show nothing of weight.
   pure logical function is_deep_enough(p, r, finest)
      type(panel), intent(in) :: p
      type(transform_request), intent(in) :: r
      real(wp), intent(in) :: finest
      integer :: c

      is_deep_enough = p%side /= 0 .and. p%anchor == 0 .and. any(p%ends == 0)
      if (is_deep_enough) is_deep_enough = width(p) < scale(min(finest, p%outset), -enough)
      if (.not. (is_deep_enough .and. r%integral%is_thorough)) return
      if (width(p) < scale(min(1.0_wp, p%outset), -scan_octaves)) return
      do c = 1, size(p%f)
         if (maxval(abs(p%x*p%values(:, c))) > epsilon(finest)*p%f(c)%area) is_deep_enough = .false.
      end do
   end function is_deep_enough

end module prolate_panel_cuts_dp
