!> A wave at many points, taken panel by panel. A kernel.
module prolate_wave_values_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_angles_dp, only: sine_in_lanes
   use prolate_guarded_dp
   use prolate_horner_dp, only: horner
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: pi
   use prolate_wave_dp, only: wave_panel
   implicit none
   private
   public :: wave_values

   integer, parameter :: groups = 8, block = groups*lanes

contains

   !> height*amplitude*sin(pi (turns + lead)) at v, and its derivative with respect to v if asked.
   pure subroutine wave_values(panels, height, lead, count, v, value, slope)
      type(wave_panel), intent(in), contiguous :: panels(:)
      integer, intent(in) :: count
      type(guarded), intent(in) :: height, v(count)
      real(real64), intent(in) :: lead
      type(guarded), intent(out) :: value(count)
      type(guarded), intent(out), optional :: slope(count)
      type(guarded), dimension(block) :: points, values, slopes
      integer :: order(count), ends(0:size(panels)), first, taken, i, j

      call sort_by_panel(panels%left, leading(v), order, ends)
      do j = 1, size(panels)
         do first = ends(j - 1), ends(j) - 1, block
            taken = min(block, ends(j) - first)
            do i = 1, taken + modulo(-taken, lanes)
               points(i) = v(order(first + min(i, taken)))
            end do
            call on_panel(panels(j), height, lead, present(slope), (taken - 1)/lanes + 1, points, &
                          values, slopes)
            do i = 1, taken
               value(order(first + i)) = values(i)
               if (present(slope)) slope(order(first + i)) = slopes(i)
            end do
         end do
      end do
   end subroutine wave_values

   !> The points in panel j are order(ends(j - 1) + 1:ends(j)).
   pure subroutine sort_by_panel(lefts, v, order, ends)
      real(real64), intent(in), contiguous :: lefts(:), v(:)
      integer, intent(out) :: order(size(v)), ends(0:size(lefts))
      real(real64) :: passed(size(v))
      integer :: found(size(v)), i, j

      ! Counting has no branches, and is vectorised.
      passed = 0
      do j = 2, size(lefts)
         passed = passed + merge(1.0_real64, 0.0_real64, v >= lefts(j))
      end do
      found = int(passed) + 1
      ends = 0
      do i = 1, size(v)
         ends(found(i)) = ends(found(i)) + 1
         order(i) = ends(found(i))
      end do
      do j = 1, size(lefts)
         ends(j) = ends(j - 1) + ends(j)
      end do
      do i = 1, size(v)
         found(i) = ends(found(i) - 1) + order(i)
      end do
      do i = 1, size(v)
         order(found(i)) = i
      end do
   end subroutine sort_by_panel

   pure subroutine on_panel(panel, height, lead, with_slope, used, v, value, slope)
      type(wave_panel), intent(in) :: panel
      integer, intent(in) :: used
      type(guarded), intent(in) :: height, v(lanes, used)
      real(real64), intent(in) :: lead
      logical, intent(in) :: with_slope
      type(guarded), intent(out) :: value(lanes, used), slope(lanes, used)
      type(guarded_lanes), dimension(groups) :: s, turns, amplitude, sine, cosine, turns_slope, &
                                                amplitude_slope
      real(real64) :: plain_s(lanes, groups)
      integer :: g, i

      do g = 1, used
         do i = 1, lanes
            call set_lane(s(g), i, (v(i, g) - panel%middle)*panel%inverse_half)
            plain_s(i, g) = leading(in_lane(s(g), i))
         end do
      end do
      call horner(panel%turns, used, plain_s, turns, s)
      call horner(panel%amplitude, used, plain_s, amplitude, s)
      call sine_in_lanes(used, turns, lead, sine)
      do g = 1, used
         do i = 1, lanes
            value(i, g) = height*in_lane(amplitude(g), i)*in_lane(sine(g), i)
         end do
      end do
      if (.not. with_slope) return
      call horner(panel%turns_slope, used, plain_s, turns_slope, s)
      call horner(panel%amplitude_slope, used, plain_s, amplitude_slope, s)
      call sine_in_lanes(used, turns, lead + 0.5_real64, cosine)
      do g = 1, used
         do i = 1, lanes
            slope(i, g) = height*panel%inverse_half &
                          *(in_lane(amplitude_slope(g), i)*in_lane(sine(g), i) &
                            + in_lane(amplitude(g), i)*pi*in_lane(turns_slope(g), i) &
                            *in_lane(cosine(g), i))
         end do
      end do
   end subroutine on_panel

end module prolate_wave_values_dp
