sources += files('fit.c', 'minimise.c', 'options.c', 'solve.c', 'validation.c', 'warnings.c')
