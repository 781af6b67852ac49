twinned += files('fixed_point.f90', 'weighted_sum.f90')

# What the kernels of every folder use: it is compiled before them, and once for all processors.
below_kernels = files(
  'series.f90', 'node_panel.f90',
  '../march/point.f90', '../march/matrix.f90',
  '../ode/equation.f90', '../ode/stretch.f90', '../ode/layout.f90',
  '../functions/wave.f90', '../functions/pieces.f90',
)
# Loops that the kernels run with guard digits for the large terms, and without for the others.
tiered = files('../ode/recurrence.f90', '../ode/elimination.f90')
# Kernels in the order of their use. Other code calls them as it calls any module.
kernel_sources = files(
  'angles.f90', 'block_calculus.f90', 'interpolant.f90', 'fill.f90', 'window.f90',
  '../march/legendre_series.f90', '../march/twisted_solve.f90', '../march/taylor_method.f90',
  '../ode/steps.f90', '../ode/frequency.f90', '../ode/forced_solution.f90',
  '../ode/panel_phase.f90',
  '../phase/step_nodes.f90', '../phase/panel_fit.f90',
  '../functions/step_integrals.f90', '../functions/wave_values.f90',
  '../functions/piece_values.f90',
  '../families/sweeps.f90', '../families/polynomial_sums.f90',
)
kernel_helpers = files('horner.f90', '../ode/coefficients.f90')

fortran = meson.get_compiler('fortran')
tool = [python, '-B', files('../tools/kernels.py')]
# A loop over lanes becomes vector code only if every operator is inlined into it, and if no pass
# has first unrolled it or jammed it with its outer loop. lim-expensive=0 hoists every invariant.
inlined = fortran.get_supported_arguments(
  '-finline-limit=800', '--param=max-completely-peel-times=4', '--param=inline-unit-growth=10000',
  '--param=large-function-growth=10000', '--param=vect-epilogues-nomask=0', '-fstack-arrays',
  '-fno-tree-slp-vectorize', '--param=lim-expensive=0', '-fno-loop-unroll-and-jam')
# Each way to form an exact product, and its flags. Run-time checks would part the two lines of
# contracted_product.f90, which must stay together to be fused.
split = ['split_product.f90', []]
fused = split
if fortran.version().version_compare('>=13')
  fused = ['fused_product.f90', []]
elif fortran.version().version_compare('>=12') and not get_option('checks')
  fused = ['contracted_product.f90', ['-ffp-contract=fast', '-fno-tree-sink', '-fno-tree-pre',
                                      '-fno-code-hoisting', '--param=avoid-fma-max-bits=0']]
endif
optimised = ['optimization=3']

# The copies, in the order of prolate_vector_level: their flags, and their product.
copies = {'baseline': [[], host_machine.cpu_family() == 'aarch64' ? fused : split]}
if host_machine.cpu_family() == 'x86_64'
  copies += {'avx2': [['-mavx2', '-mfma'], fused],
             'avx512': [['-mavx512f', '-mfma', '-mprefer-vector-width=512'], fused]}
endif
copy_names = []
operators = {}
foreach name, copy : copies
  copy_names += name
  foreach tier, parts : {'dp': 'pair.f90', 'qp': 'triple.f90'}
    operators += {name + tier: files('two_sum.f90', copy[1][0], parts, 'guarded.f90')}
  endforeach
endforeach

numbers = static_library('numbers', 'lanes.f90', 'elementary.f90', 'number.f90',
                         quad_twin.process('number.f90'), link_with: core, pic: true)
scalar_sources = []
tables = []
foreach tier : ['dp', 'qp']
  scalar_sources += custom_target(
    input: operators['baseline' + tier], output: f'operators_@tier@.f90', depend_files: rename,
    command: [tool, 'join', tier, '-', '@OUTPUT@', '@INPUT@'])
  tables += custom_target(
    input: 'chebyshev.f90.in', output: f'chebyshev_@tier@.f90', depend_files: rename,
    command: [python, '-B', files('../tools/chebyshev.py'), tier, '@INPUT@', '@OUTPUT@'])
endforeach
scalars = static_library('operators', scalar_sources, link_with: [core, numbers], pic: true,
                         fortran_args: [inlined, copies['baseline'][1][1]],
                         override_options: optimised)
panels = [numbers, scalars]
panels += static_library('shapes', tables, below_kernels, quad_twin.process(below_kernels),
                         '../march/wkb.f90', link_with: [core, panels], pic: true)

foreach name, copy : copies
  plain = static_library(
    'plain_' + name,
    custom_target(input: ['unguarded.f90', tiered], output: f'plain_@name@.f90', depend_files: rename,
                  command: [tool, 'join', 'plain', name, '@OUTPUT@', '@INPUT@']),
    fortran_args: [inlined, copy[0]], link_with: [core, panels], override_options: optimised,
    pic: true)
  sources = []
  foreach tier : ['dp', 'qp']
    sources += custom_target(
      input: [operators[name + tier], tiered, kernel_helpers, kernel_sources],
      output: f'kernels_@name@_@tier@.f90', depend_files: rename,
      command: [tool, 'join', tier, name, '@OUTPUT@', '@INPUT@'])
  endforeach
  kernels += [plain, static_library(
    'kernels_' + name, sources, fortran_args: [inlined, copy[0], copy[1][1]],
    link_with: [core, panels, plain], override_options: optimised, pic: true)]
endforeach

choosers = []
foreach tier : ['dp', 'qp']
  foreach source : kernel_sources
    choosers += custom_target(
      input: source, output: '@BASENAME@_' + tier + '.f90', depend_files: rename,
      command: [tool, 'choose', tier, ','.join(copy_names), '@OUTPUT@', '@INPUT@'])
  endforeach
endforeach
kernels += static_library('choose', choosers, link_with: [core, panels, kernels], pic: true)
