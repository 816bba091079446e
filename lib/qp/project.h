/* The nearest point of a polyhedron. */
#ifndef SLQ_QP_PROJECT_H
#define SLQ_QP_PROJECT_H

#include "core/context.h"

/* lower <= row' point <= upper, for a row of length 1 or 0. */
typedef struct slq_slab {
    double *row;
    double lower;
    double upper;
    double offset; /* the size of any constant that was moved into the bounds */
} slq_slab;

/* Moves `point` to the nearest one in all the slabs, by -sum of multipliers[i] slabs[i].row.
 * If none is `found`, the multipliers are the weights with which the slabs seem to contradict each
 * other. */
siglq_status slq_project(siglq_context *context, size_t dimension, size_t count,
                         const slq_slab *slabs, double *point, double *multipliers, bool *found);

#endif
