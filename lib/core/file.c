/* The failures of files, in words. */
#undef _GNU_SOURCE /* which would swap in a strerror_r() that need not fill its buffer */
#include "core/file.h"

#include <stdio.h>
#include <string.h>

siglq_status slq_file_error(siglq_context *context, const char *action, const char *path, int error)
{
    char reason[128] = "it is not a regular file";
    if (error == SLQ_CUT_SHORT) {
        snprintf(reason, sizeof reason, "it shrank while being read");
    } else if (error != SLQ_NOT_REGULAR) {
        (void)strerror_r(error, reason, sizeof reason); /* it words an unknown error too */
    }
    slq_set_message(context, "cannot %s %.300s: %s", action, path, reason);
    context->system_error = error > 0 ? error : 0;
    return SIGLQ_IO_ERROR;
}
