/* What the held-control engine and its kernel share. */
#ifndef SLQ_ENGINE_HELD_H
#define SLQ_ENGINE_HELD_H

#include "control/handle.h"
#include "engine/tile.h"
#include "step/bundle.h"
#include "step/map.h"

enum {
    SLQ_HELD_DEPTH = 32 /* rows that are gathered for one product */
};

typedef struct slq_held {
    slq_dynamics dynamics;
    const siglq_control *control;
    size_t unknowns;
    size_t columns;   /* the unknowns, the constant, and padding */
    bool may_be_flat; /* B need not be definite */
} slq_held;

typedef struct slq_held_worker {
    slq_bundle bundle;
    slq_step_map map;
    slq_step_map partial; /* for a constraint */

    /* With a vector for each entry. */
    double *z[2];    /* (states + controls) x columns: X and u as affine functions of theta */
    double *left;    /* depth x (columns + 1) */
    double *right;   /* the same */
    double *scratch; /* see slq_held_scratch() */

    /* The sums so far. */
    double *matrix; /* columns x columns, on and above the diagonal, but for the constant's entry */
    double constant;
    double *sizes; /* for each control: of the terms that make up the curvature in its constant */
    double *rows;  /* (constraints + the rank of V) x columns */
} slq_held_worker;

/* The vectors of a worker's scratch. */
static inline size_t slq_held_scratch(const slq_held *held)
{
    return 2 * held->columns + 4 * held->dynamics.width + held->control->features.letters +
           held->control->features.count;
}

typedef struct slq_held_kernel {
    size_t lanes;
    /* Adds the worker's bundle to its sums. False if a step is too stiff. */
    bool (*add)(const slq_held *held, slq_held_worker *worker);
} slq_held_kernel;

SLQ_DECLARE_KERNEL(slq_held_kernel, slq_held_kernel);

#endif
