/* Chooses the ridge, and the words if the solver leaves them open, by cross-validation of a
 * quadratic. */
#ifndef SLQ_FIT_VALIDATION_H
#define SLQ_FIT_VALIDATION_H

#include "fit/candidates.h"
#include "fit/folds.h"

enum {
    /* The most quadratics of a family's size that exist at once, with one shape and with many. */
    SLQ_RIDGE_QUADRATICS = SLQ_FOLDS + 2,
    SLQ_LEVEL_QUADRATICS = SLQ_RIDGE_QUADRATICS + SLQ_MAX_FAMILIES + 2
};

/* Gives the chosen ridge, and the quadratic of the chosen words on all the request's paths, which
 * `arena` owns. */
siglq_status slq_validate(siglq_context *context, slq_arena *arena, const slq_request *request,
                          const slq_candidates *candidates, siglq_quadratic **quadratic,
                          double *ridge);

#endif
