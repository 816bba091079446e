sources += files(
  'backtest.c',
  'certify.c',
  'compare.c',
  'innovations.c',
  'result.c',
  'runner.c',
  'tally.c',
)
kernel_sources += files('runner_kernel.c')
