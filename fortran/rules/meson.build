twinned += files('order.f90', 'rules.f90', 'interpolation.f90', 'cosine_sums.f90', 'rule_error.f90')
