twinned += files('end_nodes.f90', 'phase_rule.f90', 'phase_fill.f90')
