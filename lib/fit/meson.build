sources += files(
  'candidates.c',
  'fit.c',
  'minimise.c',
  'options.c',
  'refit.c',
  'regulator.c',
  'rules.c',
  'solve.c',
  'validation.c',
  'warnings.c',
)
