rename = files('tools/rename.py')
quad_twin = generator(python, output: '@BASENAME@_qp.f90',
                      arguments: ['-S', meson.current_source_dir() / 'tools/rename.py', '@BUILD_DIR@', '@INPUT@'])
openmp = dependency('openmp', language: 'fortran', required: get_option('openmp'))
if openmp.found()
  # The whole dependency would pass its flag to the C files too, and Apple's clang refuses it.
  add_project_arguments('-fopenmp', language: 'fortran')
  openmp = openmp.partial_dependency(link_args: true, links: true)
endif

subdir('core')

# Each folder adds its own files to these lists. kernels/meson.build explains all but the first two.
twinned = []  # compiled in both kinds
single = []   # compiled as they are
early_twinned = []
early_single = []
tiered = []
inlined = []
kernels = []
scalar_kernels = []
subdir('arithmetic')
subdir('march')
subdir('ode')
subdir('eigen')
subdir('phase')
subdir('interpolation')
subdir('rules')
subdir('functions')
subdir('integrals')
subdir('transforms')
subdir('families')
subdir('public')
subdir('kernels')

release = configure_file(input: 'release.f90.in', output: 'release.f90',
                         configuration: {'VERSION': meson.project_version()})
numerics = static_library('numerics', twinned, single, release, link_with: kernel_libraries,
                          dependencies: openmp, pic: true, kwargs: strict)
# quad_twin would start Python for each of these many files.
twin_names = []
foreach source : twinned
  twin_names += '@0@_qp.f90'.format(import('fs').stem(source))
endforeach
twin_sources = custom_target(input: twinned, output: twin_names,
                             command: [python, '-S', rename, '@OUTDIR@', '@INPUT@'])
# Outside the kernels, every operation in quad is a call.
twins = static_library('twins', twin_sources, generics, 'prolate.f90',
                       link_with: [numerics, kernel_libraries], dependencies: openmp, pic: true,
                       kwargs: light)
# This one module file holds all that `use prolate` needs, and the others stay private.
public_module = twins.full_path() + '.p' / 'prolate.mod'
# All that a library or a program needs.
libraries = [twins, numerics, kernel_libraries]

subdir('c')
if get_option('python')
  subdir('bindings')
endif
subdir('app')
