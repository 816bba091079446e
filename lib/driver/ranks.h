/* The processes that share one solve, each with its own paths. They meet only in sums. */
#ifndef SLQ_DRIVER_RANKS_H
#define SLQ_DRIVER_RANKS_H

#include <siglq/solver.h>

#include "core/context.h"

typedef struct slq_ranks {
    siglq_sum_fn sum; /* NULL for one process alone */
    void *user_data;
} slq_ranks;

#endif
