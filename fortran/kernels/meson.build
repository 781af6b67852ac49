# The copies of the kernels. gfortran inlines only within a file, so for each processor and tier
# (pairs, triples or plain doubles) tools/kernels.py joins these into one file, in this order:
#   operators       the arithmetic of that tier
#   tiered          loops that kernels run both with guard digits and, as NAME_plain, without
#   inlined         other modules that only kernels use
#   kernels         each after those that it uses
#   scalar_kernels  those that need a fused product, but have no use for wider vectors
# Under each kernel's own name it writes a module that calls the copy for the processor at hand.
# Whatever else a kernel uses is compiled first, and once: early_twinned and early_single.
# docs/code-map.md says what a kernel may contain.
tool = [python, '-BS', files('../tools/kernels.py')]
# A loop over lanes becomes vector code only if every operator is inlined into it, and if no pass
# has first unrolled it or jammed it with its outer loop. lim-expensive=0 hoists every invariant.
# An inline limit of 300 leaves operators out, and one of 800 makes copies of whole subroutines.
vectorised = strict_fortran + optimised + [
  '-finline-limit=440', '--param=max-completely-peel-times=4', '--param=inline-unit-growth=10000',
  '--param=large-function-growth=10000', '--param=vect-epilogues-nomask=0', '-fstack-arrays',
  '-fno-tree-slp-vectorize', '--param=lim-expensive=0', '-fno-loop-unroll-and-jam']
# A kernel's loops are already as they should be, so these would only lengthen the build.
vectorised += ['--param=max-completely-peeled-insns=80', '-fno-split-loops', '-fno-split-paths',
               '-fno-predictive-commoning', '-fno-tree-loop-distribution', '-fno-loop-interchange',
               '-fno-tree-vrp', '-fno-tree-pre', '-fno-code-hoisting']
# Every product is fused only if no pass moves it away from its sum.
contraction = ['-ffp-contract=fast', '-fno-tree-sink', '-fno-tree-pre', '-fno-code-hoisting',
               '--param=avoid-fma-max-bits=0']

# The copies and their instructions, in the order of prolate_vector_level.
copies = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  copies += {'avx2': ['-mavx2', '-mfma'], 'avx512': ['-mavx512f', '-mfma', '-mprefer-vector-width=512']}
endif

# A copy that is not wanted is empty, so that wanting it later changes no other target's flags. Only
# the baseline must be there, as every processor's last resort, and then it is not optimised.
chosen = {'vector': [], 'scalar': []}  # for each level, the best copy that it can run
foreach name, instructions : copies
  is_wanted = name in get_option('kernels') or copies.keys().length() == 1
  is_built = is_wanted or name == 'baseline'
  has_scalars = is_built and not (name == 'avx512' and 'avx2' in get_option('kernels'))
  chosen += {'vector': chosen['vector'] + [is_built ? name : chosen['vector'][-1]],
             'scalar': chosen['scalar'] + [has_scalars ? name : chosen['scalar'][-1]]}
  product = name != 'baseline' or host_machine.cpu_family() == 'aarch64' ? fused : 'split'
  flags = [vectorised, instructions, product == 'contracted' ? contraction : []]
  effort = is_wanted ? [] : '-O0'
  scalars = []
  joined = []
  foreach tier : ['dp', 'qp']
    if name == 'baseline'
      scalars += custom_target(
        input: [products[product], operators[tier]], output: f'operators_@tier@.f90',
        depend_files: rename, command: [tool, 'join', tier, '-', '@OUTPUT@', '@INPUT@'])
    endif
    joined += custom_target(
      output: f'kernels_@name@_@tier@.f90', depend_files: rename,
      command: [tool, 'join', tier, name, '@OUTPUT@',
                is_built ? [products[product], operators[tier], tiered, inlined, kernels] : [],
                has_scalars ? scalar_kernels : []])
  endforeach
  if name == 'baseline'  # its operators, under their own names, serve all code outside the kernels
    early = [core, numbers, static_library('operators', scalars, fortran_args: flags, pic: true,
                                           link_with: [core, numbers])]
    early += static_library('early', early_single, early_twinned, quad_twin.process(early_twinned),
                            link_with: early, pic: true, kwargs: strict)
    kernel_libraries = early
  endif
  plain = static_library(
    'plain_' + name,
    custom_target(input: [operators['plain'], tiered], output: f'plain_@name@.f90', depend_files: rename,
                  command: [tool, 'join', 'plain', name, '@OUTPUT@', '@INPUT@']),
    fortran_args: [vectorised, instructions, effort], link_with: early, pic: true)
  kernel_libraries += [plain, static_library('kernels_' + name, joined, fortran_args: [flags, effort],
                                             pic: true, link_with: [early, plain])]
endforeach

foreach tier : ['dp', 'qp']
  foreach sort, sources : {'vector': kernels, 'scalar': scalar_kernels}
    outputs = []
    foreach source : sources
      outputs += import('fs').stem(source) + f'_@tier@.f90'
    endforeach
    single += custom_target(input: sources, output: outputs, depend_files: rename,
                            command: [tool, 'choose', tier, ','.join(chosen[sort]), '@OUTDIR@', '@INPUT@'])
  endforeach
endforeach
