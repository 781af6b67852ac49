twinned += files('translations.f90', 'boxes.f90', 'multipole.f90', 'barycentric.f90')
