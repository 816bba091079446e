sources += files('distance.c', 'equation.c', 'gain.c', 'solution.c')
