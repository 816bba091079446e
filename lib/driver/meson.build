sources += files(
  'brownian.c',
  'driver.c',
  'expected.c',
  'fractional.c',
  'gram.c',
  'mean.c',
  'paths.c',
  'ranks.c',
  'series.c',
  'squash.c',
  'survey.c',
  'sweep.c',
)
kernel_sources += files('fractional_kernel.c')
