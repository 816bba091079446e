/* Runs a control along a bundle of paths, and gives the trajectory on one. */
#include "evaluate/runner.h"

#include "core/check.h"
#include "driver/survey.h"
#include "problem/needs.h"

siglq_status slq_control_check(siglq_context *context, const siglq_control *control,
                               const siglq_problem *problem)
{
    if (control->controls != problem->controls) {
        return SLQ_INVALID(context,
                           "the control has %zu components, but the problem has %zu controls",
                           control->controls, problem->controls);
    }
    if (control->states > 0 && control->states != problem->states) {
        return SLQ_INVALID(context, "the control observes %zu states, but the problem has %zu",
                           control->states, problem->states);
    }
    return slq_problem_check_noise(context, problem, "control", control->features.noises,
                                   control->horizon);
}

siglq_status slq_runner_check(siglq_context *context, const siglq_control *control,
                              const siglq_problem *problem, const siglq_driver *driver)
{
    SLQ_NOT_NULL(context, control, problem, driver);
    SLQ_TRY(slq_check_sampled(context, driver, "a backtest"));
    SLQ_TRY(slq_control_check(context, control, problem));
    SLQ_TRY(slq_problem_check_driver(context, problem, driver));
    SLQ_TRY(slq_check_needs(context, problem, control, SLQ_SAMPLED_NEEDS, "a backtest", ""));
    if (control->features.lookback > driver->source->lookback) {
        return SLQ_INVALID(context,
                           "the control has a look-back of %zu steps, but the paths have %zu steps "
                           "of history",
                           control->features.lookback, driver->source->lookback);
    }
    size_t steps = 0;
    SLQ_TRY(control->steps > 0 ? slq_count_steps(context, driver, &steps) : SIGLQ_OK);
    if (steps != control->steps) {
        return SLQ_INVALID(
            context,
            "the control was made for %zu steps of %.6g, but the paths have %zu steps "
            "of %.6g: a gain, a memory or a look-back holds on one grid only",
            control->steps, control->horizon / (double)control->steps, steps,
            control->horizon / (double)steps);
    }
    return SIGLQ_OK;
}

/* The vectors of the scratch that do not grow with the words. */
static size_t fixed_scratch(const siglq_problem *problem)
{
    return 1 + problem->noises * SLQ_MAX_NOISE_LETTERS + problem->states + 3 * problem->controls;
}

double slq_runner_bytes(const siglq_problem *problem, const siglq_driver *driver, double words,
                        bool traced)
{
    const double samples = traced ? (double)driver->source->max_points : 0;
    return slq_step_map_bytes(problem, driver->source->max_points) +
           slq_bundle_bytes(problem, driver) +
           sizeof(double) * SLQ_MAX_LANES *
               (2 * words + (double)fixed_scratch(problem) +
                (samples + 1) * (double)slq_dynamics_width(problem));
}

slq_runner slq_runner_create(slq_arena *arena, const slq_runner_kernel *kernel,
                             const slq_dynamics *dynamics, const siglq_driver *driver, size_t words,
                             size_t steps, bool traced)
{
    const size_t lanes = kernel->lanes;
    const size_t points = driver->source->max_points;
    slq_runner runner = {.kernel = kernel,
                         .bundle = slq_bundle_create(arena, dynamics, driver, steps, lanes)};
    runner.map = slq_step_map_create(arena, dynamics, lanes, points);
    runner.scratch = SLQ_NEW(arena, (2 * words + fixed_scratch(dynamics->problem)) * lanes, double);
    runner.trace = traced ? SLQ_NEW(arena, points * dynamics->width * lanes, double) : NULL;
    runner.z = SLQ_NEW(arena, (dynamics->width + 3) * lanes, double);
    if (runner.z != NULL) {
        runner.cost = runner.z + dynamics->width * lanes;
        runner.saturated = runner.cost + lanes;
        runner.unmet = runner.saturated + lanes;
    }
    return runner;
}

siglq_status slq_runner_run(siglq_context *context, slq_runner *runner,
                            const siglq_control *control, const slq_group *group)
{
    return runner->kernel->run(control, runner) ? SIGLQ_OK : slq_bundle_too_stiff(context, group);
}

double slq_runner_cycles(const slq_dynamics *dynamics, size_t words)
{
    return (double)((dynamics->controls + 6) * words + 2 * dynamics->width * dynamics->width) +
           slq_step_map_cycles(dynamics);
}

siglq_status siglq_control_simulate(siglq_context *context, const siglq_control *control,
                                    const siglq_problem *problem, const siglq_driver *driver,
                                    size_t index, double *states, double *controls, size_t capacity,
                                    size_t *points)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, states, controls, points);
    SLQ_TRY(slq_runner_check(context, control, problem, driver));
    SLQ_TRY(slq_check_range(context, "capacity", capacity, driver->source->max_points, SIZE_MAX));
    const size_t words = control->features.words;
    SLQ_TRY(slq_check_memory(context, "the backtest",
                             slq_dynamics_bytes(problem) + slq_sweep_bytes(driver) +
                                 slq_runner_bytes(problem, driver, (double)words, true)));
    SLQ_ARENA(arena);
    slq_dynamics dynamics;
    slq_group group = {.first = index, .count = 1};
    SLQ_TRY(slq_dynamics_create(context, &arena, problem, &dynamics));
    slq_runner runner = slq_runner_create(&arena, SLQ_PICK_KERNEL(context, slq_runner_kernel),
                                          &dynamics, driver, words, control->steps, true);
    SLQ_TRY(slq_driver_read_one(context, &arena, driver, index, group.paths));
    SLQ_TRY(slq_bundle_load(context, &runner.bundle, &group));
    SLQ_TRY(slq_runner_run(context, &runner, control, &group));

    const size_t lanes = runner.kernel->lanes;
    *points = group.paths[0].points;
    for (size_t sample = 0; sample < *points; sample++) {
        const double *z = runner.trace + sample * dynamics.width * lanes;
        for (size_t i = 0; i < problem->states; i++) {
            states[sample * problem->states + i] = z[i * lanes];
        }
        for (size_t k = 0; k < problem->controls; k++) {
            controls[sample * problem->controls + k] = z[(dynamics.order + k) * lanes];
        }
    }
    SLQ_TRY(slq_check_result(context, "the control", controls, *points * problem->controls));
    return slq_check_result(context, "the state", states, *points * problem->states);
}
