!> The library's public interface: what public/generics.f90.in lists, the options and statuses.
!> Every procedure is generic over real64 and real128. The manual is docs/fortran.md.
module prolate
   use prolate_kernel_codes, only: kernel_bessel, kernel_cauchy, kernel_cos, kernel_exp, &
      kernel_sin, kernel_spherical
   use prolate_options, only: measure_edge, measure_leakage, method_auto, method_march, &
      method_phase, norm_dlmf, norm_flammer, norm_unit, pswf_derivative, pswf_fourier, &
      pswf_integral, pswf_radial, pswf_radial_derivative, pswf_tail, pswf_value, &
      purpose_integrate, purpose_interpolate, taper_approximate, taper_subsample, taper_unit, &
      weights_gauss, weights_lagrange, weights_lobatto
   use prolate_public_generics
   use prolate_release, only: prolate_version
   use prolate_status, only: success, first_input_error, inexact_arithmetic, integral_in_doubt, &
      no_convergence, out_of_memory, status_message
   use prolate_troubles, only: trouble_bandlimit, trouble_blurred_end, trouble_diverges, &
      trouble_far_feature, trouble_noise, trouble_none, trouble_not_finite, trouble_overflow, &
      trouble_rough, trouble_rounding, trouble_slow_end, trouble_too_fast
   implicit none
   public
end module prolate
