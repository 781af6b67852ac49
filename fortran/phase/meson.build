twinned += files('end_nodes.f90', 'panel_fit.f90', 'phase_rule.f90', 'phase_fill.f90')
