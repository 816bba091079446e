/* A group of paths as a kernel takes them: a vector for each entry, with one path a lane. A lane
 * that ends early stands still. */
#ifndef SLQ_STEP_BUNDLE_H
#define SLQ_STEP_BUNDLE_H

#include "driver/sweep.h"
#include "feature/features.h"
#include "step/dynamics.h"

typedef struct slq_bundle {
    const slq_dynamics *dynamics;
    const siglq_driver *driver;
    size_t lanes;
    size_t even_steps; /* of the grid that every path must have, or 0 */
    size_t steps;
    double *times;  /* steps + 1 */
    size_t columns; /* the noises and the inputs */
    double *values; /* (steps + 1) x columns, after the rows of the driver's look-back */
    double *seen;   /* the same, for what a control that squashes them sees */
    /* These three follow one another, so `start` is also (X(0), 1). */
    double *start;  /* states: X(0) */
    double *alive;  /* 1 in a lane that has a path, else 0 */
    double *payoff; /* states */
    double *scratch;
} slq_bundle;

double slq_bundle_bytes(const siglq_problem *problem, const siglq_driver *driver);

/* It reports a lack of memory through the arena. */
slq_bundle slq_bundle_create(slq_arena *arena, const slq_dynamics *dynamics,
                             const siglq_driver *driver, size_t even_steps, size_t lanes);

siglq_status slq_bundle_load(siglq_context *context, slq_bundle *bundle, const slq_group *group);

/* Fills the rows of `seen` that the features read. */
void slq_bundle_squash(const slq_bundle *bundle, const slq_features *features);

/* The failure of a kernel that could not integrate a step. */
siglq_status slq_bundle_too_stiff(siglq_context *context, const slq_group *group);

#endif
