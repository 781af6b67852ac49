!> The choices that a caller has about a rule or a function.
module prolate_options
   implicit none
   private

   integer, parameter, public :: method_auto = 0, method_march = 1, method_phase = 2
   integer, parameter, public :: weights_lagrange = 0, weights_gauss = 1
   integer, parameter, public :: norm_unit = 0, norm_dlmf = 1, norm_flammer = 2
   !> What to evaluate. The Fourier transform is i**n times the real number that is returned.
   integer, parameter, public :: pswf_value = 0, pswf_derivative = 1, pswf_integral = 2, &
                                 pswf_fourier = 3

   !> Their names, indexed by the codes above.
   character(len=*), parameter, public :: method_names(0:2) = ["auto ", "march", "phase"]
   character(len=*), parameter, public :: weights_names(0:1) = ["lagrange", "gauss   "]
end module prolate_options
