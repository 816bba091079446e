/* Turns the options into calls of the library. */
#include "job.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

#include "progress.h"

/* Where a message of the library names an option of a solve in words, and its flag was not given,
 * puts the flag after it in brackets. */
static const char *add_hint(struct job *job, const char *message)
{
    static const struct {
        const char *words;
        enum flag flag;
    } hints[] = {
        {"feedback", FLAG_FEEDBACK}, {"number of steps", FLAG_STEPS}, {"look-back", FLAG_LOOKBACK}};
    for (size_t i = 0; job->options.command == COMMAND_SOLVE && i < COUNT_OF(hints); i++) {
        const char *found = strstr(message, hints[i].words);
        if (found != NULL && job->options.given[hints[i].flag] == NULL) {
            const char *rest = found + strlen(hints[i].words);
            return pool_text(&job->pool, "%.*s (%s)%s", (int)(rest - message), message,
                             flag_name(hints[i].flag), rest);
        }
    }
    return message;
}

static struct costs take_costs(struct job *job, size_t paths, bool compared)
{
    return (struct costs){paths, pool_take(&job->pool, paths, sizeof(double)),
                          compared ? pool_take(&job->pool, paths, sizeof(double)) : NULL};
}

/* For the plot: the cost of each of the last paths, which are the holdout. */
static void cost_holdout(void *data)
{
    struct job *job = data;
    siglq_context *context = job->session->context;
    job->session->subject = flag_name(FLAG_PLOT);
    const size_t paths =
        (size_t)job_figure(job, siglq_result_get_holdout(job->result), SIGLQ_FIGURE_PATHS);
    const struct costs costs = take_costs(job, paths, true);
    siglq_driver *last = NULL;
    siglq_result *result = NULL;
    siglq_status status = siglq_driver_slice(
        context, job->driver, siglq_driver_get_paths(job->driver) - paths, paths, &last);
    if (status == SIGLQ_OK) {
        status = siglq_control_compare_paths(context, job->control,
                                             siglq_result_get_baseline(job->result), job->problem,
                                             last, costs.control, costs.baseline, paths, &result);
    }
    siglq_result_free(result);
    siglq_driver_free(last);
    session_require(job->session, status);
    job->costs = costs;
}

/* The control remembers the columns of a series, so that a backtest can find them again. */
static void label_control(struct job *job)
{
    const struct observation *observation = &job->observation;
    if (observation->labels != NULL &&
        session_check(job->session, NULL,
                      siglq_control_copy_with_labels(job->session->context, job->control,
                                                     observation->labels, observation->columns,
                                                     &job->labelled))) {
        job->control = job->labelled;
    }
}

static void solve(struct job *job)
{
    struct session *session = job->session;
    solver_create(job);
    driver_load(job);
    certificate_check(job);
    const double start = clock_seconds();
    const siglq_status status =
        siglq_solver_run(session->context, job->solver, job->problem, job->driver, &job->result);
    job->seconds = clock_seconds() - start;
    if (status != SIGLQ_OK) {
        session_say(session, outcome_of(status), "%s",
                    add_hint(job, siglq_context_get_message(session->context)));
    }
    if (job->result == NULL) {
        session_leave(session);
    }
    /* If any of the rest fails, the control is still worth saving and reporting. */
    job->control = siglq_result_get_control(job->result);
    label_control(job);
    certificate_add(job);
    if (siglq_result_get_holdout(job->result) != NULL && job->options.given[FLAG_PLOT] != NULL) {
        session_try(session, cost_holdout, job);
    }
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
static void check_features(const struct job *job)
{
    const struct options *options = &job->options;
    if (options->given[FLAG_SQUASH] != NULL && siglq_control_get_squash(job->control) == NULL) {
        REFUSE(job->session, "the control was fitted without --squash; leave it out");
    }
    if (options->given[FLAG_SEASON] != NULL &&
        (options->period != siglq_control_get_season_period(job->control) ||
         options->cycles != siglq_control_get_season_cycles(job->control))) {
        REFUSE(job->session, "the control was not fitted with --season %zux%zu; leave it out",
               options->period, options->cycles);
    }
}

static void backtest(struct job *job)
{
    struct session *session = job->session;
    const char *const *given = job->options.given;
    session_require(session,
                    siglq_control_load_file(session->context, job->options.control, &job->loaded));
    if (given[FLAG_BASELINE] != NULL) {
        session_require(session, siglq_control_load_file(session->context, given[FLAG_BASELINE],
                                                         &job->baseline));
    }
    job->control = job->loaded;
    check_features(job);
    driver_load(job);
    if (!certificate_add(job)) {
        session_leave(session);
    }
    if (given[FLAG_PLOT] != NULL || given[FLAG_COSTS] != NULL) {
        job->costs = take_costs(job, siglq_driver_get_paths(job->driver), job->baseline != NULL);
    }
    const double start = clock_seconds();
    session_require(session, run_paths(job));
    job->seconds = clock_seconds() - start;
}

void job_run(struct job *job)
{
    if (job->options.command == COMMAND_SOLVE) {
        solve(job);
    } else {
        backtest(job);
    }
    for (size_t i = 0; siglq_result_get_warning(job->result, i) != SIGLQ_WARNING_NONE; i++) {
        session_warn(job->session, siglq_warning_get_name(siglq_result_get_warning(job->result, i)),
                     "%s", add_hint(job, siglq_result_get_warning_text(job->result, i)));
    }
}

void job_free(struct job *job)
{
    json_decref(job->json);
    siglq_driver_free(job->brownian);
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
