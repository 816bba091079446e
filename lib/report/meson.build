sources += files('figures.c', 'law.c', 'page.c', 'report.c')
