/* Problems and shorthands for the tests of feedback and limits. All are freed when the test ends.
 */
#ifndef CLOSED_LOOP_H
#define CLOSED_LOOP_H

#include "fixtures.h"

recipe pendulum(void);

/* Sell one lot: the states are the inventory and the price's move. */
recipe sale(void);

/* That sale, at a rate from 0 to 2, never oversold and finished at the horizon. */
siglq_problem *limited_order(void);

/* A position in the noise, with the variance of its gain for a cost. */
recipe position(void);

/* random_recipe() with a sigma1, and with a V if `variance`. */
recipe random_leveraged_recipe(size_t n, size_t k, size_t d, size_t terms, bool variance);

siglq_solver *feedback_solver(size_t control_level);
siglq_solver *regulator(size_t steps);
siglq_driver *fractional_for(const siglq_problem *problem, double hurst, size_t steps, size_t paths,
                             uint64_t seed);

/* A history of `rows` x `noises` positive values that wander. */
double *random_history(size_t rows, size_t noises);

/* Its windows, `stride` rows apart. `transforms` may be NULL for differences. */
siglq_driver *windows_of(const siglq_problem *problem, size_t rows, const double *values,
                         const siglq_transform *transforms, size_t lookback, size_t window,
                         size_t stride);

const siglq_control *fit_control(const siglq_solver *solver, const siglq_problem *problem,
                                 const siglq_driver *driver);
siglq_quadratic *assemble(const siglq_solver *solver, const siglq_problem *problem,
                          const siglq_driver *driver);
siglq_result *certify_on(const siglq_control *control, const siglq_problem *problem,
                         const siglq_driver *driver);
double *array_of(const siglq_result *result, siglq_array array);

/* The solve fails with `status`, and its message holds `text`. A NULL driver is Brownian motion. */
#define SOLVE_FAILS(solver, problem, driver, status, text)                                         \
    FAILS(try_solver(solver, problem, driver), status, text)
#define REFUSED(solver, problem, driver, text)                                                     \
    SOLVE_FAILS(solver, problem, driver, SIGLQ_INVALID_ARGUMENT, text)
siglq_status try_solver(const siglq_solver *solver, const siglq_problem *problem,
                        const siglq_driver *driver);

/* A backtest on one path. Each array has a row for each sample. */
typedef struct trajectory {
    size_t points;
    double *times;
    double *noise;
    double *states;
    double *controls;
} trajectory;
trajectory follow(const siglq_control *control, const siglq_problem *problem,
                  const siglq_driver *driver, size_t index);

#endif
