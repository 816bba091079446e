/* The result handle. */
#include "evaluate/result.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "core/check.h"

siglq_status slq_result_create(siglq_context *context, slq_arena *arena, siglq_result **result)
{
    *result = SLQ_NEW(arena, 1, siglq_result);
    return slq_arena_check(context, arena);
}

siglq_status slq_result_hand_over(slq_arena *arena, siglq_result *made, siglq_result **result)
{
    slq_arena_move(&made->arena, arena);
    *result = made;
    return SIGLQ_OK;
}

siglq_status slq_result_keep_control(siglq_context *context, slq_arena *arena,
                                     const siglq_problem *problem, const siglq_control *control,
                                     siglq_control *kept)
{
    siglq_control named = *control;
    if (!slq_control_is_plain(control)) {
        if (problem->names != NULL) {
            named.names = problem->names + (problem->states - control->states);
        }
        named.column_names = problem->column_names;
    }
    *kept = slq_control_duplicate(arena, &named);
    return slq_arena_check(context, arena);
}

void slq_result_set(siglq_result *result, siglq_figure figure, double value)
{
    result->known[figure] = isfinite(value);
    result->figures[figure] = value;
}

void slq_result_warn(siglq_result *result, siglq_warning kind, const char *format, ...)
{
    const size_t index = slq_min(result->warning_count, SLQ_MAX_WARNINGS - 1);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result->warnings[index].text, SLQ_MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    result->warnings[index].kind = kind;
    result->warning_count = index + 1;
}

void slq_result_warn_of_rounding(siglq_result *result)
{
    const double cost = result->figures[SIGLQ_FIGURE_COST];
    const double rounding = result->figures[SIGLQ_FIGURE_ROUNDING];
    if (result->known[SIGLQ_FIGURE_ROUNDING] && rounding > SLQ_NOTICEABLE * fabs(cost)) {
        slq_result_warn(result, SIGLQ_WARNING_ROUNDING,
                        "the cost, %.6g, is a difference of far larger terms, and rounding may "
                        "have moved it by %.1g. " SLQ_ROUNDING_CAUSES,
                        cost, rounding);
    }
}

siglq_status slq_result_excuse(siglq_context *context, siglq_result *result, const char *what,
                               siglq_status status)
{
    if (status != SIGLQ_OVER_LIMIT && status != SIGLQ_NUMERICAL_ERROR &&
        status != SIGLQ_INFEASIBLE) {
        return status;
    }
    slq_result_warn(result, SIGLQ_WARNING_MISSING_FIGURE, "%s is not known: %s", what,
                    context->message);
    return SIGLQ_OK;
}

void siglq_result_free(siglq_result *result)
{
    if (result != NULL) {
        slq_arena_free(&result->arena);
    }
}

const siglq_control *siglq_result_get_control(const siglq_result *result)
{
    return result != NULL && result->control.theta != NULL ? &result->control : NULL;
}

const siglq_result *siglq_result_get_holdout(const siglq_result *result)
{
    return result != NULL ? result->holdout : NULL;
}

const siglq_control *siglq_result_get_baseline(const siglq_result *result)
{
    return result != NULL && result->baseline.theta != NULL ? &result->baseline : NULL;
}

int siglq_result_has_figure(const siglq_result *result, siglq_figure figure)
{
    return result != NULL && (size_t)figure < SLQ_FIGURES && result->known[figure];
}

siglq_status siglq_result_read_figure(siglq_context *context, const siglq_result *result,
                                      siglq_figure figure, double *value)
{
    SLQ_ENTER();
    static const char *const names[] = {"objective",
                                        "cost",
                                        "standard error",
                                        "optimal cost",
                                        "gap",
                                        "distance",
                                        "control level",
                                        "state level",
                                        "rank",
                                        "residual",
                                        "ridge",
                                        "paths",
                                        "baseline cost",
                                        "paired error",
                                        "rounding",
                                        "share of saturated steps",
                                        "tail",
                                        "error of the gap",
                                        "baseline objective"};
    _Static_assert(sizeof names / sizeof *names == SLQ_FIGURES, "every figure has a name");
    SLQ_NOT_NULL(context, result, value);
    SLQ_TRY(slq_check_range(context, "figure", figure, 0, SLQ_FIGURES - 1));
    if (!result->known[figure]) {
        return SLQ_FAIL(context, SIGLQ_UNAVAILABLE, "the result has no %s", names[figure]);
    }
    *value = result->figures[figure];
    return SIGLQ_OK;
}

size_t siglq_result_get_array_length(const siglq_result *result, siglq_array array)
{
    return result != NULL && (size_t)array < SLQ_ARRAYS ? result->arrays[array].length : 0;
}

siglq_status siglq_result_read_array(siglq_context *context, const siglq_result *result,
                                     siglq_array array, double *values, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, result, values);
    SLQ_TRY(slq_check_range(context, "array", array, 0, SLQ_ARRAYS - 1));
    if (result->arrays[array].values == NULL) {
        return SLQ_FAIL(context, SIGLQ_UNAVAILABLE,
                        "the result has no such array: it is not from a %s",
                        (const char *[]){"solve", "backtest", "backtest with a payoff",
                                         "backtest with named costs"}[array / 2]);
    }
    SLQ_TRY(slq_check_shape(context, "values", length, result->arrays[array].length, 1));
    memcpy(values, result->arrays[array].values, length * sizeof *values);
    return SIGLQ_OK;
}

const char *siglq_warning_get_name(siglq_warning warning)
{
    static const char *const names[] = {[SIGLQ_WARNING_NONE] = "none",
                                        [SIGLQ_WARNING_TRUNCATION] = "truncation",
                                        [SIGLQ_WARNING_LOW_STATE_LEVEL] = "low_state_level",
                                        [SIGLQ_WARNING_SINGULAR] = "singular",
                                        [SIGLQ_WARNING_NO_GAIN] = "no_gain",
                                        [SIGLQ_WARNING_MISSING_FIGURE] = "missing_figure",
                                        [SIGLQ_WARNING_ROUNDING] = "rounding",
                                        [SIGLQ_WARNING_OTHER_TRANSFORM] = "other_transform",
                                        [SIGLQ_WARNING_UNSTABLE] = "unstable",
                                        [SIGLQ_WARNING_CONSTRAINTS] = "constraints",
                                        [SIGLQ_WARNING_OTHER_LIMITS] = "other_limits",
                                        [SIGLQ_WARNING_LIMIT_UNMET] = "limit_unmet",
                                        [SIGLQ_WARNING_VARIANCE] = "variance",
                                        [SIGLQ_WARNING_LIMIT_UNPLANNED] = "limit_unplanned",
                                        [SIGLQ_WARNING_GAP] = "gap",
                                        [SIGLQ_WARNING_UNEVEN_TIMES] = "uneven_times",
                                        [SIGLQ_WARNING_MISSING_CODE] = "missing_code",
                                        [SIGLQ_WARNING_SKIPPED_DAYS] = "skipped_days",
                                        [SIGLQ_WARNING_REPEATED_DATES] = "repeated_dates",
                                        [SIGLQ_WARNING_DRIFT] = "drift"};
    return (size_t)warning < sizeof names / sizeof *names ? names[warning] : "unknown";
}

siglq_warning siglq_result_get_warning(const siglq_result *result, size_t index)
{
    return result != NULL && index < result->warning_count ? result->warnings[index].kind
                                                           : SIGLQ_WARNING_NONE;
}

const char *siglq_result_get_warning_text(const siglq_result *result, size_t index)
{
    return result != NULL && index < result->warning_count ? result->warnings[index].text : NULL;
}
