sources += files('cholesky.c', 'factor.c', 'program.c', 'project.c', 'qp.c', 'residuals.c')
