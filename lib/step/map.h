/* The map of one step: X moves by a matrix times z, and the running cost is a quadratic form in z.
 *
 * For additive noise the two matrices depend only on the grid. They are reused from step to step if
 * no coefficient depends on t, and from one group of paths to the next. */
#ifndef SLQ_STEP_MAP_H
#define SLQ_STEP_MAP_H

#include "step/dynamics.h"

/* The matrices, with a vector for each entry, and the room to compute them. */
typedef struct slq_step_map {
    double *move;   /* states x width */
    double *cost;   /* width x width */
    bool known;     /* whether they hold for any step of this length */
    double *length; /* one vector */
    double *scratch;
    /* For each of the first `remembered` steps, in plain numbers: its two times, move and cost. */
    size_t remembered;
    double *records;
} slq_step_map;

static inline size_t slq_step_record(size_t states, size_t width)
{
    return 2 + (states + width) * width;
}

static inline void slq_copy_first_lane(size_t length, size_t lanes, const double *from, double *to)
{
    for (size_t i = 0; i < length; i++) {
        to[i] = from[i * lanes];
    }
}

/* A map may remember up to `steps` steps. It reports a lack of memory through the arena. */
double slq_step_map_bytes(const siglq_problem *problem, size_t steps);
slq_step_map slq_step_map_create(slq_arena *arena, const slq_dynamics *dynamics, size_t lanes,
                                 size_t steps);

/* About what finding one step's matrices takes, where they cannot be reused. */
double slq_step_map_cycles(const slq_dynamics *dynamics);

typedef struct slq_step_map_kernel {
    size_t lanes;
    /* Fills the matrices for a step on which the noise stands still. `increment` has room for
     * noises + 1 vectors, and is zero. False if the step is too stiff. */
    bool (*compute_still)(const slq_dynamics *dynamics, slq_step_map *map, double time,
                          double length, double *increment);
} slq_step_map_kernel;

SLQ_DECLARE_KERNEL(slq_step_map_kernel, slq_step_map_kernel);

/* The maps of an even grid, one at a time and in plain numbers. They hold on every path if the
 * noise is additive, and otherwise for the states that no noise reaches. */
typedef struct slq_grid_map {
    const slq_dynamics *dynamics;
    const slq_step_map_kernel *kernel;
    size_t steps;
    slq_step_map lanes;
    double *increment;
    double *move;
    double *cost;
} slq_grid_map;

/* It reports a lack of memory through the arena. */
slq_grid_map slq_grid_map_create(const siglq_context *context, slq_arena *arena,
                                 const slq_dynamics *dynamics, size_t steps);

/* Makes `move` and `cost` those of one step. */
siglq_status slq_grid_map_load(siglq_context *context, slq_grid_map *map, size_t step);

#endif
