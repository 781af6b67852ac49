!> Sums that fade out across a shell, which takes away the waves of every frequency at once.
!>
!> The taper is the integral of psi_0 from t to 1, so it holds no frequency above c, to rounding.
!> A shell has two, one over each half octave, since every term that an extrapolation can have
!> without going further out saves half of the work.
module prolate_taper_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_kinds, only: wp => kind_dp
   use prolate_options, only: pswf_tail
   use prolate_pswf_dp, only: pswf_dp, evaluate_pswf, make_pswf
   use prolate_rule_estimate_dp, only: disagreement
   use prolate_rule_pairs_dp, only: rule_pair
   use prolate_shells_dp, only: approach, border
   use prolate_status, only: success
   implicit none
   private
   public :: add_tapered

   !> psi_0 falls to about exp(-c) at the ends.
   real(real64), parameter :: c = digits(1.0_wp)*log(2.0_real64) + 1
   !> By how many periods on a shell the narrower taper widens the band.
   real(real64), parameter, public :: taper_periods = c/acos(-1.0_real64)/(sqrt(2.0_real64) - 1)

contains

   !> Add a piece of shell k, whose rules' nodes are x. psi is made when it is first needed.
   subroutine add_tapered(a, k, pair, width, x, values, psi, status)
      type(approach), intent(inout) :: a
      integer, intent(in) :: k
      type(rule_pair), intent(in) :: pair
      real(wp), intent(in) :: width, x(:), values(:, :)
      type(pswf_dp), intent(inout) :: psi
      integer, intent(out) :: status
      real(wp), allocatable :: t(:), fall(:), tapers(:, :)
      logical, allocatable :: is_first(:)
      real(wp) :: borders(0:2), error
      integer :: i, j

      status = success
      if (psi%n < 0) call make_pswf(real(c, wp), 0_int64, psi, status)
      if (status /= success) return
      borders = [border(a, k - 1), border(a, k - 1), border(a, k)] - a%anchor
      borders(1) = borders(0)*sqrt(merge(2.0_wp, 0.5_wp, a%is_infinite))
      t = (x - a%anchor - borders(1))/(borders(1) - borders(0))
      is_first = t < 0
      t = merge(2*t + 1, 2*(x - a%anchor - borders(1))/(borders(2) - borders(1)) - 1, is_first)
      t = [max(-1.0_wp, min(t, 1.0_wp)), -1.0_wp]
      allocate (fall(size(t)), tapers(size(x), 2))
      call evaluate_pswf(psi, pswf_tail, t, fall, status)
      if (status /= success) return
      fall = fall(:size(x))/fall(size(t))
      tapers(:, 1) = merge(fall, 0.0_wp, is_first)
      tapers(:, 2) = merge(1.0_wp, fall, is_first)
      error = 0
      associate (this => a%shells(k))
         do j = 1, size(values, 2)
            do i = 1, 2
               fall = tapers(:, i)*values(:, j)
               this%tapered(i, j) = this%tapered(i, j) + width*dot_product(pair%weight, fall)
               error = max(error, width*disagreement(pair, fall))
            end do
         end do
         this%taper_error = this%taper_error + error
      end associate
   end subroutine add_tapered

end module prolate_taper_dp
