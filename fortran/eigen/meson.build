twinned += files('plunge.f90', 'estimates.f90', 'phase_condition.f90', 'far_field.f90', 'spectrum.f90')
