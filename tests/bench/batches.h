/* What the benchmarks of signatures share: the shapes, batches of random walks, and tables. */
#ifndef BATCHES_H
#define BATCHES_H

#include <stdbool.h>

#include "bench.h"

enum {
    SHAPES = 11,
    PATHS = 256, /* a large batch */
    STEPS = 1000
};

typedef struct shape {
    size_t channels, level;
} shape;

extern const shape TABLE_SHAPES[SHAPES];

typedef struct batch {
    siglq_context *context;
    shape shape;
    size_t paths, words, steps; /* the steps of all its paths */
    size_t *points;
    double *values, *signatures;
    bool by_peer;
} batch;

/* Each path has `steps` steps, or if `uneven`, from 1 to twice that. */
batch new_batch(shape shape, size_t paths, size_t steps, bool uneven);
void free_batch(batch *self);

void run_batch(const batch *self);

/* Seconds: of the processor's time on one thread, which other processes disturb less. */
double batch_clock(const batch *self);

/* The least nanoseconds a step of each of two batches. They take turns, so that a busy machine
 * slows both alike. */
void race(const batch *first, const batch *second, double nanoseconds[2]);

/* Markdown, with a column for each shape. A figure outside `least` to `most` is flagged. */
void print_heading(const char *title, const shape *shapes, size_t count);
void print_row(const char *name, const double *figures, size_t count, double least, double most);

/* Says how many figures were flagged. */
void print_misses(void);

#endif
