/* The public backtests: their checks, and their warnings. */
#include "core/check.h"
#include "evaluate/backtest.h"
#include "evaluate/runner.h"
#include "step/bands.h"

/* Warns of all in which a backtest is not what its problem and its driver suggest. */
static siglq_status warn_of_mismatch(siglq_context *context, const slq_comparison *self,
                                     siglq_result *result)
{
    const slq_source *source = self->driver->source;
    const size_t noises = source->noises;
    if (self->problem->constraint_count > 0) {
        slq_result_warn(result, SIGLQ_WARNING_CONSTRAINTS,
                        "a backtest neither enforces nor checks the problem's constraints");
    }
    for (size_t i = 0; i < 2 * noises && self->controls[i / noises] != NULL; i++) {
        const siglq_transform fitted = self->controls[i / noises]->features.transforms[i % noises];
        const siglq_transform given = source->transforms[i % noises];
        if (fitted != given && (source->observed || fitted == SIGLQ_TRANSFORM_LEVEL)) {
            slq_result_warn(
                result, SIGLQ_WARNING_OTHER_TRANSFORM,
                "the control was made for the %s transform, but is tested with the %s one",
                slq_transform_name(fitted), slq_transform_name(given));
            break;
        }
    }
    bool same = false;
    SLQ_TRY(slq_bands_compare(context, self->problem, self->controls[0], &same));
    if (!same) {
        slq_result_warn(result, SIGLQ_WARNING_OTHER_LIMITS,
                        "the problem's limits are not those of the control, and a backtest applies "
                        "the control's%s",
                        self->controls[0]->band_count > 0 ? "" : ", which has none");
    }
    return SIGLQ_OK;
}

/* `length` is that of each array of costs that the comparison has. */
static siglq_status compare(siglq_context *context, const slq_comparison *self, size_t length,
                            siglq_result **result)
{
    for (size_t i = 0; i < 1 + (size_t)(self->controls[1] != NULL); i++) {
        SLQ_TRY(slq_runner_check(context, self->controls[i], self->problem, self->driver));
        SLQ_TRY(slq_check_memory(context, "the backtest",
                                 slq_backtest_bytes(self->problem, self->driver,
                                                    (double)self->controls[i]->features.words)));
    }
    if (self->path_costs[0] != NULL || self->path_costs[1] != NULL) {
        SLQ_TRY(slq_check_shape(context, "path_costs", length, self->driver->paths, 1));
    }
    SLQ_ARENA(arena);
    siglq_result *made = NULL;
    SLQ_TRY(slq_result_create(context, &arena, &made));
    SLQ_TRY(warn_of_mismatch(context, self, made));
    SLQ_TRY(slq_backtest_whole(context, &arena, self, made));
    return slq_result_hand_over(&arena, made, result);
}

/* NOLINTBEGIN(readability-non-const-parameter): the costs are written through the comparison */
siglq_status siglq_control_backtest(siglq_context *context, const siglq_control *control,
                                    const siglq_problem *problem, const siglq_driver *driver,
                                    double *path_costs, size_t length, siglq_result **result)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(result);
    if (length > 0) {
        SLQ_NOT_NULL(context, path_costs);
    }
    const slq_comparison self = {
        .problem = problem, .driver = driver, .controls = {control}, .path_costs = {path_costs}};
    return compare(context, &self, length, result);
}

siglq_status siglq_control_compare(siglq_context *context, const siglq_control *control,
                                   const siglq_control *baseline, const siglq_problem *problem,
                                   const siglq_driver *driver, siglq_result **result)
{
    SLQ_ENTER();
    return siglq_control_compare_paths(context, control, baseline, problem, driver, NULL, NULL, 0,
                                       result);
}

siglq_status siglq_control_compare_paths(siglq_context *context, const siglq_control *control,
                                         const siglq_control *baseline,
                                         const siglq_problem *problem, const siglq_driver *driver,
                                         double *path_costs, double *baseline_costs, size_t length,
                                         siglq_result **result)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(result);
    SLQ_NOT_NULL(context, baseline);
    const slq_comparison self = {.problem = problem,
                                 .driver = driver,
                                 .controls = {control, baseline},
                                 .path_costs = {path_costs, baseline_costs}};
    return compare(context, &self, length, result);
}
/* NOLINTEND(readability-non-const-parameter) */
