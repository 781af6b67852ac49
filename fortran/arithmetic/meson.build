twinned += files('split_series.f90', 'fixed_point.f90', 'weighted_sum.f90')
panels = static_library('panels', 'node_panel.f90', quad_twin.process('node_panel.f90'),
                        link_with: core, pic: true)

# One kernel for each set of vector instructions. On other processors only the baseline is chosen.
on_x86 = host_machine.cpu_family() == 'x86_64'
foreach name, flags : {
  'baseline': [],
  'avx2': on_x86 ? ['-mavx2'] : [],
  'avx512': on_x86 ? ['-mavx512f', '-mprefer-vector-width=512'] : [],
}
  copy = custom_target(input: 'kernel.f90', output: 'kernel_' + name + '.f90',
                       command: [python, rename, 'baseline', name, '@INPUT@', '@OUTPUT@'])
  kernels += static_library('kernel_' + name, copy, quad_twin.process(copy),
                            fortran_args: [flags, '-fopenmp-simd'], link_with: [core, panels],
                            pic: true)
endforeach
