sources += files('model.c', 'problem.c', 'validate.c')
