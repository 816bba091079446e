/* Turns the options into calls of the library. */
#include "job.h"

#include <math.h>

#include "driver.h"
#include "progress.h"

enum {
    CERTIFICATE_PATHS = 2000
};

static siglq_status set_level(siglq_context *context, siglq_solver *solver,
                              const struct options *options)
{
    if (options->given[FLAG_TOLERANCE] != NULL) {
        return siglq_solver_set_tolerance(context, solver, options->tolerance);
    }
    return options->auto_level
               ? siglq_solver_set_auto_level(context, solver)
               : siglq_solver_set_control_level(context, solver, options->control_level);
}

/* Passes one flag that was given on to the solver, if it is one of the solver's. */
static siglq_status set_option(siglq_context *context, siglq_solver *solver,
                               const struct options *options, enum flag flag)
{
    switch (flag) {
    case FLAG_STATE_LEVEL:
        return siglq_solver_set_state_level(context, solver, options->state_level);
    case FLAG_FEEDBACK:
        return siglq_solver_set_feedback(context, solver, 1);
    case FLAG_STEPS:
        return siglq_solver_set_steps(context, solver,
                                      options_want_regulator(options) ? options->steps : 0);
    case FLAG_NOISE_DEGREE:
        return siglq_solver_set_noise_degree(context, solver, options->noise_degree);
    case FLAG_MEMORY:
        return siglq_solver_set_memory(context, solver, options->memories, options->spans);
    case FLAG_RIDGE:
        return options->auto_ridge ? siglq_solver_set_auto_ridge(context, solver)
                                   : siglq_solver_set_ridge(context, solver, options->ridge);
    case FLAG_HOLDOUT:
        return siglq_solver_set_holdout(context, solver, options->holdout);
    default:
        return SIGLQ_OK;
    }
}

static siglq_status configure_solver(struct job *job)
{
    siglq_context *context = job->session->context;
    siglq_status status = siglq_solver_create(context, &job->solver);
    if (status == SIGLQ_OK) {
        status = set_level(context, job->solver, &job->options);
    }
    for (enum flag flag = 0; status == SIGLQ_OK && flag < FLAG_COUNT; flag++) {
        if (job->options.given[flag] != NULL) {
            status = set_option(context, job->solver, &job->options, flag);
        }
    }
    return status;
}

/* The paths have the complement of the driver's seed, so that they are fresh. */
static siglq_status certify(const struct job *job, const siglq_control *control, size_t paths,
                            siglq_result **certificate)
{
    siglq_context *context = job->session->context;
    const struct options *options = &job->options;
    siglq_driver *fresh = NULL;
    siglq_status status = siglq_driver_create_fractional(
        context, siglq_problem_get_noises(job->problem), siglq_problem_get_horizon(job->problem),
        options->hurst, options->steps, paths, ~options->seed, &fresh);
    if (status == SIGLQ_OK) {
        status =
            siglq_control_certify_fractional(context, control, job->problem, fresh, certificate);
    }
    siglq_driver_free(fresh);
    return status;
}

/* Certifies the control u = 0, so that a certificate that cannot be had is refused before a fit. */
static bool rehearse_certificate(struct job *job)
{
    static const double zeros[MAX_DIMENSION];
    const siglq_problem *problem = job->problem;
    const size_t controls = siglq_problem_get_controls(problem);
    siglq_control *idle = NULL;
    siglq_result *certificate = NULL;
    siglq_status status = siglq_control_create(
        job->session->context, controls, siglq_problem_get_noises(problem),
        siglq_problem_get_horizon(problem), 0, SIGLQ_TRANSFORM_DIFFERENCE, zeros, controls, &idle);
    if (status == SIGLQ_OK) {
        status = certify(job, idle, 2, &certificate);
    }
    siglq_result_free(certificate);
    siglq_control_free(idle);
    /* An unstable state may overflow without a control, and not with the fitted one. */
    return status == SIGLQ_NUMERICAL_ERROR || session_check(job->session, "--certify", status);
}

static bool add_certificate(struct job *job)
{
    struct session *session = job->session;
    if (job->options.given[FLAG_DISTANCE] != NULL) {
        return session_check(
            session, "--distance",
            siglq_control_certify(session->context, job->control, job->problem, &job->certificate));
    }
    return job->options.given[FLAG_CERTIFY] == NULL ||
           session_check(session, "--certify",
                         certify(job, job->control, CERTIFICATE_PATHS, &job->certificate));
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
    if (!session_check(session, NULL, configure_solver(job)) || !driver_load(job)) {
        return false;
    }
    if (job->options.given[FLAG_DISTANCE] != NULL &&
        siglq_problem_get_constraints(job->problem) > 0) {
        return REFUSE(session, "--distance cannot go with constraints: the optimum is not known");
    }
    if (job->options.given[FLAG_CERTIFY] != NULL && !rehearse_certificate(job)) {
        return false;
    }
    const double start = clock_seconds();
    const siglq_status status =
        siglq_solver_run(session->context, job->solver, job->problem, job->driver, &job->result);
    job->seconds = clock_seconds() - start;
    session_check(session, NULL, status);
    job->control = siglq_result_get_control(job->result);
    if (job->control != NULL) {
        add_certificate(job); /* Without it, the control is still worth saving. */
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

bool job_take_costs(struct job *job, size_t paths, bool compared)
{
    job->costs.paths = paths;
    job->costs.baseline = compared ? pool_take(&job->pool, paths, sizeof(double)) : NULL;
    job->costs.control = pool_take(&job->pool, paths, sizeof(double));
    return job->costs.control != NULL;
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

static bool backtest(struct job *job)
{
    struct session *session = job->session;
    if (!load_control(session, job->options.control, &job->loaded) ||
        !load_control(session, job->options.given[FLAG_BASELINE], &job->baseline)) {
        return false;
    }
    job->control = job->loaded;
    if (!driver_load(job) || !add_certificate(job)) {
        return false;
    }
    if ((job->options.given[FLAG_PLOT] != NULL || job->options.given[FLAG_COSTS] != NULL) &&
        !job_take_costs(job, siglq_driver_get_paths(job->driver), job->baseline != NULL)) {
        return false;
    }
    const double start = clock_seconds();
    const siglq_status status = run_paths(job);
    job->seconds = clock_seconds() - start;
    return session_check(session, NULL, status);
}

bool job_run(struct job *job)
{
    job->problem = problem_read(job->session, job->options.problem);
    if (job->problem == NULL ||
        !(job->options.command == COMMAND_SOLVE ? solve(job) : backtest(job))) {
        return false;
    }
    for (size_t i = 0; siglq_result_get_warning(job->result, i) != SIGLQ_WARNING_NONE; i++) {
        session_warn(job->session, siglq_warning_get_name(siglq_result_get_warning(job->result, i)),
                     "%s", siglq_result_get_warning_text(job->result, i));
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

const siglq_result *job_optimum(const struct job *job)
{
    return job->options.given[FLAG_CERTIFY] != NULL ? job->certificate : job->result;
}

bool job_spread(const struct job *job, const siglq_result *result, siglq_array mean,
                siglq_array deviation, struct spread *spread)
{
    siglq_context *context = job->session->context;
    const size_t states = siglq_result_get_array_length(result, mean);
    spread->states = states;
    return states > 0 && states <= MAX_DIMENSION &&
           siglq_result_read_array(context, result, mean, spread->mean, states) == SIGLQ_OK &&
           siglq_result_read_array(context, result, deviation, spread->deviation, states) ==
               SIGLQ_OK;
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
