twinned += files('estimates.f90', 'phase_condition.f90', 'phase_eigenvalues.f90', 'spectrum.f90')
single += files('seed.f90')
