twinned += files(
  'walk.f90', 'elimination.f90', 'frequency.f90', 'phase_panels.f90', 'forced_solution.f90',
)
single += files('in_double.f90')
