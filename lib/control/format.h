/* The saved form of a control; docs/saved-control.md describes it. */
#ifndef SLQ_CONTROL_FORMAT_H
#define SLQ_CONTROL_FORMAT_H

#include "control/handle.h"

enum {
    SLQ_HEADER_SIZE = 36
};

/* Reads the shape of a control from the start of a saved form of `size` bytes in all. `header`
 * holds its first SLQ_HEADER_SIZE bytes, or all if it has fewer. */
siglq_status slq_read_header(siglq_context *context, const unsigned char *header, size_t size,
                             siglq_control *shape);

#endif
