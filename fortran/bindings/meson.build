# The Python extension: f2py over the C interface.
includes = run_command(python, '-c', 'import numpy.f2py as f, numpy; print(numpy.get_include()); print(f.get_include())',
                       check: true).stdout().strip().splitlines()
wrapper = custom_target(
  input: ['native.pyf.in', c_sources], output: '_nativemodule.c', depend_files: c_readers,
  command: [python, '-B', files('../tools/wrap.py'), '@OUTDIR@', '@INPUT@'],
)
numpy_flags = ['-I' + includes[0], '-I' + includes[1], '-DNPY_NO_DEPRECATED_API=NPY_2_0_API_VERSION']
# f2py's C is not ours to keep free of warnings.
f2py_glue = static_library(
  'f2py_glue', wrapper, c_generated[0], includes[1] / 'fortranobject.c',
  c_args: ['-w', numpy_flags, strict['c_args']], dependencies: python.dependency(), pic: true,
)
own_glue = static_library(
  'own_glue', 'plain_rule.c', 'python_interrupt.c', c_generated[0],
  c_args: [numpy_flags, strict['c_args']], dependencies: python.dependency(), pic: true,
)
python.extension_module(
  '_native', link_whole: [f2py_glue, own_glue], link_with: [c_interface, libraries],
  dependencies: openmp, link_language: 'fortran', subdir: 'pyprolate', install: true, kwargs: strict,
)
