# The kernels, sweeps.f90 and polynomial_sums.f90, are listed in arithmetic/meson.build.
twinned += files(
  'eigenvectors.f90', 'family_series.f90', 'basis.f90', 'expansion.f90', 'taper_series.f90',
  'taper_halves.f90', 'tapers.f90',
)
single += files('../public/families.f90')
