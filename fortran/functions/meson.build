twinned += files(
  'taylor_table.f90', 'tabulation.f90', 'wave_panels.f90', 'inner_waves.f90', 'outside.f90',
  'radial.f90', 'pswf_parts.f90', 'pswf.f90', 'pswf_roots.f90', 'leakage.f90',
)
