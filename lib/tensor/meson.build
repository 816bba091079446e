sources += files('concatenate.c', 'shuffle.c', 'tensor.c')
