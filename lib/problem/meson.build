sources += files(
  'coefficients.c',
  'limits.c',
  'model.c',
  'needs.c',
  'payoff.c',
  'problem.c',
  'root.c',
  'validate.c',
  'values.c',
)
