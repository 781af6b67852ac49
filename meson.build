project(
  'pyprolate', 'c',
  version: run_command('fortran/tools/version.py', files('pyprolate/_version.py'),
                       check: true).stdout().strip(),
  meson_version: '>=1.8',
  default_options: ['buildtype=release', 'c_std=c11', 'fortran_std=f2008',
                    'default_library=static'],
)

if not add_languages('fortran', required: false, native: false)
  error('''pyprolate needs the gfortran compiler. Install it and try again:
  Debian, Ubuntu: sudo apt-get install gfortran
  Fedora, RHEL:   sudo dnf install gcc-gfortran
  macOS:          brew install gcc
  Windows:        put MinGW-w64's gcc and gfortran on the PATH
If it is installed, FC or FFLAGS may be wrong.''')
endif

subdir('fortran/flags')
add_project_arguments('-fimplicit-none', language: 'fortran')
# Without these, a shared library inlines no public procedure and reaches quad arithmetic by a detour.
add_project_arguments(
  fortran.get_supported_arguments('-fno-semantic-interposition', '-fno-plt'),
  language: 'fortran')
# Exact comparisons with zero are deliberate throughout.
add_project_arguments('-Wno-compare-reals', language: 'fortran')
if host_machine.system() == 'windows'
  # GCC spills vectors with aligned moves to a stack that it cannot align there (its bug 54412).
  add_project_arguments('-Wa,-muse-unaligned-vector-move', language: ['c', 'fortran'])
  # Neither Python nor a user's PATH would find the compiler's DLLs.
  add_project_link_arguments('-static', language: ['c', 'fortran'])
endif
if get_option('checks')
  add_project_arguments('-fcheck=bounds,do,mem,pointer', '-ffpe-trap=invalid,zero,overflow',
                        '-finit-real=snan', language: 'fortran')
endif

if get_option('python')
  python = import('python').find_installation(pure: false)
else
  python = find_program('python3', 'python', native: true)
endif

subdir('fortran')
subdir('tests/fortran')
if get_option('python')
  install_subdir('pyprolate', install_dir: python.get_install_dir(),
                 exclude_directories: '__pycache__', exclude_files: ['_native.py', '_prolquad.py'],
                 install_tag: 'python-runtime')
  python.install_sources('pyprolate/_prolquad.py')
endif
