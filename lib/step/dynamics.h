/* The problem along a sampled path, with the control held between samples.
 *
 * On a step the noise has a constant slope, so z = (X, u, 1) follows a linear equation: X moves by
 * a matrix times z, and the running cost is a quadratic form in z. If the noise is additive, z also
 * holds the step's increments of the noise. Those two matrices then depend only on the grid, and
 * are reused from step to step, if no coefficient depends on t, and from one group of paths to the
 * next. */
#ifndef SLQ_STEP_DYNAMICS_H
#define SLQ_STEP_DYNAMICS_H

#include "driver/sweep.h"
#include "problem/model.h"

typedef struct slq_dynamics {
    size_t states;
    size_t controls;
    size_t noises;
    size_t width; /* of z */
    double horizon;
    bool additive;
    bool steady;        /* no coefficient depends on t */
    bool state_cost;    /* the running cost depends on X */
    size_t field_count; /* the drift, and one field for each noise or, if additive, for all */
    size_t field_terms; /* of each */
    double *fields;     /* field_count x field_terms x states x width */
    slq_polynomial running;
    double *terminal;
    const double *start;
    double
        *balance; /* states x states: the weights that make a field's norm independent of units */
    size_t most_terms;   /* of the Taylor series of a step */
    double *reciprocals; /* 1 / n */
} slq_dynamics;

/* One step's matrices, with a vector for each entry, and the room to compute them. */
typedef struct slq_step_map {
    double *move;   /* states x width */
    double *cost;   /* width x width */
    bool known;     /* whether they hold for any step of this length */
    double *length; /* one vector */
    double *scratch;
    /* For each of the first `remembered` steps, in plain numbers: its two times, move and cost. */
    size_t remembered;
    double *memory;
} slq_step_map;

static inline size_t slq_step_record(size_t states, size_t width)
{
    return 2 + (states + width) * width;
}

/* A group of paths, with a vector for each entry. A lane that ends early stands still. */
typedef struct slq_bundle {
    size_t steps;
    double *alive;  /* 1 in a lane that has a path, else 0 */
    double *times;  /* steps + 1 */
    double *values; /* (steps + 1) x noises */
} slq_bundle;

/* The memory of a dynamics; and of a map and a bundle, which each worker needs. */
double slq_dynamics_bytes(const siglq_problem *problem);
double slq_step_map_bytes(const siglq_problem *problem, size_t steps);
double slq_bundle_bytes(const siglq_driver *driver);

siglq_status slq_dynamics_create(siglq_context *context, slq_arena *arena,
                                 const siglq_problem *problem, slq_dynamics *dynamics);

/* About what finding one step's matrices takes, where they cannot be reused. */
double slq_dynamics_cycles(const slq_dynamics *dynamics);

/* The place in the dynamics's z of an entry of the model's. */
size_t slq_dynamics_place(const slq_dynamics *dynamics, size_t index);

/* A map may remember up to `steps` steps. Both report a lack of memory through the arena. */
slq_step_map slq_step_map_create(slq_arena *arena, const slq_dynamics *dynamics, size_t lanes,
                                 size_t steps);
slq_bundle slq_bundle_create(slq_arena *arena, const siglq_driver *driver, size_t lanes);

void slq_bundle_load(slq_bundle *bundle, const slq_group *group, size_t noises, size_t lanes);

/* The failure of a kernel that could not integrate a step. */
siglq_status slq_dynamics_too_stiff(siglq_context *context, const slq_group *group);

#endif
