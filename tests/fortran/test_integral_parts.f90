!> The integrator's pure parts, each on its own against closed forms.
program test_integral_parts_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use checks, only: expect, finish
   use prolate_edge_detection_dp, only: edge_search, area_at_stake, edge_search_in, edge_steps, &
                                        is_noise, narrow
   use prolate_envelope_dp, only: burst_nodes, burst_places, bursts, envelope_misfit, &
                                  envelope_nodes, place_at_whole_periods, place_bursts, read_bursts
   use prolate_extrapolation_dp, only: extrapolate
   use prolate_frequency_estimate_dp, only: frequency_estimate, cells, estimate_at_step, &
                                            frequency_nodes, periods_to_hold, place_clusters, &
                                            quickening_side, read_clusters
   use prolate_kinds, only: wp => kind_dp
   use prolate_partial_sum_dp, only: unbounded
   use prolate_scale_scan_dp, only: last_change, own_scale, scan_distances, scan_masses, &
                                    scan_octaves
   use prolate_subinterval_dp, only: subinterval, equal_steps, length
   implicit none
   real(wp), parameter :: pi = acos(-1.0_wp), eps = epsilon(1.0_wp)
   !> Where the functions have their features, and an octave far out on a tail.
   real(wp), parameter :: spot = 1/exp(1.0_wp), far(2) = [2048, 4096]
   integer(int64) :: seed = 1

   call test_extrapolation()
   call test_edge_detection()
   call test_frequency_estimate()
   call test_envelope()
   call test_scale_scan()
   call finish()

contains

   function sampled(name, x) result(f)
      character(len=*), intent(in) :: name
      real(wp), intent(in) :: x(:)
      real(wp) :: f(size(x), 1)
      integer :: j

      select case (name)
      case ("jump")
         f(:, 1) = cos(x) + merge(1, 0, x > spot)
      case ("kink")
         f(:, 1) = cos(x) + abs(x - spot)
      case ("pole")
         f(:, 1) = 1/sqrt(max(abs(x - spot), tiny(x)))
      case ("tone")
         f(:, 1) = 3 + x + cos(2*pi*5000*x)
      case ("chirp")
         f(:, 1) = cos(2*pi*5000*x**2)
      case ("endless")
         f(:, 1) = cos(1000/x)
      case ("smooth")
         f(:, 1) = exp(x)
      case ("steady")
         f(:, 1) = cos(7*x + 1)/sqrt(x)
      case ("quickening")
         f(:, 1) = cos(x**2/1024)/x
      case ("kinked")
         f(:, 1) = cos(7*x + 1)/sqrt(x)*(1 + 1.0e-4_wp*abs(x/3000 - 1))
      case ("echo")
         f(:, 1) = (cos(7*x + 1) + 1.0e-7_wp*cos(9*x))/sqrt(x)
      case ("noise")
         do j = 1, size(x)
            seed = mod(48271*seed, 2147483647_int64)
            f(j, 1) = 1 + seed*1.0e-16_wp
         end do
      case default
         error stop "no such function"
      end select
   end function sampled

   subroutine test_extrapolation()
      real(wp) :: k(40), total, error
      logical :: is_settled
      integer :: j

      k = [(j, j=1, size(k))]
      call expect_sum(0.9_wp**k(:12), .false., 9.0_wp, 10000, "one ratio")
      call expect_sum(0.8_wp**k - 3*0.5_wp**k + (-0.3_wp)**nint(k), .false., 1 - 3/13.0_wp, &
                      100, "three ratios")
      call expect_sum(k*0.7_wp**k, .false., 70/9.0_wp, 40, "a logarithm")
      call expect_sum(0.5_wp**k(:9) + 0.25_wp**k(:9) + 0.125_wp**k(:9), .true., 31/21.0_wp, &
                      40, "Richardson's rule")
      call extrapolate(1/k**2, eps/k**2, .false., total, error, is_settled)
      call expect(abs(total - pi**2/6) <= error .and. .not. is_settled, "a slow series is honest")
      call extrapolate(1.01_wp**k, eps*1.01_wp**k, .false., total, error, is_settled)
      call expect(error == unbounded, "growing terms have no sum")
      call extrapolate(1 + 0*k, eps + 0*k, .false., total, error, is_settled)
      call expect(error == unbounded, "nor have constant ones")
      call extrapolate(0.5_wp**k + 1.0e-9_wp*1.1_wp**k, eps*(0.5_wp**k + 1.0e-9_wp*1.1_wp**k), &
                       .false., total, error, is_settled)
      call expect(error == unbounded, "nor has a faint growth")
   end subroutine test_extrapolation

   subroutine expect_sum(terms, is_smooth, exact, epsilons, name)
      real(wp), intent(in) :: terms(:), exact
      logical, intent(in) :: is_smooth
      integer, intent(in) :: epsilons
      character(len=*), intent(in) :: name
      real(wp) :: total, error
      logical :: is_settled

      call extrapolate(terms, 4*eps*abs(terms), is_smooth, total, error, is_settled)
      call expect(abs(total - exact) <= error .and. is_settled, name)
      call expect(error < epsilons*eps*exact, name//": the estimate")
   end subroutine expect_sum

   subroutine test_edge_detection()
      type(edge_search) :: z

      z = edge_in("jump", huge(1))
      call expect(z%persists .and. abs(z%place - spot) <= spacing(spot), "a jump, to an ulp")
      call expect(.not. is_noise(z, 2.0_wp), "a jump is no noise")
      z = edge_in("pole", huge(1))
      call expect(z%persists .and. z%place == spot, "a pole")
      z = edge_in("kink", huge(1))
      call expect(z%slow_rounds >= z%rounds - 1, "a kink fades slowly")
      call expect(abs(z%place - spot) < 30*spacing(spot), "its place")
      z = edge_in("jump", 4)
      call expect(abs(area_at_stake(z)/(edge_steps*z%step) - 1) < 0.01_wp, "a jump's area")
      z = edge_in("tone", huge(1))
      call expect(z%is_over .and. .not. z%persists, "a wave is no edge")
      call expect(z%wave_step > 0.1_wp/5000 .and. z%wave_step < 8.0_wp/5000, "its step")
      z = edge_in("noise", huge(1))
      call expect(z%persists .and. is_noise(z, 1.0_wp), "noise")
   end subroutine test_edge_detection

   !> On [0.125, 1], after so many rounds at most.
   type(edge_search) function edge_in(name, rounds) result(z)
      character(len=*), intent(in) :: name
      integer, intent(in) :: rounds
      real(wp), parameter :: bracket(2) = [0.125_wp, 1.0_wp]
      real(wp) :: x(0:edge_steps)

      z = edge_search_in(bracket, merge(1.0e-6_wp, 10.0_wp, name == "noise"))
      do while (.not. z%is_over .and. z%rounds < min(rounds, digits(x)))
         call equal_steps(z%first, z%step, bracket, eps, x)
         call narrow(z, x, sampled(name, x), 1.0_wp, sqrt(huge(x))/2**20, eps)
      end do
   end function edge_in

   subroutine test_frequency_estimate()
      type(subinterval), parameter :: unit = subinterval([0, 1], [.true., .true.])
      type(frequency_estimate) :: probe
      real(real64) :: centres(cells)
      integer :: i

      centres = [((i - 0.5_real64)/cells, i=1, cells)]
      probe = frequencies_of("tone", unit)
      call expect(all(abs(probe%periods/5000 - 1) < 5.0e-8_real64), "a tone on a slope")
      call expect(probe%rounds > 1 .and. quickening_side(probe, unit) == 0, "from a coarse step")
      probe = frequencies_of("chirp", unit)
      call expect(all(abs(probe%periods/(10000*centres) - 1) < 0.02_real64), "a chirp")
      call expect(all(periods_to_hold(probe) >= 10000*(centres + 0.5_real64/cells)), "its cells")
      call expect(quickening_side(frequencies_of("endless", unit), unit) == 1, "endless waves")
      probe = frequencies_of("smooth", unit)
      call expect(probe%rounds == 1 .and. all(probe%periods == 0), "no wave")
   end subroutine test_frequency_estimate

   type(frequency_estimate) function frequencies_of(name, s) result(probe)
      character(len=*), intent(in) :: name
      type(subinterval), intent(in) :: s
      real(wp) :: x(frequency_nodes)

      probe = estimate_at_step(1.0e-3_wp/3, s)
      do while (.not. probe%is_over)
         call place_clusters(probe, s, eps, x)
         call read_clusters(probe, s, x, sampled(name, x), eps)
      end do
   end function frequencies_of

   subroutine test_envelope()
      type(subinterval), parameter :: s = subinterval(far)
      !> What rounding a node does to the waves, whose amplitude is about a fiftieth.
      real(wp), parameter :: rounding = eps*7*far(2)/50
      real(wp) :: steady(bursts), quickening(bursts), x(burst_nodes), periods(bursts), miss

      steady = 7*length(s)/(2*pi)
      quickening = burst_places(s)/512*length(s)/(2*pi)
      call expect(misfit_of("steady", steady, .true.) < rounding/5, "one steady wave")
      call expect(misfit_of("quickening", quickening, .true.) < rounding/30, "a chirp is one wave")
      call expect(misfit_of("kinked", steady, .false.) > 1.0e-9_wp, "a faint kink shows")
      call expect(misfit_of("echo", steady, .false.) > 2.0e-10_wp, "so does a faint second wave")
      call place_bursts(s, 2*steady, eps, x)
      call read_bursts(s, x, sampled("steady", x), periods, miss)
      call expect(miss > 0.5_wp, "a wave that is not as expected")
   end subroutine test_envelope

   !> From periods that are 2% off, and are measured twice.
   real(wp) function misfit_of(name, exact, is_pure) result(misfit)
      character(len=*), intent(in) :: name
      real(wp), intent(in) :: exact(bursts)
      logical, intent(in) :: is_pure
      type(subinterval), parameter :: s = subinterval(far)
      real(wp) :: x(burst_nodes), whole(envelope_nodes), periods(bursts), miss
      integer :: round

      periods = 1.02_wp*exact
      do round = 1, 2
         call place_bursts(s, periods, eps, x)
         call read_bursts(s, x, sampled(name, x), periods, miss)
      end do
      if (is_pure) call expect(all(abs(periods/exact - 1) < 5.0e-6_wp), name//": its periods")
      call place_at_whole_periods(s, periods, whole)
      misfit = envelope_misfit(s, whole, sampled(name, whole))
   end function misfit_of

   subroutine test_scale_scan()
      real(wp), allocatable :: x(:), masses(:)
      real(wp) :: unit
      integer :: power, j

      allocate (x, source=scan_distances(2.0_wp**(-scan_octaves), 2.0_wp**scan_octaves))
      call expect(all(abs(x(2:)/x(:size(x) - 1) - 2) < 0.05_wp), "a sample an octave")
      call expect(x(1) < 1.0e-47_wp .and. x(size(x)) > 1.0e47_wp, "its reach")
      allocate (masses, mold=x)
      do power = -30, 30, 15
         unit = 10.0_wp**power
         masses = scan_masses(x, reshape(1/(1 + (x/unit)**2)/unit, [size(x), 1]))
         j = max(1, own_scale(masses))
         call expect(abs(log(x(j)/unit)) < 0.4_wp, "the scale, in any unit")
         call expect(last_change(masses(j + 4:), eps, eps) == 0, "a power that goes on")
         where (x > 1.0e6_wp*unit) masses = 2*masses
         j = j + 3 + last_change(masses(j + 4:), eps, eps)
         call expect(abs(log(x(j)/(2.0e6_wp*unit))) < 1.5_wp, "a step far out")
      end do
      call expect(own_scale(scan_masses(x, reshape(1/sqrt(x), [size(x), 1]))) == 0, "no scale")
   end subroutine test_scale_scan

end program test_integral_parts_dp
