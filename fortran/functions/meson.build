twinned += files(
  'taylor_table.f90', 'tabulation.f90', 'wave_panels.f90', 'inner_waves.f90',
  'outside.f90', 'pswf.f90',
)
