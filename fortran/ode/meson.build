twinned += files('walk.f90', 'polar_form.f90')
