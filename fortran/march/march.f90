!> The paper's five algorithms in a row, with guard digits kept from one to the next.
module prolate_march_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate_abs_eigenvalue_dp, only: eigenvalue_from
   use prolate_kinds, only: wp => kind_dp
   use prolate_legendre_expansion_dp, only: psi_expansion, solve_expansion
   use prolate_limits_dp, only: rule_status
   use prolate_matrix_dp, only: prolate_matrix, matrix_bytes, size_matrix
   use prolate_options, only: weights_gauss
   use prolate_roots_dp, only: psi_root, march_roots, write_nodes
   use prolate_status, only: success, first_input_error, out_of_memory
   use prolate_system, only: fits_in_memory, wall_seconds
   use prolate_weights_dp, only: gauss_weights, lagrange_weights
   implicit none
   private
   public :: march_rule, march_bytes

contains

   !> The n-point rule on [-1, 1], and the paper's t_prol, t_roots and t_weights.
   subroutine march_rule(c, n, weights, x, w, chi, abs_eigenvalue, stage_seconds, status)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      integer, intent(in) :: weights
      real(wp), intent(out) :: x(:), w(:), chi, abs_eigenvalue
      real(real64), intent(out) :: stage_seconds(3)
      integer, intent(out) :: status
      type(psi_expansion) :: psi
      type(psi_root), allocatable :: found(:)
      real(real64) :: clock(0:3)

      chi = 0
      abs_eigenvalue = 0
      stage_seconds = 0
      status = rule_status(c, n)
      if (status /= success) return
      status = out_of_memory
      if (.not. fits_in_memory(march_bytes(c, n))) return

      clock(0) = wall_seconds()
      call solve_expansion(c, n, psi, status)
      if (status /= success) return
      chi = psi%rounded_chi
      abs_eigenvalue = eigenvalue_from(psi)

      clock(1) = wall_seconds()
      call march_roots(psi, found, status)
      if (status /= success) return
      call write_nodes(found, x)

      clock(2) = wall_seconds()
      if (weights == weights_gauss) then
         call gauss_weights(psi, found, w)
      else
         call lagrange_weights(psi, found, w, status)
      end if
      clock(3) = wall_seconds()
      stage_seconds = clock(1:) - clock(:2)
   end subroutine march_rule

   !> The memory that march_rule needs at its peak, x and w included.
   real(real64) function march_bytes(c, n) result(bytes)
      real(wp), intent(in) :: c
      integer(int64), intent(in) :: n
      type(prolate_matrix) :: matrix
      type(psi_root) :: root
      integer :: status

      ! For each node: half a root, half a coefficient with guard digits and without, and x and w.
      bytes = (0.75_real64*storage_size(root) + 2.5_real64*storage_size(c))/8*n
      call size_matrix(c, n, matrix, status)
      if (status < first_input_error) bytes = max(bytes, matrix_bytes(matrix))
   end function march_bytes

end module prolate_march_dp
