/* One small job of each kind that the library does, for tests that run them all under strain. */
#ifndef JOBS_H
#define JOBS_H

#include "fixtures.h"

/* Handles that the jobs share and do not change. */
typedef struct stock stock;
const stock *new_stock(void);

/* Its control with a gain, limits, names, a memory and a look-back. It has two states, one control,
 * one noise, and 3 steps to a horizon of 1. */
const siglq_control *closed_loop_of(const stock *shared);

/* A job frees all that it makes, asserts nothing, and on success writes a number that depends on
 * its work. It may run on any thread, and rounds no number itself. */
typedef struct job {
    const char *name;
    siglq_status (*run)(siglq_context *own, const stock *shared, size_t variant, double *answer);
    size_t variant;
} job;

/* Ends with a NULL name. */
extern const job JOBS[];

/* All the jobs in a row, on a context of their own with so many threads. */
typedef struct shift {
    const stock *shared;
    size_t threads;
    size_t failures;
    double answers[48];
} shift;

/* Takes a shift. A thread may start here. */
void *run_all(void *argument);

#endif
