sources += files('control.c', 'file.c', 'format.c', 'live.c')
