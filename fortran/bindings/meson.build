# Each name is a bind(c) shim (.f90) with its f2py signatures (.pyf), built in both kinds.
shims = [
  'rules_shim',
  'interpolation_shim',
  'rule_error_shim',
  'functions_shim',
  'algorithms',
]
shim_sources = []
signatures = files('support.pyf')
foreach name : shims
  shim_sources += [name + '.f90', quad_twin.process(name + '.f90')]
  signatures += files(name + '.pyf')
endforeach

includes = run_command(python, '-c', 'import numpy.f2py as f, numpy; print(numpy.get_include()); print(f.get_include())',
                       check: true).stdout().strip().split('\n')
wrapper = custom_target(
  input: signatures, output: '_nativemodule.c', depend_files: rename,
  command: [python, '-B', files('../tools/wrap.py'), '@OUTDIR@', '@INPUT@'],
)
# f2py's C is not ours to keep free of warnings.
f2py_glue = static_library(
  'f2py_glue', wrapper, includes[1] / 'fortranobject.c',
  c_args: ['-w', '-I' + includes[0], '-I' + includes[1], '-DNPY_NO_DEPRECATED_API=NPY_2_0_API_VERSION'],
  dependencies: python.dependency(), pic: true,
)
python.extension_module(
  '_native', 'support.f90', 'python_interrupt.c', shim_sources,
  link_whole: f2py_glue, link_with: libraries, dependencies: openmp,
  fortran_args: '-Wno-c-binding-type',  # the shims' reals are of kind wp, which C may not have
  link_language: 'fortran', subdir: 'pyprolate', install: true,
)
