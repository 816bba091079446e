/* One pass over the paths of a sampled driver, on several threads and in constant memory.
 *
 * The paths are cut into chunks whose size does not depend on the threads. A worker sums a chunk, a
 * group of paths at a time, and the chunks' sums are committed in order. */
#ifndef SLQ_DRIVER_SWEEP_H
#define SLQ_DRIVER_SWEEP_H

#include "driver/source.h"

/* Consecutive paths, at most one for each lane. A visitor may change them. */
typedef struct slq_group {
    size_t first; /* within the driver */
    size_t count;
    bool last; /* of its chunk */
    slq_path paths[SLQ_MAX_LANES];
} slq_group;

enum {
    SLQ_MAX_CHUNK = 4096 /* paths */
};

typedef struct slq_sweep {
    const char *stage;
    size_t lanes;
    double step_cycles; /* about what one step of a group takes */
    size_t least_chunk; /* the paths that are better summed together, if there are plenty */
    bool one_thread;    /* for a visitor that calls BLAS */
    double shared_bytes;
    double worker_bytes;
    void *data;
    /* Makes a worker, and reports a lack of memory through the arena. */
    void *(*open)(void *data, slq_arena *arena);
    siglq_status (*visit)(siglq_context *context, void *data, void *worker, slq_group *group);
    /* Moves the worker's sums into the total, and leaves the worker as new. */
    void (*commit)(void *data, void *worker);
} slq_sweep;

/* The memory that each worker needs for the driver, beside its own. */
double slq_sweep_bytes(const siglq_driver *driver);

siglq_status slq_sweep_run(siglq_context *context, const siglq_driver *driver,
                           const slq_sweep *sweep);

#endif
