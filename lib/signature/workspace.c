/* The choice between a word and a path in each lane, and the workspace of either. */
#include "signature/workspace.h"

#include "core/check.h"
#include "words/words.h"

enum {
    MOST_KEPT = 16 << 20, /* bytes */
    LIMIT_OVER_KEPT = 100 /* no other call counts a workspace against the memory limit */
};

typedef struct workspace {
    slq_arena arena; /* owns it. It comes first, since the context points to it. */
    slq_shape shape;
    siglq_kernel kernel;
    bool may_keep;
    double *state; /* of the stems, for a small batch. Any other has a plan and lanes instead. */
    slq_stems stems;
    slq_plan plan;
    slq_lanes lanes;
} workspace;

/* A path in each lane takes as little as a third of the time for a step. But its workspace is many
 * times larger, and in fresh memory it costs as much as thousands of steps, at any shape. More
 * paths fill the lanes without being cut and joined, and so repay them sooner. */
static bool is_small(const slq_batch *batch)
{
    const size_t most = 3000;
    return batch->total_points <= most && batch->paths * batch->total_points <= most;
}

static double count_steps(const slq_batch *batch)
{
    return (double)(batch->total_points - batch->paths);
}

static double least_bytes(const slq_batch *batch)
{
    if (!is_small(batch)) {
        return slq_batch_bytes(batch);
    }
    const size_t length = slq_stems_length(batch->shape);
    const size_t count = slq_power(batch->shape.letters, length);
    return slq_stems_bytes(batch->shape, length, (double)count, 1);
}

static siglq_status create(siglq_context *context, const slq_batch *batch, workspace **made)
{
    const slq_shape shape = batch->shape;
    SLQ_ARENA(arena);
    workspace self = {.shape = shape, .kernel = context->kernel};
    double bytes = least_bytes(batch);
    if (is_small(batch)) {
        const slq_signature_kernel *kernel = SLQ_PICK_KERNEL(context, slq_signature_kernel);
        self.stems = slq_stems_create(&arena, kernel->lanes, kernel->block, shape);
        self.state = SLQ_NEW(&arena, self.stems.state_length, double);
    } else {
        self.plan = slq_plan_create(context, &arena, shape, (double)batch->paths,
                                    count_steps(batch), false);
        self.lanes = slq_lanes_create(&arena, &self.plan);
        bytes = slq_plan_bytes(shape.letters, shape.level) +
                slq_lanes_bytes(shape.letters, shape.level);
    }
    self.may_keep = bytes <= MOST_KEPT && bytes * LIMIT_OVER_KEPT <= (double)context->memory_limit;
    *made = slq_duplicate(&arena, &self, 1, sizeof self);
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_arena_move(&(*made)->arena, &arena);
    return SIGLQ_OK;
}

/* Whether create() would make the same one. */
static bool suits(const workspace *self, const siglq_context *context, const slq_batch *batch)
{
    const slq_shape shape = batch->shape;
    if (self->shape.channels != shape.channels || self->shape.letters != shape.letters ||
        self->shape.level != shape.level || self->kernel != context->kernel) {
        return false;
    }
    if (self->state != NULL || is_small(batch)) {
        return self->state != NULL && is_small(batch);
    }
    const bool has_recovery = self->plan.recovery.terms != NULL;
    return has_recovery ==
           slq_plan_needs_recovery(&self->plan, (double)batch->paths, count_steps(batch));
}

static siglq_status run_small(siglq_context *context, const slq_batch *batch, const workspace *own)
{
    const slq_signature_kernel *kernel = SLQ_PICK_KERNEL(context, slq_signature_kernel);
    const size_t words = batch->shape.words;
    SLQ_TRY(slq_progress(context, "computing signatures", 0));
    for (size_t i = 0, start = 0; i < batch->paths; start += batch->points[i++]) {
        const slq_track track = slq_batch_track(batch, i, start);
        SLQ_TRY(slq_batch_check_times(context, batch, track));
        if (!kernel->sign(&own->stems, &track, own->state, batch->signatures + i * words)) {
            return slq_overflow(context, "the signature");
        }
    }
    return SIGLQ_OK;
}

siglq_status slq_workspace_run(siglq_context *context, const slq_batch *batch)
{
    workspace *own = (workspace *)context->workspace;
    const bool suitable = own != NULL && suits(own, context, batch);
    /* A small batch needs no memory beyond its workspace. */
    if (!(suitable && is_small(batch)) && !slq_memory_fits(context, least_bytes(batch))) {
        return SIGLQ_OVER_LIMIT;
    }
    if (!suitable) {
        slq_drop_workspace(context);
        SLQ_TRY(create(context, batch, &own));
    }
    /* The context lets go of it meanwhile, in case a progress callback computes a signature. */
    context->workspace = NULL;
    const siglq_status status = own->state != NULL
                                    ? run_small(context, batch, own)
                                    : slq_batch_run(context, batch, &own->plan, &own->lanes);
    if (own->may_keep && context->workspace == NULL) {
        context->workspace = &own->arena;
    } else {
        slq_arena_free(&own->arena);
    }
    return status;
}
