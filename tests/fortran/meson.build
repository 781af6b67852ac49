checks = static_library('checks', 'checks.f90', build_by_default: false, kwargs: strict)
foreach name : ['decimal', 'algorithms', 'rules', 'functions', 'interpolation', 'refusals',
                'integers', 'integrals', 'integral_parts', 'transforms']
  source = files('test_' + name + '.f90')
  foreach precision, twin : {'double': source, 'quad': quad_twin.process(source)}
    program = executable(f'test_@name@_@precision@', twin, link_with: [checks, driver_parts],
                         dependencies: prolate, link_language: 'fortran', build_by_default: false,
                         kwargs: strict)
    test(f'@name@ in @precision@', program, timeout: 300)
  endforeach
endforeach
test('example', executable('example', 'example.f90', dependencies: prolate,
                           link_language: 'fortran', build_by_default: false, kwargs: strict))
executable('repeat_rule', 'repeat_rule.f90', dependencies: prolate, link_language: 'fortran',
           build_by_default: false, kwargs: strict)
executable('transform_bits', 'transform_bits.f90', dependencies: prolate, link_language: 'fortran',
           build_by_default: false, kwargs: strict)
executable('integral_bits', 'integral_bits.f90', dependencies: prolate, link_language: 'fortran',
           build_by_default: false, kwargs: strict)
