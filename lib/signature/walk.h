/* What the kernel files of this layer share. */
#ifndef SLQ_SIGNATURE_WALK_H
#define SLQ_SIGNATURE_WALK_H

#include "core/vector.h"
#include "signature/plan.h"

enum {
    SLQ_BLOCK = SLQ_REGISTERS / 4 /* a node keeps three vectors in registers for each step */
};

/* Writes the signatures of the tracks to the nodes of `tree`, which are zero, and adds them to its
 * leaves. The leaves are in the walk's own unit until they are finished. */
void SLQ_KERNEL(slq_walk)(const slq_shape *shape, const slq_tree *tree, const slq_track *tracks,
                          const slq_lanes *work, slq_vector *signature);
void SLQ_KERNEL(slq_finish_leaves)(const slq_tree *tree, slq_vector *signature);

/* a = a b, for signatures, taking only the words of b that have up to `longest_tail` letters. */
void SLQ_KERNEL(slq_join)(const slq_shape *shape, slq_vector *a, const slq_vector *b,
                          size_t longest_tail);

/* Two members of the kernel in plan.h. */
bool SLQ_KERNEL(slq_sign_stems)(const slq_stems *stems, const slq_track *track, double *state,
                                double *signature);
bool SLQ_KERNEL(slq_shortcut)(const slq_plan *plan, const slq_track *tracks, const slq_lanes *work);

#endif
