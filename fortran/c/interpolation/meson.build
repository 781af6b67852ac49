c_twinned += files('interpolation.f90')
