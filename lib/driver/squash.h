/* The centre and the scale by which a control squashes each column of a driver's paths. */
#ifndef SLQ_DRIVER_SQUASH_H
#define SLQ_DRIVER_SQUASH_H

#include "driver/ranks.h"
#include "driver/source.h"

/* Writes a centre and a scale for each column: the median over all the samples, and the median
 * distance from it, scaled to be the deviation of a normal law. Where that is 0 the scale is the
 * deviation, and for a constant column 1. */
siglq_status slq_squash_measure(siglq_context *context, const slq_ranks *ranks,
                                const siglq_driver *driver, double *squash);

#endif
