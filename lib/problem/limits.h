/* The limits of a problem, as the user stated them. limit/bands.c turns them into a control's. */
#ifndef SLQ_PROBLEM_LIMITS_H
#define SLQ_PROBLEM_LIMITS_H

#include "problem/problem.h"

enum {
    SLQ_MAX_SUMS = 10000 /* limits with weights */
};

/* A bound this far away on its own side is none, as people write it. */
#define SLQ_NO_BOUND 1e20

typedef struct slq_limit {
    struct slq_limit *next;
    size_t variable;  /* or SIZE_MAX if it has weights */
    bool once;        /* at its one time only */
    slq_table bounds; /* a lower and an upper in each row, infinite for none */
    /* NULL, or for each row what is bounded: a weight for each state and then for each control. */
    double *weights;
    size_t sums; /* the limits with weights, among this one and those that follow */
} slq_limit;

/* Adds lower <= weights (X, u) <= upper, each with `rows` rows. If `once`, there is one row, which
 * holds at times[0] only. A limit on one variable alone is kept as such. */
siglq_status slq_problem_add_linear_limit(siglq_context *context, siglq_problem *problem, bool once,
                                          size_t rows, const double *times, const double *weights,
                                          const double *lower, const double *upper);

/* Makes a lower and an upper bound infinite, each if it is 1e20 or more away on its own side. */
void slq_forget_far_bounds(double *pair);

/* A limit on that variable alone, or NULL. */
const slq_limit *slq_problem_find_limit(const siglq_problem *problem, size_t variable);

static inline bool slq_problem_is_limited(const siglq_problem *problem, size_t variable)
{
    return slq_problem_find_limit(problem, variable) != NULL;
}

/* Whether a limit has weights, and is the first in the problem's list with those. */
bool slq_limit_leads(const siglq_problem *problem, const slq_limit *limit);

/* Whether a limit ever gives a variable a weight. */
bool slq_limit_has(const siglq_problem *problem, const slq_limit *limit, size_t variable);

/* Calls what a limit bounds what a message should. */
const char *slq_limit_label(const siglq_problem *problem, const slq_limit *limit,
                            char label[SLQ_LABEL_SIZE]);

/* Writes the lower and the upper limit of a variable at each sample of an even grid. A control's
 * last pair repeats the one before. SIGLQ_INFEASIBLE: they cross. */
siglq_status slq_limits_sample(siglq_context *context, const siglq_problem *problem,
                               size_t variable, size_t steps, double *limits);

/* The same for all the limits on what `like` bounds, be it a variable or a sum. */
siglq_status slq_limits_sample_like(siglq_context *context, const siglq_problem *problem,
                                    const slq_limit *like, size_t steps, double *limits);

/* The weights that a limit with weights has at a sample of such a grid. */
const double *slq_limit_weights(const siglq_problem *problem, const slq_limit *limit, size_t steps,
                                size_t sample);

/* A hash of the limits with weights, in any order, or 0 if there are none. */
uint64_t slq_limits_hash(const siglq_problem *problem);

#endif
