/* Signatures of a batch of paths on the vector kernels. */
#ifndef SLQ_SIGNATURE_BATCH_H
#define SLQ_SIGNATURE_BATCH_H

#include "signature/step.h"

typedef struct slq_batch {
    slq_shape shape;
    size_t paths;
    const size_t *points;
    size_t total_points;
    const double *times; /* may be NULL */
    const double *values;
    double *signatures;
} slq_batch;

/* The least memory that slq_batch_run() needs. */
double slq_batch_bytes(const slq_batch *batch);

/* Checks the times as it goes. A value that is not finite shows as SIGLQ_NUMERICAL_ERROR. The
 * shape has level 1 or more. */
siglq_status slq_batch_run(siglq_context *context, const slq_batch *batch);

#endif
