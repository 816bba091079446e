/* Signatures of a batch of paths with a path in each lane. */
#ifndef SLQ_SIGNATURE_BATCH_H
#define SLQ_SIGNATURE_BATCH_H

#include "signature/plan.h"

typedef struct slq_batch {
    slq_shape shape;
    size_t paths;
    const size_t *points;
    size_t total_points;
    const double *times; /* may be NULL */
    const double *values;
    double *signatures;
} slq_batch;

/* Path `index`, whose first point is the batch's point `start`. */
static inline slq_track slq_batch_track(const slq_batch *batch, size_t index, size_t start)
{
    return (slq_track){batch->times != NULL ? batch->times + start : NULL,
                       batch->values + start * batch->shape.channels, batch->points[index] - 1};
}

/* Checks the times of a track that lies in the batch, if it has any. */
static inline siglq_status slq_batch_check_times(siglq_context *context, const slq_batch *batch,
                                                 slq_track track)
{
    if (track.times == NULL) {
        return SIGLQ_OK;
    }
    return slq_check_times(context, track.times, track.steps + 1,
                           (size_t)(track.times - batch->times));
}

/* The least memory that slq_batch_run() needs, with its plan and its lanes. */
double slq_batch_bytes(const slq_batch *batch);

/* Checks the times as it goes. A value that is not finite shows as SIGLQ_NUMERICAL_ERROR. `lanes`
 * serves the calling thread. */
siglq_status slq_batch_run(siglq_context *context, const slq_batch *batch, const slq_plan *plan,
                           const slq_lanes *lanes);

#endif
