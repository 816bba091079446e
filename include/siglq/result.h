/* Results, and the backtests and certificates that judge a control. The rules at the top of core.h
 * apply. */
#ifndef SIGLQ_RESULT_H
#define SIGLQ_RESULT_H

#include <siglq/core.h>
#include <siglq/driver.h>
#include <siglq/lq.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a solve, a certificate or a backtest found. It never changes once made. */
typedef struct siglq_result siglq_result;

/* The figures that a result may hold. Counts are whole numbers, held exactly. */
typedef enum siglq_figure {
    /* The value that a solve minimised, with an exact solve's truncation and ridge penalty. From a
     * backtest of a problem that says what to minimise: that objective. */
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
    /* From a comparison: the paired standard error of cost - baseline cost, or of the
     * objectives' difference if it has them. */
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
    SIGLQ_FIGURE_GAP_ERROR = 17,
    /* Since 1.2.0. From a comparison that holds an objective: the baseline's. */
    SIGLQ_FIGURE_BASELINE_OBJECTIVE = 18
} siglq_figure;

/* The arrays that a result may hold. The first two have an entry for each constraint, in the order
 * of adding, and the next four one for each state. */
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
    SIGLQ_ARRAY_PAYOFF_DEVIATION = 5,
    /* Since 1.2.0. From a backtest: the mean of each of the problem's named costs. They add up to
     * the cost. */
    SIGLQ_ARRAY_TERMS = 6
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
    /* The next five are since 1.1.0. */
    SIGLQ_WARNING_UNSTABLE = 8,      /* Open loop, on dynamics that magnify errors greatly. */
    SIGLQ_WARNING_CONSTRAINTS = 9,   /* A backtest neither enforces nor checks constraints. */
    SIGLQ_WARNING_OTHER_LIMITS = 10, /* The problem's limits are not those of the control. */
    SIGLQ_WARNING_LIMIT_UNMET = 11,  /* On some steps a state's limit could not be met. */
    SIGLQ_WARNING_VARIANCE = 12,     /* The steps do not vary as the gain assumes. */
    /* The rest are since 1.2.0. */
    SIGLQ_WARNING_LIMIT_UNPLANNED = 13, /* A limit is not sure to hold on other paths. */
    SIGLQ_WARNING_GAP = 14,             /* Windows span a night or another long gap. */
    SIGLQ_WARNING_UNEVEN_TIMES = 15,    /* The rows of a series are very unevenly spaced. */
    SIGLQ_WARNING_MISSING_CODE = 16,    /* A number such as -999 seems to mean "missing". */
    SIGLQ_WARNING_SKIPPED_DAYS = 17,    /* Some days have no row at the start time. */
    SIGLQ_WARNING_REPEATED_DATES = 18,  /* Rows share a time. */
    SIGLQ_WARNING_DRIFT = 19            /* Windows of a day start at different times of day. */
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

/* Gives the trajectories of a backtest on `paths` paths from path `first` on, at the times of
 * siglq_driver_read_path(). `states` is paths x capacity x N and `controls` paths x capacity x K,
 * where `capacity` is at least siglq_driver_get_max_points(), and `points` receives each path's
 * number of rows. Row i of `controls` is held from sample i to the next, and the last row repeats
 * the one before. The result is the backtest of those paths, with its warnings. With carry, the
 * windows that lead up to them are run first, so ask for many at once. Since 1.2.0. */
SIGLQ_API siglq_status siglq_control_simulate_paths(
    siglq_context *context, const siglq_control *control, const siglq_problem *problem,
    const siglq_driver *driver, size_t first, size_t paths, double *states, double *controls,
    size_t capacity, size_t *points, siglq_result **result);

/* The same for path `index` alone, and without a result. */
SIGLQ_API siglq_status siglq_control_simulate(siglq_context *context, const siglq_control *control,
                                              const siglq_problem *problem,
                                              const siglq_driver *driver, size_t index,
                                              double *states, double *controls, size_t capacity,
                                              size_t *points);

#ifdef __cplusplus
}
#endif

#endif
