single += files('troubles.f90')
twinned += files(
  'span.f90', 'rule_pairs.f90', 'reading.f90', 'roughness.f90', 'zoom.f90', 'sounding.f90',
  'tally.f90', 'shells.f90', 'taper.f90', 'extrapolation.f90', 'limits_of_sums.f90', 'outlook.f90',
  'agenda.f90', 'ends.f90', 'refinement.f90', 'integral_request.f90', 'integrator.f90',
  'integrate.f90',
)
