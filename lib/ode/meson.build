sources += files('backward.c', 'taylor.c')
