/* Signature controls: solve for one, judge it, save it, and run it live.
 *
 * The problem is given in lq.h. On sampled paths a control is set at each sample i, and held:
 *
 *     u_i = limit( gain_i (X_i, 1) + theta S_i ).
 *
 * S_i, the features, is the signature of the noise so far, or a part of it, and theta makes a
 * prediction of that. The gain is Riccati feedback on the state with a 1 appended, so its last
 * column is an offset. limit() clips each control to its own limits, and to what keeps each limited
 * state able to meet its limits. The gain and the limits are optional; a control without a gain is
 * called open loop. The rules at the top of core.h apply. */
#ifndef SIGLQ_CONTROL_H
#define SIGLQ_CONTROL_H

#include <siglq/core.h>
#include <siglq/driver.h>
#include <siglq/lq.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- A control ---- */

/* The law above, with the horizon and the transforms that it was made for. A control never changes
 * once made. */
typedef struct siglq_control siglq_control;

/* Makes an open-loop control from `theta`, which is controls x words(noises + 1, level).
 * `transform` says how its observations become noise. */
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

/* The transform of the first noise: that of the data it was fitted to, and otherwise the
 * difference. */
SIGLQ_API siglq_transform siglq_control_get_transform(const siglq_control *control);

/* The number of coefficients: K times the number of words that the control uses. */
SIGLQ_API size_t siglq_control_get_length(const siglq_control *control);

/* The coefficients, K x words. The control owns them. */
SIGLQ_API const double *siglq_control_get_coefficients(const siglq_control *control);

/* The transform of each noise. The control owns the D entries. Since 1.1.0. */
SIGLQ_API const siglq_transform *siglq_control_get_transforms(const siglq_control *control);

/* The most letters other than time in any word: M unless the words were restricted. Since 1.1.0. */
SIGLQ_API size_t siglq_control_get_noise_degree(const siglq_control *control);

/* The number of spans: see siglq_solver_set_memory(). Since 1.1.0. */
SIGLQ_API size_t siglq_control_get_memories(const siglq_control *control);

/* The spans, in steps, or NULL if there are none. The control owns them. Since 1.1.0. */
SIGLQ_API const double *siglq_control_get_spans(const siglq_control *control);

/* The steps before time 0 that the control sees. Since 1.1.0. */
SIGLQ_API size_t siglq_control_get_lookback(const siglq_control *control);

/* Writes the word of column `index` of the coefficients into `word`, which has room for `capacity`
 * letters (M is enough), and its length into `length`. Letter 0 is time, 1 to D are the noises, and
 * each span's D memories follow. Since 1.1.0. */
SIGLQ_API siglq_status siglq_control_read_word(siglq_context *context, const siglq_control *control,
                                               size_t index, size_t *word, size_t capacity,
                                               size_t *length);

/* The steps of the even grid that a control with a gain, a memory or a look-back is tied to. Any
 * other control runs on any grid, and gives 0. Since 1.1.0. */
SIGLQ_API size_t siglq_control_get_steps(const siglq_control *control);

/* The states that the control observes: N with a gain, and otherwise 0. Since 1.1.0. */
SIGLQ_API size_t siglq_control_get_states(const siglq_control *control);

/* The gains, steps x K x (N + 1), or NULL without. The control owns them. Since 1.1.0. */
SIGLQ_API const double *siglq_control_get_gains(const siglq_control *control);

/* The limits of one variable, or NULL if it has none: (steps + 1) x 2, the lower and the upper at
 * each sample, as the problem stated them, and infinite where there is no bound. A control's last
 * row repeats the one before. The control owns them. Since 1.1.0. */
SIGLQ_API const double *siglq_control_get_limits(const siglq_control *control,
                                                 siglq_variable variable, size_t index);

/* The problem's name for a control, or for a state that it observes, or NULL. The control owns it.
 * An open-loop control of all the words, with one of the first three transforms and no memory or
 * look-back, keeps no names, so that release 1.0.0 can load it. Since 1.1.0. */
SIGLQ_API const char *siglq_control_get_name(const siglq_control *control, siglq_variable variable,
                                             size_t index);

/* Computes the control at each sample of one path, as siglq_live_push() would tick by tick.
 * It refuses a control with a gain or a look-back.
 * `observations` is points x D, before the transform, and `values` is points x K. */
SIGLQ_API siglq_status siglq_control_evaluate(siglq_context *context, const siglq_control *control,
                                              size_t points, const double *times,
                                              const double *observations, double *values,
                                              size_t length);

/* ---- Saving and loading: portable, checksummed and exact to the bit ---- */

/* The format that the control is saved in: 1 if release 1.0.0 can load it, and otherwise 2.
 * Since 1.1.0. */
SIGLQ_API int siglq_control_get_format(const siglq_control *control);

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
    /* The standard error of a cost that was estimated on two paths or more, other than a fit's.
     * Overlapping windows count for the independent windows that they cover. */
    SIGLQ_FIGURE_STANDARD_ERROR = 2,
    /* The optimum over all controls: for Brownian noise without constraints, or from a certificate.
     * For fractional noise, it is over those held between samples. */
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
    SIGLQ_FIGURE_ROUNDING = 14,
    /* Since 1.1.0. Of a control with limits: the share of the steps on which one binds. */
    SIGLQ_FIGURE_SATURATED = 15,
    /* Since 1.1.0. From a backtest: the mean cost of the worst 5% of the paths, whose number is
     * rounded up. */
    SIGLQ_FIGURE_TAIL = 16,
    /* Since 1.1.0. From a certificate for fractional noise: the standard error of the gap. */
    SIGLQ_FIGURE_GAP_ERROR = 17
} siglq_figure;

/* The arrays that a result may hold. The first two have an entry for each constraint, in the order
 * of adding, and the rest one for each state. */
typedef enum siglq_array {
    /* From a solve: the expectation that the constraint bounds, as the solve's engine sees it. */
    SIGLQ_ARRAY_CONSTRAINT_VALUES = 0,
    /* From a solve: how fast the objective falls as the constraint's bounds rise. */
    SIGLQ_ARRAY_MULTIPLIERS = 1,
    /* Since 1.1.0. From a backtest: the mean and the standard deviation over the paths of
     * Y = X(T) - payoff. For a hedge, minus the mean is the premium, and the deviation the risk. */
    SIGLQ_ARRAY_TERMINAL_MEAN = 2,
    SIGLQ_ARRAY_TERMINAL_DEVIATION = 3,
    /* Since 1.1.0. The same of the payoff alone, if the problem has one: the unhedged risk. */
    SIGLQ_ARRAY_PAYOFF_MEAN = 4,
    SIGLQ_ARRAY_PAYOFF_DEVIATION = 5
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
    SIGLQ_WARNING_OTHER_TRANSFORM = 7, /* A series was not transformed as the control expects. */
    /* The rest are since 1.1.0. */
    SIGLQ_WARNING_UNSTABLE = 8,      /* Open loop, on dynamics that magnify errors greatly. */
    SIGLQ_WARNING_CONSTRAINTS = 9,   /* A backtest neither enforces nor checks constraints. */
    SIGLQ_WARNING_OTHER_LIMITS = 10, /* The problem's limits are not those of the control. */
    SIGLQ_WARNING_LIMIT_UNMET = 11,  /* On some steps a state's limit could not be met. */
    SIGLQ_WARNING_VARIANCE = 12      /* The steps do not vary as the gain assumes. */
} siglq_warning;

/* A short static name for a kind of warning, such as "no_gain". Never NULL. Since 1.1.0. */
SIGLQ_API const char *siglq_warning_get_name(siglq_warning warning);

/* Frees a result, with its control and its holdout. */
SIGLQ_API void siglq_result_free(siglq_result *result);

/* The control that a solve found, or NULL for any other result. The result owns it. */
SIGLQ_API const siglq_control *siglq_result_get_control(const siglq_result *result);

/* The comparison with the baseline on the holdout, or NULL without one. The result owns it. */
SIGLQ_API const siglq_result *siglq_result_get_holdout(const siglq_result *result);

/* The baseline of that comparison, or NULL: the best control that ignores the noise, with the same
 * level, gain and limits. The result owns it. Since 1.1.0. */
SIGLQ_API const siglq_control *siglq_result_get_baseline(const siglq_result *result);

/* 1 if the result holds `figure`, else 0. */
SIGLQ_API int siglq_result_has_figure(const siglq_result *result, siglq_figure figure);

/* Reads one figure, which is always finite. SIGLQ_UNAVAILABLE: the result does not hold it. */
SIGLQ_API siglq_status siglq_result_read_figure(siglq_context *context, const siglq_result *result,
                                                siglq_figure figure, double *value);

/* The length of `array`, or 0 if the result does not hold it. Since 1.1.0. */
SIGLQ_API size_t siglq_result_get_array_length(const siglq_result *result, siglq_array array);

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
 * SIGLQ_OVER_LIMIT: the message gives the bytes needed and the level that would fit.
 * SIGLQ_NUMERICAL_ERROR: among other causes, rounding is larger than the cost of an open-loop
 * control. The control takes its transforms and its look-back from the driver. Under limits the
 * optimum is a local one. */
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

/* ---- Judging a control. It has the problem's controls, noises and horizon. ---- */

/* Computes the exact cost of an open-loop control of all the words under Brownian noise and,
 * without constraints, the optimal cost, the gap and the distance from the optimal control. Errors
 * are those of siglq_riccati_create(). */
SIGLQ_API siglq_status siglq_control_certify(siglq_context *context, const siglq_control *control,
                                             const siglq_problem *problem, siglq_result **result);

/* Certifies any control under the noise of `driver`, from siglq_driver_create_fractional(). The
 * result holds the exact optimal cost of all controls that are held between its samples, and the
 * control's cost, gap and distance, estimated on its paths, which the caller must keep apart from
 * those of the fit. 2000 paths give the gap to 1 or 2% of itself. The problem has no sigma1,
 * sigma2, limits, constraints, payoff or V. Memory grows as K D steps^2. Since 1.1.0. */
SIGLQ_API siglq_status siglq_control_certify_fractional(siglq_context *context,
                                                        const siglq_control *control,
                                                        const siglq_problem *problem,
                                                        const siglq_driver *driver,
                                                        siglq_result **result);

/* Runs a control on every path of a sampled driver, set at each sample from the path so far and
 * held until the next. The paths are noise already, so the control's transform is not applied.
 * The limits that apply are the control's own. A control with steps needs paths on that grid, and
 * one with a look-back a driver with at least as much.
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

/* The same, and writes each path's cost under the control to `path_costs`, and under the baseline
 * to `baseline_costs`. Each has `length` = paths entries, or is NULL. Since 1.1.0. */
SIGLQ_API siglq_status siglq_control_compare_paths(
    siglq_context *context, const siglq_control *control, const siglq_control *baseline,
    const siglq_problem *problem, const siglq_driver *driver, double *path_costs,
    double *baseline_costs, size_t length, siglq_result **result);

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

/* Makes a live handle from a copy of `control`, waiting for its first tick. It keeps the
 * kernel that the context has now. */
SIGLQ_API siglq_status siglq_live_create(siglq_context *context, const siglq_control *control,
                                         siglq_live **live);

/* Makes an independent handle in the same state. */
SIGLQ_API siglq_status siglq_live_copy(siglq_context *context, const siglq_live *live,
                                       siglq_live **copy);

/* Frees a live handle. */
SIGLQ_API void siglq_live_free(siglq_live *live);

/* Ends the run, so that the next tick is time 0 of a new one. The ticks that a look-back needs are
 * kept. */
SIGLQ_API void siglq_live_reset(siglq_live *live);

/* Takes one tick, `observation` (D entries, before the transform) at `time`, and writes the K
 * entries of the control to hold until the next. Time and observations are measured from the first
 * tick, in the problem's units. It makes no allocation, lock or system call.
 * A tick that is refused leaves both the handle and `control` unchanged.
 * SIGLQ_INVALID_ARGUMENT: it is not finite, not later than the last, or not positive where the
 * transform needs that. SIGLQ_OVER_LIMIT: it is past the horizon, by over a millionth of it.
 * SIGLQ_NUMERICAL_ERROR: it is so large that the control overflows.
 * SIGLQ_UNAVAILABLE: a run cannot start, as the handle has fewer earlier ticks than the control's
 * look-back. A control with a gain needs siglq_live_push_state(), and is refused here. */
SIGLQ_API siglq_status siglq_live_push(siglq_context *context, siglq_live *live, double time,
                                       const double *observation, size_t observation_length,
                                       double *control, size_t control_length);

/* What a tick can report, as bits. Since 1.1.0. */
typedef enum siglq_tick {
    /* A limit has changed the control. */
    SIGLQ_TICK_SATURATED = 1,
    /* A state cannot reach its limits by the next sample, or no longer meet a later limit. The
     * control keeps its own limits, and heads back as fast as they allow. */
    SIGLQ_TICK_LIMIT_UNMET = 2,
    /* A sample of the control's grid has passed without a tick. State limits are promised only if
     * every tick arrives. */
    SIGLQ_TICK_MISSED = 4
} siglq_tick;

/* siglq_live_push() for any control. `state` is X as observed at `time`, with
 * siglq_control_get_states() finite entries; a control without a gain ignores it, and takes NULL.
 * The tick uses the gain and the limits of the nearest step. A tick at the horizon counts as the
 * last step's, but no step is left to hold its control for. `flags`, unless NULL, receives a sum of
 * siglq_tick bits. Since 1.1.0. */
SIGLQ_API siglq_status siglq_live_push_state(siglq_context *context, siglq_live *live, double time,
                                             const double *observation, size_t observation_length,
                                             const double *state, size_t state_length,
                                             double *control, size_t control_length,
                                             unsigned *flags);

/* Takes a tick that is only history for a look-back: before the first run, or after a reset. Give
 * the oldest first. It makes no allocation, lock or system call, and is refused during a run. The
 * handle keeps the last ticks that it was given, here or in a run, and takes them to be one step
 * apart. A tick that ends one run and starts the next counts once: it is known by having the same
 * time or, if the clock starts again after the horizon, the same observation. Since 1.1.0. */
SIGLQ_API siglq_status siglq_live_push_history(siglq_context *context, siglq_live *live,
                                               double time, const double *observation,
                                               size_t length);

#ifdef __cplusplus
}
#endif

#endif
