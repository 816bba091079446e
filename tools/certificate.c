/* Compares a control with the optimum, under Brownian or fractional noise. */
#include "job.h"

enum {
    CERTIFICATE_PATHS = 2000
};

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

/* Certifies the control u = 0 on two paths, which meets every refusal that the real one would. */
static bool rehearse(struct job *job)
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

void certificate_check(struct job *job)
{
    if (job->options.given[FLAG_DISTANCE] != NULL &&
        siglq_problem_get_constraints(job->problem) > 0) {
        REFUSE(job->session, "--distance cannot go with constraints: the optimum is not known");
    }
    if (job->options.given[FLAG_CERTIFY] != NULL && !rehearse(job)) {
        session_leave(job->session);
    }
}

bool certificate_add(struct job *job)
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
