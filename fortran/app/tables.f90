!> A rule as a table of nodes and weights, in each of the driver's formats.
module prolquad_tables_dp
   use, intrinsic :: iso_fortran_env, only: int16, int64, real64
   use prolate, only: prolate_version, rule_plan_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_options, only: method_names, weights_names
   use prolquad_decimal_dp, only: all_digits, append_real, max_width, real_text
   use prolquad_formats, only: format_csv, format_npy
   use prolquad_output, only: expect_bytes, put, put_line
   implicit none
   private
   public :: put_header, put_rows, integer_text

   character(len=*), parameter :: precision_name = trim(merge("double", "quad  ", wp == real64))

   integer, parameter :: binary_row = 2*storage_size(1.0_wp)/8
   !> Each number has a point, four characters of exponent and a separator.
   integer, parameter :: least_text_row = 2*(all_digits + 6)
   !> About what a pipe holds.
   integer, parameter :: rows_per_write = 1024

contains

   subroutine put_header(plan, format)
      type(rule_plan_dp), intent(in) :: plan
      integer, intent(in) :: format

      call expect_bytes(real(plan%n, real64) &
                        *merge(binary_row, least_text_row, format == format_npy))
      select case (format)
      case (format_npy)
         call put(npy_header(plan%n))
      case (format_csv)
         call put_line("x,w")
      case default
         call put_line("# prolquad "//prolate_version)
         call put_line("# c = "//real_text(plan%c))
         call put_line("# n = "//integer_text(plan%n))
         call put_line("# interval = "//real_text(plan%lower)//" "//real_text(plan%upper))
         call put_line("# precision = "//precision_name)
         call put_line("# weights = "//trim(weights_names(plan%weights)))
         call put_line("# method = "//trim(method_names(plan%method)))
         call put_line("# bandlimit = "//real_text(plan%bandlimit))
         if (plan%degree > 0) call put_line("# degree = "//integer_text(plan%degree))
         call put_line("# chi = "//real_text(plan%chi))
         call put_line("# abs_eigenvalue = "//real_text(plan%abs_eigenvalue))
         call put_line("# error_bound = "//real_text(plan%error_bound))
         call put_line("# x w")
      end select
   end subroutine put_header

   !> Version 1.0 of NumPy's format, for n rows of two doubles.
   function npy_header(n) result(header)
      integer(int64), intent(in) :: n
      character(len=128) :: header
      character(len=*), parameter :: magic = char(147)//"NUMPY"//char(1)//char(0)
      character, parameter :: byte_order = merge("<", ">", transfer(1_int16, "a") == char(1))

      header = magic//char(len(header) - len(magic) - 2)//char(0)//"{'descr': '"//byte_order &
               //"f8', 'fortran_order': False, 'shape': ("//integer_text(n)//", 2), }"
      header(len(header):) = new_line(header)
   end function npy_header

   subroutine put_rows(x, w, format)
      real(wp), intent(in) :: x(:), w(:)
      integer, intent(in) :: format
      character(len=rows_per_write*2*(max_width + 1)) :: buffer
      integer :: j, last

      last = 0
      do j = 1, size(x)
         if (format == format_npy) then
            buffer(last + 1:last + binary_row) = transfer([x(j), w(j)], buffer(:binary_row))
            last = last + binary_row
         else
            call append_field(x(j), merge(",", " ", format == format_csv))
            call append_field(w(j), new_line(buffer))
         end if
         if (mod(j, rows_per_write) == 0 .or. j == size(x)) then
            call put(buffer(:last))
            last = 0
         end if
      end do

   contains

      subroutine append_field(value, separator)
         real(wp), intent(in) :: value
         character, intent(in) :: separator

         call append_real(value, all_digits, buffer, last)
         last = last + 1
         buffer(last:last) = separator
      end subroutine append_field

   end subroutine put_rows

   function integer_text(n) result(text)
      integer(int64), intent(in) :: n
      character(len=:), allocatable :: text
      character(len=range(n) + 2) :: buffer

      write (buffer, "(i0)") n
      text = trim(buffer)
   end function integer_text

end module prolquad_tables_dp
