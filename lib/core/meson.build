sources += files('arena.c', 'blas.c', 'check.c', 'context.c', 'limit.c', 'parallel.c', 'status.c')
