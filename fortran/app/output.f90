!> The driver's one output stream, over output.h. Any failure ends the program.
module prolquad_output
   use, intrinsic :: iso_c_binding, only: c_bool, c_char, c_double, c_f_pointer, c_int, &
                                          c_null_char, c_ptr, c_size_t
   use prolquad_diagnostics, only: end_quietly, fail, quoted
   implicit none
   private
   public :: prepare_process, open_output, expect_bytes, put, put_line, close_output

   character(len=*), parameter, public :: standard_output = "-"

   character(len=:), allocatable :: destination  ! as messages name it

   interface
      !> Comes first: it sets up signals or, on Windows, the arguments and the console.
      subroutine prepare_process() bind(c, name="prolquad_prepare")
         implicit none
      end subroutine prepare_process

      integer(c_int) function prolquad_open(path) bind(c)
         import :: c_char, c_int
         implicit none
         ! allow(assumed-size)
         character(kind=c_char), intent(in) :: path(*)
      end function prolquad_open

      integer(c_int) function prolquad_check_space(bytes) bind(c)
         import :: c_double, c_int
         implicit none
         real(c_double), value, intent(in) :: bytes
      end function prolquad_check_space

      integer(c_int) function prolquad_write(bytes, count) bind(c)
         import :: c_char, c_int, c_size_t
         implicit none
         integer(c_size_t), value, intent(in) :: count
         character(kind=c_char), intent(in) :: bytes(count)
      end function prolquad_write

      integer(c_int) function prolquad_close() bind(c)
         import :: c_int
         implicit none
      end function prolquad_close

      logical(c_bool) function prolquad_reader_left(error) bind(c)
         import :: c_bool, c_int
         implicit none
         integer(c_int), value, intent(in) :: error
      end function prolquad_reader_left

      logical(c_bool) function prolquad_temporary_is_elsewhere() bind(c)
         import :: c_bool
         implicit none
      end function prolquad_temporary_is_elsewhere

      type(c_ptr) function strerror(error) bind(c)
         import :: c_int, c_ptr
         implicit none
         integer(c_int), value, intent(in) :: error
      end function strerror

      integer(c_size_t) function strlen(text) bind(c)
         import :: c_ptr, c_size_t
         implicit none
         type(c_ptr), value, intent(in) :: text
      end function strlen
   end interface

contains

   subroutine open_output(path)
      character(len=*), intent(in) :: path

      destination = quoted(path)
      if (path == standard_output) destination = "standard output"
      call check(prolquad_open(path//c_null_char))
   end subroutine open_output

   !> Fails at once if a file of this size cannot fit, rather than after filling the disk.
   subroutine expect_bytes(bytes)
      real(c_double), intent(in) :: bytes

      call check(prolquad_check_space(bytes))
   end subroutine expect_bytes

   subroutine put(bytes)
      character(len=*), intent(in) :: bytes

      call check(prolquad_write(bytes, len(bytes, c_size_t)))
   end subroutine put

   subroutine put_line(line)
      character(len=*), intent(in) :: line

      call put(line//new_line(line))
   end subroutine put_line

   !> Only now does a file take its name.
   subroutine close_output()
      call check(prolquad_close())
   end subroutine close_output

   subroutine check(error)
      integer(c_int), intent(in) :: error
      character(kind=c_char), pointer :: cause(:)
      type(c_ptr) :: text

      if (error == 0) return
      if (prolquad_reader_left(error)) call end_quietly()
      if (prolquad_temporary_is_elsewhere()) then
         destination = destination//" by way of the temporary folder"
      end if
      text = strerror(error)
      call c_f_pointer(text, cause, [strlen(text)])
      call fail("cannot write to "//destination//": "//transfer(cause, repeat(" ", size(cause))))
   end subroutine check

end module prolquad_output
