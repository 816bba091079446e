/* Cross-validation, which chooses the ridge, and the words if the solver leaves them open. Between
 * two folds lie as many paths as overlap any one, so no two folds share a step of the data. */
#ifndef SLQ_FIT_VALIDATION_H
#define SLQ_FIT_VALIDATION_H

#include "descent/descent.h"
#include "fit/candidates.h"

enum {
    SLQ_FOLDS = 5,
    /* The standard errors that a control which ignores the noise is given, because the best of many
     * candidates beats it by one quite often where there is nothing to find. */
    SLQ_BASELINE_ERRORS = 2,
    /* The most quadratics of a family's size that exist at once, with one shape and with many. */
    SLQ_RIDGE_QUADRATICS = SLQ_FOLDS + 2,
    SLQ_LEVEL_QUADRATICS = SLQ_RIDGE_QUADRATICS + SLQ_MAX_FAMILIES + 2
};

typedef struct slq_folds {
    size_t count;
    siglq_driver parts[2 * SLQ_FOLDS - 1]; /* the folds, and the gaps between them */
} slq_folds;

/* `levels` tells a failure whether the level was to be chosen, or the ridge alone. */
siglq_status slq_folds_cut(siglq_context *context, const siglq_driver *driver, bool levels,
                           slq_folds *folds);

/* Whether the mean of `scores` is within so many standard errors of that of `best`, paired over the
 * folds. */
bool slq_folds_are_close(const slq_folds *folds, const double *scores, const double *best,
                         double errors);

/* For an exact fit, gives the chosen ridge, and the quadratic of the chosen words on all the
 * request's paths, which `arena` owns. */
siglq_status slq_validate(siglq_context *context, slq_arena *arena, const slq_request *request,
                          const slq_candidates *candidates, siglq_quadratic **quadratic,
                          double *ridge);

typedef struct slq_choice {
    slq_features features; /* not yet built */
    double ridge;
} slq_choice;

/* For a descent. `choice` comes with the solver's ridge. */
siglq_status slq_select_by_descent(siglq_context *context, const siglq_solver *solver,
                                   const slq_descent *descent, const slq_candidates *candidates,
                                   slq_choice *choice);

#endif
