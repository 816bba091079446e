/* Contiguous folds for cross-validation. Between two folds lie as many paths as overlap any one, so
 * no two folds share a step of the data. */
#ifndef SLQ_FIT_FOLDS_H
#define SLQ_FIT_FOLDS_H

#include "driver/source.h"

enum {
    SLQ_FOLDS = 5,
    /* The standard errors that a control which ignores the noise is given, because the best of many
     * candidates beats it by one quite often where there is nothing to find. */
    SLQ_BASELINE_ERRORS = 2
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

#endif
