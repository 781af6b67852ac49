!> What a procedure returns in place of printing or stopping. The numbers never change.
module prolate_status
   implicit none
   private
   public :: status_message

   integer, parameter, public :: success = 0
   integer, parameter, public :: out_of_memory = 1
   integer, parameter, public :: no_convergence = 2
   integer, parameter, public :: interrupted = 3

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

   !> No message is longer.
   integer, parameter, public :: message_length = 160

contains

   !> One line, padded with blanks. For bad input its first word is the argument at fault.
   pure function status_message(status) result(message)
      integer, intent(in) :: status
      character(len=message_length) :: message

      select case (status)
      case (success)
         message = "success"
      case (out_of_memory)
         message = "not enough memory"
      case (no_convergence)
         message = "an iteration did not converge"
      case (interrupted)
         message = "interrupted"
      case (invalid_c)
         message = "c must be a number from 0 to 1e15"
      case (invalid_n)
         message = "n must be a whole number from 0 to 4e15"
      case (invalid_node_count)
         message = "n must be a whole number from 1 to 4e15 for a rule"
      case (invalid_eps)
         message = "eps must be below 1 and at least 2.3e-308 in double or 3.4e-4932 in quad"
      case (both_n_and_eps)
         message = "n and eps cannot both be given"
      case (invalid_interval)
         message = "interval must be two finite numbers a < b, with weights in the range of the precision"
      case (invalid_bandlimit)
         message = "bandlimit must be a number from 0 to 4e15 divided by the length of the interval"
      case (invalid_weights)
         message = "weights must be lagrange, gauss or lobatto"
      case (invalid_method)
         message = "method must be auto, march or phase"
      case (invalid_threads)
         message = "threads must be a whole number, at least 1"
      case (too_few_nodes_for_phase)
         message = "n must exceed 2c/pi for the phase method"
      case (too_few_nodes_for_gauss)
         message = "n must exceed 2c/pi for gauss weights"
      case (too_few_nodes_to_interpolate)
         message = "n must exceed 2c/pi to interpolate or differentiate"
      case (invalid_degree)
         message = "degree must be a whole number from 0 to 1e9"
      case (invalid_purpose)
         message = "purpose must be integrate or interpolate"
      case (too_few_nodes_for_lobatto)
         message = "n must exceed 1 + 2c/pi for lobatto weights"
      case (lobatto_by_march)
         message = "method must be auto or phase for lobatto weights"
      case (tight_interpolation)
         message = "tight pads a rule for integration, so purpose cannot be interpolate"
      case (invalid_switch)
         message = "tight and endpoints must each be 0 or 1"
      case (invalid_radius)
         message = "radius must be a number above 0, with weights in the range of the precision"
      case (invalid_center)
         message = "center must be two finite numbers"
      case (invalid_disk_bandlimit)
         message = "bandlimit must be a number from 0 to 4e15 divided by the radius"
      case (invalid_interpolation_bandlimit)
         message = "bandlimit must be a number from 0 to 2e15 over the length of the interval, to interpolate"
      case (invalid_slice)
         message = "slice must lie within a planned rule, with one weight for each node"
      case (invalid_points)
         message = "x must lie within the interval"
      case (invalid_shape)
         message = "arrays must have the shapes that the procedure documents"
      case (invalid_nodes)
         message = "nodes must be those of the rule for this c and kind of weights, in order"
      case (invalid_rule)
         message = "x and w must be of one size, with nodes in the interval and weights at most 8 times its length"
      case (invalid_chi_estimate)
         message = "chi must lie between chi_(n-1) and chi_(n+1), as estimate_chi gives it"
      case (invalid_chi)
         message = "chi must be chi_n, as legendre_expansion gives it in this precision"
      case (invalid_alpha)
         message = "alpha must be the series of psi_n, as legendre_expansion gives it in this precision"
      case (invalid_roots)
         message = "x and dpsi must each hold n values, as roots gives them in this precision"
      case (invalid_norm)
         message = "norm must be unit, dlmf or flammer"
      case (invalid_evaluation)
         message = "psi must be made, the quantity one that it has, and x and y of one size"
      case (invalid_upper_limit)
         message = "x must lie within [-1, 1] for an integral"
      case (invalid_measure)
         message = "measure must be leakage or edge"
      case (invalid_count)
         message = "count must be a whole number from 1 to 4e15"
      case (invalid_cutoff)
         message = "cutoff must be above 0 and below the concentration of psi_0"
      case (invalid_taper_length)
         message = "M must be a whole number from 0 to 4e15"
      case (invalid_taper_bandwidth)
         message = "NW must be above 0 and below M/2"
      case (invalid_taper_count)
         message = "Kmax must be a whole number from 1 to M"
      case (bandlimit_out_of_reach)
         message = "n must be small enough for a c of at most 1e15 to reach eps"
      case (invalid_pointer)
         message = "pointers must not be null, and must be aligned for their type"
      case (invalid_size)
         message = "sizes must be 0 or more, and those of arrays that can exist"
      case (invalid_option)
         message = "options must be pairs of a code that this function takes and its value"
      case (invalid_property)
         message = "name must be one of the codes that this function takes"
      case default
         message = "unknown status"
      end select
   end function status_message

end module prolate_status
