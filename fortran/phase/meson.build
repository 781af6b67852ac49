early_twinned += files('node_panel.f90')
kernels += files('step_nodes.f90', 'panel_fit.f90', 'fill.f90', 'window.f90')
twinned += files('end_nodes.f90', 'phase_rule.f90', 'phase_fill.f90')
