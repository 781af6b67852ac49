c_twinned += files('algorithms.f90')
