/* Paths, and their signatures one step at a time. */
#include "signature/step.h"

#include <math.h>
#include <string.h>

#include "core/check.h"

typedef double slq_real;
#include "signature/horner.h"

slq_track slq_track_part(slq_track track, size_t channels, size_t first, size_t steps)
{
    if (track.steps <= first) {
        return (slq_track){NULL, NULL, 0};
    }
    return (slq_track){track.times != NULL ? track.times + first : NULL,
                       track.values + first * channels, slq_min(steps, track.steps - first)};
}

void slq_step(size_t letters, size_t level, const double *increment, const double *from, double *to,
              double *scratch)
{
    slq_horner(letters, level, increment, from, to, scratch);
}

void slq_step_along(slq_shape shape, slq_track track, double *signatures, size_t pitch,
                    double *scratch)
{
    double *increment = scratch + shape.words;
    double *moves = increment + shape.letters - shape.channels;
    memset(signatures, 0, shape.words * sizeof *signatures);
    signatures[0] = 1;
    for (size_t i = 0; i < track.steps; i++) {
        const double *sample = track.values + i * shape.channels;
        if (track.times != NULL) {
            increment[0] = track.times[i + 1] - track.times[i];
        }
        for (size_t c = 0; c < shape.channels; c++) {
            moves[c] = sample[shape.channels + c] - sample[c];
        }
        slq_step(shape.letters, shape.level, increment, signatures + i * pitch,
                 signatures + (i + 1) * pitch, scratch);
    }
}

siglq_status slq_check_times(siglq_context *context, const double *times, size_t points,
                             size_t offset)
{
    /* Times that increase between finite ends are all finite. */
    size_t i = 1;
    while (i < points && times[i] > times[i - 1]) {
        i++;
    }
    const size_t stop = slq_min(i, points - 1);
    const size_t suspect = isfinite(times[0]) ? stop - (stop > 0 && isinf(times[stop - 1])) : 0;
    if (!isfinite(times[suspect])) {
        return SLQ_INVALID(context, "times[%zu] is %g, but must be finite", offset + suspect,
                           times[suspect]);
    }
    if (i < points) {
        return SLQ_INVALID(context, "times must increase, but times[%zu] is %.16g after %.16g",
                           offset + i, times[i], times[i - 1]);
    }
    return SIGLQ_OK;
}

siglq_status slq_check_points(siglq_context *context, size_t paths, const size_t *points,
                              size_t least, size_t channels, size_t *total)
{
    SLQ_TRY(slq_check_range(context, "paths", paths, 1, SIZE_MAX / sizeof *points));
    const size_t most = SIZE_MAX / sizeof(double) / channels;
    *total = 0;
    for (size_t i = 0; i < paths; i++) {
        if (points[i] < least) {
            return SLQ_INVALID(context, "path %zu has %zu points, but needs at least %zu", i,
                               points[i], least);
        }
        if (points[i] > most - *total) {
            return SLQ_INVALID(context, "path %zu has %zu points, more than any array can hold", i,
                               points[i]);
        }
        *total += points[i];
    }
    return SIGLQ_OK;
}
