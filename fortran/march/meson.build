twinned += files(
  'given_expansion.f90',
  # Algorithms 1 to 5
  'estimate_chi.f90', 'legendre_expansion.f90', 'roots.f90', 'weights.f90', 'abs_eigenvalue.f90',
  'march.f90',
)
