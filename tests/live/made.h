/* Controls of every kind with random coefficients, and feeds of ticks for them. */
#ifndef TESTS_LIVE_MADE_H
#define TESTS_LIVE_MADE_H

#include "control/handle.h"
#include "support.h"

enum {
    STEPS = 6,
    NOISES = 2,
    COLUMNS = 3, /* the last is an input */
    CONTROLS = 2,
    KINDS = 80
};

#define STEP 0.25

/* The description of one of KINDS controls. Each has one declared state, and the value of noise 1.
 * The kinds run through the transforms, with and without squashing, a season and carry. */
siglq_control describe(size_t kind);

/* A control to that description. */
const siglq_control *make(siglq_control shape);

siglq_live *new_live(const siglq_control *control);

/* Row r of `values` is observed at time r STEP, and a run starts every STEPS rows from `first` on.
 */
typedef struct feed {
    size_t first;
    size_t rows;
    double *values;
} feed;

feed new_feed(size_t first, size_t runs);

/* The declared state at a row. */
double state_at(size_t row);

typedef struct answer {
    double u[CONTROLS];
    unsigned flags;
} answer;

/* Gives a row as history or as a tick, after a reset if a control without carry needs one. */
answer give(siglq_live *live, const siglq_control *control, feed ticks, size_t row);

typedef struct snapshot {
    unsigned char *bytes;
    size_t size;
} snapshot;

snapshot save(const siglq_live *live);
siglq_live *load(const siglq_control *control, snapshot saved);

#endif
