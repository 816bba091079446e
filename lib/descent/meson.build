sources += files('descent.c', 'lbfgs.c', 'sample.c', 'stand_ins.c', 'whitening.c')
