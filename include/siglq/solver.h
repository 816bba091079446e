/* The solver, which finds a control for a problem and a driver. The rules at the top of core.h
 * apply. */
#ifndef SIGLQ_SOLVER_H
#define SIGLQ_SOLVER_H

#include <siglq/result.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The options of a solve. */
typedef struct siglq_solver siglq_solver;

/* Makes a solver for an open-loop control of all the words, on the exact state, with no ridge and
 * no holdout. Give it a control level, a tolerance or siglq_solver_set_auto_level() before running
 * it. */
SIGLQ_API siglq_status siglq_solver_create(siglq_context *context, siglq_solver **solver);

/* Frees a solver. */
SIGLQ_API void siglq_solver_free(siglq_solver *solver);

/* Solves at control level M, in place of any tolerance. */
SIGLQ_API siglq_status siglq_solver_set_control_level(siglq_context *context, siglq_solver *solver,
                                                      size_t level);

/* Raises the control level from 0 until the gap is at most `gap` > 0, in place of any fixed level.
 * It needs Brownian noise in closed form, the exact state, no ridge and no constraints. The memory
 * limit bounds the level, and so the time. If that or rounding stops it first, siglq_solver_run()
 * returns SIGLQ_TOLERANCE_NOT_MET and still fills its result, with the best control found: the one
 * failure after which a handle must be freed. */
SIGLQ_API siglq_status siglq_solver_set_tolerance(siglq_context *context, siglq_solver *solver,
                                                  double gap);

/* Chooses the control level by cross-validation, as siglq_solver_set_auto_ridge() chooses the
 * ridge, in place of any fixed level or tolerance. It also chooses the ridge, the noise degree and
 * the memory, unless they have been set, if only to 0, and prefers the smaller control. The holdout
 * plays no part. Read the choice from the control and from SIGLQ_FIGURE_RIDGE. Since 1.1.0. */
SIGLQ_API siglq_status siglq_solver_set_auto_level(siglq_context *context, siglq_solver *solver);

/* Gives the control a gain if `feedback` is not 0: the best held feedback if the noise were
 * Brownian. All the paths must lie on one even grid. Since 1.1.0. */
SIGLQ_API siglq_status siglq_solver_set_feedback(siglq_context *context, siglq_solver *solver,
                                                 int feedback);

/* For feedback with siglq_driver_create_brownian(), which has no grid: the solve gives the plain
 * regulator on `steps` even steps, with theta = 0 and level 0, its exact cost, and the gap to the
 * optimum in continuous time. It needs no control level, and serves sigma1 and tables. Any other
 * driver has its own grid, and is refused. 0 unsets it. Since 1.1.0. */
SIGLQ_API siglq_status siglq_solver_set_steps(siglq_context *context, siglq_solver *solver,
                                              size_t steps);

/* Sets the covariance per unit of time, D x D and semidefinite, of the Brownian noise that the gain
 * assumes. It matters only with sigma1 or sigma2. Without it the gain takes the mean of
 * W(T) W(T)' / T over the fitted paths, so partial sums of such a problem need it. (0, NULL, 0)
 * unsets it. Since 1.1.0. */
SIGLQ_API siglq_status siglq_solver_set_covariance(siglq_context *context, siglq_solver *solver,
                                                   size_t noises, const double *covariance,
                                                   size_t length);

/* Uses only the words with at most `degree` letters other than time. Degree 1 is linear in the
 * noise, and has M + 1 + D M (M + 1) / 2 words. Degree 0 ignores the noise, and any degree from M
 * up keeps all the words. It needs sampled paths. Since 1.1.0. */
SIGLQ_API siglq_status siglq_solver_set_noise_degree(siglq_context *context, siglq_solver *solver,
                                                     size_t degree);

/* Adds a letter for each noise and each of `memories` <= 16 distinct, positive `spans`, in steps:
 * the moving sum Y, which starts at 0 and at each step becomes exp(-1 / span) Y + the noise's
 * change. With 0 memories `spans` may be NULL. All the paths must lie on one even grid.
 * Since 1.1.0. */
SIGLQ_API siglq_status siglq_solver_set_memory(siglq_context *context, siglq_solver *solver,
                                               size_t memories, const double *spans);

/* If `squash` is not 0, the control sees asinh((W - m) / s) in place of each noise and input W, so
 * that one spike cannot own the fit. m is the median over the fitted samples, and s is 1.4826 times
 * the median of |W - m|, or the deviation if that is 0. The gain, the limits and the costs use W.
 * It needs sampled paths. Since 1.2.0. */
SIGLQ_API siglq_status siglq_solver_set_squash(siglq_context *context, siglq_solver *solver,
                                               int squash);

/* Adds `period` features for each noise: the usual shape of the period ahead. At sample r, feature
 * h = 1...period is the mean of what the control saw at the samples r + h - k period, for
 * k = 1...cycles. The driver's look-back must be at least period * cycles steps. A period of 0
 * removes the season. Since 1.2.0. */
SIGLQ_API siglq_status siglq_solver_set_season(siglq_context *context, siglq_solver *solver,
                                               size_t period, size_t cycles);

/* Starts the signature `steps` steps before time 0, which is at most the driver's look-back.
 * Without this it starts with that look-back, which a season may make far longer. Since 1.2.0. */
SIGLQ_API siglq_status siglq_solver_set_lookback(siglq_context *context, siglq_solver *solver,
                                                 size_t steps);

/* Replaces each of `length` values by its sum over all the processes, as MPI_Allreduce() does, and
 * returns 0, or anything else to fail the call with SIGLQ_IO_ERROR. Every process must get the same
 * bits. It runs on the calling thread, and must return normally. Since 1.2.0. */
typedef int (*siglq_sum_fn)(void *user_data, double *values, size_t length);

/* Makes siglq_solver_run() one solve by several processes. Each gives the same problem and options
 * and a driver of its own paths, and each gets the same control, objective and cost. A holdout and
 * an automatic choice are refused: backtest the control instead. If one process fails or cancels
 * alone, the others wait in `callback`, so end them all. NULL removes it. Since 1.2.0. */
SIGLQ_API siglq_status siglq_solver_set_sum(siglq_context *context, siglq_solver *solver,
                                            siglq_sum_fn callback, void *user_data);

/* Uses the paper's scheme, with the state truncated at level L. */
SIGLQ_API siglq_status siglq_solver_set_state_level(siglq_context *context, siglq_solver *solver,
                                                    size_t level);

/* Adds ridge * H_ww * theta_w^2 to the objective for each word w with a noise letter; `ridge` >= 0.
 * A fit with limits, spreads, carry or a shortfall has a penalty of its own, which this adds to.
 * The penalty ignores units. As it grows, the control tends to the baseline: the best control of
 * its level that ignores the noise. */
SIGLQ_API siglq_status siglq_solver_set_ridge(siglq_context *context, siglq_solver *solver,
                                              double ridge);

/* Chooses the ridge by cross-validation on contiguous folds of a sampled driver's paths, in place
 * of any fixed ridge. Windows that overlap two folds are left out of the choice. */
SIGLQ_API siglq_status siglq_solver_set_auto_ridge(siglq_context *context, siglq_solver *solver);

/* Keeps the last `fraction`, in [0, 1), of a sampled driver's paths, rounded up, from the fit, and
 * compares the control with the baseline there. Windows that overlap the holdout are not fitted
 * either. */
SIGLQ_API siglq_status siglq_solver_set_holdout(siglq_context *context, siglq_solver *solver,
                                                double fraction);

/* Finds the best control for `problem` under `driver`, which has the problem's noises and horizon.
 * SIGLQ_NON_CONVEX, SIGLQ_UNBOUNDED, SIGLQ_INFEASIBLE: the problem has no solution.
 * SIGLQ_OVER_LIMIT: the message gives the bytes needed and the level that would fit.
 * SIGLQ_NUMERICAL_ERROR: among other causes, rounding is larger than the cost of an open-loop
 * control. The control takes its transforms and its look-back from the driver. With limits,
 * spreads, carry or a shortfall the optimum is a local one. */
SIGLQ_API siglq_status siglq_solver_run(siglq_context *context, const siglq_solver *solver,
                                        const siglq_problem *problem, const siglq_driver *driver,
                                        siglq_result **result);

/* Assembles the quadratic that siglq_solver_run() would minimise, with the solver's levels,
 * features and feedback, for merging with others. It refuses a tolerance, a holdout, an automatic
 * choice, and limits. Since 1.1.0. */
SIGLQ_API siglq_status siglq_solver_assemble(siglq_context *context, const siglq_solver *solver,
                                             const siglq_problem *problem,
                                             const siglq_driver *driver,
                                             siglq_quadratic **quadratic);

/* Minimises a quadratic that was assembled from `problem`, such as merged partial sums. The levels,
 * the features and the gain are the quadratic's. Of the solver's options it uses a fixed ridge, and
 * refuses those that need the paths or other levels. Errors are those of siglq_solver_run(). */
SIGLQ_API siglq_status siglq_solver_run_quadratic(siglq_context *context,
                                                  const siglq_solver *solver,
                                                  const siglq_problem *problem,
                                                  const siglq_quadratic *quadratic,
                                                  siglq_result **result);

#ifdef __cplusplus
}
#endif

#endif
