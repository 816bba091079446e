/* Signatures of a batch that is too small to repay a path in each lane: one path after another,
 * with a word in each lane. The shape has 2 letters or more, and level 1 or more. */
#ifndef SLQ_SIGNATURE_SMALL_BATCH_H
#define SLQ_SIGNATURE_SMALL_BATCH_H

#include "signature/batch.h"
#include "signature/stems.h"
#include "signature/workspace.h"

typedef struct slq_small_batch_kernel {
    slq_stems_pass pass;
    /* Writes the signature of a track in word order, by way of `state`. False if it is not finite.
     */
    bool (*sign)(const slq_stems *stems, const slq_track *track, double *state, double *signature);
} slq_small_batch_kernel;

SLQ_DECLARE_KERNEL(slq_small_batch_kernel, slq_small_batch_kernel);

/* A path in each lane takes as little as a third of the time for a step. But its workspace is many
 * times larger, and in fresh memory it costs as much as thousands of steps, at any shape. More
 * paths fill the lanes without being cut and joined, and so repay them sooner. */
static inline bool slq_batch_is_small(const slq_batch *batch)
{
    const size_t most = 3000;
    return batch->total_points <= most && batch->paths * batch->total_points <= most;
}

double slq_small_batch_bytes(slq_shape shape);

/* Like slq_batch_run(), on one thread and in slq_small_batch_bytes() of memory. `kept` is what
 * slq_workspace_find() gives. */
siglq_status slq_small_batch_run(siglq_context *context, const slq_batch *batch,
                                 const slq_label *kept);

#endif
