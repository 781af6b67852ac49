single += files('troubles.f90', 'stored_rules.f90')
# Pure parts, which know nothing of a search.
twinned += files(
  'subinterval.f90', 'rule_pairs.f90', 'rule_estimate.f90', 'roughness.f90', 'edge_detection.f90',
  'frequency_estimate.f90', 'envelope.f90', 'scale_scan.f90', 'tail_window.f90', 'extrapolation.f90',
  'last_places.f90', 'partial_sum.f90',
)
# The decision: a subinterval and its samples go in, and an action comes out.
twinned += files('task.f90', 'subdivision.f90', 'decision.f90')
# The tail: its dyadic panels, the evidence about them, and their limit.
twinned += files(
  'dyadic_panels.f90', 'tail_limits.f90', 'wave_trend.f90', 'tail_state.f90', 'tail_pilots.f90',
  'single_wave.f90', 'tail_evidence.f90', 'tail_noise.f90', 'tail_verdict.f90', 'tail_samples.f90',
  'tail.f90',
)
# The driver, and the interface.
twinned += files(
  'integral_request.f90', 'first_mesh.f90', 'task_queue.f90', 'search_state.f90', 'search.f90',
  'integrator.f90', 'integrate.f90',
)
