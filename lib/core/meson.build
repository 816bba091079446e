sources += files(
  'arena.c',
  'blas.c',
  'check.c',
  'context.c',
  'file.c',
  'limit.c',
  'openblas.c',
  'parallel.c',
  'process.c',
  'settings.c',
  'status.c',
  'write.c',
)
