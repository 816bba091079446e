sources += files('figures.c', 'law.c', 'report.c')
