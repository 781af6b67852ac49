twinned += files(
  'request.f90', 'error_laws.f90', 'padding.f90', 'order.f90', 'planning.f90', 'filling.f90',
  'rounding.f90', 'interpolation.f90', 'fixed_point.f90', 'cosine_sums.f90', 'rule_error.f90',
  'cubature_plan.f90', 'box.f90', 'rings.f90', 'disk.f90', 'sphere.f90', 'cubature.f90',
)
single += files('saddle.f90')
