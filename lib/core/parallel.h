/* Runs numbered tasks on several threads, with the outcome that one thread would give. */
#ifndef SLQ_CORE_PARALLEL_H
#define SLQ_CORE_PARALLEL_H

#include "core/context.h"

typedef struct slq_job {
    const char *stage; /* for the progress callback */
    size_t tasks;      /* must not depend on the number of threads */
    size_t workers;    /* from slq_count_workers() */
    void *data;
    /* Does one task in the workspace of `worker`. The context is the worker's own. */
    siglq_status (*run)(siglq_context *context, void *data, size_t task, size_t worker);
    /* If not NULL, adds what `worker` has just computed to the total. Tasks commit one at a time
     * and in order. */
    void (*commit)(void *data, size_t task, size_t worker);
} slq_job;

/* The workers worth starting: at least one, and no more than there is memory for. */
size_t slq_count_workers(const siglq_context *context, size_t tasks, double shared_bytes,
                         double worker_bytes);

/* Runs the job. If tasks fail, the first of them gives the status and the message. */
siglq_status slq_run_job(siglq_context *context, const slq_job *job);

#endif
