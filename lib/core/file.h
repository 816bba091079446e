/* The failures of files, in words. */
#ifndef SLQ_CORE_FILE_H
#define SLQ_CORE_FILE_H

#include "core/context.h"

/* Beside the values of errno. */
enum {
    SLQ_NOT_REGULAR = -1,
    SLQ_CUT_SHORT = -2
};

/* SIGLQ_IO_ERROR, with the message "cannot `action` `path`: the reason". */
siglq_status slq_file_error(siglq_context *context, const char *action, const char *path,
                            int error);

#endif
