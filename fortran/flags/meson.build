# Guard digits need every operation done as written, and rounded once. Meson puts a user's flags
# after the project's, but before a target's own, so every target takes `kwargs: strict`.
# arithmetic/proof.f90 checks the outcome when the library runs.
fortran = meson.get_compiler('fortran')
if fortran.get_id() != 'gcc'
  error('pyprolate needs gfortran, but the Fortran compiler is', fortran.get_id(),
        '(' + ' '.join(fortran.cmd_array()) + '). Set FC=gfortran and try again.')
endif
users_flags = fortran.cmd_array() + get_option('fortran_args')

# These change the kinds, the language or the calling convention, and are there on purpose.
refused = []
foreach flag : users_flags + get_option('fortran_link_args')
  foreach start : ['-fdefault-', '-freal-', '-finteger-', '-ff2c', '-fpack-', '-fno-automatic',
                   '-fmax-stack-var-size', '-fno-realloc-lhs', '-fno-sign-zero', '-fexternal-blas',
                   '-mdaz-ftz', '-mlow-precision-']
    if flag.startswith(start) and flag not in refused
      refused += flag
    endif
  endforeach
endforeach
if refused.length() > 0
  error('pyprolate cannot give right results with', ' '.join(refused) + '.',
        'Take that out of FFLAGS, LDFLAGS or the build options, and try again.')
endif

# At the link, the fast forms would also make the whole process flush small numbers to zero.
no_fast_math = ['-fno-fast-math', '-fno-unsafe-math-optimizations']
# The last two keep local arrays out of static storage, which threads share, and off a small stack.
as_written = no_fast_math + [
  '-fno-associative-math', '-fno-reciprocal-math', '-fno-finite-math-only', '-fsigned-zeros',
  '-ftrapping-math', '-fno-rounding-math', '-fno-signaling-nans', '-fprotect-parens',
  '-fno-cx-limited-range', '-fcx-fortran-rules', '-ffp-contract=off', '-fno-lto',
  '-frecursive', '-fno-stack-arrays']
# The kernels choose their instructions as they run. Elsewhere, gfortran would fuse complex
# products on a processor that can, whatever -ffp-contract says.
any_processor = {
  'x86_64': ['-march=x86-64', '-mtune=generic', '-mno-sse3', '-msse2', '-mfpmath=sse'],
  'aarch64': ['-mcpu=generic', '-march=armv8-a'],
}.get(host_machine.cpu_family(), [])
# These passes take a tenth of the build, and gain nothing that can be measured. An x86-64
# processor puts instructions in order for itself.
optimised = ['-O3', '-fno-gcse', '-fno-gcse-after-reload', '-fno-rerun-cse-after-loop']
optimised += host_machine.cpu_family() == 'x86_64' ? '-fno-schedule-insns2' : []
strict_fortran = (get_option('checks') ? [] : optimised) + as_written + any_processor
strict = {'fortran_args': strict_fortran, 'c_args': '-fno-fast-math', 'link_args': ['-O3'] + no_fast_math}
# For code that spends its time in what it calls, which more optimisation only makes slower to build.
# With so little, gfortran cannot tell what is initialised; the twins in double are checked for it.
lightly = ['-Og', '-ffrontend-optimize', '-Wno-maybe-uninitialized']
light = strict + {'fortran_args': [strict_fortran, get_option('checks') ? [] : lightly],
                  'c_args': [strict['c_args'], get_option('checks') ? [] : '-O1']}

# gfortran 12 has no ieee_fma, so its quick product rests on the optimiser, which run-time checks
# and flags that nobody has tried could upset. The product by halves has the same bits.
harmless = as_written + [
  '-fPIC', '-fpic', '-fPIE', '-fpie', '-fplt', '-fopenmp', '-ffat-lto-objects', '-fuse-linker-plugin',
  '-fstack-protector', '-fstack-protector-strong', '-fstack-clash-protection', '-fcf-protection',
  '-fexceptions', '-fasynchronous-unwind-tables', '-fomit-frame-pointer', '-ffunction-sections',
  '-fdata-sections', '-ftree-vectorize', '-fdebug-prefix-map', '-ffile-prefix-map',
  '-fallow-argument-mismatch', '-fbacktrace']
harmless = ' '.join(harmless).replace('-fno-', '-f').replace('=', ' ').split()
untried = []
foreach flag : users_flags
  is_about_code = flag.startswith('-f') or flag.startswith('--param') or flag == '--coverage'
  if is_about_code and flag.replace('-fno-', '-f').split('=')[0] not in harmless
    untried += flag
  endif
endforeach
foreach option : ['b_sanitize', 'b_coverage', 'b_pgo']
  if '@0@'.format(get_option(option)) not in ['none', 'false', 'off']
    untried += option
  endif
endforeach

fused = 'split'
if fortran.version().version_compare('>=13')
  fused = 'fused'
elif untried.length() > 0
  message('Exact products will be formed the slower way, because of', ' '.join(untried))
elif fortran.version().version_compare('>=12') and not get_option('checks')
  fused = 'contracted'
endif
