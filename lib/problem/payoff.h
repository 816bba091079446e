/* The payoff: legs, and any function of the path, which add up. */
#ifndef SLQ_PROBLEM_PAYOFF_H
#define SLQ_PROBLEM_PAYOFF_H

#include "driver/source.h"
#include "problem/problem.h"

typedef struct slq_payoff_leg {
    struct slq_payoff_leg *next;
    size_t state;
    size_t noise;
    siglq_leg kind;
    siglq_fixing fixing;
    double strike;
    double quantity;
} slq_payoff_leg;

/* Writes the N entries of the payoff of a path, which a message calls path `index`. */
siglq_status slq_payoff_compute(siglq_context *context, const siglq_problem *problem,
                                const slq_path *path, size_t index, double *payoff);

#endif
