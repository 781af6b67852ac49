generics = custom_target(
  input: ['generics.f90.in', twinned], output: 'generics.f90',
  command: [python, '-B', files('../tools/generics.py'), '@OUTPUT@', '@INPUT@'],
  depend_files: files('../tools/entry_points.py', '../tools/rename.py'),
)
