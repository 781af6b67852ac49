single += files('march.f90', 'rules.f90', 'interpolation.f90', 'functions.f90', 'families.f90')
