/* Chooses the ridge by cross-validation. */
#ifndef SLQ_FIT_VALIDATION_H
#define SLQ_FIT_VALIDATION_H

#include "engine/quadratic.h"

enum {
    SLQ_FOLDS = 5,
    SLQ_RIDGE_QUADRATICS = SLQ_FOLDS + 2 /* the most that exist at once */
};

/* Also assembles the request's quadratic, which `arena` owns, in the same one pass over the paths.
 */
siglq_status slq_choose_ridge(siglq_context *context, slq_arena *arena, const slq_request *request,
                              siglq_quadratic **quadratic, double *ridge);

#endif
