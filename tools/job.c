/* Turns the options into calls of the library. */
#include "job.h"

#include <math.h>

#include "progress.h"

static bool take_costs(struct job *job, size_t paths, bool compared)
{
    job->costs.paths = paths;
    job->costs.baseline = compared ? pool_take(&job->pool, paths, sizeof(double)) : NULL;
    job->costs.control = pool_take(&job->pool, paths, sizeof(double));
    return job->costs.control != NULL;
}

/* For the plot: the cost of each of the last paths, which are the holdout. */
static bool cost_holdout(struct job *job, const siglq_result *holdout)
{
    siglq_context *context = job->session->context;
    const size_t paths = (size_t)job_figure(job, holdout, SIGLQ_FIGURE_PATHS);
    if (!take_costs(job, paths, true)) {
        return false;
    }
    siglq_driver *last = NULL;
    siglq_result *result = NULL;
    siglq_status status = siglq_driver_slice(
        context, job->driver, siglq_driver_get_paths(job->driver) - paths, paths, &last);
    if (status == SIGLQ_OK) {
        status = siglq_control_compare_paths(
            context, job->control, siglq_result_get_baseline(job->result), job->problem, last,
            job->costs.control, job->costs.baseline, paths, &result);
    }
    job->costs.paths = status == SIGLQ_OK ? paths : 0;
    siglq_result_free(result);
    siglq_driver_free(last);
    return session_check(job->session, "--plot", status);
}

/* Finds what the outputs show beyond the solve's result. If that fails, the control is still worth
 * saving and reporting. */
static void assess_solution(struct job *job)
{
    const char *const *given = job->options.given;
    const siglq_result *holdout = siglq_result_get_holdout(job->result);
    certificate_add(job);
    if (holdout != NULL && given[FLAG_PLOT] != NULL) {
        cost_holdout(job, holdout);
    }
}

/* The control remembers the columns of a series, so that a backtest can find them again. */
static void label_control(struct job *job)
{
    const struct observation *observation = &job->observation;
    if (observation->labels != NULL &&
        session_check(job->session, NULL,
                      siglq_control_copy_with_labels(job->session->context, job->control,
                                                     observation->labels, observation->noises,
                                                     &job->labelled))) {
        job->control = job->labelled;
    }
}

static bool solve(struct job *job)
{
    struct session *session = job->session;
    if (!session_check(session, NULL,
                       solver_create(session->context, &job->options, &job->solver)) ||
        !driver_load(job) || !certificate_check(job)) {
        return false;
    }
    const double start = clock_seconds();
    const siglq_status status =
        siglq_solver_run(session->context, job->solver, job->problem, job->driver, &job->result);
    job->seconds = clock_seconds() - start;
    if (status != SIGLQ_OK) {
        char message[HINTED_SIZE];
        options_hint(&job->options, siglq_context_get_message(session->context), message);
        session_say(session, outcome_of(status), "%s", message);
    }
    job->control = siglq_result_get_control(job->result);
    if (job->control != NULL) {
        label_control(job);
        assess_solution(job);
    }
    return job->result != NULL;
}

static bool load_control(struct session *session, const char *path, siglq_control **control)
{
    return path == NULL ||
           session_check(session, NULL, siglq_control_load_file(session->context, path, control));
}

static siglq_status run_paths(struct job *job)
{
    siglq_context *context = job->session->context;
    const struct costs *costs = &job->costs;
    if (job->baseline == NULL) {
        return siglq_control_backtest(context, job->control, job->problem, job->driver,
                                      costs->control, costs->paths, &job->result);
    }
    if (costs->paths == 0) {
        return siglq_control_compare(context, job->control, job->baseline, job->problem,
                                     job->driver, &job->result);
    }
    return siglq_control_compare_paths(context, job->control, job->baseline, job->problem,
                                       job->driver, costs->control, costs->baseline, costs->paths,
                                       &job->result);
}

/* A backtest takes these from the control, so their flags can only repeat what it has. */
static bool check_features(const struct job *job)
{
    const struct options *options = &job->options;
    if (options->given[FLAG_SQUASH] != NULL && siglq_control_get_squash(job->control) == NULL) {
        return REFUSE(job->session, "the control was fitted without --squash; leave it out");
    }
    if (options->given[FLAG_SEASON] != NULL &&
        (options->period != siglq_control_get_season_period(job->control) ||
         options->cycles != siglq_control_get_season_cycles(job->control))) {
        return REFUSE(job->session,
                      "the control was not fitted with --season %zux%zu; leave it out",
                      options->period, options->cycles);
    }
    return true;
}

static bool backtest(struct job *job)
{
    struct session *session = job->session;
    if (!load_control(session, job->options.control, &job->loaded) ||
        !load_control(session, job->options.given[FLAG_BASELINE], &job->baseline)) {
        return false;
    }
    job->control = job->loaded;
    if (!check_features(job) || !driver_load(job) || !certificate_add(job)) {
        return false;
    }
    if ((job->options.given[FLAG_PLOT] != NULL || job->options.given[FLAG_COSTS] != NULL) &&
        !take_costs(job, siglq_driver_get_paths(job->driver), job->baseline != NULL)) {
        return false;
    }
    const double start = clock_seconds();
    const siglq_status status = run_paths(job);
    job->seconds = clock_seconds() - start;
    return session_check(session, NULL, status);
}

bool job_read_problem(struct job *job)
{
    const struct options *options = &job->options;
    job->problem = problem_load(job->session, options->problem, options->constants.texts,
                                options->constants.count);
    return job->problem != NULL;
}

bool job_run(struct job *job)
{
    if (!(job->options.command == COMMAND_SOLVE ? solve(job) : backtest(job))) {
        return false;
    }
    for (size_t i = 0; siglq_result_get_warning(job->result, i) != SIGLQ_WARNING_NONE; i++) {
        char text[HINTED_SIZE];
        options_hint(&job->options, siglq_result_get_warning_text(job->result, i), text);
        session_warn(job->session, siglq_warning_get_name(siglq_result_get_warning(job->result, i)),
                     "%s", text);
    }
    return true;
}

void job_free(struct job *job)
{
    siglq_result_free(job->result);
    siglq_result_free(job->certificate);
    siglq_control_free(job->baseline);
    siglq_control_free(job->loaded);
    siglq_control_free(job->labelled);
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

const siglq_result *job_optimum(const struct job *job)
{
    return job->options.given[FLAG_CERTIFY] != NULL ? job->certificate : job->result;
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
