sources += files('words.c')
