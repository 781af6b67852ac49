!> What a procedure returns in place of printing or stopping. The numbers never change.
module prolate_status
   implicit none
   private
   public :: status_message, blamed_arguments

   integer, parameter, public :: success = 0
   integer, parameter, public :: out_of_memory = 1
   integer, parameter, public :: no_convergence = 2
   integer, parameter, public :: interrupted = 3
   integer, parameter, public :: inexact_arithmetic = 4
   !> The value and its error are still the best that was found.
   integer, parameter, public :: integral_in_doubt = 5

   !> Every code from here on blames the caller's input.
   integer, parameter, public :: first_input_error = 10
   integer, parameter, public :: invalid_c = 10
   integer, parameter, public :: invalid_n = 11
   integer, parameter, public :: invalid_node_count = 12
   integer, parameter, public :: invalid_eps = 13
   integer, parameter, public :: both_n_and_eps = 14
   integer, parameter, public :: invalid_interval = 15
   integer, parameter, public :: invalid_bandlimit = 16
   integer, parameter, public :: invalid_weights = 17
   integer, parameter, public :: invalid_method = 18
   integer, parameter, public :: invalid_threads = 19
   integer, parameter, public :: too_few_nodes_for_phase = 20
   integer, parameter, public :: too_few_nodes_for_gauss = 21
   integer, parameter, public :: invalid_slice = 22
   integer, parameter, public :: invalid_points = 23
   integer, parameter, public :: invalid_shape = 24
   integer, parameter, public :: too_few_nodes_to_interpolate = 25
   integer, parameter, public :: invalid_degree = 26
   integer, parameter, public :: invalid_purpose = 27
   integer, parameter, public :: too_few_nodes_for_lobatto = 28
   integer, parameter, public :: lobatto_by_march = 29
   integer, parameter, public :: invalid_rule = 30
   integer, parameter, public :: tight_interpolation = 31
   integer, parameter, public :: invalid_switch = 32
   integer, parameter, public :: invalid_radius = 33
   integer, parameter, public :: invalid_center = 34
   integer, parameter, public :: invalid_disk_bandlimit = 35
   integer, parameter, public :: invalid_interpolation_bandlimit = 36
   integer, parameter, public :: invalid_nodes = 37
   integer, parameter, public :: invalid_chi_estimate = 40
   integer, parameter, public :: invalid_chi = 41
   integer, parameter, public :: invalid_alpha = 42
   integer, parameter, public :: invalid_roots = 43
   integer, parameter, public :: too_many_axes = 44
   integer, parameter, public :: result_needs_int64 = 45
   integer, parameter, public :: invalid_norm = 50
   integer, parameter, public :: invalid_evaluation = 51
   integer, parameter, public :: invalid_upper_limit = 52
   integer, parameter, public :: invalid_measure = 53
   integer, parameter, public :: invalid_count = 54
   integer, parameter, public :: invalid_cutoff = 55
   integer, parameter, public :: invalid_taper_length = 56
   integer, parameter, public :: invalid_taper_bandwidth = 57
   integer, parameter, public :: invalid_taper_count = 58
   integer, parameter, public :: bandlimit_out_of_reach = 59
   integer, parameter, public :: invalid_pointer = 60
   integer, parameter, public :: invalid_size = 61
   integer, parameter, public :: invalid_option = 62
   integer, parameter, public :: invalid_property = 63
   integer, parameter, public :: invalid_inner_radius = 64
   integer, parameter, public :: invalid_sphere_center = 65
   integer, parameter, public :: invalid_a = 70
   integer, parameter, public :: invalid_breaks = 71
   integer, parameter, public :: invalid_components = 72
   integer, parameter, public :: invalid_hint = 73
   integer, parameter, public :: invalid_integral_eps = 74
   integer, parameter, public :: invalid_epsabs = 75
   integer, parameter, public :: invalid_epsrel = 76
   integer, parameter, public :: invalid_max_nodes = 77
   integer, parameter, public :: invalid_grain = 78
   integer, parameter, public :: invalid_b = 79
   integer, parameter, public :: invalid_kernel = 80
   integer, parameter, public :: invalid_order = 81
   integer, parameter, public :: invalid_at = 82
   integer, parameter, public :: invalid_complex_at = 83
   integer, parameter, public :: invalid_bessel_at = 84
   integer, parameter, public :: invalid_bessel_ends = 85
   integer, parameter, public :: invalid_upper_ends = 86

   !> No message is longer.
   integer, parameter, public :: message_length = 160

   !> The names of the arguments at fault, with a blank between them, and the message. The build
   !> copies both to C.
   type :: account
      character(len=message_length) :: blamed, message
   end type account

contains

   !> One line, padded with blanks. For bad input its first word is the argument at fault.
   pure function status_message(status) result(message)
      integer, intent(in) :: status
      character(len=message_length) :: message
      type(account) :: said

      said = account_of(status)
      message = said%message
   end function status_message

   pure function blamed_arguments(status) result(names)
      integer, intent(in) :: status
      character(len=message_length) :: names
      type(account) :: said

      said = account_of(status)
      names = said%blamed
   end function blamed_arguments

   pure type(account) function account_of(status) result(said)
      integer, intent(in) :: status

      select case (status)
      case (success)
         said = account("", "success")
      case (out_of_memory)
         said = account("", "not enough memory")
      case (no_convergence)
         said = account("", "an iteration did not converge")
      case (interrupted)
         said = account("", "interrupted")
      case (inexact_arithmetic)
         said = account("", "guard digits are lost: the rounding mode is not to nearest, or the build had unsafe flags")
      case (integral_in_doubt)
         said = account("", "the integral did not settle; its trouble says why")
      case (invalid_c)
         said = account("c", "c must be a number from 0 to 1e15")
      case (invalid_n)
         said = account("n", "n must be a whole number from 0 to 4e15")
      case (invalid_node_count)
         said = account("n", "n must be a whole number from 1 to 4e15 for a rule")
      case (invalid_eps)
         said = account("eps", "eps must be below 1 and at least 2.3e-308 in double or 3.4e-4932 in quad")
      case (both_n_and_eps)
         said = account("n eps", "n and eps cannot both be given")
      case (invalid_interval)
         said = account("interval", "interval must be two finite numbers a < b, with weights in the range of the precision")
      case (invalid_bandlimit)
         said = account("bandlimit interval", "bandlimit must be a number from 0 to 4e15 divided by the length of the interval")
      case (invalid_weights)
         said = account("weights", "weights must be lagrange, gauss or lobatto")
      case (invalid_method)
         said = account("method", "method must be auto, march or phase")
      case (invalid_threads)
         said = account("threads", "threads must be a whole number, at least 1")
      case (too_few_nodes_for_phase)
         said = account("c n", "n must exceed 2c/pi for the phase method")
      case (too_few_nodes_for_gauss)
         said = account("c n", "n must exceed 2c/pi for gauss weights")
      case (too_few_nodes_to_interpolate)
         said = account("c n", "n must exceed 2c/pi to interpolate or differentiate")
      case (invalid_degree)
         said = account("degree", "degree must be a whole number from 0 to 1e9")
      case (invalid_purpose)
         said = account("purpose", "purpose must be integrate or interpolate")
      case (too_few_nodes_for_lobatto)
         said = account("c n", "n must exceed 1 + 2c/pi for lobatto weights")
      case (lobatto_by_march)
         said = account("weights method", "method must be auto or phase for lobatto weights")
      case (tight_interpolation)
         said = account("purpose tight", "tight pads a rule for integration, so purpose cannot be interpolate")
      case (invalid_switch)
         said = account("tight endpoints", "tight and endpoints must each be 0 or 1")
      case (invalid_radius)
         said = account("radius", "radius must be a number above 0, with weights in the range of the precision")
      case (invalid_center)
         said = account("center", "center must be two finite numbers")
      case (invalid_sphere_center)
         said = account("center", "center must be three finite numbers")
      case (invalid_inner_radius)
         said = account("inner_radius radius", "inner_radius must be a number from 0 to below the radius")
      case (invalid_disk_bandlimit)
         said = account("bandlimit radius", "bandlimit must be a number from 0 to 4e15 divided by the radius")
      case (invalid_interpolation_bandlimit)
         said = account("bandlimit interval", &
                        "bandlimit must be a number from 0 to 2e15 over the length of the interval, to interpolate")
      case (invalid_slice)
         said = account("", "slice must lie within a planned rule, with one weight for each node")
      case (invalid_points)
         said = account("x interval", "x must lie within the interval")
      case (invalid_shape)
         said = account("", "arrays must have the shapes that the procedure documents")
      case (invalid_nodes)
         said = account("nodes c weights", "nodes must be those of the rule for this c and kind of weights, in order")
      case (invalid_rule)
         said = account("x w interval", &
                        "x and w must be of one size, with nodes in the interval and weights at most 8 times its length")
      case (invalid_chi_estimate)
         said = account("chi", "chi must lie between chi_(n-1) and chi_(n+1), as estimate_chi gives it")
      case (invalid_chi)
         said = account("chi", "chi must be chi_n, as legendre_expansion gives it in this precision")
      case (invalid_alpha)
         said = account("alpha", "alpha must be the series of psi_n, as legendre_expansion gives it in this precision")
      case (invalid_roots)
         said = account("x dpsi n", "x and dpsi must each hold n values, as roots gives them in this precision")
      case (too_many_axes)
         said = account("interval", "intervals must be for at most 1000 axes")
      case (result_needs_int64)
         said = account("", "n or count must be an integer(int64) to hold this result")
      case (invalid_norm)
         said = account("norm", "norm must be unit, dlmf or flammer")
      case (invalid_evaluation)
         said = account("psi quantity x y", "psi must be made, the quantity one that it has, and x and y of one size")
      case (invalid_upper_limit)
         said = account("x", "x must lie within [-1, 1] for an integral")
      case (invalid_measure)
         said = account("measure", "measure must be leakage or edge")
      case (invalid_count)
         said = account("count", "count must be a whole number from 1 to 4e15")
      case (invalid_cutoff)
         said = account("cutoff", "cutoff must be above 0 and below the concentration of psi_0")
      case (invalid_taper_length)
         said = account("M", "M must be a whole number from 0 to 4e15")
      case (invalid_taper_bandwidth)
         said = account("NW M", "NW must be above 0 and below M/2")
      case (invalid_taper_count)
         said = account("Kmax M", "Kmax must be a whole number from 1 to M")
      case (bandlimit_out_of_reach)
         said = account("n eps", "n must be small enough for a c of at most 1e15 to reach eps")
      case (invalid_pointer)
         said = account("", "pointers must not be null, and must be aligned for their type")
      case (invalid_size)
         said = account("", "sizes must be 0 or more, and those of arrays that can exist")
      case (invalid_option)
         said = account("options", "options must be pairs of a code that this function takes and its value")
      case (invalid_property)
         said = account("name", "name must be one of the codes that this function takes")
      case (invalid_a)
         said = account("a", "a must be a number, and not NaN")
      case (invalid_b)
         said = account("b", "b must be a number, and not NaN")
      case (invalid_breaks)
         said = account("points", "points must be numbers, and not NaN")
      case (invalid_components)
         said = account("f", "f must have at least one component")
      case (invalid_hint)
         said = account("bandlimit", "bandlimit must be finite and at least 0")
      case (invalid_integral_eps)
         said = account("eps", "eps must be above 0 and below 1")
      case (invalid_epsabs)
         said = account("epsabs", "epsabs must be finite and at least 0")
      case (invalid_epsrel)
         said = account("epsrel", "epsrel must be finite and at least 0")
      case (invalid_max_nodes)
         said = account("max_nodes", "max_nodes must be a whole number, at least 1")
      case (invalid_grain)
         said = account("grain", "grain must be from the machine epsilon to 1e-6")
      case (invalid_kernel)
         said = account("kernel", "kernel must be exp, cos, sin, bessel, spherical or cauchy")
      case (invalid_order)
         said = account("order kernel", &
                        "order must be 0, or up to 10000 in halves (bessel) or whole (spherical); else use integrate_each")
      case (invalid_at)
         said = account("at", "at must be finite numbers, small enough that the phase at an end does not overflow")
      case (invalid_complex_at)
         said = account("at kernel", "at must be real, except for the kernel cauchy")
      case (invalid_bessel_at)
         said = account("at kernel", "at must be at least 0 for a Bessel function")
      case (invalid_bessel_ends)
         said = account("a b kernel", "a and b must be at least 0 for a Bessel function")
      case (invalid_upper_ends)
         said = account("x", "x must be numbers, and not NaN")
      case default
         said = account("", "unknown status")
      end select
   end function account_of

end module prolate_status
