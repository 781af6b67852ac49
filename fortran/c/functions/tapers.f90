!> Slepian's sequences, as scipy.signal.windows.dpss gives them.
module prolate_tapers_in_c_dp
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t
   use prolate, only: dpss, dpss_status
   use prolate_kinds, only: wp => kind_dp
   implicit none
   private
   public :: prolate_c_check_dpss_dp, prolate_c_dpss_dp

contains

   !> Whether prolate_dpss takes these arguments: ask before finding room for the result.
   subroutine prolate_c_check_dpss_dp(m, nw, count, status) bind(c)
      integer(c_int64_t), intent(in) :: m, count
      real(wp), intent(in) :: nw
      integer(c_int), intent(out) :: status

      status = dpss_status(m, nw, count)
   end subroutine prolate_c_check_dpss_dp

   !> Sets tapers[k*m + t] to sample t of taper k, and ratios[k] to its concentration. periodic is
   !> 0 or 1, norm is one of PROLATE_TAPER_..., and ratio_count is count, or 0 for no ratios.
   subroutine prolate_c_dpss_dp(m, nw, count, periodic, norm, tapers, ratio_count, ratios, status) &
      bind(c)
      integer(c_int64_t), intent(in) :: m, count, ratio_count
      real(wp), intent(in) :: nw
      integer(c_int), intent(in) :: periodic, norm
      real(wp), intent(out) :: tapers(m, count), ratios(ratio_count)
      integer(c_int), intent(out) :: status

      if (ratio_count == 0) then
         call dpss(nw, tapers, status, norm=norm, periodic=periodic /= 0)
      else
         call dpss(nw, tapers, status, ratios, norm, periodic /= 0)
      end if
   end subroutine prolate_c_dpss_dp

end module prolate_tapers_in_c_dp
