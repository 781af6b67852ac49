c_twinned += files('integrals.f90')
