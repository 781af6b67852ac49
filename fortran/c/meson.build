# What a Fortran program in this tree links with.
prolate = declare_dependency(
  link_with: [libraries, static_library('standalone', never_interrupted)],
  dependencies: openmp,
)

if not get_option('python')
  libprolate = library('prolate', never_interrupted, link_whole: libraries,
                       dependencies: openmp, link_language: 'fortran',
                       version: meson.project_version(), install: true)
  # This one module file holds all that `use prolate` needs, and the others stay private.
  meson.add_install_script(python, files('../tools/install_module.py'),
                           numerics.full_path() + '.p' / 'prolate.mod',
                           get_option('includedir') / 'prolate')
  import('pkgconfig').generate(
    libprolate, subdirs: 'prolate',
    description: 'Quadrature rules for bandlimited functions, and prolate functions',
  )
endif
