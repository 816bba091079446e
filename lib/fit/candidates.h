/* The controls among which cross-validation chooses. */
#ifndef SLQ_FIT_CANDIDATES_H
#define SLQ_FIT_CANDIDATES_H

#include "fit/options.h"

enum {
    SLQ_MAX_FAMILIES = 3,
    SLQ_MAX_SHAPES = 40
};

/* The ridge that leaves only the baseline, to rounding in the cost. */
#define SLQ_ENDLESS_RIDGE 1e12

/* A set of words: a part of its family's. */
typedef struct slq_shape_choice {
    size_t family;
    size_t level;
    size_t degree;
} slq_shape_choice;

/* Each shape is tried with each ridge. One pass over the paths serves a whole family. */
typedef struct slq_candidates {
    size_t family_count;
    slq_features families[SLQ_MAX_FAMILIES];
    size_t shape_count;
    slq_shape_choice shapes[SLQ_MAX_SHAPES];
    size_t ridge_count;
    const double *ridges; /* rising */
} slq_candidates;

/* Lists those that the solver leaves open and that fit in memory. */
siglq_status slq_candidates_list(siglq_context *context, const siglq_solver *solver,
                                 const slq_request *request, slq_candidates *candidates);

/* The features of a shape, not yet built. */
slq_features slq_candidate_features(const slq_candidates *candidates, size_t shape);

#endif
