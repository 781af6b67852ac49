c_twinned += files(
  'plans.f90', 'cubature.f90', 'order.f90', 'rounding.f90', 'rule_error.f90',
  'sums.f90',
)
