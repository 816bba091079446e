/* What the contests share: fitting our control, and reading its trades. */
#ifndef CONTEST_H
#define CONTEST_H

#include "bench.h"

/* A solver with feedback. */
siglq_solver *new_feedback_solver(siglq_context *context);

typedef struct entry {
    double seconds; /* of CPU time, for the fit */
    size_t level;
    double *controls; /* on the test paths, for each of their steps; to be freed */
    double cost;      /* their mean, by the library's ledger */
} entry;

/* Fits a problem of one control, and runs that control on other paths, all of the same steps. */
entry fit_and_run(siglq_context *context, const siglq_solver *solver, const siglq_problem *problem,
                  const siglq_driver *fitted, const siglq_driver *tested);

/* Ends the benchmark unless the library's cost is that of the contest's own ledger. */
void require_same_cost(const entry *ours, double cost);

/* The standard error of the mean of a - b, over independent pairs. */
double paired_error(size_t count, const double *a, const double *b);

#endif
