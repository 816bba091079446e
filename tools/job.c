/* Turns the options into calls of the library. */
#include "job.h"

#include <inttypes.h>
#include <math.h>

#include "csv/paths.h"
#include "problem/problem.h"
#include "progress.h"
#include "unicode.h"

/* Settles the transform of each noise, and the look-back. Without --transform, a series takes that
 * of the control that was loaded, while paths are noise already. */
static bool choose_observation(struct job *job, size_t noises)
{
    struct options *options = &job->options;
    const size_t given = options->transform_count;
    if (given > 1 && given != noises) {
        return REFUSE(job->session,
                      "--transform has %zu words, but the problem has %zu noise%s; give one for "
                      "all, or one each",
                      given, noises, plural(noises));
    }
    siglq_transform *transforms = pool_take(&job->pool, noises, sizeof *transforms);
    if (transforms == NULL) {
        return false;
    }
    const siglq_transform usual = job->loaded != NULL && options->given[FLAG_SERIES] != NULL
                                      ? siglq_control_get_transform(job->loaded)
                                      : SIGLQ_TRANSFORM_DIFFERENCE;
    for (size_t noise = 0; noise < noises; noise++) {
        transforms[noise] = given > 0 ? options->transforms[given > 1 ? noise : 0] : usual;
    }
    job->observation = (struct observation){noises, transforms, options->lookback};
    options->series.transform = transforms[0];
    return true;
}

static bool load_driver(struct job *job)
{
    struct session *session = job->session;
    const struct options *options = &job->options;
    const size_t noises = siglq_problem_get_noises(job->problem);
    const double horizon = siglq_problem_get_horizon(job->problem);
    if (!choose_observation(job, noises)) {
        return false;
    }
    if (options->given[FLAG_PATHS] != NULL) {
        job->driver = paths_read(session, options->given[FLAG_PATHS], &job->observation, horizon);
    } else if (options->given[FLAG_SERIES] != NULL) {
        job->driver = series_read(session, &options->series, &job->observation, horizon);
    } else if (options->given[FLAG_HURST] != NULL) {
        session_check(session, NULL,
                      siglq_driver_create_fractional(
                          session->context, noises, horizon, options->hurst, options->steps,
                          options->samples, options->seed, &job->driver));
    } else {
        session_check(
            session, NULL,
            siglq_driver_create_brownian(session->context, noises, horizon, &job->driver));
    }
    return job->driver != NULL;
}

static siglq_status configure_solver(struct job *job)
{
    siglq_context *context = job->session->context;
    const struct options *options = &job->options;
    siglq_status status = siglq_solver_create(context, &job->solver);
    siglq_solver *solver = job->solver;
    if (status == SIGLQ_OK) {
        status = options->given[FLAG_TOLERANCE] != NULL
                     ? siglq_solver_set_tolerance(context, solver, options->tolerance)
                     : siglq_solver_set_control_level(context, solver, options->control_level);
    }
    if (status == SIGLQ_OK && options->given[FLAG_STATE_LEVEL] != NULL) {
        status = siglq_solver_set_state_level(context, solver, options->state_level);
    }
    if (status == SIGLQ_OK && options->given[FLAG_RIDGE] != NULL) {
        status = options->auto_ridge ? siglq_solver_set_auto_ridge(context, solver)
                                     : siglq_solver_set_ridge(context, solver, options->ridge);
    }
    if (status == SIGLQ_OK && options->given[FLAG_HOLDOUT] != NULL) {
        status = siglq_solver_set_holdout(context, solver, options->holdout);
    }
    return status;
}

static bool read_array(struct job *job, siglq_array array, double **values)
{
    const size_t count = siglq_problem_get_constraints(job->problem);
    *values = pool_take(&job->pool, count, sizeof **values);
    return *values != NULL &&
           session_check(
               job->session, NULL,
               siglq_result_read_array(job->session->context, job->result, array, *values, count));
}

static bool solve(struct job *job)
{
    struct session *session = job->session;
    if (!session_check(session, NULL, configure_solver(job)) || !load_driver(job)) {
        return false;
    }
    const bool distance = job->options.given[FLAG_DISTANCE] != NULL;
    if (distance && siglq_problem_get_constraints(job->problem) > 0) {
        return REFUSE(session, "--distance cannot go with constraints: the optimum is not known");
    }
    const double start = clock_seconds();
    const siglq_status status =
        siglq_solver_run(session->context, job->solver, job->problem, job->driver, &job->result);
    job->seconds = clock_seconds() - start;
    session_check(session, NULL, status);
    job->control = siglq_result_get_control(job->result);
    if (distance && job->control != NULL) {
        session_check(
            session, "--distance",
            siglq_control_certify(session->context, job->control, job->problem, &job->certificate));
    }
    return job->result != NULL &&
           (siglq_problem_get_constraints(job->problem) == 0 ||
            (read_array(job, SIGLQ_ARRAY_CONSTRAINT_VALUES, &job->constraint_values) &&
             read_array(job, SIGLQ_ARRAY_MULTIPLIERS, &job->multipliers)));
}

static bool load_control(struct session *session, const char *path, siglq_control **control)
{
    return path == NULL ||
           session_check(session, NULL, siglq_control_load_file(session->context, path, control));
}

static siglq_status run_paths(struct job *job, size_t costs)
{
    siglq_context *context = job->session->context;
    siglq_status status = SIGLQ_OK;
    if (costs > 0 || job->baseline == NULL) {
        status = siglq_control_backtest(context, job->control, job->problem, job->driver,
                                        job->path_costs, costs, &job->result);
    }
    if (status == SIGLQ_OK && job->baseline != NULL) {
        siglq_result_free(job->result);
        status = siglq_control_compare(context, job->control, job->baseline, job->problem,
                                       job->driver, &job->result);
    }
    return status;
}

static bool backtest(struct job *job)
{
    struct session *session = job->session;
    if (!load_control(session, job->options.control, &job->loaded) ||
        !load_control(session, job->options.given[FLAG_BASELINE], &job->baseline)) {
        return false;
    }
    job->control = job->loaded;
    if (!load_driver(job)) {
        return false;
    }
    size_t costs = 0;
    if (job->options.given[FLAG_PLOT] != NULL || job->options.given[FLAG_COSTS] != NULL) {
        costs = siglq_driver_get_paths(job->driver);
        job->path_costs = pool_take(&job->pool, costs, sizeof *job->path_costs);
        if (job->path_costs == NULL) {
            return false;
        }
    }
    if (siglq_problem_get_constraints(job->problem) > 0) {
        session_warn(session, "unchecked_constraints",
                     "a backtest neither enforces nor checks the problem's constraints");
    }
    const double start = clock_seconds();
    const siglq_status status = run_paths(job, costs);
    job->seconds = clock_seconds() - start;
    return session_check(session, NULL, status);
}

static const char *warning_kind(siglq_warning warning)
{
    static const char *const kinds[] = {
        [SIGLQ_WARNING_TRUNCATION] = "truncation",
        [SIGLQ_WARNING_LOW_STATE_LEVEL] = "low_state_level",
        [SIGLQ_WARNING_SINGULAR] = "singular",
        [SIGLQ_WARNING_NO_GAIN] = "no_gain",
        [SIGLQ_WARNING_MISSING_FIGURE] = "missing_figure",
        [SIGLQ_WARNING_ROUNDING] = "rounding",
        [SIGLQ_WARNING_OTHER_TRANSFORM] = "other_transform",
    };
    /* The library may be newer than the command. */
    return (size_t)warning < COUNT_OF(kinds) ? kinds[warning] : "other";
}

bool job_run(struct job *job)
{
    job->problem = problem_read(job->session, job->options.problem);
    if (job->problem == NULL ||
        !(job->options.command == COMMAND_SOLVE ? solve(job) : backtest(job))) {
        return false;
    }
    for (size_t i = 0; siglq_result_get_warning(job->result, i) != SIGLQ_WARNING_NONE; i++) {
        session_warn(job->session, warning_kind(siglq_result_get_warning(job->result, i)), "%s",
                     siglq_result_get_warning_text(job->result, i));
    }
    return true;
}

void job_free(struct job *job)
{
    siglq_result_free(job->result);
    siglq_result_free(job->certificate);
    siglq_control_free(job->baseline);
    siglq_control_free(job->loaded);
    siglq_solver_free(job->solver);
    siglq_driver_free(job->driver);
    siglq_problem_free(job->problem);
    pool_free(&job->pool);
}

double job_figure(const struct job *job, const siglq_result *result, siglq_figure figure)
{
    double value = 0;
    const bool held =
        siglq_result_has_figure(result, figure) &&
        siglq_result_read_figure(job->session->context, result, figure, &value) == SIGLQ_OK;
    return held ? value : (double)NAN;
}

bool job_warns(const struct job *job, siglq_warning kind)
{
    for (size_t i = 0; siglq_result_get_warning(job->result, i) != SIGLQ_WARNING_NONE; i++) {
        if (siglq_result_get_warning(job->result, i) == kind) {
            return true;
        }
    }
    return false;
}

static void describe_paths(const struct job *job, char description[DESCRIPTION_SIZE])
{
    const char *const *given = job->options.given;
    const size_t paths = siglq_driver_get_paths(job->driver);
    const bool as_noise = given[FLAG_TRANSFORM] == NULL && job->observation.lookback == 0;
    char observed[OBSERVATION_TEXT_SIZE];
    observation_describe(&job->observation, observed);
    snprintf(description, DESCRIPTION_SIZE, "%zu path%s from %.700s%s%s%s", paths, plural(paths),
             given[FLAG_PATHS], as_noise ? "" : " (", as_noise ? "" : observed,
             as_noise ? "" : ")");
}

static void describe_series(const struct job *job, char description[DESCRIPTION_SIZE])
{
    const struct series *series = &job->options.series;
    const size_t window = series->schedule.window;
    const size_t paths = siglq_driver_get_paths(job->driver);
    char spacing[32];
    char observed[OBSERVATION_TEXT_SIZE];
    if (series->schedule.daily) {
        snprintf(spacing, sizeof spacing, "daily from %.8s", job->options.given[FLAG_START]);
    } else {
        snprintf(spacing, sizeof spacing, "stride %zu", series->schedule.stride);
    }
    observation_describe(&job->observation, observed);
    snprintf(description, DESCRIPTION_SIZE,
             "%zu window%s of %zu step%s (%s, %s) of %.200s in %.500s", paths, plural(paths),
             window, plural(window), spacing, observed, series->columns, series->path);
}

void job_describe_driver(const struct job *job, char description[DESCRIPTION_SIZE])
{
    const struct options *options = &job->options;
    const size_t paths = siglq_driver_get_paths(job->driver);
    if (options->given[FLAG_HURST] != NULL) {
        snprintf(description, DESCRIPTION_SIZE,
                 "%zu fractional path%s of %zu step%s, Hurst index %g, seed %" PRIu64, paths,
                 plural(paths), options->steps, plural(options->steps), options->hurst,
                 options->seed);
    } else if (options->given[FLAG_PATHS] != NULL) {
        describe_paths(job, description);
    } else if (options->given[FLAG_SERIES] != NULL) {
        describe_series(job, description);
    } else {
        snprintf(description, DESCRIPTION_SIZE, "Brownian motion, in closed form");
    }
    unicode_make_printable(description);
}
