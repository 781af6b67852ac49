!> One run of the driver in one precision: plan the rule, stream it out, and report on it.
module prolquad_job_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate, only: fill_rule, first_input_error, method_march, out_of_memory, &
                      plan_for_bandlimit, plan_rule, rule_error, rule_plan_dp, status_message, &
                      success, weights_lagrange, weights_lobatto
   use prolate_kinds, only: wp => kind_dp
   use prolate_options, only: method_names, purpose_names, rounding_far_from_zero, &
                              rounding_harmless, weights_names
   use prolate_rounding_dp, only: judge_rounding, rounding_of_plan
   use prolate_status, only: blamed_arguments
   use prolate_system, only: wall_seconds
   use prolquad_command_line, only: as_typed, choice, is_given, number_text, text_of, whole_number
   use prolquad_decimal_dp, only: real_text
   use prolquad_diagnostics, only: fail, quoted, refuse, report, warn
   use prolquad_formats, only: ending_misleads, format_for, format_names, format_npy
   use prolquad_output, only: close_output, open_output, standard_output
   use prolquad_tables_dp, only: integer_text, put_header, put_rows
   implicit none
   private
   public :: run_job

   !> Long enough to be worth filling on several threads, and only a few megabytes.
   integer(int64), parameter :: slice_length = 2**18

   !> A flag that was not given stays unallocated, which the library sees as an absent argument.
   type :: request
      real(wp), allocatable :: c, bandlimit, eps
      real(wp) :: interval(2) = [-1, 1]
      integer(int64), allocatable :: n, degree
      integer, allocatable :: threads
      integer :: weights, method, purpose, format
   end type request

contains

   subroutine run_job()
      type(request) :: asked
      type(rule_plan_dp) :: plan
      real(real64) :: start, planned, filling, written
      real(wp) :: error
      integer :: status

      call read_request(asked)
      ! Before any work, so that a mistyped path costs nothing.
      call open_output(text_of("output", standard_output))

      start = wall_seconds()
      if (allocated(asked%c)) then
         call plan_rule(asked%c, plan, status, asked%n, asked%eps, asked%weights, asked%interval, &
                        asked%method)
      else
         call plan_for_bandlimit(asked%bandlimit, asked%interval, plan, status, asked%eps, &
                                 asked%degree, is_given("tight"), &
                                 asked%weights == weights_lobatto, asked%purpose)
      end if
      call check(status)
      planned = wall_seconds()
      call stream_rule(plan, asked, filling)
      call close_output()
      written = wall_seconds()

      if (is_given("check")) then
         call rule_error(plan, error, status, asked%threads)
         call check(status)
         call report("E = "//real_text(error, 5))
      end if
      if (.not. is_given("timing")) return
      if (plan%method == method_march) then
         call report_time("t_prol", plan%stage_seconds(1))
         call report_time("t_roots", plan%stage_seconds(2))
         call report_time("t_weights", plan%stage_seconds(3))
      else
         call report_time("t_plan", planned - start)
         call report_time("t_fill", filling)
      end if
      call report_time("t_total", planned - start + filling)
      call report_time("t_write", written - planned - filling)
      if (is_given("check")) call report_time("t_check", wall_seconds() - written)
   end subroutine run_job

   subroutine read_request(asked)
      type(request), intent(out) :: asked

      if (is_given("bandlimit")) then
         call refuse_any([character(len=6) :: "c", "n", "method"], "cannot go with --bandlimit")
         asked%bandlimit = real_number("bandlimit", 1)
      else
         call refuse_any([character(len=7) :: "degree", "tight", "purpose"], "needs --bandlimit")
         if (.not. is_given("c")) call refuse("--c is required, or --bandlimit; try --help")
         asked%c = real_number("c", 1)
      end if
      if (is_given("degree")) asked%degree = whole_number("degree", huge(1_int64))
      if (is_given("n")) asked%n = whole_number("n", huge(1_int64))
      if (is_given("eps")) asked%eps = real_number("eps", 1)
      if (is_given("interval")) asked%interval = [real_number("interval", 1), &
                                                  real_number("interval", 2)]
      if (is_given("threads")) asked%threads = int(whole_number("threads", int(huge(1), int64)))
      asked%weights = choice("weights", weights_names)
      asked%method = choice("method", method_names)
      asked%purpose = choice("purpose", purpose_names)
      if (is_given("bandlimit") .and. is_given("weights") &
          .and. asked%weights == weights_lagrange) then
         call refuse("--weights must be gauss or lobatto with --bandlimit")
      end if

      asked%format = choice("format", format_names)
      if (.not. is_given("format")) asked%format = format_for(text_of("output", standard_output))
      if (asked%format == format_npy .and. wp /= real64) then
         call refuse("the npy format cannot hold quad; use --format text or csv")
      end if
   end subroutine read_request

   subroutine refuse_any(flags, reason)
      character(len=*), intent(in) :: flags(:), reason
      integer :: k

      do k = 1, size(flags)
         if (is_given(flags(k))) call refuse("--"//trim(flags(k))//" "//reason)
      end do
   end subroutine refuse_any

   real(wp) function real_number(name, k)
      character(len=*), intent(in) :: name
      integer, intent(in) :: k
      character(len=:), allocatable :: text
      integer :: status

      text = number_text(name, k)
      read (text, *, iostat=status) real_number
      if (status /= 0) call refuse("--"//name//" is out of range; got "//quoted(text))
   end function real_number

   !> `filling` is the time spent computing, as against writing.
   subroutine stream_rule(plan, asked, filling)
      type(rule_plan_dp), intent(in) :: plan
      type(request), intent(in) :: asked
      real(real64), intent(out) :: filling
      real(wp), allocatable :: x(:), w(:)
      real(real64) :: start
      integer(int64) :: first, length
      integer :: status

      length = min(plan%n, slice_length)
      allocate (x(length), w(length), stat=status)
      if (status /= 0) call check(out_of_memory)
      filling = 0
      do first = 1, plan%n, slice_length
         length = min(plan%n - first + 1, slice_length)
         start = wall_seconds()
         call fill_rule(plan, first, x(:length), w(:length), status, asked%threads)
         call check(status)
         filling = filling + (wall_seconds() - start)
         ! Only now has the library accepted every argument.
         if (first == 1) then
            call warn_about(plan)
            if (allocated(asked%bandlimit)) call warn_about_rounding(plan, asked%eps)
            call warn_about_name(text_of("output", standard_output), asked%format)
            call put_header(plan, asked%format)
         end if
         call put_rows(x(:length), w(:length), asked%format)
      end do
   end subroutine stream_rule

   subroutine warn_about(plan)
      type(rule_plan_dp), intent(in) :: plan
      type(rule_plan_dp) :: ample
      integer :: status

      if (.not. plan%resolved) then
         call plan_rule(plan%c, ample, status)
         call check(status)
         call warn("n = "//integer_text(plan%n)//" is not above 2c/pi, so this rule does not " &
                   //"integrate its band; n = "//integer_text(ample%n) &
                   //" is enough for full precision")
      end if
      if (plan%nodes_collide) then
         call warn("neighbouring nodes collide with each other or an end of the interval; use " &
                   //trim(merge("--precision quad", "fewer nodes     ", wp == real64)))
      end if
   end subroutine warn_about

   subroutine warn_about_rounding(plan, eps)
      type(rule_plan_dp), intent(in) :: plan
      real(wp), intent(in), optional :: eps
      character(len=:), allocatable :: advice
      real(wp) :: wanted
      integer :: verdict, status

      wanted = 0
      if (present(eps)) wanted = eps
      call judge_rounding(plan, wanted, verdict, status)
      call check(status)
      if (verdict == rounding_harmless) return
      advice = "so eps cannot be met; ask for a larger eps"
      if (verdict == rounding_far_from_zero) then
         advice = "because the interval is far from 0 for its length; shift the variable"
      end if
      if (wp == real64) advice = advice//", or use --precision quad"
      call warn("rounding adds an error of about "//real_text(rounding_of_plan(plan), 2)//", " &
                //advice)
   end subroutine warn_about_rounding

   subroutine warn_about_name(path, format)
      character(len=*), intent(in) :: path
      integer, intent(in) :: format

      if (.not. ending_misleads(path, format)) return
      call warn("the ending of "//quoted(path)//" promises another format, but the file holds " &
                //trim(format_names(format))//"; the formats are text, csv and npy")
   end subroutine warn_about_name

   !> Ends the program unless the library succeeded.
   subroutine check(status)
      integer, intent(in) :: status
      character(len=:), allocatable :: message, blamed

      if (status == success) return
      message = trim(status_message(status))
      if (status < first_input_error) then
         call fail(message//" for"//as_typed("c n eps method bandlimit degree"))
      end if
      blamed = as_typed(blamed_arguments(status))
      if (blamed == "") blamed = as_typed("c n eps bandlimit")
      call refuse(message//"; got"//blamed)
   end subroutine check

   subroutine report_time(stage, seconds)
      character(len=*), intent(in) :: stage
      real(real64), intent(in) :: seconds

      call report(stage//" = "//real_text(real(seconds, wp), 3)//" s")
   end subroutine report_time

end module prolquad_job_dp
