/* The steps of some states that no noise reaches, and only one control: x' = A x + b u + c. */
#ifndef SLQ_LIMIT_MOTION_H
#define SLQ_LIMIT_MOTION_H

#include "limit/polytope.h"
#include "step/map.h"

typedef struct slq_motion {
    const slq_dynamics *dynamics;
    size_t control;
    size_t steps;
    size_t dimension;
    size_t *states; /* which of the problem's each entry of x is */
    double *start;  /* x0 */
    double *maps;   /* steps x dimension x (dimension + 2): A less the identity, b and c */
} slq_motion;

/* For the states that are `chosen`, among which are all that drive them. */
siglq_status slq_motion_create(siglq_context *context, slq_arena *arena, slq_grid_map *map,
                               const bool *chosen, size_t control, slq_motion *motion);

/* Writes the entries of `weights`, one for each of the problem's states, that belong to x. */
void slq_motion_gather(const slq_motion *motion, const double *weights, double *normal);

/* Writes normal x' on a step as `row` (x, u) plus the constant that it returns. The last entry of
 * the row is the control's leverage, and is 0 where the control cannot move that sum. */
slq_sum slq_motion_pull(const slq_motion *motion, size_t step, const double *normal, double *row);

#endif
