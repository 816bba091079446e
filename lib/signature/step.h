/* Paths, and their signatures one step at a time. */
#ifndef SLQ_SIGNATURE_STEP_H
#define SLQ_SIGNATURE_STEP_H

#include "core/context.h"

/* A path, or a stretch of one: steps + 1 samples. */
typedef struct slq_track {
    const double *times; /* NULL without a time letter */
    const double *values;
    size_t steps;
} slq_track;

/* The words of a signature. */
typedef struct slq_shape {
    size_t channels;
    size_t letters; /* channels, and one more with time */
    size_t level;
    size_t words;
} slq_shape;

/* Up to `steps` steps of a track from step `first` on; none if it ends before. */
slq_track slq_track_part(slq_track track, size_t channels, size_t first, size_t steps);

/* to = from exp(x), in the plain form that the vector kernels are checked against. `to` may be
 * `from`. `scratch` has an entry for each word shorter than `level`. */
void slq_step(size_t letters, size_t level, const double *x, const double *from, double *to,
              double *scratch);

/* Writes the signature up to sample i at signatures + i * pitch; a pitch of 0 keeps only the
 * last. `scratch` has words + letters entries. */
void slq_step_along(slq_shape shape, slq_track track, double *signatures, size_t pitch,
                    double *scratch);

/* That `points` times are finite and increase. The first is called times[offset] in a message. */
siglq_status slq_check_times(siglq_context *context, const double *times, size_t points,
                             size_t offset);

/* That a batch has paths of at least `least` points each, and that its `total` points of
 * `channels` values can be counted. */
siglq_status slq_check_points(siglq_context *context, size_t paths, const size_t *points,
                              size_t least, size_t channels, size_t *total);

#endif
