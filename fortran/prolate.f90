!> The library's public interface: all that the modules in public/ export, and the statuses.
!> Every procedure is generic over real64 and real128. The manual is docs/fortran.md.
module prolate
   use prolate_public_default_integers
   use prolate_public_families
   use prolate_public_functions
   use prolate_public_interpolation
   use prolate_public_march
   use prolate_public_rules
   use prolate_release, only: prolate_version
   use prolate_status, only: success, first_input_error, inexact_arithmetic, no_convergence, &
      out_of_memory, status_message
   implicit none
   public
end module prolate
