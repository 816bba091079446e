/* Signs the paths of a small batch one after another. */
#include "signature/few.h"

#include "core/check.h"
#include "signature/solo.h"

typedef struct workspace {
    slq_label label;
    slq_solo solo;
    double *work;
} workspace;

static inline siglq_status run_paths(siglq_context *context, const slq_batch *batch,
                                     const workspace *own)
{
    for (size_t i = 0, start = 0; i < batch->paths; start += batch->points[i++]) {
        slq_track track = {NULL, batch->values + start * batch->shape.channels,
                           batch->points[i] - 1};
        if (batch->times != NULL) {
            track.times = batch->times + start;
            SLQ_TRY(slq_check_times(context, track.times, batch->points[i], start));
        }
        if (!own->solo.sign(&own->solo, &track, batch->signatures + i * batch->shape.words,
                            own->work)) {
            return slq_overflow(context, "the signature");
        }
    }
    return SIGLQ_OK;
}

static __attribute__((noinline)) siglq_status run_afresh(siglq_context *context,
                                                         const slq_batch *batch)
{
    const slq_shape shape = batch->shape;
    SLQ_ARENA(arena);
    slq_workspace_take(context, &arena);
    slq_arena_free(&arena);
    workspace made = {{shape, context->kernel, true, slq_solo_bytes(shape.letters, shape.level)},
                      slq_solo_create(context, &arena, shape),
                      NULL};
    made.work = SLQ_NEW(&arena, made.solo.work_length, double);
    const workspace *own = slq_duplicate(&arena, &made, 1, sizeof made);
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_workspace_keep(context, &arena);
    return run_paths(context, batch, own);
}

siglq_status slq_few_run(siglq_context *context, const slq_batch *batch, const slq_label *kept)
{
    if (context->progress != NULL) {
        SLQ_TRY(slq_progress(context, "computing signatures", 0));
        kept = slq_workspace_find(context, batch->shape); /* the callback may have replaced it */
    }
    return kept != NULL && kept->solo ? run_paths(context, batch, (const workspace *)kept)
                                      : run_afresh(context, batch);
}
