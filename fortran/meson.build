rename = files('tools/rename.py')
quad_twin = generator(python, output: '@BASENAME@_qp.f90',
                      arguments: [meson.current_source_dir() / 'tools/rename.py', 'dp', 'qp', '@INPUT@', '@OUTPUT@'])
openmp = dependency('openmp', language: 'fortran', required: get_option('openmp'))
if openmp.found()
  # The whole dependency would pass its flag to the C files too, and Apple's clang refuses it.
  add_project_arguments('-fopenmp', language: 'fortran')
  openmp = openmp.partial_dependency(link_args: true, links: true)
endif

subdir('core')

# Each folder adds its files: `twinned` ones are compiled in both kinds, `single` ones as they are.
twinned = []
single = []
kernels = []
subdir('arithmetic')
subdir('march')
subdir('ode')
subdir('eigen')
subdir('phase')
subdir('interpolation')
subdir('rules')
subdir('functions')
subdir('families')

foreach source : twinned
  single += [source, quad_twin.process(source)]
endforeach
release = configure_file(input: 'release.f90.in', output: 'release.f90',
                         configuration: {'VERSION': meson.project_version()})
numerics = static_library('numerics', single, release, 'prolate.f90',
                          link_with: [core, panels, kernels], dependencies: openmp, pic: true)
# All that a library or a program needs besides a way to poll for an interrupt.
libraries = [numerics, core, panels, kernels]

subdir('c')
if get_option('python')
  subdir('bindings')
endif
subdir('app')
