driver_twinned = files('decimal.f90', 'tables.f90', 'job.f90')
driver_parts = static_library(
  'driver_parts', 'diagnostics.f90', 'command_line.f90', 'formats.f90', 'output.f90', 'overwrite.c',
  host_machine.system() == 'windows' ? 'windows_output.c' : 'posix_output.c',
  driver_twinned, quad_twin.process(driver_twinned), dependencies: prolate, kwargs: strict,
)
# Without -fno-backtrace the runtime takes over signals that the caller may have chosen to ignore.
prolquad = executable(
  'prolquad', 'prolquad.f90', kwargs: strict + {'fortran_args': [strict_fortran, '-fno-backtrace']},
  link_with: driver_parts, dependencies: prolate, link_language: 'fortran', install: true,
  install_dir: get_option('python') ? python.get_install_dir() / 'pyprolate' : get_option('bindir'),
)
