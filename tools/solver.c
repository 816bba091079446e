/* Hands the flags of a solve to the library, which judges how they combine. */
#include "job.h"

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

/* A season lengthens the driver's history, but not the look-back of the signature. */
static siglq_status set_season(siglq_context *context, siglq_solver *solver,
                               const struct options *options)
{
    const siglq_status status =
        siglq_solver_set_season(context, solver, options->period, options->cycles);
    return status == SIGLQ_OK ? siglq_solver_set_lookback(context, solver, options->lookback)
                              : status;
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
    case FLAG_SEASON:
        return set_season(context, solver, options);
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

siglq_status solver_create(siglq_context *context, const struct options *options,
                           siglq_solver **solver)
{
    siglq_status status = siglq_solver_create(context, solver);
    if (status == SIGLQ_OK) {
        status = set_level(context, *solver, options);
    }
    for (enum flag flag = 0; status == SIGLQ_OK && flag < FLAG_COUNT; flag++) {
        if (options->given[flag] != NULL) {
            status = set_option(context, *solver, options, flag);
        }
    }
    return status;
}
