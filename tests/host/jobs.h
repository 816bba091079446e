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

/* Its control with a zone, carry, facets, an input, squashing and a season. It has two states, one
 * control, two columns, a history of 4, and 3 steps of length 1. */
const siglq_control *battery_of(const stock *shared);

/* A job frees all that it makes, asserts nothing, and on success writes a number that depends on
 * its work. It may run on any thread, and rounds no number itself. */
typedef siglq_status job_fn(siglq_context *own, const stock *shared, size_t variant,
                            double *answer);

typedef struct job {
    const char *name;
    job_fn *run;
    size_t variant;
} job;

/* Runs `call` if all is well so far. */
#define THEN(call) (status = status == SIGLQ_OK ? (call) : status)

/* Makes the answer from a result, and frees that. */
siglq_status finish_job(siglq_context *own, siglq_status status, siglq_result *result,
                        double *answer);

/* Ends with a NULL name. */
extern const job JOBS[];

/* All the jobs in a row, on a context of their own with so many threads. */
typedef struct shift {
    const stock *shared;
    size_t threads;
    size_t failures;
    double answers[64];
} shift;

/* Takes a shift. A thread may start here. */
void *run_all(void *argument);

#endif
