/* The checks and the warnings before a backtest. */
#include "evaluate/match.h"

#include <string.h>

#include "core/check.h"
#include "driver/survey.h"
#include "limit/bands.h"
#include "problem/needs.h"

static siglq_status check_states(siglq_context *context, const siglq_control *control,
                                 const siglq_problem *problem)
{
    if (control->states - control->valued != slq_declared_states(problem)) {
        return SLQ_INVALID(context, "the control observes %zu states, but the problem has %zu",
                           control->states - control->valued, slq_declared_states(problem));
    }
    bool same = control->valued == problem->valued;
    for (size_t i = 0; same && i < control->valued; i++) {
        same = control->valued_noises[i] == problem->valued_noises[i];
    }
    if (!same) {
        return SLQ_INVALID(context, "the control was fitted to a problem that uses the values of "
                                    "other noises than this one does");
    }
    return SIGLQ_OK;
}

siglq_status slq_control_check(siglq_context *context, const siglq_control *control,
                               const siglq_problem *problem)
{
    if (control->controls != problem->controls) {
        return SLQ_INVALID(context,
                           "the control has %zu components, but the problem has %zu controls",
                           control->controls, problem->controls);
    }
    if (control->features.inputs != problem->inputs) {
        return SLQ_INVALID(context, "the control takes %zu inputs, but the problem has %zu",
                           control->features.inputs, problem->inputs);
    }
    SLQ_TRY(control->states > 0 ? check_states(context, control, problem) : SIGLQ_OK);
    return slq_problem_check_noise(context, problem, "control", control->features.noises,
                                   control->horizon);
}

siglq_status slq_backtest_check(siglq_context *context, const siglq_control *control,
                                const siglq_problem *problem, const siglq_driver *driver)
{
    SLQ_NOT_NULL(context, control, problem, driver);
    SLQ_TRY(slq_check_sampled(context, driver, "a backtest"));
    SLQ_TRY(slq_control_check(context, control, problem));
    SLQ_TRY(slq_problem_check_driver(context, problem, driver));
    SLQ_TRY(slq_check_needs(context, problem, control, SLQ_SAMPLED_NEEDS | SLQ_DESCENT_NEEDS,
                            "a backtest", ""));
    const size_t history = slq_features_history(&control->features);
    if (history > driver->source->lookback) {
        return SLQ_INVALID(context,
                           "the control has a look-back of %zu steps, but the paths have %zu steps "
                           "of history",
                           history, driver->source->lookback);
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

static siglq_status warn_of_transform(siglq_context *context, const siglq_control *control,
                                      const siglq_driver *driver, siglq_result *result,
                                      bool *warned)
{
    const slq_source *source = driver->source;
    for (size_t d = 0; !*warned && d < control->features.noises; d++) {
        const siglq_transform fitted = control->features.transforms[d];
        if (fitted != source->transforms[d]) {
            SLQ_TRY(slq_driver_contradicts(context, driver, fitted, warned));
        }
        if (*warned) {
            slq_result_warn(
                result, SIGLQ_WARNING_OTHER_TRANSFORM,
                "the control was made for the %s transform, but is tested with the %s one",
                slq_transform_name(fitted), slq_transform_name(source->transforms[d]));
        }
    }
    return SIGLQ_OK;
}

siglq_status slq_warn_of_mismatch(siglq_context *context, const slq_comparison *comparison,
                                  siglq_result *result)
{
    if (comparison->problem->constraint_count > 0) {
        slq_result_warn(result, SIGLQ_WARNING_CONSTRAINTS,
                        "a backtest neither enforces nor checks the problem's constraints");
    }
    bool warned = false;
    for (size_t i = 0; i < (comparison->controls[1] != NULL ? 2 : 1); i++) {
        SLQ_TRY(warn_of_transform(context, comparison->controls[i], comparison->driver, result,
                                  &warned));
    }
    bool same = false;
    SLQ_TRY(slq_bands_compare(context, comparison->problem, comparison->controls[0], &same));
    if (!same) {
        slq_result_warn(result, SIGLQ_WARNING_OTHER_LIMITS,
                        "the problem's limits are not those of the control, and a backtest applies "
                        "the control's%s",
                        comparison->controls[0]->band_count > 0 ? "" : ", which has none");
    }
    return SIGLQ_OK;
}
