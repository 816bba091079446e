/* Coordinates in which the features are uncorrelated and of unit size, whatever their units. */
#ifndef SLQ_DESCENT_WHITENING_H
#define SLQ_DESCENT_WHITENING_H

#include "feature/features.h"

/* The white features are inverse(U') times the pivots among the features, each over its size. */
typedef struct slq_whitening {
    size_t rank;
    size_t time_rank; /* the first so many are of time alone */
    size_t *pivots;
    double *sizes;  /* of each pivot: the root of its mean square */
    double *factor; /* U: rank x rank */
} slq_whitening;

/* `gram` holds the mean of S S' in its upper triangle, with rows `pitch` apart, and becomes U. */
siglq_status slq_whitening_create(siglq_context *context, slq_arena *arena,
                                  const slq_features *features, double *gram, size_t pitch,
                                  slq_whitening *whitening);

#endif
