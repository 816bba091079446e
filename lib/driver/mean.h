/* The expected signature of any driver. */
#ifndef SLQ_DRIVER_MEAN_H
#define SLQ_DRIVER_MEAN_H

#include "driver/source.h"

/* The least memory that slq_driver_expect() needs, its output included. */
double slq_expect_bytes(const siglq_driver *driver, size_t level);

/* The expected signature on [0, time]. */
siglq_status slq_driver_expect(siglq_context *context, const siglq_driver *driver, double time,
                               size_t level, double *expected);

#endif
