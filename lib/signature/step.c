/* Paths, and their signatures one step at a time. */
#include "signature/step.h"

#include <math.h>
#include <string.h>

#include "core/check.h"
#include "words/words.h"

slq_track slq_track_part(slq_track track, size_t channels, size_t first, size_t steps)
{
    if (track.steps <= first) {
        return (slq_track){NULL, NULL, 0};
    }
    return (slq_track){track.times != NULL ? track.times + first : NULL,
                       track.values + first * channels, slq_min(steps, track.steps - first)};
}

/* Horner's rule: the level n of S exp(x) is
 *
 *     S_n + (S_(n-1) + (... (S_1 + S_0 x / n) ...) x / 2) x. */
static inline __attribute__((always_inline)) void horner(size_t letters, size_t level,
                                                         const double *restrict x,
                                                         const double *from, double *to,
                                                         double *restrict scratch)
{
    to[0] = from[0];
    for (size_t n = level; n > 0; n--) {
        const double *partial = from;
        size_t start = 0;
        size_t end = 1;
        for (size_t left = n; left > 0; left--) {
            double *next = left > 1 ? scratch : to;
            const double share = 1 / (double)left;
            for (size_t w = start; w < end; w++) {
                const double head = partial[w] * share;
                const size_t child = slq_append_letter(letters, w, 0);
                for (size_t a = 0; a < letters; a++) {
                    next[child + a] = from[child + a] + head * x[a];
                }
            }
            partial = scratch;
            start = end;
            end = slq_append_letter(letters, end, 0);
        }
    }
}

/* The compiler lays out the loops over a small alphabet, which can halve their time. */
void slq_step(size_t letters, size_t level, const double *x, const double *from, double *to,
              double *scratch)
{
    if (letters == 2) {
        horner(2, level, x, from, to, scratch);
    } else if (letters == 3) {
        horner(3, level, x, from, to, scratch);
    } else {
        horner(letters, level, x, from, to, scratch);
    }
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
    if (i == points && isfinite(times[0]) && isfinite(times[points - 1])) {
        return SIGLQ_OK;
    }
    for (size_t j = 0; j <= i && j < points; j++) {
        if (!isfinite(times[j])) {
            return SLQ_INVALID(context, "times[%zu] is %g, but must be finite", offset + j,
                               times[j]);
        }
    }
    return SLQ_INVALID(context, "times must increase, but times[%zu] is %.16g after %.16g",
                       offset + i, times[i], times[i - 1]);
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
