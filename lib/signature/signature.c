/* The public signature functions: checks, and the choice of plain or vector code. */
#include <siglq/signature.h>

#include <string.h>

#include "core/arena.h"
#include "core/check.h"
#include "signature/workspace.h"
#include "tensor/algebra.h"
#include "words/words.h"

static siglq_status check_batch(siglq_context *context, size_t channels, size_t level,
                                slq_batch *batch)
{
    SLQ_TRY(slq_check_range(context, "channels", channels, 1, UINT32_MAX - 1));
    batch->shape = (slq_shape){channels, channels + (batch->times != NULL), level, 0};
    SLQ_TRY(slq_check_words(context, batch->shape.letters, "level", level, &batch->shape.words));
    return slq_check_points(context, batch->paths, batch->points, 1, channels,
                            &batch->total_points);
}

/* The plain kernel. With a pitch, it keeps every prefix of the batch's one path. */
static siglq_status run_plain(siglq_context *context, const slq_batch *batch, size_t pitch)
{
    const slq_shape shape = batch->shape;
    SLQ_TRY(
        slq_check_finite(context, "values", batch->values, batch->total_points * shape.channels));
    SLQ_TRY(slq_check_memory(context, "the signature",
                             sizeof(double) * (double)(shape.words + shape.letters)));
    SLQ_ARENA(arena);
    double *scratch = SLQ_NEW(&arena, shape.words + shape.letters, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t i = 0, start = 0; i < batch->paths; start += batch->points[i++]) {
        slq_track track = slq_batch_track(batch, i, start);
        SLQ_TRY(slq_batch_check_times(context, batch, track));
        /* With one letter only the ends matter: the way between them would only add rounding. */
        const double ends[] = {track.values[0], track.values[track.steps * shape.channels]};
        if (shape.letters == 1 && pitch == 0) {
            track = (slq_track){NULL, ends, 1};
        }
        SLQ_TRY(slq_progress(context, "computing signatures", (double)i / (double)batch->paths));
        double *signatures = batch->signatures + i * shape.words;
        slq_step_along(shape, track, signatures, pitch, scratch);
        /* An entry that overflows stays so, and the last prefix tells of all. */
        SLQ_TRY(slq_check_result(context, "the signature", signatures + track.steps * pitch,
                                 shape.words));
    }
    return SIGLQ_OK;
}

static siglq_status compute(siglq_context *context, size_t channels, size_t level, slq_batch *batch,
                            size_t length)
{
    SLQ_TRY(check_batch(context, channels, level, batch));
    SLQ_TRY(slq_check_shape(context, "the output", length, batch->paths, batch->shape.words));
    if (level == 0 || batch->shape.letters == 1) {
        return run_plain(context, batch, 0);
    }
    const siglq_status status = slq_workspace_run(context, batch);
    if (status == SIGLQ_OVER_LIMIT) {
        return run_plain(context, batch, 0);
    }
    /* Reading the values first would cost as much as a shallow signature, so the vector kernels
     * leave a value that is not finite to spoil the result. This names it. */
    if (status == SIGLQ_NUMERICAL_ERROR) {
        SLQ_TRY(slq_check_finite(context, "values", batch->values, batch->total_points * channels));
    }
    return status;
}

siglq_status siglq_signature_compute_batch(siglq_context *context, size_t channels, size_t level,
                                           size_t paths, const size_t *points, const double *times,
                                           const double *values, double *signatures, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, points, values, signatures);
    slq_batch batch = {.paths = paths, .points = points, .times = times, .values = values};
    batch.signatures = signatures;
    return compute(context, channels, level, &batch, length);
}

siglq_status siglq_signature_compute(siglq_context *context, size_t channels, size_t level,
                                     size_t points, const double *times, const double *values,
                                     double *signature, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, signature, values);
    slq_batch batch = {.paths = 1, .points = &points, .times = times, .values = values};
    batch.signatures = signature;
    return compute(context, channels, level, &batch, length);
}

siglq_status siglq_signature_compute_prefixes(siglq_context *context, size_t channels, size_t level,
                                              size_t points, const double *times,
                                              const double *values, double *signatures,
                                              size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, values, signatures);
    slq_batch batch = {.paths = 1, .points = &points, .times = times, .values = values};
    batch.signatures = signatures;
    SLQ_TRY(check_batch(context, channels, level, &batch));
    SLQ_TRY(slq_check_shape(context, "signatures", length, points, batch.shape.words));
    return run_plain(context, &batch, batch.shape.words);
}

/* Checks a signature passed in, and allocates `copies` arrays of its length, in one. */
static siglq_status prepare(siglq_context *context, slq_arena *arena, size_t letters, size_t level,
                            const char *name, const double *signature, size_t length, size_t copies,
                            double **scratch)
{
    size_t words = 0;
    SLQ_TRY(slq_check_words(context, letters, "level", level, &words));
    SLQ_TRY(slq_check_array(context, name, signature, length, 1, words));
    SLQ_TRY(slq_check_memory(context, "the signature", sizeof(double) * (double)(copies * words)));
    *scratch = SLQ_NEW(arena, copies * words, double);
    return slq_arena_check(context, arena);
}

static siglq_status store(siglq_context *context, const double *from, double *to, size_t length)
{
    SLQ_TRY(slq_check_result(context, "the signature", from, length));
    memcpy(to, from, length * sizeof *to);
    return SIGLQ_OK;
}

siglq_status siglq_signature_join(siglq_context *context, size_t letters, size_t level,
                                  const double *first, const double *second, double *joined,
                                  size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, second, joined);
    SLQ_ARENA(arena);
    double *product = NULL;
    SLQ_TRY(prepare(context, &arena, letters, level, "first", first, length, 1, &product));
    SLQ_TRY(slq_check_finite(context, "second", second, length));
    slq_concatenate(letters, level, first, second, product);
    return store(context, product, joined, length);
}

siglq_status siglq_signature_extend(siglq_context *context, size_t letters, size_t level,
                                    const double *increment, double *signature, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, increment);
    SLQ_ARENA(arena);
    double *next = NULL;
    SLQ_TRY(prepare(context, &arena, letters, level, "signature", signature, length, 2, &next));
    SLQ_TRY(slq_check_finite(context, "increment", increment, letters));
    slq_step(letters, level, increment, signature, next, next + length);
    return store(context, next, signature, length);
}
