/* Signs the paths of a small batch one after another. */
#include "signature/small_batch.h"

#include "core/check.h"
#include "words/words.h"

typedef struct workspace {
    slq_label label;
    slq_stems stems;
    double *state;
} workspace;

double slq_small_batch_bytes(slq_shape shape)
{
    const size_t length = slq_stems_length(shape);
    return slq_stems_bytes(shape, length, (double)slq_power(shape.letters, length), 1);
}

static siglq_status run_paths(siglq_context *context, const slq_batch *batch, const workspace *own)
{
    const slq_small_batch_kernel *kernel = SLQ_PICK_KERNEL(context, slq_small_batch_kernel);
    for (size_t i = 0, start = 0; i < batch->paths; start += batch->points[i++]) {
        slq_track track = {NULL, batch->values + start * batch->shape.channels,
                           batch->points[i] - 1};
        if (batch->times != NULL) {
            track.times = batch->times + start;
            SLQ_TRY(slq_check_times(context, track.times, batch->points[i], start));
        }
        if (!kernel->sign(&own->stems, &track, own->state,
                          batch->signatures + i * batch->shape.words)) {
            return slq_overflow(context, "the signature");
        }
    }
    return SIGLQ_OK;
}

static siglq_status run_afresh(siglq_context *context, const slq_batch *batch)
{
    const slq_shape shape = batch->shape;
    const slq_stems_pass pass = SLQ_PICK_KERNEL(context, slq_small_batch_kernel)->pass;
    SLQ_ARENA(arena);
    slq_workspace_take(context, &arena);
    slq_arena_free(&arena);
    workspace made = {{shape, context->kernel, true, slq_small_batch_bytes(shape)},
                      slq_stems_create(&arena, pass, shape),
                      NULL};
    made.state = SLQ_NEW(&arena, made.stems.state_length, double);
    const workspace *own = slq_duplicate(&arena, &made, 1, sizeof made);
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_workspace_keep(context, &arena);
    return run_paths(context, batch, own);
}

siglq_status slq_small_batch_run(siglq_context *context, const slq_batch *batch,
                                 const slq_label *kept)
{
    if (context->progress != NULL) {
        SLQ_TRY(slq_progress(context, "computing signatures", 0));
        kept = slq_workspace_find(context, batch->shape); /* the callback may have replaced it */
    }
    return kept != NULL && kept->small ? run_paths(context, batch, (const workspace *)kept)
                                       : run_afresh(context, batch);
}
