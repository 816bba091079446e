/* Runs numbered tasks on several threads, with the outcome that one thread would give.
 * The calling thread is worker 0, and alone reports progress. */
#include "core/parallel.h"

#include <pthread.h>
#include <signal.h>

#include "core/arena.h"
#include "core/check.h"
#include "core/limit.h"

typedef struct team {
    const slq_job *job;
    pthread_mutex_t lock; /* guards all that follows */
    pthread_cond_t changed;
    size_t started;
    size_t committed;
    size_t failed_task;
    const struct worker *failed; /* the worker of the first task that failed, or NULL */
} team;

typedef struct worker {
    team *team;
    size_t index;
    pthread_t thread;
    siglq_context context;
    siglq_status status;
} worker;

size_t slq_count_workers(const siglq_context *context, size_t tasks, double shared_bytes,
                         double worker_bytes)
{
    size_t workers = slq_max(1, slq_min(context->threads, tasks));
    while (workers > 1 &&
           !slq_memory_fits(context, shared_bytes + (double)workers * worker_bytes)) {
        workers--;
    }
    return workers;
}

/* Records the end of a task. The lock is held. */
static void finish_task(worker *self, size_t task)
{
    team *all = self->team;
    const slq_job *job = all->job;
    if (self->status != SIGLQ_OK) {
        if (all->failed == NULL || task < all->failed_task) {
            all->failed = self;
            all->failed_task = task;
        }
    } else if (job->commit != NULL) {
        while (all->failed == NULL && all->committed != task) {
            pthread_cond_wait(&all->changed, &all->lock);
        }
        if (all->failed == NULL) {
            job->commit(job->data, task, self->index);
            all->committed++;
        }
    }
    pthread_cond_broadcast(&all->changed);
}

static void *work(void *argument)
{
    worker *self = argument;
    team *all = self->team;
    const slq_job *job = all->job;
    pthread_mutex_lock(&all->lock);
    while (all->failed == NULL && all->started < job->tasks) {
        const size_t task = all->started++;
        pthread_mutex_unlock(&all->lock);
        self->status = slq_progress(&self->context, job->stage, (double)task / (double)job->tasks);
        if (self->status == SIGLQ_OK) {
            self->status = job->run(&self->context, job->data, task, self->index);
        }
        pthread_mutex_lock(&all->lock);
        finish_task(self, task);
    }
    pthread_mutex_unlock(&all->lock);
    return NULL;
}

/* Starts as many of workers 1 to count - 1 as the system allows, and returns the team's size. They
 * block the signals that are sent to a process, so that the host's own threads receive those. */
static size_t start_threads(worker *workers, size_t count)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
    if (count <= 1) {
        return 1;
    }
    sigset_t blocked;
    sigset_t previous;
    sigfillset(&blocked);
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        sigdelset(&blocked, faults[i]);
    }
    pthread_sigmask(SIG_BLOCK, &blocked, &previous);
    size_t started = 1;
    while (started < count &&
           pthread_create(&workers[started].thread, NULL, work, &workers[started]) == 0) {
        started++;
    }
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return started;
}

siglq_status slq_run_job(siglq_context *context, const slq_job *job)
{
    SLQ_ARENA(arena);
    worker *workers = SLQ_NEW(&arena, job->workers, worker);
    SLQ_TRY(slq_arena_check(context, &arena));

    team all = {.job = job, .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    for (size_t i = 0; i < job->workers; i++) {
        workers[i] = (worker){.team = &all, .index = i, .context = *context};
        workers[i].context.progress = i == 0 ? context->progress : NULL;
    }
    const size_t started = start_threads(workers, slq_min(job->workers, job->tasks));
    work(&workers[0]);
    for (size_t i = 1; i < started; i++) {
        pthread_join(workers[i].thread, NULL);
    }
    pthread_cond_destroy(&all.changed);
    pthread_mutex_destroy(&all.lock);
    if (all.failed != NULL) {
        return SLQ_FAIL(context, all.failed->status, "%s", all.failed->context.message);
    }
    return SIGLQ_OK;
}
