/* The limits of a problem, as the user stated them. step/bands.c turns them into a control's. */
#ifndef SLQ_PROBLEM_LIMITS_H
#define SLQ_PROBLEM_LIMITS_H

#include "problem/problem.h"

typedef struct slq_limit {
    struct slq_limit *next;
    size_t variable;
    bool once;        /* at its one time only */
    slq_table bounds; /* a lower and an upper in each row */
} slq_limit;

bool slq_problem_is_limited(const siglq_problem *problem, size_t variable);

/* Writes the lower and the upper limit of a variable at each sample of an even grid. A control's
 * last pair repeats the one before. SIGLQ_INFEASIBLE: they cross. */
siglq_status slq_limits_sample(siglq_context *context, const siglq_problem *problem,
                               size_t variable, size_t steps, double *limits);

#endif
