c_twinned += files('integrals.f90', 'transforms.f90')
