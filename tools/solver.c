/* Hands the flags of a solve to the library, which judges how they combine. */
#include "job.h"

/* Passes one flag that was given on to the solver, if it is one of the solver's. */
static siglq_status set_option(siglq_context *context, siglq_solver *solver,
                               const struct options *options, enum flag flag)
{
    switch (flag) {
    case FLAG_CONTROL_LEVEL:
        return options->auto_level
                   ? siglq_solver_set_auto_level(context, solver)
                   : siglq_solver_set_control_level(context, solver, options->control_level);
    case FLAG_TOLERANCE:
        return siglq_solver_set_tolerance(context, solver, options->tolerance);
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
    case FLAG_SEASON:
        return siglq_solver_set_season(context, solver, options->period, options->cycles);
    case FLAG_SQUASH:
        return siglq_solver_set_squash(context, solver, 1);
    case FLAG_RIDGE:
        return options->auto_ridge ? siglq_solver_set_auto_ridge(context, solver)
                                   : siglq_solver_set_ridge(context, solver, options->ridge);
    case FLAG_HOLDOUT:
        return siglq_solver_set_holdout(context, solver, options->holdout);
    default:
        return SIGLQ_OK;
    }
}

void solver_create(struct job *job)
{
    struct session *session = job->session;
    const struct options *options = &job->options;
    session_require(session, siglq_solver_create(session->context, &job->solver));
    /* The plain regulator is of level 0, and needs no flag to say so. */
    session_require(session, siglq_solver_set_control_level(session->context, job->solver, 0));
    for (enum flag flag = 0; flag < FLAG_COUNT; flag++) {
        if (options->given[flag] != NULL) {
            session_require(session, set_option(session->context, job->solver, options, flag));
        }
    }
    /* A season lengthens the driver's history, but not the look-back of the signature. */
    if (options->given[FLAG_SEASON] != NULL) {
        session_require(
            session, siglq_solver_set_lookback(session->context, job->solver, options->lookback));
    }
}
