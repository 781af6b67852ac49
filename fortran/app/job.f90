!> One run of the driver in one precision: plan the rule, stream it out, and report on it.
module prolquad_job_dp
   use, intrinsic :: iso_fortran_env, only: int64, real64
   use prolate, only: fill_rule, first_input_error, method_march, out_of_memory, rule_error, &
                      rule_plan_dp, status_message, success, weights_lagrange
   use prolate_kinds, only: wp => kind_dp
   use prolate_options, only: method_names, purpose_names, rounding_above_eps, &
                              rounding_far_from_zero, warning_collision, warning_unresolved, &
                              weights_names
   use prolate_planning_dp, only: make_plan
   use prolate_request_dp, only: rule_request, option_degree, option_method, option_n, &
                                 option_names, option_purpose, option_weights, request_for, &
                                 set_option, takes
   use prolate_status, only: blamed_arguments
   use prolate_system, only: wall_seconds
   use prolquad_command_line, only: as_typed, choice, is_given, is_switch, number_text, text_of, &
                                    whole_number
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

contains

   subroutine run_job()
      type(rule_request) :: request
      type(rule_plan_dp) :: plan
      real(real64) :: start, planned, filling, written
      real(wp) :: error
      integer, allocatable :: threads   !< unless it is allocated, the library sees no argument
      integer :: format, status

      call read_request(request)
      if (is_given("threads")) threads = int(whole_number("threads", int(huge(1), int64)))
      format = choice("format", format_names)
      if (.not. is_given("format")) format = format_for(text_of("output", standard_output))
      if (format == format_npy .and. wp /= real64) then
         call refuse("the npy format cannot hold quad; use --format text or csv")
      end if
      ! Before any work, so that a mistyped path costs nothing.
      call open_output(text_of("output", standard_output))

      start = wall_seconds()
      call make_plan(request, plan, status)
      call check(status)
      planned = wall_seconds()
      call stream_rule(plan, format, filling, threads)
      call close_output()
      written = wall_seconds()

      if (is_given("check")) then
         call rule_error(plan, error, status, threads)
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

   subroutine read_request(request)
      type(rule_request), intent(out) :: request
      character(len=:), allocatable :: name
      integer :: option, status

      if (is_given("bandlimit")) then
         if (is_given("c")) call refuse("--c cannot go with --bandlimit")
         request = request_for(.true., real_number("bandlimit", 1))
      else
         if (.not. is_given("c")) call refuse("--c is required, or --bandlimit; try --help")
         request = request_for(.false., real_number("c", 1))
      end if
      if (is_given("interval")) request%interval = [real_number("interval", 1), &
                                                    real_number("interval", 2)]
      do option = 1, size(option_names)
         name = trim(option_names(option))
         if (.not. is_given(name)) cycle
         ! For a band, --weights lobatto stands for the option endpoints.
         if (.not. takes(request, option) .and. option /= option_weights) then
            if (request%for_band) call refuse("--"//name//" cannot go with --bandlimit")
            call refuse("--"//name//" needs --bandlimit")
         end if
         call set_option(request, option, option_value(option, name), status)
         call check(status)
      end do
      if (request%for_band .and. request%weights == weights_lagrange) then
         call refuse("--weights must be gauss or lobatto with --bandlimit")
      end if
   end subroutine read_request

   real(wp) function option_value(option, name) result(number)
      integer, intent(in) :: option
      character(len=*), intent(in) :: name

      select case (option)
      case (option_n, option_degree)
         number = real(whole_number(name, huge(1_int64)), wp)
      case (option_weights)
         number = choice(name, weights_names)
      case (option_method)
         number = choice(name, method_names)
      case (option_purpose)
         number = choice(name, purpose_names)
      case default
         number = 1
         if (.not. is_switch(name)) number = real_number(name, 1)
      end select
   end function option_value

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
   subroutine stream_rule(plan, format, filling, threads)
      type(rule_plan_dp), intent(in) :: plan
      integer, intent(in) :: format
      real(real64), intent(out) :: filling
      integer, intent(in), optional :: threads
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
         call fill_rule(plan, first, x(:length), w(:length), status, threads)
         call check(status)
         filling = filling + (wall_seconds() - start)
         ! Only now has the library accepted every argument.
         if (first == 1) then
            call warn_about(plan)
            call warn_about_name(text_of("output", standard_output), format)
            call put_header(plan, format)
         end if
         call put_rows(x(:length), w(:length), format)
      end do
   end subroutine stream_rule

   subroutine warn_about(plan)
      type(rule_plan_dp), intent(in) :: plan
      character(len=:), allocatable :: advice

      if (iand(plan%warnings, warning_unresolved) /= 0) then
         call warn("n = "//integer_text(plan%n)//" is not above 2c/pi, so this rule does not " &
                   //"integrate its band; n = "//integer_text(plan%ample_n) &
                   //" is enough for full precision")
      end if
      if (iand(plan%warnings, warning_collision) /= 0) then
         call warn("neighbouring nodes collide with each other or an end of the interval; use " &
                   //trim(merge("--precision quad", "fewer nodes     ", wp == real64)))
      end if
      if (iand(plan%warnings, rounding_above_eps + rounding_far_from_zero) == 0) return
      advice = "so eps cannot be met; ask for a larger eps"
      if (iand(plan%warnings, rounding_far_from_zero) /= 0) then
         advice = "because the interval is far from 0 for its length; shift the variable"
      end if
      if (wp == real64) advice = advice//", or use --precision quad"
      call warn("rounding adds an error of about "//real_text(plan%rounding_error, 2)//", "//advice)
   end subroutine warn_about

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
