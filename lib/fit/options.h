/* The inside of a solver: the options of a solve. */
#ifndef SLQ_FIT_OPTIONS_H
#define SLQ_FIT_OPTIONS_H

#include <siglq/control.h>

#include "core/arena.h"

struct siglq_solver {
    slq_arena arena;
    bool has_control_level;
    size_t control_level;
    double tolerance; /* 0 without one */
    bool truncated;
    size_t state_level;
    bool auto_ridge;
    bool has_ridge;
    double ridge;
    double holdout;
};

/* That the options go with each other, with the problem and with the driver. */
siglq_status slq_solver_check(siglq_context *context, const siglq_solver *solver,
                              const siglq_problem *problem, const siglq_driver *driver);

/* The same for a quadratic in place of a driver. */
siglq_status slq_solver_check_quadratic(siglq_context *context, const siglq_solver *solver,
                                        const siglq_problem *problem,
                                        const siglq_quadratic *quadratic);

#endif
