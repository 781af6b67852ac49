single += files('troubles.f90')
# One piece: its rules, and the probes that find out why they failed.
twinned += files(
  'subinterval.f90', 'rule_pairs.f90', 'rule_estimate.f90', 'roughness.f90', 'edge_detection.f90',
  'frequency_estimate.f90', 'tail_window.f90', 'scale_scan.f90',
)
# The way to an end: its shells, and the limits of their sums.
twinned += files(
  'partial_sum.f90', 'shells.f90', 'taper.f90', 'extrapolation.f90', 'limits_of_sums.f90', 'outlook.f90',
)
# The search, which decides what to do next.
twinned += files(
  'agenda.f90', 'approaches.f90', 'closing.f90', 'advancing.f90', 'cutting.f90', 'judging.f90',
  'probing.f90', 'integral_request.f90', 'starting.f90', 'search.f90', 'integrator.f90', 'integrate.f90',
)
