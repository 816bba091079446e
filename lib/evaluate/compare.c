/* The public backtests and trajectories. */
#include "core/check.h"
#include "evaluate/match.h"
#include "evaluate/trial.h"

static siglq_status check(siglq_context *context, const slq_comparison *self)
{
    const size_t controls = self->controls[SLQ_BASELINE] != NULL ? 2 : 1;
    for (size_t i = 0; i < controls; i++) {
        SLQ_TRY(slq_backtest_check(context, self->controls[i], self->problem, self->driver));
        SLQ_TRY(slq_check_memory(context, "the backtest",
                                 slq_backtest_bytes(self->problem, self->driver,
                                                    (double)self->controls[i]->features.count,
                                                    self->trajectories != NULL)));
    }
    return SIGLQ_OK;
}

static siglq_status report(siglq_context *context, const slq_comparison *self,
                           siglq_result **result)
{
    SLQ_ARENA(arena);
    siglq_result *made = NULL;
    SLQ_TRY(slq_result_create(context, &arena, &made));
    SLQ_TRY(slq_warn_of_mismatch(context, self, made));
    SLQ_TRY(slq_backtest_whole(context, &arena, self, made, made));
    return slq_result_hand_over(&arena, made, result);
}

/* `length` is that of each array of costs that the comparison has. */
static siglq_status compare(siglq_context *context, const slq_comparison *self, size_t length,
                            siglq_result **result)
{
    SLQ_TRY(check(context, self));
    if (self->path_costs[0] != NULL || self->path_costs[1] != NULL) {
        SLQ_TRY(slq_check_shape(context, "path_costs", length, self->driver->paths, 1));
    }
    return report(context, self, result);
}

/* Traces `paths` paths from `first`, which the caller knows as `name`, and reports on them unless
 * `result` is NULL. With carry, it first runs the windows that lead up to them. */
static siglq_status simulate(siglq_context *context, slq_comparison self, const char *name,
                             size_t first, size_t paths, siglq_result **result)
{
    const siglq_driver *driver = self.driver;
    SLQ_TRY(check(context, &self));
    SLQ_TRY(slq_check_range(context, "capacity", self.trajectories->capacity,
                            driver->source->max_points, SIZE_MAX));
    SLQ_TRY(slq_check_range(context, name, first, 0, driver->paths - 1));
    SLQ_TRY(slq_check_range(context, "paths", paths, 1, driver->paths - first));
    size_t start = first;
    while (self.problem->carried != NULL && start > 0 &&
           driver->source->continues[driver->first + start]) {
        start--;
    }
    SLQ_ARENA(arena);
    slq_trial trial;
    if (start < first) {
        const siglq_driver before = slq_driver_part(driver, start, first - start);
        const slq_comparison earlier = {
            .problem = self.problem, .driver = &before, .controls = {self.controls[0]}};
        SLQ_TRY(slq_trial_create(context, &arena, &earlier, &trial));
        SLQ_TRY(slq_trial_run(context, &trial));
        self.opening = trial.ends;
    }
    const siglq_driver part = slq_driver_part(driver, first, paths);
    self.driver = &part;
    if (result != NULL) {
        return report(context, &self, result);
    }
    SLQ_TRY(slq_trial_create(context, &arena, &self, &trial));
    return slq_trial_run(context, &trial);
}

/* NOLINTBEGIN(readability-non-const-parameter): the outputs are written through the comparison */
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

siglq_status siglq_control_simulate_paths(siglq_context *context, const siglq_control *control,
                                          const siglq_problem *problem, const siglq_driver *driver,
                                          size_t first, size_t paths, double *states,
                                          double *controls, size_t capacity, size_t *points,
                                          siglq_result **result)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(result);
    SLQ_NOT_NULL(context, states, controls, points);
    const slq_trajectories trajectories = {states, controls, capacity, points};
    const slq_comparison self = {
        .problem = problem, .driver = driver, .controls = {control}, .trajectories = &trajectories};
    return simulate(context, self, "first", first, paths, result);
}

siglq_status siglq_control_simulate(siglq_context *context, const siglq_control *control,
                                    const siglq_problem *problem, const siglq_driver *driver,
                                    size_t index, double *states, double *controls, size_t capacity,
                                    size_t *points)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, states, controls, points);
    const slq_trajectories trajectories = {states, controls, capacity, points};
    const slq_comparison self = {
        .problem = problem, .driver = driver, .controls = {control}, .trajectories = &trajectories};
    return simulate(context, self, "index", index, 1, NULL);
}
/* NOLINTEND(readability-non-const-parameter) */
