/* The limits of a problem, as the user stated them. */
#include "problem/limits.h"

#include <stdio.h>
#include <string.h>

#include "core/check.h"
#include "core/limit.h"
#include "feature/transform.h"

static size_t count_variables(const siglq_problem *problem)
{
    return problem->states + problem->controls;
}

static const double *row_weights(const siglq_problem *problem, const slq_limit *limit, size_t row)
{
    return limit->weights + row * count_variables(problem);
}

bool slq_limit_has(const siglq_problem *problem, const slq_limit *limit, size_t variable)
{
    bool has = limit->variable == variable;
    for (size_t row = 0; limit->weights != NULL && row < limit->bounds.rows; row++) {
        has |= row_weights(problem, limit, row)[variable] != 0;
    }
    return has;
}

const char *slq_limit_label(const siglq_problem *problem, const slq_limit *limit,
                            char label[SLQ_LABEL_SIZE])
{
    if (limit->variable != SIZE_MAX) {
        return slq_problem_label(problem, limit->variable, label);
    }
    const char *joint = "the sum of";
    size_t length = 0;
    for (size_t variable = 0; variable < count_variables(problem); variable++) {
        if (!slq_limit_has(problem, limit, variable)) {
            continue;
        }
        char own[SLQ_LABEL_SIZE];
        const char *name = problem->names != NULL ? problem->names[variable] : NULL;
        name = name != NULL ? name : slq_problem_label(problem, variable, own);
        if (length + strlen(name) + sizeof "the sum of  and more" > SLQ_LABEL_SIZE) {
            snprintf(label + length, SLQ_LABEL_SIZE - length, length > 0 ? " and more" : "a sum");
            break;
        }
        length += (size_t)snprintf(label + length, SLQ_LABEL_SIZE - length, "%s %s", joint, name);
        joint = " and";
    }
    return label;
}

/* Turns bounds on weight * y into bounds on y. False if no y meets them. */
static bool divide(double weight, double *pair)
{
    const double lower = pair[0];
    const double upper = pair[1];
    if (weight == 0) {
        pair[0] = -HUGE_VAL;
        pair[1] = HUGE_VAL;
        return lower <= 0 && upper >= 0;
    }
    pair[0] = 0 + (weight > 0 ? lower : upper) / weight;
    pair[1] = 0 + (weight > 0 ? upper : lower) / weight;
    return pair[0] < HUGE_VAL && pair[1] > -HUGE_VAL;
}

void slq_forget_far_bounds(double *pair)
{
    pair[0] = pair[0] > -SLQ_NO_BOUND ? pair[0] : -HUGE_VAL;
    pair[1] = pair[1] < SLQ_NO_BOUND ? pair[1] : HUGE_VAL;
}

/* Adds a limit, all of whose arrays are still the caller's. If it has a variable and weights too,
 * the bounds are divided by those. */
static siglq_status add(siglq_context *context, siglq_problem *problem, slq_limit limit,
                        const double *weights, const double *lower, const double *upper)
{
    const size_t rows = limit.bounds.rows;
    const size_t variables = count_variables(problem);
    const size_t kept = limit.variable == SIZE_MAX ? variables : 0;
    const double *times = limit.bounds.times;
    char label[SLQ_LABEL_SIZE];
    SLQ_TRY(
        slq_check_memory(context, "the limit", sizeof(double) * (double)rows * (double)(3 + kept)));
    SLQ_ARENA(arena);
    slq_limit *added = SLQ_NEW(&arena, 1, slq_limit);
    limit.weights = kept > 0 ? slq_duplicate(&arena, weights, rows * kept, sizeof *weights) : NULL;
    limit.bounds.values = SLQ_NEW(&arena, 2 * rows, double);
    limit.bounds.times = slq_duplicate(&arena, times, rows, sizeof *times);
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_limit_label(problem, &limit, label);
    SLQ_TRY(limit.once ? slq_problem_check_time(context, problem, times[0])
                       : slq_check_table_times(context, label, rows, times));
    for (size_t i = 0; i < rows; i++) {
        if (slq_check_bounds(context, lower[i], upper[i]) != SIGLQ_OK) {
            return SLQ_INVALID(context, "the limits of %s%s at t = %.6g: %s", label,
                               lower[i] > upper[i] ? " cross" : "", times[i], context->message);
        }
        double *pair = limit.bounds.values + 2 * i;
        pair[0] = lower[i];
        pair[1] = upper[i];
        slq_forget_far_bounds(pair);
        if (kept == 0 && weights != NULL &&
            !divide(weights[i * variables + limit.variable], pair)) {
            return SLQ_INVALID(context, "no value of %s meets its limit at t = %.6g", label,
                               times[i]);
        }
        slq_forget_far_bounds(pair);
    }
    limit.next = problem->limits;
    limit.sums = (limit.next != NULL ? limit.next->sums : 0) + (kept > 0);
    if (limit.sums > SLQ_MAX_SUMS) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                        "a problem may have at most %d limits on several variables", SLQ_MAX_SUMS);
    }
    *added = limit;
    problem->limits = added;
    slq_arena_move(&problem->arena, &arena);
    return SIGLQ_OK;
}

siglq_status slq_problem_add_linear_limit(siglq_context *context, siglq_problem *problem, bool once,
                                          size_t rows, const double *times, const double *weights,
                                          const double *lower, const double *upper)
{
    const size_t variables = count_variables(problem);
    SLQ_TRY(slq_check_finite(context, "a limit's weights", weights, rows * variables));
    slq_limit limit = {.variable = SIZE_MAX, .once = once, .bounds = {rows, times, NULL}};
    bool several = false;
    for (size_t i = 0; i < rows * variables; i++) {
        if (weights[i] != 0) {
            several |= limit.variable != SIZE_MAX && limit.variable != i % variables;
            limit.variable = i % variables;
        }
    }
    if (limit.variable == SIZE_MAX) {
        return SLQ_INVALID(context, "a limit must hold a state or a control");
    }
    limit.variable = several ? SIZE_MAX : limit.variable;
    return add(context, problem, limit, weights, lower, upper);
}

static siglq_status add_plain(siglq_context *context, siglq_problem *problem,
                              siglq_variable variable, size_t index, bool once, size_t rows,
                              const double *times, const double *lower, const double *upper)
{
    SLQ_NOT_NULL(context, problem, times, lower, upper);
    slq_limit limit = {.once = once, .bounds = {rows, times, NULL}};
    SLQ_TRY(slq_problem_find_variable(context, problem, variable, index, &limit.variable));
    return add(context, problem, limit, NULL, lower, upper);
}

siglq_status siglq_problem_add_limit(siglq_context *context, siglq_problem *problem,
                                     siglq_variable variable, size_t index, double lower,
                                     double upper)
{
    SLQ_ENTER();
    return add_plain(context, problem, variable, index, false, 1, &(double){0}, &lower, &upper);
}

siglq_status siglq_problem_add_limit_at(siglq_context *context, siglq_problem *problem,
                                        siglq_variable variable, size_t index, double time,
                                        double lower, double upper)
{
    SLQ_ENTER();
    return add_plain(context, problem, variable, index, true, 1, &time, &lower, &upper);
}

siglq_status siglq_problem_add_limit_table(siglq_context *context, siglq_problem *problem,
                                           siglq_variable variable, size_t index, size_t rows,
                                           const double *times, const double *lower,
                                           const double *upper)
{
    SLQ_ENTER();
    return add_plain(context, problem, variable, index, false, rows, times, lower, upper);
}

const slq_limit *slq_problem_find_limit(const siglq_problem *problem, size_t variable)
{
    const slq_limit *limit = problem->limits;
    while (limit != NULL && limit->variable != variable) {
        limit = limit->next;
    }
    return limit;
}

static bool same_weights(const siglq_problem *problem, const double *a, const double *b)
{
    size_t same = 0;
    while (same < count_variables(problem) && a[same] == b[same]) {
        same++;
    }
    return same == count_variables(problem);
}

/* Whether every row of a limit has these weights. */
static bool always_weighs(const siglq_problem *problem, const slq_limit *limit,
                          const double *weights)
{
    size_t row = 0;
    while (row < limit->bounds.rows &&
           same_weights(problem, row_weights(problem, limit, row), weights)) {
        row++;
    }
    return row == limit->bounds.rows;
}

/* Whether two limits bound the same thing. */
static bool alike(const siglq_problem *problem, const slq_limit *a, const slq_limit *b)
{
    if (a->weights == NULL || b->weights == NULL) {
        return a->variable == b->variable;
    }
    return a == b ||
           (always_weighs(problem, a, b->weights) && always_weighs(problem, b, a->weights));
}

bool slq_limit_leads(const siglq_problem *problem, const slq_limit *limit)
{
    if (limit->weights == NULL) {
        return false;
    }
    const slq_limit *first = problem->limits;
    while (!alike(problem, first, limit)) {
        first = first->next;
    }
    return first == limit;
}

/* How far a time may be from a sample, and still be that sample's. */
static double time_slack(const siglq_problem *problem, size_t steps)
{
    return fmin(slq_horizon_slack(problem->horizon, 0), problem->horizon / (double)steps / 4);
}

static size_t row_at(const siglq_problem *problem, const slq_limit *limit, size_t steps,
                     size_t sample, double side)
{
    const double time = slq_grid_time(problem->horizon, steps, sample);
    return limit->once ? 0 : slq_table_row(limit->bounds, time + side * time_slack(problem, steps));
}

const double *slq_limit_weights(const siglq_problem *problem, const slq_limit *limit, size_t steps,
                                size_t sample)
{
    return row_weights(problem, limit, row_at(problem, limit, steps, sample, 1));
}

static void narrow(const slq_table *bounds, size_t row, double *pair)
{
    pair[0] = fmax(pair[0], bounds->values[2 * row]);
    pair[1] = fmin(pair[1], bounds->values[2 * row + 1]);
}

/* A limit that has a control is `held`: it obeys each row of the same weights that a step touches.
 */
static siglq_status apply(siglq_context *context, const siglq_problem *problem,
                          const slq_limit *limit, bool held, size_t steps, double *limits)
{
    const double horizon = problem->horizon;
    const size_t last = held ? steps - 1 : steps;
    if (limit->once) {
        const double time = limit->bounds.times[0];
        const size_t sample = (size_t)round(time / horizon * (double)steps);
        if (fabs(time - slq_grid_time(horizon, steps, sample)) > time_slack(problem, steps)) {
            char label[SLQ_LABEL_SIZE];
            return SLQ_INVALID(context,
                               "%s has a limit at time %.9g, which is not a sample: the nearest of "
                               "the %zu steps is at %.9g",
                               slq_limit_label(problem, limit, label), time, steps,
                               slq_grid_time(horizon, steps, sample));
        }
        narrow(&limit->bounds, 0, limits + 2 * slq_min(sample, last));
        return SIGLQ_OK;
    }
    for (size_t i = 0; i <= last; i++) {
        const size_t first = row_at(problem, limit, steps, i, 1);
        const size_t final = held ? row_at(problem, limit, steps, i + 1, -1) : first;
        for (size_t row = first; row <= final; row++) {
            if (limit->weights == NULL || same_weights(problem, row_weights(problem, limit, row),
                                                       row_weights(problem, limit, first))) {
                narrow(&limit->bounds, row, limits + 2 * i);
            }
        }
    }
    return SIGLQ_OK;
}

siglq_status slq_limits_sample_like(siglq_context *context, const siglq_problem *problem,
                                    const slq_limit *like, size_t steps, double *limits)
{
    bool held = false;
    for (size_t k = 0; k < problem->controls; k++) {
        held |= slq_limit_has(problem, like, problem->states + k);
    }
    for (size_t i = 0; i <= steps; i++) {
        limits[2 * i] = -HUGE_VAL;
        limits[2 * i + 1] = HUGE_VAL;
    }
    for (const slq_limit *limit = problem->limits; limit != NULL; limit = limit->next) {
        if (alike(problem, limit, like)) {
            SLQ_TRY(apply(context, problem, limit, held, steps, limits));
        }
    }
    if (held) {
        limits[2 * steps] = limits[2 * steps - 2];
        limits[2 * steps + 1] = limits[2 * steps - 1];
    }
    for (size_t i = 0; i <= steps; i++) {
        if (limits[2 * i] > limits[2 * i + 1]) {
            char label[SLQ_LABEL_SIZE];
            return SLQ_FAIL(context, SIGLQ_INFEASIBLE,
                            "the limits of %s cross at t = %.6g: it must be at least %.9g and at "
                            "most %.9g",
                            slq_limit_label(problem, like, label),
                            slq_grid_time(problem->horizon, steps, i), limits[2 * i],
                            limits[2 * i + 1]);
        }
    }
    return SIGLQ_OK;
}

siglq_status slq_limits_sample(siglq_context *context, const siglq_problem *problem,
                               size_t variable, size_t steps, double *limits)
{
    const slq_limit like = {.variable = variable};
    return slq_limits_sample_like(context, problem, &like, steps, limits);
}

uint64_t slq_limits_hash(const siglq_problem *problem)
{
    uint64_t sum = 0;
    for (const slq_limit *limit = problem->limits; limit != NULL; limit = limit->next) {
        if (limit->weights != NULL) {
            const size_t column = limit->bounds.rows * sizeof(double);
            uint64_t hash = slq_hash(1 + limit->once, limit->bounds.times, column);
            hash = slq_hash(hash, limit->bounds.values, 2 * column);
            sum += slq_hash(hash, limit->weights, count_variables(problem) * column);
        }
    }
    return sum;
}
