c_twinned += files('spectrum.f90', 'pswf.f90')
