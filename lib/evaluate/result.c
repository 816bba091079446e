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

int siglq_result_has_figure(const siglq_result *result, siglq_figure figure)
{
    return result != NULL && (size_t)figure < SLQ_FIGURES && result->known[figure];
}

siglq_status siglq_result_read_figure(siglq_context *context, const siglq_result *result,
                                      siglq_figure figure, double *value)
{
    SLQ_ENTER();
    static const char *const names[SLQ_FIGURES] = {
        "objective", "cost",          "standard error", "optimal cost", "gap",
        "distance",  "control level", "state level",    "rank",         "residual",
        "ridge",     "paths",         "baseline cost",  "paired error"};
    SLQ_NOT_NULL(context, result, value);
    SLQ_TRY(slq_check_range(context, "figure", figure, 0, SLQ_FIGURES - 1));
    if (!result->known[figure]) {
        return SLQ_FAIL(context, SIGLQ_UNAVAILABLE, "the result has no %s", names[figure]);
    }
    *value = result->figures[figure];
    return SIGLQ_OK;
}

siglq_status siglq_result_read_array(siglq_context *context, const siglq_result *result,
                                     siglq_array array, double *values, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, result, values);
    SLQ_TRY(slq_check_range(context, "array", array, 0, SLQ_ARRAYS - 1));
    if (result->arrays[array] == NULL) {
        return SLQ_FAIL(context, SIGLQ_UNAVAILABLE,
                        "the result has no such array: it is not from a solve");
    }
    SLQ_TRY(slq_check_shape(context, "values", length, result->constraints, 1));
    memcpy(values, result->arrays[array], length * sizeof *values);
    return SIGLQ_OK;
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
