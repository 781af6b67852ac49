# The Python extension, which is f2py over the C interface, and that interface for other programs.
# All of it is built in one folder and installed in one, so pyprolate/_library.py can find it in both.
package = python.get_install_dir() / 'pyprolate'

# Not libprolate: one of that name on the loader's path, of any version, would be taken instead.
package_library = shared_library('pyprolate', install_dir: package, kwargs: whole_library)
copy = [python, '-c', 'import shutil, sys; shutil.copy(*sys.argv[1:])']
header = custom_target(input: c_generated[0], output: 'prolate.h', install: true, install_dir: package,
                       command: [copy, '@INPUT@', '@OUTPUT@'])
custom_target(input: twins, output: 'prolate.mod', install: true, install_dir: package,
              command: [copy, public_module, '@OUTPUT@'])
foreach template : cmake_templates
  configure_file(input: template, output: '@BASENAME@', install_dir: package, configuration: {
    'VERSION': meson.project_version(), 'INCLUDE': '.', 'STATIC': '', 'RUNTIME': '',
    'SHARED': import('fs').name(package_library.full_path()), 'SONAME': 'libpyprolate.so',
    'IMPORTS': 'libpyprolate.dll.a',
  })
endforeach

includes = run_command(python, '-c', 'import numpy.f2py as f, numpy; print(numpy.get_include()); print(f.get_include())',
                       check: true).stdout().strip().splitlines()
wrapper = custom_target(
  input: ['native.pyf.in', c_sources], output: '_nativemodule.c', depend_files: c_readers,
  command: [python, '-B', files('../tools/wrap.py'), '@OUTDIR@', '@INPUT@'],
)
numpy_flags = ['-I' + includes[0], '-I' + includes[1], '-DNPY_NO_DEPRECATED_API=NPY_2_0_API_VERSION']
# f2py's C is not ours to keep free of warnings.
f2py_glue = static_library(
  'f2py_glue', wrapper, header, includes[1] / 'fortranobject.c',
  c_args: ['-w', numpy_flags, light['c_args']], dependencies: python.dependency(), pic: true,
)
own_glue = static_library(
  'own_glue', 'plain_rule.c', header,
  c_args: [numpy_flags, strict['c_args']], dependencies: python.dependency(), pic: true,
)
# Windows looks for a DLL beside the extension without being told.
python.extension_module(
  '_native', link_whole: [f2py_glue, own_glue], link_with: package_library,
  install_rpath: host_machine.system() == 'darwin' ? '@loader_path' : '$ORIGIN',
  link_language: 'c', subdir: 'pyprolate', install: true, kwargs: strict,
)
