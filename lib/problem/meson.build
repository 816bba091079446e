sources += files(
  'coefficients.c',
  'formula.c',
  'getters.c',
  'limits.c',
  'model.c',
  'needs.c',
  'payoff.c',
  'problem.c',
  'root.c',
  'validate.c',
  'values.c',
)
