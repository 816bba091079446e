/* The saved form of a control; docs/saved-control.md describes it. format.c has what all formats
 * share, and format 1. sections.c and sections_write.c have the body of format 2. */
#ifndef SLQ_CONTROL_FORMAT_H
#define SLQ_CONTROL_FORMAT_H

#include "control/handle.h"

enum {
    SLQ_HEADER_SIZE = 36, /* enough to tell the size of either format */
    SLQ_CHECKSUM_SIZE = 4,
    SLQ_TAG_SIZE = 4,
    SLQ_NUMBER_SIZE = 8, /* of every count and every real in a section */
    SLQ_SHAPE_COUNTS = 7 /* those that open the first section */
};

/* Checks the start of a saved form of `size` bytes in all, and reads the shape of format 1.
 * `header` holds its first SLQ_HEADER_SIZE bytes, or all if it has fewer. */
siglq_status slq_read_header(siglq_context *context, const unsigned char *header, size_t size,
                             siglq_control *shape);

/* Little-endian numbers, one after another. With `bytes` NULL it only counts. */
typedef struct slq_writer {
    unsigned char *bytes;
    size_t size;
} slq_writer;

void slq_put_integer(slq_writer *writer, size_t size, uint64_t value);
void slq_put_reals(slq_writer *writer, size_t count, const double *values);
void slq_put_bytes(slq_writer *writer, size_t size, const void *bytes);

/* Ends the bytes with their checksum. */
void slq_seal(slq_writer *writer);

/* Whether the last of `size` bytes are the checksum of the rest. */
bool slq_is_sealed(const unsigned char *bytes, size_t size);

/* The caller knows that the bytes are there. */
uint64_t slq_take_integer(const unsigned char **cursor, size_t size);
void slq_take_reals(const unsigned char **cursor, size_t count, double *values);

void slq_sections_write(slq_writer *writer, const siglq_control *control);

/* Fills in a control whose arrays `arena` owns. SIGLQ_INVALID_ARGUMENT tells of damage. */
siglq_status slq_sections_read(siglq_context *context, slq_arena *arena, const unsigned char *bytes,
                               size_t size, siglq_control *control);

#endif
