sources += files(
  'assemble.c',
  'brownian.c',
  'expand.c',
  'foresight.c',
  'held.c',
  'quadratic.c',
  'regression.c',
  'truncated.c',
)
kernel_sources += files('held_kernel.c', 'regression_kernel.c')
