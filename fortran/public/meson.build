public_modules = files('march.f90', 'rules.f90', 'interpolation.f90', 'functions.f90', 'families.f90')
single += [public_modules, custom_target(
  input: ['default_integers.f90.in', public_modules, twinned], output: 'default_integers.f90',
  command: [python, '-B', files('../tools/default_integers.py'), '@OUTPUT@', '@INPUT@'],
  depend_files: files('../tools/entry_points.py', '../tools/rename.py'),
)]
