/* The saved form of a control; docs/saved-control.md describes it. format.c has what all formats
 * share, and format 1. sections.h has the body of format 2. */
#ifndef SLQ_CONTROL_FORMAT_H
#define SLQ_CONTROL_FORMAT_H

#include "control/handle.h"

enum {
    SLQ_HEADER_SIZE = 36 /* enough to tell the size of either format */
};

/* Checks the start of a saved form of `size` bytes in all, and reads the shape of format 1.
 * `header` holds its first SLQ_HEADER_SIZE bytes, or all if it has fewer. */
siglq_status slq_read_header(siglq_context *context, const unsigned char *header, size_t size,
                             siglq_control *shape);

/* The CRC-32 of zlib and PNG. */
uint32_t slq_checksum(const unsigned char *bytes, size_t size);

/* Little-endian numbers, one after another. With `bytes` NULL it only counts. */
typedef struct slq_writer {
    unsigned char *bytes;
    size_t size;
} slq_writer;

void slq_put_integer(slq_writer *writer, size_t size, uint64_t value);
void slq_put_reals(slq_writer *writer, size_t count, const double *values);

/* The caller knows that the bytes are there. */
uint64_t slq_take_integer(const unsigned char **cursor, size_t size);
void slq_take_reals(const unsigned char **cursor, size_t count, double *values);

#endif
