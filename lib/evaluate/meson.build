sources += files(
  'backtest.c',
  'certify.c',
  'certify_fractional.c',
  'compare.c',
  'match.c',
  'result.c',
  'tally.c',
  'trial.c',
)
