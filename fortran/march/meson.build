single += files('wkb.f90')
twinned += files(
  'legendre_series.f90', 'matrix.f90', 'taylor_method.f90', 'given_expansion.f90',
  # Algorithms 1 to 5
  'estimate_chi.f90', 'legendre_expansion.f90', 'roots.f90', 'weights.f90', 'abs_eigenvalue.f90',
  'march.f90',
)
