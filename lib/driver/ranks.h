/* The processes that share one solve, each with its own paths. They meet only in sums. */
#ifndef SLQ_DRIVER_RANKS_H
#define SLQ_DRIVER_RANKS_H

#include <siglq/solver.h>

#include "core/context.h"

typedef struct slq_ranks {
    siglq_sum_fn sum; /* NULL for one process alone */
    void *user_data;
} slq_ranks;

/* Replaces each value by its sum over the processes. */
siglq_status slq_ranks_sum(siglq_context *context, const slq_ranks *ranks, double *values,
                           size_t length);

/* One of the values of all the processes, and how many of them are below it and equal to it. */
typedef struct slq_order {
    double value;
    double below;
    double equal;
} slq_order;

/* Finds the one that sorting would put at `index`, from 0. This process has `count` of them. */
siglq_status slq_ranks_select(siglq_context *context, const slq_ranks *ranks, const double *values,
                              size_t count, double index, slq_order *order);

/* Their median, where they are `total` in all. */
siglq_status slq_ranks_median(siglq_context *context, const slq_ranks *ranks, const double *values,
                              size_t count, double total, double *median);

#endif
