/* The limits of a problem, as the user stated them. step/bands.c turns them into a control's. */
#ifndef SLQ_PROBLEM_LIMITS_H
#define SLQ_PROBLEM_LIMITS_H

#include "problem/problem.h"

typedef struct slq_limit {
    struct slq_limit *next;
    size_t variable;  /* or SIZE_MAX if it has weights */
    bool once;        /* at its one time only */
    slq_table bounds; /* a lower and an upper in each row */
    /* NULL, or for each row what is bounded: a weight for each state and then for each control. */
    double *weights;
} slq_limit;

/* Adds lower <= weights (X, u) <= upper, each with `rows` rows. If `once`, there is one row, which
 * holds at times[0] only. A limit on one variable alone is kept as such. */
siglq_status slq_problem_add_linear_limit(siglq_context *context, siglq_problem *problem, bool once,
                                          size_t rows, const double *times, const double *weights,
                                          const double *lower, const double *upper);

bool slq_problem_is_limited(const siglq_problem *problem, size_t variable);

/* Writes the lower and the upper limit of a variable at each sample of an even grid. A control's
 * last pair repeats the one before. SIGLQ_INFEASIBLE: they cross. */
siglq_status slq_limits_sample(siglq_context *context, const siglq_problem *problem,
                               size_t variable, size_t steps, double *limits);

#endif
