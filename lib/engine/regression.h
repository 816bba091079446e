/* What the regression engine and its kernel share. */
#ifndef SLQ_ENGINE_REGRESSION_H
#define SLQ_ENGINE_REGRESSION_H

#include "control/handle.h"
#include "engine/foresight.h"
#include "engine/tile.h"
#include "step/bundle.h"

enum {
    SLQ_REGRESSION_DEPTH = 8 /* the most bundles that go through their steps together */
};

/* H is the sum over steps of Omega (x) E[S S']. The sums of S S' are kept in slots: one for each
 * step, or, if those are fewer, one for each pair of controls, weighted by its entry of Omega. */
typedef struct slq_regression {
    slq_dynamics dynamics;
    slq_foresight foresight;
    const siglq_control *control;
    bool by_step;
    size_t slots;
    size_t slot_size;
    size_t word_columns; /* the words, padded */
    size_t columns;      /* those, and the controls, padded */
    size_t depth;
} slq_regression;

typedef struct slq_regression_worker {
    slq_bundle bundles[SLQ_REGRESSION_DEPTH];
    size_t loaded;

    /* With a vector for each entry. */
    double *pulls;   /* depth x steps x controls */
    double *rows;    /* depth x (columns + 1): the features, and then the pull */
    double *scratch; /* words + letters + 2 width */

    /* The sums so far: the slots, and then those of S times the pull, and then the constant. A
     * matrix is kept tile after tile, a row of tiles at a time; a slot's rows start at the
     * diagonal. */
    double *sums;
} slq_regression_worker;

typedef struct slq_regression_kernel {
    size_t lanes;
    size_t tile_columns;
    /* Adds the worker's bundles to its sums. */
    void (*add)(const slq_regression *regression, const slq_regression_worker *worker);
} slq_regression_kernel;

SLQ_DECLARE_KERNEL(slq_regression_kernel, slq_regression_kernel);

static inline size_t slq_regression_length(const slq_regression *self)
{
    return self->slots * self->slot_size +
           self->word_columns * (self->columns - self->word_columns) + 1;
}

#endif
