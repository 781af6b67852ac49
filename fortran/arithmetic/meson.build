numbers = static_library('numbers', 'lanes.f90', 'elementary.f90', 'number.f90',
                         quad_twin.process('number.f90'), link_with: core, pic: true, kwargs: strict)
# The operators of a tier are one of these products, and the files below.
products = {'split': files('split_product.f90'), 'fused': files('fused_product.f90'),
            'contracted': files('contracted_product.f90')}
operators = {'dp': files('two_sum.f90', 'pair.f90', 'guarded.f90'),
             'qp': files('two_sum.f90', 'triple.f90', 'guarded.f90'), 'plain': files('unguarded.f90')}

foreach tier : ['dp', 'qp']
  early_single += custom_target(
    input: 'chebyshev.f90.in', output: f'chebyshev_@tier@.f90', depend_files: rename,
    command: [python, '-B', files('../tools/chebyshev.py'), tier, '@INPUT@', '@OUTPUT@'])
endforeach
early_twinned += files('series.f90')
inlined += files('horner.f90')
kernels += files('angles.f90', 'block_calculus.f90', 'interpolant.f90', 'trial.f90')
twinned += files('proof.f90', 'weighted_sum.f90')
