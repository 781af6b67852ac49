!> The driver's flags. Values stay as text until the precision to read them in is known.
module prolquad_command_line
   use, intrinsic :: iso_fortran_env, only: int64, real128
   use prolquad_diagnostics, only: quoted, refuse
   implicit none
   private
   public :: read_command_line, is_given, text_of, number_text, whole_number, choice, as_typed
   public :: is_switch

   !> This is the table of flags too: each has a line, with a word for each of its values.
   character(len=*), parameter, public :: help(*) = [character(len=80) :: &
      "Usage: prolquad --c C [--n N | --eps TOL] [OPTION]...", &
      "   or: prolquad --bandlimit B [--eps TOL] [--degree D] [--tight] [OPTION]...", &
      "Write the nodes and weights of a prolate quadrature rule, one node a line.", &
      "On [-1, 1], the rule for C integrates angular frequencies up to 2C.", &
      "", &
      "  --c C            the prolate parameter c, from 0 (Gauss-Legendre) to 1e15", &
      "  --n N            the number of nodes; a useful rule has N > 2C/pi", &
      "  --eps TOL        take the fewest nodes whose error bound is below TOL", &
      "                   (with neither, TOL is the precision's machine epsilon)", &
      "  --bandlimit B    in place of C: the highest angular frequency on the interval", &
      "  --degree D       with B: cover a polynomial factor up to degree D", &
      "  --tight          with B: save a node or two by a slightly larger C", &
      "  --purpose P      with B: integrate (default) or interpolate, to within TOL", &
      "  --precision P    double (default), or quad for 34 digits", &
      "  --weights W      lagrange (default with C), gauss (default with B), which", &
      "                   needs fewer nodes, or lobatto, which includes the ends", &
      "  --method M       auto (default), march or phase", &
      "  --interval X Y   map the rule to [X, Y]; C and TOL still refer to [-1, 1]", &
      "  --threads T      use at most T threads (default: OMP_NUM_THREADS, or all)", &
      "  --output FILE    write to FILE, which is replaced only by a complete rule", &
      "  --format F       text, csv or npy (default: by FILE's ending, else text)", &
      "  --check          print E, the measured error, on standard error", &
      "  --timing         print the time of each stage on standard error", &
      "  --help           print this text", &
      "  --version        print the version", &
      "", &
      "Example: prolquad --c 1e6 --eps 1e-10 --check --output rule.npy", &
      "The exit status is 0, 2 for bad usage, or 1 for a failure."]

   integer, parameter :: flag_width = 19, most_values = 2

   type :: string
      character(len=:), allocatable :: text
   end type string

   logical :: given(0:size(help)) = .false.
   type(string) :: values(most_values, size(help))

contains

   !> Takes `--flag value` and `--flag=value`, each flag once.
   subroutine read_command_line()
      character(len=:), allocatable :: word, name
      integer :: position, flag, equals, k

      position = 0
      do while (position < command_argument_count())
         position = position + 1
         word = argument(position)
         if (word == "-h") word = "--help"
         if (scan(word, "-") /= 1) call refuse("unexpected argument "//quoted(word)//"; try --help")
         equals = index(word//"=", "=")
         name = word(:equals - 1)
         flag = merge(place_of(name(3:)), 0, index(name, "--") == 1)
         if (flag == 0) call refuse("unknown flag "//quoted(name)//"; try --help")
         if (given(flag)) call refuse(name//" is given more than once")
         given(flag) = .true.
         if (equals <= len(word) .and. value_count(flag) == 0) call refuse(name//" takes no value")

         do k = 1, value_count(flag)
            if (k == 1 .and. equals <= len(word)) then
               values(k, flag)%text = word(equals + 1:)
            else
               position = position + 1
               values(k, flag)%text = value_at(position, name)
            end if
            if (values(k, flag)%text == "") call refuse(name//" has an empty value")
         end do
      end do
   end subroutine read_command_line

   function value_at(position, name) result(text)
      integer, intent(in) :: position
      character(len=*), intent(in) :: name
      character(len=:), allocatable :: text
      character(len=*), parameter :: wanted(2) = ["a value   ", "two values"]

      text = argument(position)
      if (position > command_argument_count() .or. index(text, "--") == 1) then
         call refuse(name//" needs "//trim(wanted(value_count(place_of(name(3:))))))
      end if
   end function value_at

   !> Empty past the last one.
   function argument(position)
      integer, intent(in) :: position
      character(len=:), allocatable :: argument
      integer :: length

      call get_command_argument(position, length=length)
      argument = repeat(" ", length)
      if (length > 0) call get_command_argument(position, argument)
   end function argument

   !> The flag's line in the help, or 0 if there is no such flag.
   pure integer function place_of(name)
      character(len=*), intent(in) :: name

      place_of = findloc(index(help, "  --"//trim(name)//" ") == 1, .true., dim=1)
      if (index(trim(name), " ") > 0) place_of = 0
   end function place_of

   pure integer function value_count(flag)
      integer, intent(in) :: flag
      integer :: k

      value_count = count([(help(flag)(k:k) == " " .and. help(flag)(k + 1:k + 1) >= "A", &
                            k=1, flag_width - 1)])
   end function value_count

   pure logical function is_given(name)
      character(len=*), intent(in) :: name

      is_given = given(place_of(name))
   end function is_given

   pure logical function is_switch(name)
      character(len=*), intent(in) :: name

      is_switch = value_count(place_of(name)) == 0
   end function is_switch

   pure function text_of(name, default) result(text)
      character(len=*), intent(in) :: name, default
      character(len=:), allocatable :: text

      text = default
      if (is_given(name)) text = values(1, place_of(name))%text
   end function text_of

   !> Value k of a flag, once it is known that list-directed input will take all of it as one
   !> number. Unchecked, that would read 1,000 and 1/3 as 1, and 2*3 as 3.
   function number_text(name, k) result(text)
      character(len=*), intent(in) :: name
      integer, intent(in) :: k
      character(len=:), allocatable :: text

      text = trim(adjustl(values(k, place_of(name))%text))
      if (is_number(text)) return
      call refuse("--"//name//" must be a number such as 100, 2.5 or 1e6; got "//quoted(text))
   end function number_text

   pure logical function is_number(text)
      character(len=*), intent(in) :: text
      integer :: letter, point

      letter = scan(text//"e", "eEdDqQ")
      point = index(text(:letter - 1)//".", ".")
      is_number = is_integer(text(:point - 1)//text(point + 1:letter - 1)) &
                  .and. scan(text(point:letter - 1), "+-") == 0
      if (letter <= len(text)) is_number = is_number .and. is_integer(text(letter + 1:))
   end function is_number

   pure logical function is_integer(text)
      character(len=*), intent(in) :: text
      integer :: first

      first = merge(2, 1, scan(text, "+-") == 1)
      is_integer = first <= len(text) .and. verify(text(first:), "0123456789") == 0
   end function is_integer

   !> A whole number, which may be written 1e6, clipped to +-limit for the library to judge.
   integer(int64) function whole_number(name, limit)
      character(len=*), intent(in) :: name
      integer(int64), intent(in) :: limit
      character(len=:), allocatable :: text
      real(real128) :: below, above, bound
      integer :: status

      ! Rounding both ways shows up a fraction however many digits out it is.
      text = number_text(name, 1)
      read (text, *, round="down", iostat=status) below
      if (status == 0) read (text, *, round="up", iostat=status) above
      if (status /= 0) call refuse("--"//name//" is out of range; got "//quoted(text))
      bound = real(limit, real128)
      whole_number = int(max(-bound, min(below, bound)), int64)
      if (abs(below) >= bound) return
      if (any([below, above] /= real(whole_number, real128))) then
         call refuse("--"//name//" must be a whole number; got "//quoted(text))
      end if
   end function whole_number

   !> The place of a flag's value among the options, counted from 0, which is also the default.
   integer function choice(name, options)
      character(len=*), intent(in) :: name, options(:)
      character(len=:), allocatable :: allowed
      integer :: k

      choice = findloc(options == text_of(name, options(1)), .true., dim=1) - 1
      if (choice >= 0) return
      allowed = trim(options(1))
      do k = 2, size(options) - 1
         allowed = allowed//", "//trim(options(k))
      end do
      call refuse("--"//name//" must be "//allowed//" or "//trim(options(size(options))) &
                  //"; got "//quoted(text_of(name, "")))
   end function choice

   !> Those of these flags that were given, with their values: "c eps n" gives " --c 100 --n 50".
   recursive function as_typed(names) result(text)
      character(len=*), intent(in) :: names
      character(len=:), allocatable :: text
      integer :: blank, flag, k

      text = ""
      if (names == "") return
      blank = index(names//" ", " ")
      flag = place_of(names(:blank - 1))
      if (given(flag)) then
         text = " --"//names(:blank - 1)
         do k = 1, value_count(flag)
            text = text//" "//values(k, flag)%text
         end do
      end if
      text = text//as_typed(names(blank + 1:))
   end function as_typed

end module prolquad_command_line
