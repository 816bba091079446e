sources += files('distance.c', 'equation.c', 'solution.c')
