/* The refusal of work that would pass the memory limit. */
#include "core/limit.h"

#include <stdio.h>

#include "core/check.h"

bool slq_memory_fits(const siglq_context *context, double bytes)
{
    return bytes <= (double)slq_min(context->memory_limit, SIZE_MAX / 8);
}

siglq_status slq_check_memory(siglq_context *context, const char *what, double bytes)
{
    if (!slq_memory_fits(context, bytes)) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                        "%s needs %.3g bytes of memory, but the limit is %zu", what, bytes,
                        context->memory_limit);
    }
    return SIGLQ_OK;
}

siglq_status slq_check_level(siglq_context *context, const char *name, size_t level,
                             slq_need_fn *need, const void *work)
{
    if (level > SLQ_MAX_LEVEL) {
        slq_set_message(context, "%s %zu is above the limit of %d", name, level, SLQ_MAX_LEVEL);
    } else {
        char what[SLQ_MESSAGE_SIZE];
        const double bytes = need(work, level);
        if (slq_memory_fits(context, bytes)) {
            return SIGLQ_OK;
        }
        snprintf(what, sizeof what, "%s %zu", name, level);
        (void)slq_check_memory(context, what, bytes); /* for its message */
    }
    for (size_t lower = slq_min(level, SLQ_MAX_LEVEL + 1); lower-- > 0;) {
        if (slq_memory_fits(context, need(work, lower))) {
            return SLQ_FAIL(context, SIGLQ_OVER_LIMIT, "%s; %s %zu would fit", context->message,
                            name, lower);
        }
    }
    return SLQ_FAIL(context, SIGLQ_OVER_LIMIT, "%s; no %s would fit", context->message, name);
}
