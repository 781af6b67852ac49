!> The driver's formats, and what the ending of a file's name says about them.
module prolquad_formats
   implicit none
   private
   public :: format_for, ending_misleads

   integer, parameter, public :: format_text = 0, format_csv = 1, format_npy = 2
   character(len=*), parameter, public :: format_names(0:2) = ["text", "csv ", "npy "]

   character(len=*), parameter :: text_endings(*) = [".txt", ".csv"]
   !> Archives, compressed files and containers, none of which the driver writes.
   character(len=*), parameter :: foreign_endings(*) = [character(len=8) :: &
      ".npz", ".gz", ".bz2", ".xz", ".lzma", ".zst", ".zip", ".7z", ".tar", ".tgz", ".h5", &
      ".hdf5", ".nc", ".mat", ".fits", ".json", ".parquet", ".pkl", ".pickle", ".xls", ".xlsx"]

contains

   pure integer function format_for(path)
      character(len=*), intent(in) :: path

      select case (ending(path))
      case (".csv")
         format_for = format_csv
      case (".npy")
         format_for = format_npy
      case default
         format_for = format_text
      end select
   end function format_for

   !> Whether a program that trusts the name would fail to open a file of this format.
   pure logical function ending_misleads(path, format)
      character(len=*), intent(in) :: path
      integer, intent(in) :: format

      if (format == format_npy) then
         ending_misleads = any(ending(path) == text_endings)
      else
         ending_misleads = format_for(path) == format_npy
      end if
      if (any(ending(path) == foreign_endings)) ending_misleads = .true.
   end function ending_misleads

   !> From the last point on, in lower case.
   pure function ending(path)
      character(len=*), intent(in) :: path
      character(len=:), allocatable :: ending
      integer :: i

      ending = path(max(1, index(path, ".", back=.true.)):)
      do i = 1, len(ending)
         if (lge(ending(i:i), "A") .and. lle(ending(i:i), "Z")) then
            ending(i:i) = achar(iachar(ending(i:i)) - iachar("A") + iachar("a"))
         end if
      end do
   end function ending

end module prolquad_formats
