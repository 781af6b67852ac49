single += files('kernel_codes.f90')
# Functions and series that know nothing of f.
twinned += files('phases.f90', 'bessel_functions.f90', 'legendre_panels.f90')
# Resolving f on panels.
twinned += files(
  'transform_request.f90', 'panel.f90', 'octaves.f90', 'octave_ends.f90', 'panel_cuts.f90',
  'refinement.f90', 'approximant.f90', 'tail_survey.f90',
)
# Summing the panels against a kernel, and what they leave to the integrator.
twinned += files(
  'filon.f90', 'cauchy.f90', 'graded_sums.f90', 'elements.f90', 'kernel_sums.f90',
  'running_sums.f90', 'remainders.f90', 'verdicts.f90',
)
twinned += files('transformer.f90', 'transform.f90')
