/* From a quadratic to the coefficients that minimise it under the problem's constraints. */
#ifndef SLQ_FIT_MINIMISE_H
#define SLQ_FIT_MINIMISE_H

#include "engine/quadratic.h"

typedef struct slq_minimum {
    double *theta;
    double *multipliers;
    double objective;   /* with the ridge's penalty */
    double value;       /* without it */
    double rounding;    /* about how far those are from exact, for this theta */
    double missed_gain; /* see slq_evidence */
    size_t rank;
    double residual;
} slq_minimum;

/* Factorises in the quadratic's own matrix, and leaves that as it was. `arena` owns the arrays of
 * the minimum. */
siglq_status slq_minimise(siglq_context *context, slq_arena *arena, const siglq_problem *problem,
                          siglq_quadratic *quadratic, double ridge, slq_minimum *minimum);

#endif
