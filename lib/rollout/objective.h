/* The objective, as a mean over the paths of a score of each one's cost c. For a shortfall over the
 * m largest of P costs, of which q is the least, that score is q + max(c - q, 0) P / m (Rockafellar
 * and Uryasev 2000, "Optimization of conditional value-at-risk"). */
#ifndef SLQ_ROLLOUT_OBJECTIVE_H
#define SLQ_ROLLOUT_OBJECTIVE_H

#include <math.h>

#include "driver/ranks.h"
#include "problem/problem.h"

typedef struct slq_scoring {
    double mean;      /* the weight of the mean */
    double shortfall; /* and that of the shortfall */
    double threshold; /* q */
    double leverage;  /* P / m */
    double tie;       /* the share of the costs equal to q that are among the m */
} slq_scoring;

static inline double slq_mean_weight(const siglq_problem *problem)
{
    return problem->objective.stated ? problem->objective.mean : 1;
}

/* From the costs of this process's `count` paths, of `paths` in all. */
siglq_status slq_scoring_find(siglq_context *context, const slq_ranks *ranks,
                              const siglq_problem *problem, const double *costs, size_t count,
                              double paths, slq_scoring *scoring);

static inline double slq_score(const slq_scoring *self, double cost)
{
    const double excess = cost > self->threshold ? cost - self->threshold : 0;
    return self->mean * cost + self->shortfall * (self->threshold + self->leverage * excess);
}

/* P times the objective's slope in one cost. */
static inline double slq_score_slope(const slq_scoring *self, double cost)
{
    const double share = cost == self->threshold ? self->tie : cost > self->threshold;
    return self->mean + self->shortfall * self->leverage * share;
}

/* A path's share of the variance, offset' V offset, where `offset` is Y less its mean. `slope`,
 * unless NULL, receives its slope in Y. */
double slq_variance_cost(const siglq_problem *problem, const double *offset, double *slope);

#endif
