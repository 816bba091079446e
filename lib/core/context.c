/* How a function reports failure and progress through its context. */
#include "core/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void slq_set_message(siglq_context *context, const char *format, ...)
{
    if (context == NULL) {
        return;
    }
    char message[SLQ_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(context->message, message, strlen(message) + 1);
    context->system_error = 0;
}

siglq_status slq_progress(siglq_context *context, const char *stage, double fraction)
{
    if (context->progress != NULL && context->progress(context->progress_data, stage, fraction)) {
        return SLQ_FAIL(context, SIGLQ_CANCELLED, "cancelled while %s", stage);
    }
    return SIGLQ_OK;
}
