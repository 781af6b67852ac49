c_twinned += files('spectrum.f90', 'pswf.f90', 'basis.f90', 'tapers.f90')
