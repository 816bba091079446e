/* What the fractional driver and its kernel share. */
#ifndef SLQ_DRIVER_FRACTIONAL_H
#define SLQ_DRIVER_FRACTIONAL_H

#include "core/context.h"

/* The covariance of two increments of one unit of time that lie `lag` apart. */
double slq_fractional_covariance(double hurst, size_t lag);

/* The circulant embedding of the increments' covariance, set up once. */
typedef struct slq_embedding {
    size_t noises;
    size_t steps;
    size_t size;              /* a power of two, at least 2 steps */
    const double *amplitudes; /* size: the root of eigenvalue / size, in bit-reversed order */
    const double *twiddles;   /* size / 2 complex roots of unity, exp(-2 pi i k / size) */
    const double *times;      /* steps + 1 */
    uint64_t seed;
} slq_embedding;

typedef struct slq_fractional_kernel {
    size_t lanes;
    /* One transform gives two paths: path 2p is the real part of pair p, and path 2p + 1 the
     * imaginary part. This draws a pair in each lane, from `first_pair` on. `paths` is
     * 2 x (steps + 1) x noises vectors, and `scratch` 2 x size. */
    void (*draw)(const slq_embedding *embedding, uint64_t first_pair, double *paths,
                 double *scratch);
} slq_fractional_kernel;

SLQ_DECLARE_KERNEL(slq_fractional_kernel, slq_fractional_kernel);

#endif
