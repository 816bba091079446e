/* The limits of a problem, as the user stated them. */
#include "problem/limits.h"

#include "core/check.h"
#include "core/limit.h"
#include "feature/transform.h"

static siglq_status add(siglq_context *context, siglq_problem *problem, siglq_variable variable,
                        size_t index, bool once, size_t rows, const double *times,
                        const double *lower, const double *upper)
{
    size_t number = 0;
    char label[SLQ_LABEL_SIZE];
    SLQ_NOT_NULL(context, problem, times, lower, upper);
    SLQ_TRY(slq_problem_find_variable(context, problem, variable, index, &number));
    slq_problem_label(problem, number, label);
    SLQ_TRY(slq_check_memory(context, "the limit", 3 * sizeof(double) * (double)rows));
    SLQ_TRY(once ? slq_problem_check_time(context, problem, times[0])
                 : slq_check_table_times(context, label, rows, times));
    SLQ_ARENA(arena);
    slq_limit *added = SLQ_NEW(&arena, 1, slq_limit);
    slq_table bounds = {rows, slq_duplicate(&arena, times, rows, sizeof *times), NULL};
    bounds.values = SLQ_NEW(&arena, 2 * rows, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t i = 0; i < rows; i++) {
        if (slq_check_bounds(context, lower[i], upper[i]) != SIGLQ_OK) {
            return SLQ_INVALID(context, "the limits of %s%s at t = %.6g: %s", label,
                               lower[i] > upper[i] ? " cross" : "", times[i], context->message);
        }
        bounds.values[2 * i] = lower[i];
        bounds.values[2 * i + 1] = upper[i];
    }
    *added = (slq_limit){problem->limits, number, once, bounds, NULL};
    problem->limits = added;
    slq_arena_move(&problem->arena, &arena);
    return SIGLQ_OK;
}

siglq_status siglq_problem_add_limit(siglq_context *context, siglq_problem *problem,
                                     siglq_variable variable, size_t index, double lower,
                                     double upper)
{
    SLQ_ENTER();
    return add(context, problem, variable, index, false, 1, &(double){0}, &lower, &upper);
}

siglq_status siglq_problem_add_limit_at(siglq_context *context, siglq_problem *problem,
                                        siglq_variable variable, size_t index, double time,
                                        double lower, double upper)
{
    SLQ_ENTER();
    return add(context, problem, variable, index, true, 1, &time, &lower, &upper);
}

siglq_status siglq_problem_add_limit_table(siglq_context *context, siglq_problem *problem,
                                           siglq_variable variable, size_t index, size_t rows,
                                           const double *times, const double *lower,
                                           const double *upper)
{
    SLQ_ENTER();
    return add(context, problem, variable, index, false, rows, times, lower, upper);
}

bool slq_problem_is_limited(const siglq_problem *problem, size_t variable)
{
    const slq_limit *limit = problem->limits;
    while (limit != NULL && limit->variable != variable) {
        limit = limit->next;
    }
    return limit != NULL;
}

static void narrow(const slq_table *bounds, size_t row, double *pair)
{
    pair[0] = fmax(pair[0], bounds->values[2 * row]);
    pair[1] = fmin(pair[1], bounds->values[2 * row + 1]);
}

static siglq_status apply(siglq_context *context, const siglq_problem *problem,
                          const slq_limit *limit, size_t steps, double *limits)
{
    const double horizon = problem->horizon;
    const double slack = fmin(slq_horizon_slack(horizon, 0), horizon / (double)steps / 4);
    const bool control = limit->variable >= problem->states;
    const size_t last = steps - control;
    if (limit->once) {
        const double time = limit->bounds.times[0];
        const size_t sample = (size_t)round(time / horizon * (double)steps);
        if (fabs(time - slq_grid_time(horizon, steps, sample)) > slack) {
            char label[SLQ_LABEL_SIZE];
            return SLQ_INVALID(context,
                               "%s has a limit at time %.9g, which is not a sample: the nearest of "
                               "the %zu steps is at %.9g",
                               slq_problem_label(problem, limit->variable, label), time, steps,
                               slq_grid_time(horizon, steps, sample));
        }
        narrow(&limit->bounds, 0, limits + 2 * slq_min(sample, last));
        return SIGLQ_OK;
    }
    for (size_t i = 0; i <= last; i++) {
        const size_t first = slq_table_row(limit->bounds, slq_grid_time(horizon, steps, i) + slack);
        const size_t final =
            control ? slq_table_row(limit->bounds, slq_grid_time(horizon, steps, i + 1) - slack)
                    : first;
        for (size_t row = first; row <= final; row++) {
            narrow(&limit->bounds, row, limits + 2 * i);
        }
    }
    return SIGLQ_OK;
}

siglq_status slq_limits_sample(siglq_context *context, const siglq_problem *problem,
                               size_t variable, size_t steps, double *limits)
{
    for (size_t i = 0; i <= steps; i++) {
        limits[2 * i] = -HUGE_VAL;
        limits[2 * i + 1] = HUGE_VAL;
    }
    for (const slq_limit *limit = problem->limits; limit != NULL; limit = limit->next) {
        if (limit->variable == variable) {
            SLQ_TRY(apply(context, problem, limit, steps, limits));
        }
    }
    if (variable >= problem->states) {
        limits[2 * steps] = limits[2 * steps - 2];
        limits[2 * steps + 1] = limits[2 * steps - 1];
    }
    for (size_t i = 0; i <= steps; i++) {
        if (limits[2 * i] > limits[2 * i + 1]) {
            char label[SLQ_LABEL_SIZE];
            return SLQ_FAIL(context, SIGLQ_INFEASIBLE,
                            "the limits of %s cross at t = %.6g: it must be at least %.9g and at "
                            "most %.9g",
                            slq_problem_label(problem, variable, label),
                            slq_grid_time(problem->horizon, steps, i), limits[2 * i],
                            limits[2 * i + 1]);
        }
    }
    return SIGLQ_OK;
}
