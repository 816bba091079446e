sources += files('arena.c', 'blas.c', 'check.c', 'context.c', 'file.c', 'limit.c', 'parallel.c', 'status.c')
