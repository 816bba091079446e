/* What a task asks of the method that serves it, as a set of bits. Each method names the set that
 * it serves, so whatever is new is refused by name until a method says otherwise. */
#ifndef SLQ_PROBLEM_NEEDS_H
#define SLQ_PROBLEM_NEEDS_H

#include "control/handle.h"
#include "problem/problem.h"

typedef uint64_t slq_needs;

/* The first needs are the coefficients. These follow. */
enum {
    SLQ_NEED_TABLE = SLQ_COEFFICIENTS,
    SLQ_NEED_PAYOFF,
    SLQ_NEED_CONSTRAINTS,
    SLQ_NEED_LIMITS,
    SLQ_NEED_FEEDBACK,
    SLQ_NEED_NOISE_DEGREE,
    SLQ_NEED_MEMORY,
    SLQ_NEED_LOOKBACK,
    SLQ_NEED_LEVEL,
    SLQ_NEED_INPUTS,
    SLQ_NEED_SQUASH,
    SLQ_NEED_SEASON,
    SLQ_NEED_SETTLEMENT,
    SLQ_NEED_CARRY,
    SLQ_NEED_SHORTFALL,
    SLQ_NEEDS
};

#define SLQ_NEED(need) ((slq_needs)1 << (need))

/* The polynomial coefficients of a problem with additive noise and no V. */
#define SLQ_ADDITIVE_NEEDS                                                                         \
    (SLQ_NEED(SIGLQ_INITIAL_STATE) | SLQ_NEED(SIGLQ_DYNAMICS_B0) | SLQ_NEED(SIGLQ_DYNAMICS_B1) |   \
     SLQ_NEED(SIGLQ_DYNAMICS_B2) | SLQ_NEED(SIGLQ_DYNAMICS_SIGMA0) | SLQ_NEED(SIGLQ_COST_A) |      \
     SLQ_NEED(SIGLQ_COST_B) | SLQ_NEED(SIGLQ_COST_C) | SLQ_NEED(SIGLQ_COST_D) |                    \
     SLQ_NEED(SIGLQ_COST_E) | SLQ_NEED(SIGLQ_COST_F) | SLQ_NEED(SIGLQ_COST_G) |                    \
     SLQ_NEED(SLQ_COST_RUNNING_CONSTANT) | SLQ_NEED(SLQ_COST_FINAL_CONSTANT))

/* The paper's problem, with constraints. */
#define SLQ_PAPER_NEEDS                                                                            \
    (SLQ_ADDITIVE_NEEDS | SLQ_NEED(SIGLQ_DYNAMICS_SIGMA2) | SLQ_NEED(SLQ_NEED_CONSTRAINTS))

/* What the Riccati equation serves. */
#define SLQ_RICCATI_NEEDS                                                                          \
    (SLQ_ADDITIVE_NEEDS | SLQ_NEED(SIGLQ_DYNAMICS_SIGMA1) | SLQ_NEED(SIGLQ_DYNAMICS_SIGMA2) |      \
     SLQ_NEED(SLQ_NEED_TABLE))

/* A gain, and all that a control can see. */
#define SLQ_CONTROL_NEEDS                                                                          \
    (SLQ_NEED(SLQ_NEED_FEEDBACK) | SLQ_NEED(SLQ_NEED_NOISE_DEGREE) | SLQ_NEED(SLQ_NEED_MEMORY) |   \
     SLQ_NEED(SLQ_NEED_LOOKBACK) | SLQ_NEED(SLQ_NEED_LEVEL) | SLQ_NEED(SLQ_NEED_INPUTS) |          \
     SLQ_NEED(SLQ_NEED_SQUASH) | SLQ_NEED(SLQ_NEED_SEASON))

/* What a quadratic over sampled paths serves. */
#define SLQ_SAMPLED_NEEDS                                                                          \
    (SLQ_RICCATI_NEEDS | SLQ_CONTROL_NEEDS | SLQ_NEED(SLQ_NEED_CONSTRAINTS) |                      \
     SLQ_NEED(SIGLQ_COST_V) | SLQ_NEED(SLQ_NEED_PAYOFF) | SLQ_NEED(SLQ_NEED_SETTLEMENT))

/* What keeps a cost from being a quadratic in theta. */
#define SLQ_DESCENT_NEEDS                                                                          \
    (SLQ_NEED(SLQ_NEED_LIMITS) | SLQ_NEED(SLQ_COST_FEE) | SLQ_NEED(SLQ_COST_SPREAD) |              \
     SLQ_NEED(SLQ_NEED_CARRY) | SLQ_NEED(SLQ_NEED_SHORTFALL))

/* The needs of a problem, and of a control of this shape if it is not NULL. */
slq_needs slq_find_needs(const siglq_problem *problem, const siglq_control *shape);

/* Whether the engines solve a problem exactly. Any other is fitted by descent. */
static inline bool slq_problem_is_quadratic(const siglq_problem *problem)
{
    return (slq_find_needs(problem, NULL) & SLQ_DESCENT_NEEDS) == 0;
}

/* B may be semidefinite where something else can hold a control back: its risk, if it moves the
 * noise or trades at one end of a step, or the limits and spreads of the descent. */
static inline bool slq_problem_needs_definite_b(const siglq_problem *problem)
{
    const slq_needs others =
        SLQ_NEED(SIGLQ_DYNAMICS_SIGMA1) | SLQ_NEED(SLQ_NEED_SETTLEMENT) | SLQ_DESCENT_NEEDS;
    return (slq_find_needs(problem, NULL) & others) == 0;
}

/* Refuses the first of those needs that `method` does not serve. `advice` follows in the message.
 */
siglq_status slq_check_needs(siglq_context *context, const siglq_problem *problem,
                             const siglq_control *shape, slq_needs served, const char *method,
                             const char *advice);

#endif
