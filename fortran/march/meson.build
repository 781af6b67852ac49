early_twinned += files('point.f90', 'matrix.f90')
early_single += files('wkb.f90')
scalar_kernels += files('legendre_series.f90', 'twisted_solve.f90', 'taylor_method.f90')
twinned += files(
  'given_expansion.f90',
  # Algorithms 1 to 5
  'estimate_chi.f90', 'legendre_expansion.f90', 'roots.f90', 'weights.f90', 'abs_eigenvalue.f90',
  'march.f90',
)
