# The C interface. Each folder adds its files, as README.md describes.
c_twinned = []
c_single = files('process.f90')
subdir('rules')
subdir('interpolation')
subdir('functions')
subdir('integrals')
subdir('march')

c_sources = files('../core/status.f90', '../core/options.f90', '../rules/request.f90',
                  '../integrals/troubles.f90', '../transforms/kernel_codes.f90')
c_sources += c_twinned + c_single
c_readers = files('../tools/entry_points.py', '../tools/rename.py')
c_generated = custom_target(
  input: ['prolate.h.in', 'entries.c.in', c_sources], output: ['prolate.h', 'entries.c'],
  command: [python, '-B', files('../tools/write_c.py'), '@OUTDIR@', meson.project_version(), '@INPUT@'],
  depend_files: c_readers,
  install: not get_option('python'), install_dir: [get_option('includedir') / 'prolate', false],
)
c_interface = [
  static_library('c_entries', c_generated, pic: true, kwargs: light),
  static_library(
    'c_subroutines', c_single, c_twinned, quad_twin.process(c_twinned),
    fortran_args: [light['fortran_args'], '-Wno-c-binding-type'],  # C may not have the kind wp
    link_with: libraries, dependencies: openmp, pic: true,
  ),
]

# What a Fortran program in this tree links with.
prolate = declare_dependency(link_with: libraries, dependencies: openmp)

# For the library that is installed: here, or with the Python package in bindings/.
whole_library = strict + {'link_whole': [c_interface, libraries], 'dependencies': openmp,
                          'link_language': 'fortran', 'install': true}
if host_machine.system() == 'windows'
  # The default, until something in the static runtime marks a symbol of its own for export.
  whole_library += {'link_args': [strict['link_args'], '-Wl,--export-all-symbols']}
endif
cmake_templates = files('prolateConfig.cmake.in', 'prolateConfigVersion.cmake.in')

if not get_option('python')
  major = meson.project_version().split('.')[0]
  installed = library('prolate', version: meson.project_version(), soversion: major, kwargs: whole_library)
  meson.add_install_script(python, files('../tools/install_module.py'), public_module,
                           get_option('includedir') / 'prolate')

  # What gfortran links by itself, and a C or C++ compiler must be told.
  runtime_flags = []
  foreach name : (openmp.found() ? ['gomp'] : []) + ['gfortran', 'quadmath']
    archive = run_command(fortran.cmd_array(), f'-print-file-name=lib@name@.a',
                          check: false).stdout().strip()
    if import('fs').is_absolute(archive)
      runtime_flags += ['-L' + import('fs').parent(archive), '-l' + name]
    elif name != 'quadmath'  # there is none where long double is binary128
      runtime_flags += '-l' + name
    endif
  endforeach
  runtime_flags += ['-lm'] + (openmp.found() ? ['-pthread'] : [])
  if host_machine.system() == 'linux'
    # libgfortran names these weakly, so -static would leave out those that it calls at exit.
    runtime_flags += '-Wl,-u,pthread_' + ',-u,pthread_'.join(
      'cond_broadcast', 'cond_destroy', 'cond_init', 'cond_wait', 'create', 'getspecific', 'join',
      'key_create', 'key_delete', 'mutex_destroy', 'mutex_init', 'mutex_lock', 'mutex_trylock',
      'mutex_unlock', 'self', 'setspecific')
  endif
  only_static = get_option('default_library') == 'static'
  import('pkgconfig').generate(
    name: 'prolate', subdirs: 'prolate',
    description: 'Quadrature rules for bandlimited functions, and prolate functions',
    libraries: ['-L${libdir}', '-lprolate'] + (only_static ? runtime_flags : []),
    libraries_private: only_static ? [] : runtime_flags,
  )

  # Its paths are relative, so that the installation can move.
  cmake_folder = get_option('prefix') / get_option('libdir') / 'cmake/prolate'
  include_folder = get_option('prefix') / get_option('includedir') / 'prolate'
  shared_folder = get_option(host_machine.system() == 'windows' ? 'bindir' : 'libdir')
  shared_file = get_option('prefix') / shared_folder / import('fs').name(installed.full_path())
  foreach template : cmake_templates
    configure_file(input: template, output: '@BASENAME@', install_dir: cmake_folder, configuration: {
      'VERSION': meson.project_version(),
      'INCLUDE': import('fs').relative_to(include_folder, cmake_folder).replace('\\', '/'),
      'SHARED': only_static ? '' : import('fs').relative_to(shared_file, cmake_folder).replace('\\', '/'),
      'SONAME': 'libprolate.so.' + major, 'IMPORTS': '../../libprolate.dll.a',
      'STATIC': get_option('default_library') == 'shared' ? '' : '../../libprolate.a',
      'RUNTIME': ';'.join(runtime_flags).replace('\\', '/'),
    })
  endforeach
endif
