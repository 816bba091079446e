sources += files('features.c', 'transform.c')
