/* The failures of files, in words. */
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
    return SLQ_FAIL(context, SIGLQ_IO_ERROR, "cannot %s %.300s: %s", action, path, reason);
}
