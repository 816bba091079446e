/* The tables and scratch memory that a context keeps from one signature call to the next. Making
 * them, and touching their fresh pages, can take far longer than the signature.
 *
 * A workspace is an arena whose latest allocation starts with a label. What a context has kept
 * changes no result. Only a public function may come here, since the library's own copies of a
 * context do not own its workspace. */
#ifndef SLQ_SIGNATURE_WORKSPACE_H
#define SLQ_SIGNATURE_WORKSPACE_H

#include "core/arena.h"
#include "signature/step.h"

enum {
    SLQ_MOST_KEPT = 16 << 20, /* bytes */
    SLQ_LIMIT_OVER_KEPT = 100 /* no other call counts a workspace against the memory limit */
};

typedef struct slq_label {
    slq_shape shape;
    siglq_kernel kernel;
    bool small; /* for small_batch.h, and not batch.h */
    double bytes;
} slq_label;

static inline bool slq_may_keep(const siglq_context *context, const slq_label *label)
{
    return label->bytes <= SLQ_MOST_KEPT &&
           label->bytes * SLQ_LIMIT_OVER_KEPT <= (double)context->memory_limit;
}

/* The context's workspace, if it is for this shape and kernel, and the limit still allows it. */
static inline const slq_label *slq_workspace_find(const siglq_context *context, slq_shape shape)
{
    if (context->spare == NULL) {
        return NULL;
    }
    const slq_label *label = slq_arena_latest(&(slq_arena){.blocks = context->spare});
    const bool alike = label->shape.channels == shape.channels &&
                       label->shape.letters == shape.letters && label->shape.level == shape.level;
    return alike && label->kernel == context->kernel && slq_may_keep(context, label) ? label : NULL;
}

/* Moves any workspace from the context to an empty arena. */
static inline void slq_workspace_take(siglq_context *context, slq_arena *arena)
{
    arena->blocks = context->spare;
    context->spare = NULL;
}

/* Moves a workspace from its arena to the context, unless it is too large, or a progress callback
 * has left another there. */
static inline void slq_workspace_keep(siglq_context *context, slq_arena *arena)
{
    if (context->spare == NULL && slq_may_keep(context, slq_arena_latest(arena))) {
        context->spare = arena->blocks;
        arena->blocks = NULL;
    }
}

#endif
