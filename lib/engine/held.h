/* What the held-control engine and its kernel share. */
#ifndef SLQ_ENGINE_HELD_H
#define SLQ_ENGINE_HELD_H

#include "step/dynamics.h"

enum {
    SLQ_HELD_DEPTH = 32, /* rows that are gathered for one product */
    SLQ_HELD_TILE = 4    /* the columns are padded to a multiple of this */
};

typedef struct slq_held {
    slq_dynamics dynamics;
    size_t level;
    size_t words;
    size_t unknowns;
    size_t columns; /* the unknowns, the constant, and padding */
    size_t constraints;
    const double *weights; /* constraints x width: on the dynamics's z */
} slq_held;

/* Where in a group's paths the constraints fall. */
typedef struct slq_agenda {
    bool *busy;     /* for each step: some constraint falls in it */
    size_t *steps;  /* constraints x lanes */
    double *shares; /* the same: how far into the step */
} slq_agenda;

typedef struct slq_held_worker {
    slq_bundle bundle;
    slq_agenda agenda;
    slq_step_map map;
    slq_step_map partial; /* for a constraint */

    /* With a vector for each entry. */
    double *z[2];    /* (states + controls) x columns: X and u as affine functions of theta */
    double *left;    /* depth x (columns + 1) */
    double *right;   /* the same */
    double *scratch; /* columns + 3 width + noises + 1 */

    /* The sums so far. */
    double *matrix; /* columns x columns, on and above the diagonal, but for the constant's entry */
    double constant;
    double *rows; /* constraints x columns */
} slq_held_worker;

typedef struct slq_held_kernel {
    size_t lanes;
    /* Adds the worker's bundle to its sums. False if a step is too stiff. */
    bool (*add)(const slq_held *held, slq_held_worker *worker);
} slq_held_kernel;

SLQ_DECLARE_KERNEL(slq_held_kernel, slq_held_kernel);

#endif
