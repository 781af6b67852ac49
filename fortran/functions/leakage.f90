!> The leakage 1 - mu_n to relative accuracy.
!>
!> h(z), the integral of psi(t) exp(i c (z - t))/(z - t) over [-1, 1], solves the prolate equation
!> and decays up the imaginary axis. Just above (-1, 1) its imaginary part is -pi (1 - mu) psi, and
!> its real part has the Wronskian 2 psi(1)**2/(1 - x**2) with psi. Taken at z = 0, that gives
!>
!>    1 - mu = (2/pi) (psi(1)/psi(0))**2 / kappa     for even n,
!>    1 - mu = (2/pi) (psi(1)/psi'(0))**2 kappa      for odd n,
!>
!> where kappa is the rate at which h(iy) decays at y = 0. Nothing in these cancels.
module prolate_leakage_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_equation_dp, only: prolate_equation
   use prolate_guarded_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_limits_dp, only: index_status
   use prolate_number_dp, only: half_pi, max_taylor_degree
   use prolate_options, only: pswf_derivative, pswf_value
   use prolate_phase_condition_dp, only: estimate_equation
   use prolate_plunge_dp, only: is_resolved
   use prolate_pswf_dp, only: pswf_dp, evaluate_pswf, make_pswf
   use prolate_spectrum_dp, only: concentration_of
   use prolate_status, only: success
   implicit none
   private
   public :: leakage_of, split_energy, find_edge

   real(wp), parameter, public :: least_number = tiny(1.0_wp)*epsilon(1.0_wp)
   !> Below this c, as beyond the plunge, mu is under 0.6, and 1 - mu loses nothing.
   real(wp), parameter :: least_confining_c = 1

contains

   !> 1 - mu_n: the share of the energy of psi_n that lies outside [-1, 1].
   subroutine leakage_of(c, n, value, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: value
      integer, intent(out) :: status
      real(wp) :: mu

      value = 0
      status = index_status(c, n)
      if (status == success) call split_energy(abs(c), n, mu, value, status)
   end subroutine leakage_of

   !> The shares inside and outside, each to relative accuracy.
   subroutine split_energy(c, n, mu, leakage, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      real(wp), intent(out) :: mu, leakage
      integer, intent(out) :: status
      type(pswf_dp) :: psi
      real(wp) :: edge, central(1), rate

      status = success
      leakage = 0
      if (c < least_confining_c .or. is_resolved(c, n)) then
         call concentration_of(c, n, mu, status)
         leakage = 1 - mu
         return
      end if
      mu = 1
      if (underflows(c, n)) return
      call find_edge(c, n, psi, edge, status)
      if (status /= success) return
      call evaluate_pswf(psi, merge(pswf_derivative, pswf_value, btest(n, 0)), [0.0_wp], central, &
                         status)
      rate = decay_rate(c, psi%chi)
      if (.not. btest(n, 0)) rate = 1/rate
      leakage = edge/central(1)*(edge/central(1)*(rate/rounded(half_pi)))
      mu = 1 - leakage
   end subroutine split_energy

   !> 1 - mu is below about exp(pi delta/(2c)); a twentieth more covers the estimate's error.
   pure logical function underflows(c, n)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      type(prolate_equation) :: equation
      type(guarded) :: spare
      real(real64) :: slope

      call estimate_equation(c, n, equation, spare, slope)
      underflows = leading(half_pi*equation%delta) < 1.05_wp*log(least_number)*c
   end function underflows

   !> psi_n, and its value at 1.
   subroutine find_edge(c, n, psi, edge, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      type(pswf_dp), intent(out) :: psi
      real(wp), intent(out) :: edge
      integer, intent(out) :: status
      real(wp) :: values(1)

      values = 0
      call make_pswf(c, n, psi, status)
      if (status == success) call evaluate_pswf(psi, pswf_value, [1.0_wp], values, status)
      edge = values(1)
   end subroutine find_edge

   !> -g'(0)/g(0), for the solution of ((1 + y**2) g')' = (chi + c**2 y**2) g that decays.
   !> Any other dies out on the way in to 0, and so do rounding errors: no guard digits are needed.
   pure real(wp) function decay_rate(c, chi) result(rate)
      real(wp), intent(in) :: c, chi
      !> In e-folds a step. The equation is singular at y = i, so a step is also at most a quarter
      !> of the distance from there.
      real(wp), parameter :: reach = 2, singular_share = 0.25_wp
      real(wp), parameter :: depth = 3 - log(epsilon(1.0_wp))/2
      !> With c at least 1, far fewer steps reach that depth.
      real(wp) :: y(0:digits(1.0_wp)), local, step, reached
      integer :: i, last

      y(0) = 0
      reached = 0
      do last = 1, ubound(y, 1)
         local = sqrt((chi + (c*y(last - 1))**2)/(1 + y(last - 1)**2))
         step = min(reach/(local + sqrt(c)), singular_share*sqrt(1 + y(last - 1)**2))
         y(last) = y(last - 1) + step
         reached = reached + step*min(local, max(c, sqrt(chi/(1 + y(last)**2))))
         if (reached > depth .or. last == ubound(y, 1)) exit
      end do
      rate = local
      do i = last, 1, -1
         rate = rate_after_step(c, chi, y(i), y(i - 1) - y(i), rate)
      end do
   end function decay_rate

   !> -g'/g at y + h from that at y, by the Taylor series of g(y + h s) in s.
   pure real(wp) function rate_after_step(c, chi, y, h, rate) result(next)
      real(wp), intent(in) :: c, chi, y, h, rate
      real(wp) :: a(-2:max_taylor_degree), r(0:2), tilt, bend, value, slope
      integer :: k, last

      bend = h*h/(1 + y*y)
      tilt = 2*y*h/(1 + y*y)
      r = bend*[chi + (c*y)**2, 2*(c*y)*(c*h), (c*h)**2]
      a(:1) = [0.0_wp, 0.0_wp, 1.0_wp, -rate*h]
      do k = 0, max_taylor_degree - 2
         last = k + 2
         a(last) = ((r(0) - bend*(k*(k + 1)))*a(k) + r(1)*a(k - 1) + r(2)*a(k - 2) &
                    - tilt*(k + 1)**2*a(k + 1))/((k + 1)*(k + 2))
         if (last*sum(abs(a(k:last))) < epsilon(h)*a(1)) exit
      end do
      value = 0
      slope = 0
      do k = last, 0, -1
         value = value + a(k)
         slope = slope + k*a(k)
      end do
      next = -slope/(h*value)
   end function rate_after_step

end module prolate_leakage_dp
