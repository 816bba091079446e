/* The inside of a solver: the options of a solve, and the rules on which of them combine. */
#ifndef SLQ_FIT_OPTIONS_H
#define SLQ_FIT_OPTIONS_H

#include "driver/ranks.h"
#include "engine/quadratic.h"

typedef enum slq_level_rule {
    SLQ_LEVEL_UNSET,
    SLQ_LEVEL_FIXED,
    SLQ_LEVEL_TOLERANCE,
    SLQ_LEVEL_AUTO
} slq_level_rule;

struct siglq_solver {
    slq_arena arena;
    slq_level_rule level_rule;
    bool truncated;
    bool feedback;
    bool auto_ridge;
    bool has_ridge;
    bool has_degree;
    bool has_memory;
    size_t control_level; /* 0 unless fixed */
    double tolerance;
    size_t state_level;
    double ridge;
    double holdout;
    size_t steps;  /* of the regulator, or 0 */
    size_t noises; /* of the covariance */
    double *covariance;
    size_t degree;
    size_t memories;
    double spans[SLQ_MAX_MEMORIES];
    bool squash;
    size_t period; /* of the season, or 0 */
    size_t cycles;
    bool has_lookback;
    size_t lookback;
    slq_ranks ranks;
};

/* Whether cross-validation chooses anything. */
static inline bool slq_solver_validates(const siglq_solver *solver)
{
    return solver->auto_ridge || solver->level_rule == SLQ_LEVEL_AUTO;
}

/* Checks that the options go with each other, with the problem and with the driver, and makes the
 * request for them. A level that is still to be found is 0. */
siglq_status slq_solver_request(siglq_context *context, const siglq_solver *solver,
                                const siglq_problem *problem, const siglq_driver *driver,
                                slq_request *request);

/* That the options need no more than one quadratic. */
siglq_status slq_solver_check_single(siglq_context *context, const siglq_solver *solver);

/* That they go with the problem and with a quadratic in place of a driver. */
siglq_status slq_solver_check_quadratic(siglq_context *context, const siglq_solver *solver,
                                        const siglq_problem *problem,
                                        const siglq_quadratic *quadratic);

#endif
