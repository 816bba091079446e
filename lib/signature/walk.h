/* What the two kernel files of this layer share. */
#ifndef SLQ_SIGNATURE_WALK_H
#define SLQ_SIGNATURE_WALK_H

#include "core/vector.h"
#include "signature/plan.h"

enum {
    SLQ_BLOCK = SLQ_REGISTERS / 4 /* a node keeps three vectors in registers for each step */
};

void SLQ_KERNEL(slq_walk)(const slq_shape *shape, const slq_tree *tree, const slq_track *tracks,
                          const slq_lanes *work, double *state);

#endif
