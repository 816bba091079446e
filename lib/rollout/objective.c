/* The costs that no path has alone: a shortfall, and a variance. */
#include "rollout/objective.h"

#include <float.h>
#include <string.h>

#include "core/blas.h"

siglq_status slq_scoring_find(siglq_context *context, const slq_ranks *ranks,
                              const siglq_problem *problem, const double *costs, size_t count,
                              double paths, slq_scoring *scoring)
{
    *scoring =
        (slq_scoring){.mean = slq_mean_weight(problem), .shortfall = problem->objective.shortfall};
    if (scoring->shortfall == 0) {
        return SIGLQ_OK;
    }
    /* Rounded up, though not for the rounding of the product: 0.07 of 100 paths is 7. */
    const double tail = ceil(problem->objective.share * paths * (1 - 4 * DBL_EPSILON));
    slq_order order;
    SLQ_TRY(slq_ranks_select(context, ranks, costs, count, paths - tail, &order));
    scoring->threshold = order.value;
    scoring->leverage = paths / tail;
    scoring->tie = (order.below + order.equal - (paths - tail)) / order.equal;
    return SIGLQ_OK;
}

double slq_variance_cost(const siglq_problem *problem, const double *offset, double *slope)
{
    const size_t states = problem->states;
    if (slope != NULL) {
        memset(slope, 0, states * sizeof *slope);
    }
    double cost = 0;
    for (size_t r = 0; r < problem->variance_rank; r++) {
        const double *root = problem->variance_root + r * states;
        const double part = slq_dot(states, root, offset);
        cost += part * part;
        if (slope != NULL) {
            slq_add_scaled(states, 2 * part, root, slope);
        }
    }
    return cost;
}
