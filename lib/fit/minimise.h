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

/* Allocates the arrays of a minimum. Reports a lack of memory through the arena. */
slq_minimum slq_minimum_create(slq_arena *arena, const siglq_quadratic *quadratic);

/* What a ridge charges for the square of one unknown: nothing if its word ignores the noise. */
static inline double slq_ridge_weight(const siglq_quadratic *quadratic, double ridge,
                                      size_t unknown)
{
    const bool sees_noise =
        !slq_feature_is_time(&quadratic->control.features, unknown % quadratic->words);
    return sees_noise ? ridge * quadratic->matrix[unknown * (quadratic->unknowns + 1)] : 0;
}

/* Factorises in the quadratic's own matrix, and leaves that as it was. */
siglq_status slq_minimise(siglq_context *context, const siglq_problem *problem,
                          siglq_quadratic *quadratic, double ridge, slq_minimum *minimum);

#endif
