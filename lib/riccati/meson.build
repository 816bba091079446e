sources += files('distance.c', 'equation.c', 'expectation.c', 'gain.c', 'solution.c')
