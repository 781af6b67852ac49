kernels += files('sweeps.f90', 'polynomial_sums.f90')
twinned += files(
  'eigenvectors.f90', 'family_series.f90', 'basis.f90', 'expansion.f90', 'taper_series.f90',
  'taper_halves.f90', 'tapers.f90',
)
