early_twinned += files('wave.f90', 'pieces.f90')
kernels += files('step_integrals.f90', 'wave_values.f90', 'piece_values.f90', 'psi_0_series.f90')
twinned += files(
  'taylor_table.f90', 'tabulation.f90', 'wave_panels.f90', 'inner_waves.f90', 'outside.f90',
  'radial.f90', 'pswf_parts.f90', 'pswf.f90', 'pswf_roots.f90', 'leakage.f90', 'min_bandlimit.f90',
)
