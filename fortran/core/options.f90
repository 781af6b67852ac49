!> The choices that a caller has about a rule or a function.
module prolate_options
   implicit none
   private

   !> The paper's march, or the phase method, which auto takes wherever n > 2c/pi.
   integer, parameter, public :: method_auto = 0, method_march = 1, method_phase = 2
   !> The paper's weights, or those that about square its error on the same nodes; or the
   !> Lobatto rule, whose nodes are the ends and the extrema of psi_(n-1).
   integer, parameter, public :: weights_lagrange = 0, weights_gauss = 1, weights_lobatto = 2
   !> What a rule for a band must do to within eps.
   integer, parameter, public :: purpose_integrate = 0, purpose_interpolate = 1
   !> The square of psi integrates to 1, or to 2/(2n + 1); or psi matches P_n at 0.
   integer, parameter, public :: norm_unit = 0, norm_dlmf = 1, norm_flammer = 2
   !> What to evaluate. The Fourier transform is i**n times the real number that is returned.
   integer, parameter, public :: pswf_value = 0, pswf_derivative = 1, pswf_integral = 2, &
                                 pswf_fourier = 3, pswf_tail = 4, pswf_radial = 5, &
                                 pswf_radial_derivative = 6
   !> Each taper has unit energy; or the largest sample of all is 1, and for an even length that is
   !> corrected to the peak between two samples, by a formula or by interpolation.
   integer, parameter, public :: taper_unit = 0, taper_approximate = 1, taper_subsample = 2
   !> How well psi is confined: its energy outside [-1, 1], or its value at 1.
   integer, parameter, public :: measure_leakage = 0, measure_edge = 1
   !> Whether rounding is 100 times the eps that was asked for, or 100 times what it would be on an
   !> interval about 0. If both, the second is given where a shift would mend the first.
   integer, parameter, public :: rounding_harmless = 0, rounding_above_eps = 1, &
                                 rounding_far_from_zero = 2
   !> A plan's warnings are the sum of such a code and of these: n is not above 2c/pi; rounded nodes
   !> collide with each other or an end.
   integer, parameter, public :: warning_unresolved = 4, warning_collision = 8

   !> Names, indexed by the codes above.
   character(len=*), parameter, public :: method_names(0:2) = ["auto ", "march", "phase"]
   character(len=*), parameter, public :: weights_names(0:2) = ["lagrange", "gauss   ", "lobatto "]
   character(len=*), parameter, public :: purpose_names(0:1) = ["integrate  ", "interpolate"]
end module prolate_options
