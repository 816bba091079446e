/* Chooses the features and the ridge of a descent by cross-validation. */
#ifndef SLQ_FIT_SELECTION_H
#define SLQ_FIT_SELECTION_H

#include "descent/descent.h"
#include "fit/candidates.h"

typedef struct slq_choice {
    slq_features features; /* not yet built */
    double ridge;
} slq_choice;

/* `choice` comes with the solver's ridge. */
siglq_status slq_select_by_descent(siglq_context *context, const siglq_solver *solver,
                                   const slq_descent *descent, const slq_candidates *candidates,
                                   slq_choice *choice);

#endif
