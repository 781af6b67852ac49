!> A wave at a point in each lane. A kernel.
module prolate_wave_values_dp
   use, intrinsic :: iso_fortran_env, only: real64
   use prolate_angles_dp, only: sine_of_turns
   use prolate_block_calculus_dp, only: block_value, block_value_and_slope
   use prolate_guarded_dp
   use prolate_lanes, only: lanes
   use prolate_number_dp, only: pi
   use prolate_series_dp, only: polynomial, series_block
   use prolate_wave_dp, only: wave_panel
   implicit none
   private
   public :: wave_values

contains

   !> height*amplitude*sin(pi (turns + lead)) at v, and its derivative with respect to v if asked.
   pure subroutine wave_values(panels, height, lead, v, value, slope)
      type(wave_panel), intent(in), contiguous :: panels(:)
      type(guarded), intent(in) :: height, v(lanes)
      real(real64), intent(in) :: lead
      type(guarded), intent(out) :: value(lanes)
      type(guarded), intent(out), optional :: slope(lanes)
      type(series_block) :: turns_series, amplitude_series
      type(guarded), dimension(lanes) :: s, inverse_half, turns, turns_slope, amplitude, &
                                         amplitude_slope, sine, cosine
      integer :: found(lanes), i

      found = panels_holding(panels, rough(v))
      do i = 1, lanes
         associate (panel => panels(found(i)))
            s(i) = panel%middle
            inverse_half(i) = panel%inverse_half
            call put_in_lane(panel%turns, i, turns_series)
            call put_in_lane(panel%amplitude, i, amplitude_series)
         end associate
      end do
      s = (v - s)*inverse_half
      if (present(slope)) then
         call block_value_and_slope(turns_series, s, turns, turns_slope)
         call block_value_and_slope(amplitude_series, s, amplitude, amplitude_slope)
      else
         call block_value(turns_series, s, turns)
         call block_value(amplitude_series, s, amplitude)
      end if
      if (lead /= 0) turns = turns + lead
      call sine_of_turns(lanes, turns, sine)
      value = height*amplitude*sine
      if (.not. present(slope)) return
      turns = turns + 0.5_real64
      call sine_of_turns(lanes, turns, cosine)
      slope = height*inverse_half*(amplitude_slope*sine + amplitude*pi*turns_slope*cosine)
   end subroutine wave_values

   !> Bisection without branches, which random points would mispredict.
   pure function panels_holding(panels, v) result(found)
      type(wave_panel), intent(in), contiguous :: panels(:)
      real(real64), intent(in) :: v(lanes)
      integer :: found(lanes), left, half, i

      found = 1
      left = size(panels)
      do while (left > 1)
         half = left/2
         !GCC$ unroll 8
         do i = 1, lanes
            found(i) = found(i) + iand(half, -merge(1, 0, v(i) >= panels(found(i) + half)%left))
         end do
         left = left - half
      end do
   end function panels_holding

   pure subroutine put_in_lane(p, lane, series)
      type(polynomial), intent(in) :: p
      integer, intent(in) :: lane
      type(series_block), intent(inout) :: series

      series%head_degree = p%head_degree
      series%degree = p%degree
      series%head(lane, :p%head_degree) = p%a(:p%head_degree)
      series%plain(lane, p%head_degree + 1:p%degree) = p%plain(p%head_degree + 1:p%degree)
   end subroutine put_in_lane

end module prolate_wave_values_dp
