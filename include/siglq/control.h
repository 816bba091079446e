/* Signature controls: solve for one, judge it, save it, and run it live.
 *
 * The problem and the form of a control are given in lq.h. The rules at the top of core.h apply. */
#ifndef SIGLQ_CONTROL_H
#define SIGLQ_CONTROL_H

#include <siglq/core.h>
#include <siglq/driver.h>
#include <siglq/lq.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- A control ---- */

/* The coefficients theta, with the horizon and the transform that they were made for. A control
 * never changes once made. */
typedef struct siglq_control siglq_control;

/* Makes a control from `theta`, which is controls x words(noises + 1, level). `transform` says how
 * its observations become noise. */
SIGLQ_API siglq_status siglq_control_create(siglq_context *context, size_t controls, size_t noises,
                                            double horizon, size_t level, siglq_transform transform,
                                            const double *theta, size_t length,
                                            siglq_control **control);

/* Makes a copy, such as one that outlives a result. */
SIGLQ_API siglq_status siglq_control_copy(siglq_context *context, const siglq_control *control,
                                          siglq_control **copy);

/* Frees a control. */
SIGLQ_API void siglq_control_free(siglq_control *control);

/* K. */
SIGLQ_API size_t siglq_control_get_controls(const siglq_control *control);

/* D. */
SIGLQ_API size_t siglq_control_get_noises(const siglq_control *control);

/* T. */
SIGLQ_API double siglq_control_get_horizon(const siglq_control *control);

/* M. */
SIGLQ_API size_t siglq_control_get_level(const siglq_control *control);

/* The transform: that of the series it was fitted to, and otherwise the difference. */
SIGLQ_API siglq_transform siglq_control_get_transform(const siglq_control *control);

/* The number of coefficients, K * words. */
SIGLQ_API size_t siglq_control_get_length(const siglq_control *control);

/* The coefficients, K x words. The control owns them. */
SIGLQ_API const double *siglq_control_get_coefficients(const siglq_control *control);

/* Computes the control at each sample of one path, as siglq_live_push() would tick by tick.
 * `observations` is points x D, before the transform, and `values` is points x K. */
SIGLQ_API siglq_status siglq_control_evaluate(siglq_context *context, const siglq_control *control,
                                              size_t points, const double *times,
                                              const double *observations, double *values,
                                              size_t length);

/* ---- Saving and loading: portable, checksummed and exact to the bit ---- */

/* The bytes of the saved form. */
SIGLQ_API size_t siglq_control_get_saved_size(const siglq_control *control);

/* Writes the saved form to the start of `buffer`, which has room for `capacity` bytes. */
SIGLQ_API siglq_status siglq_control_save_buffer(siglq_context *context,
                                                 const siglq_control *control, void *buffer,
                                                 size_t capacity);

/* Reads a control from exactly the `size` bytes of its saved form.
 * SIGLQ_DAMAGED_FILE or SIGLQ_NEWER_FORMAT: the bytes cannot be trusted, or understood. */
SIGLQ_API siglq_status siglq_control_load_buffer(siglq_context *context, const void *buffer,
                                                 size_t size, siglq_control **control);

/* Writes the file `path` atomically and durably: whatever happens, it holds what it held before or
 * the whole control. A symbolic link is followed, and an existing file keeps its permissions.
 * SIGLQ_IO_ERROR: it could not be written, or is not a regular file. */
SIGLQ_API siglq_status siglq_control_save_file(siglq_context *context, const siglq_control *control,
                                               const char *path);

/* Reads a control from a regular file. Errors are those of siglq_control_load_buffer(), and
 * SIGLQ_IO_ERROR. */
SIGLQ_API siglq_status siglq_control_load_file(siglq_context *context, const char *path,
                                               siglq_control **control);

/* ---- Results ---- */

/* What a solve, a certificate or a backtest found. It never changes once made. */
typedef struct siglq_result siglq_result;

/* The figures that a result may hold. Counts are whole numbers, held exactly. */
typedef enum siglq_figure {
    /* The value that a solve minimised, with its truncation and its ridge penalty. */
    SIGLQ_FIGURE_OBJECTIVE = 0,
    /* The true cost: exact for Brownian noise, else the mean over the paths with the control held.
     * Absent where only a truncated objective is known. */
    SIGLQ_FIGURE_COST = 1,
    /* The standard error of a backtest's cost, on two paths or more. Overlapping windows count for
     * the independent windows that they cover. */
    SIGLQ_FIGURE_STANDARD_ERROR = 2,
    /* Brownian noise without constraints: the Riccati optimum over all controls. */
    SIGLQ_FIGURE_OPTIMAL_COST = 3,
    /* (cost - optimal cost) / |optimal cost|. Absent if the optimum is 0 and the cost is not. */
    SIGLQ_FIGURE_GAP = 4,
    /* From a certificate: the root of E integral |u - u*|^2 dt, for the optimal control u*. */
    SIGLQ_FIGURE_DISTANCE = 5,
    SIGLQ_FIGURE_CONTROL_LEVEL = 6,
    SIGLQ_FIGURE_STATE_LEVEL = 7,
    /* The numerical rank of the quadratic that was minimised. */
    SIGLQ_FIGURE_RANK = 8,
    /* The largest of the solve's relative KKT residuals (see qp.h). */
    SIGLQ_FIGURE_RESIDUAL = 9,
    /* The ridge, as given or as chosen. */
    SIGLQ_FIGURE_RIDGE = 10,
    /* The paths that were fitted, or backtested. */
    SIGLQ_FIGURE_PATHS = 11,
    /* From a comparison: the baseline's cost on the same paths. */
    SIGLQ_FIGURE_BASELINE_COST = 12,
    /* From a comparison: the paired standard error of cost - baseline cost. */
    SIGLQ_FIGURE_PAIRED_ERROR = 13,
    /* About how far rounding may have moved a cost that was read from a quadratic, whose terms can
     * be far larger than their sum. Absent if the cost was followed along each path. */
    SIGLQ_FIGURE_ROUNDING = 14
} siglq_figure;

/* The arrays that a result may hold: one entry for each constraint, in the order of adding. */
typedef enum siglq_array {
    /* From a solve: the expectation that the constraint bounds, as the solve's engine sees it. */
    SIGLQ_ARRAY_CONSTRAINT_VALUES = 0,
    /* From a solve: how fast the objective falls as the constraint's bounds rise. */
    SIGLQ_ARRAY_MULTIPLIERS = 1
} siglq_array;

/* Reasons to look twice at a result. */
typedef enum siglq_warning {
    SIGLQ_WARNING_NONE = 0,
    SIGLQ_WARNING_TRUNCATION = 1,      /* The truncated objective is over 1% from the true cost. */
    SIGLQ_WARNING_LOW_STATE_LEVEL = 2, /* M >= L: the state does not feel the top coefficients. */
    SIGLQ_WARNING_SINGULAR = 3,        /* The paths do not determine every coefficient. */
    SIGLQ_WARNING_NO_GAIN = 4,         /* On the holdout, no clear gain over the baseline. */
    SIGLQ_WARNING_MISSING_FIGURE = 5,  /* A figure that applies could not be computed. */
    SIGLQ_WARNING_ROUNDING = 6,        /* Rounding has cost a millionth of the cost or a bound. */
    SIGLQ_WARNING_OTHER_TRANSFORM = 7  /* A series was not transformed as the control expects. */
} siglq_warning;

/* Frees a result, with its control and its holdout. */
SIGLQ_API void siglq_result_free(siglq_result *result);

/* The control that a solve found, or NULL for any other result. The result owns it. */
SIGLQ_API const siglq_control *siglq_result_get_control(const siglq_result *result);

/* The comparison with the baseline on the holdout, or NULL without one. The result owns it. */
SIGLQ_API const siglq_result *siglq_result_get_holdout(const siglq_result *result);

/* 1 if the result holds `figure`, else 0. */
SIGLQ_API int siglq_result_has_figure(const siglq_result *result, siglq_figure figure);

/* Reads one figure, which is always finite. SIGLQ_UNAVAILABLE: the result does not hold it. */
SIGLQ_API siglq_status siglq_result_read_figure(siglq_context *context, const siglq_result *result,
                                                siglq_figure figure, double *value);

/* Reads one array. SIGLQ_UNAVAILABLE: the result does not hold it. */
SIGLQ_API siglq_status siglq_result_read_array(siglq_context *context, const siglq_result *result,
                                               siglq_array array, double *values, size_t length);

/* The kind of warning `index`, from 0, or SIGLQ_WARNING_NONE past the last. */
SIGLQ_API siglq_warning siglq_result_get_warning(const siglq_result *result, size_t index);

/* The text of warning `index`, or NULL past the last. The result owns it. */
SIGLQ_API const char *siglq_result_get_warning_text(const siglq_result *result, size_t index);

/* ---- Solving ---- */

/* The options of a solve. */
typedef struct siglq_solver siglq_solver;

/* Makes a solver for the exact state, with no ridge and no holdout. Give it a control level or a
 * tolerance before running it. */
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

/* Uses the paper's scheme, with the state truncated at level L. */
SIGLQ_API siglq_status siglq_solver_set_state_level(siglq_context *context, siglq_solver *solver,
                                                    size_t level);

/* Adds ridge * H_ww * theta_w^2 to the objective for each word w with a noise letter; `ridge` >= 0.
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
 * SIGLQ_OVER_LIMIT: the message gives the bytes needed and the level that would fit. */
SIGLQ_API siglq_status siglq_solver_run(siglq_context *context, const siglq_solver *solver,
                                        const siglq_problem *problem, const siglq_driver *driver,
                                        siglq_result **result);

/* Minimises a quadratic that was assembled from `problem`, such as merged partial sums. The levels
 * are the quadratic's. Of the solver's options it uses a fixed ridge, and refuses those that need
 * the paths or other levels. Errors are those of siglq_solver_run(). */
SIGLQ_API siglq_status siglq_solver_run_quadratic(siglq_context *context,
                                                  const siglq_solver *solver,
                                                  const siglq_problem *problem,
                                                  const siglq_quadratic *quadratic,
                                                  siglq_result **result);

/* ---- Judging a control. It has the problem's controls, noises and horizon. ---- */

/* Computes the exact cost of any control under Brownian noise and, without constraints, the optimal
 * cost, the gap and the distance from the optimal control. Errors are those of
 * siglq_riccati_create(). */
SIGLQ_API siglq_status siglq_control_certify(siglq_context *context, const siglq_control *control,
                                             const siglq_problem *problem, siglq_result **result);

/* Runs a control on every path of a sampled driver, set at each sample from the path so far and
 * held until the next. The paths are noise already, so the control's transform is not applied.
 * `path_costs` receives each path's cost, or is NULL with length 0. */
SIGLQ_API siglq_status siglq_control_backtest(siglq_context *context, const siglq_control *control,
                                              const siglq_problem *problem,
                                              const siglq_driver *driver, double *path_costs,
                                              size_t length, siglq_result **result);

/* Backtests `control` and `baseline`, of any levels, on the same paths. The result adds the
 * baseline's cost and the paired error to a backtest's figures. */
SIGLQ_API siglq_status siglq_control_compare(siglq_context *context, const siglq_control *control,
                                             const siglq_control *baseline,
                                             const siglq_problem *problem,
                                             const siglq_driver *driver, siglq_result **result);

/* Gives the trajectory of a backtest on path `index`, at the times of siglq_driver_read_path():
 * `states` has room for capacity x N and `controls` for capacity x K, where `capacity` is at least
 * siglq_driver_get_max_points(). Row i of `controls` is held from sample i to the next, and the
 * last row repeats the one before. `points` receives the number of rows. */
SIGLQ_API siglq_status siglq_control_simulate(siglq_context *context, const siglq_control *control,
                                              const siglq_problem *problem,
                                              const siglq_driver *driver, size_t index,
                                              double *states, double *controls, size_t capacity,
                                              size_t *points);

/* ---- Running live ---- */

/* A control and the signature of the ticks so far. */
typedef struct siglq_live siglq_live;

/* Makes a live handle from a copy of `control`, waiting for its first tick. */
SIGLQ_API siglq_status siglq_live_create(siglq_context *context, const siglq_control *control,
                                         siglq_live **live);

/* Makes an independent handle in the same state. */
SIGLQ_API siglq_status siglq_live_copy(siglq_context *context, const siglq_live *live,
                                       siglq_live **copy);

/* Frees a live handle. */
SIGLQ_API void siglq_live_free(siglq_live *live);

/* Forgets every tick, so that the next one starts a new path. */
SIGLQ_API void siglq_live_reset(siglq_live *live);

/* Takes one tick, `observation` (D entries, before the transform) at `time`, and writes the K
 * entries of the control to hold until the next. Time and observations are measured from the first
 * tick, in the problem's units. It makes no allocation, lock or system call.
 * A tick that is refused leaves both the handle and `control` unchanged.
 * SIGLQ_INVALID_ARGUMENT: it is not finite, not later than the last, or not positive where the
 * transform needs that. SIGLQ_OVER_LIMIT: it is past the horizon, by over a millionth of it.
 * SIGLQ_NUMERICAL_ERROR: it is so large that the control overflows. */
SIGLQ_API siglq_status siglq_live_push(siglq_context *context, siglq_live *live, double time,
                                       const double *observation, size_t observation_length,
                                       double *control, size_t control_length);

#ifdef __cplusplus
}
#endif

#endif
