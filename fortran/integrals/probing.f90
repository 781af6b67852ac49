!> What becomes of a piece that failed, once a zoom or a sounding has its values.
!>
!> A point where f is not smooth becomes an open end of two new pieces. Waves are measured, and get
!> rules to match. Noise is left as it is, and anything else is sampled twice as densely.
module prolate_probing_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_advancing_dp, only: start_afresh_if_explosive
   use prolate_agenda_dp, only: agenda, piece, add_probe, allow_for, by_sounding, cost_of, &
                                credit, tolerable, unresolved_errors
   use prolate_approaches_dp, only: approach_end
   use prolate_cutting_dp, only: add_runs, cut_open, cut_out, halve, try_last
   use prolate_kinds, only: wp => kind_dp
   use prolate_rule_estimate_dp, only: largest_usable
   use prolate_roughness_dp, only: jump_roughness
   use prolate_rule_pairs_dp, only: capacity, most_nodes
   use prolate_shells_dp, only: shell_span
   use prolate_frequency_estimate_dp, only: cells, periods_to_hold, quickening_side, &
                                            read_clusters, estimate_at_step
   use prolate_subinterval_dp, only: length, share_of, ulp
   use prolate_taper_dp, only: taper_periods
   use prolate_troubles, only: trouble_noise, trouble_rough, trouble_too_fast
   use prolate_edge_detection_dp, only: area_at_stake, is_noise, narrow, bracket_of
   implicit none
   private
   public :: after_zoom, after_sounding

contains

   pure subroutine after_zoom(work, p, x, values)
      type(agenda), intent(inout) :: work
      type(piece), intent(inout) :: p
      real(wp), intent(in) :: x(:), values(:, :)
      !> On steps of height J, null rules of n nodes give about J/sqrt(n), and this many at most.
      real(wp), parameter :: deviations = 12
      !> Roughness that outlasts so many rounds is not that of waves.
      integer, parameter :: lasting_rounds = 4
      !> The sounding's step is this much finer than the last one that did not resolve f.
      integer, parameter :: finer = 32
      real(wp) :: jump
      logical :: explains, is_done

      call narrow(p%zoom, x, values, p%failed%sure_norm/length(p%s), largest_usable(p%s), &
                  work%roundoff)
      associate (z => p%zoom)
         explains = z%persists .and. p%failed%null*real(sqrt(most_nodes(p%order)), wp) &
                    <= deviations/jump_roughness*(z%height*length(p%s))
         if (.not. z%is_over) then
            is_done = .false.
            if (p%is_rough_at_point .and. area_at_stake(z) < tolerable(work)/unresolved_errors) then
               call cut_out(work, p, bracket_of(z), is_done)
            end if
            if (.not. is_done) call add_probe(work, p, is_done)
         else if (explains .and. is_noise(z, p%failed%peak)) then
            call try_last(work, p, trouble_noise)
            return
         else if (explains .or. (p%is_rough_at_point .and. z%slow_rounds > 1)) then
            call cut_open(work, p, z%place, is_done)
            ! A jump is known only to its last place.
            jump = merge(min(z%height, z%first_height)/jump_roughness, 0.0_wp, z%persists)
            call credit(work, p%approach, p%shell, bound=2*jump*ulp(z%place, work%roundoff))
         else if (p%is_rough_at_point .or. z%wave_step == 0) then
            call halve(work, p, is_done)
         else
            p%stage = by_sounding
            p%sounding = estimate_at_step(z%wave_step/finer, p%s)
            call add_probe(work, p, is_done)
         end if
         if (is_done) return
         call try_last(work, p, merge(trouble_rough, trouble_too_fast, p%is_rough_at_point &
                                      .or. (z%slow_rounds > lasting_rounds .and. z%wave_step == 0)))
      end associate
   end subroutine after_zoom

   pure subroutine after_sounding(work, p, x, values)
      type(agenda), intent(inout) :: work
      type(piece), intent(inout) :: p
      real(wp), intent(in) :: x(:), values(:, :)
      logical :: is_done
      integer :: side

      call read_clusters(p%sounding, p%s, x, values, work%roundoff)
      if (p%sounding%is_over) then
         is_done = .false.
         side = quickening_side(p%sounding, p%s)
         if (side > 0) call approach_end(work, p, side, capacity(p%order), is_done)
         if (share_of_shell(work, p) == 1 .and. .not. is_done) then
            call start_afresh_if_explosive(work, p%approach, p%sounding%periods([1, cells]), &
                                           is_done)
         end if
         if (.not. is_done) call match_waves(work, p, is_done)
      else
         call add_probe(work, p, is_done)
      end if
      if (.not. is_done) call try_last(work, p, trouble_too_fast)
   end subroutine after_sounding

   pure subroutine match_waves(work, p, is_done)
      type(agenda), intent(inout) :: work
      type(piece), intent(inout) :: p
      logical, intent(out) :: is_done
      real(real64) :: periods(cells), least

      where (p%sounding%is_coarse) p%sounding%periods = 0   ! noise, or a jump
      periods = periods_to_hold(p%sounding)
      least = capacity(p%order)*merge(2, 1, p%is_sounded)
      if (p%approach > 0) then
         associate (within => work%approaches(p%approach)%shells(p%shell))
            least = max(least, within%least_periods*share_of_shell(work, p))
            if (share_of_shell(work, p) == 1) within%periods = sum(p%sounding%periods)/cells
         end associate
         periods = periods + taper_periods*share_of_shell(work, p)
      end if
      if (maxval(periods) <= least .and. p%failures > 0) then
         call halve(work, p, is_done)
      else
         periods = max(periods, least)
         if (p%failures == 1 .and. .not. (p%is_sounded .or. any(p%sounding%is_coarse)) &
             .and. p%approach == 0) call allow_for(work, cost_of(sum(periods)/cells, p%s))
         p%is_sounded = .true.
         call add_runs(work, p, periods, is_done)
      end if
   end subroutine match_waves

   !> 0 if it is not in one.
   pure real(real64) function share_of_shell(work, p) result(share)
      type(agenda), intent(in) :: work
      type(piece), intent(in) :: p

      share = 0
      if (p%approach > 0) share = share_of(p%s, shell_span(work%approaches(p%approach), p%shell))
   end function share_of_shell

end module prolate_probing_dp
