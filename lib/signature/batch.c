/* Fills the lanes of the kernel from a batch of any lengths, and shares the work among threads.
 *
 * Paths of like length run side by side. A path without such company is spread over all the lanes,
 * and a very long one over several runs too; Chen's product joins the parts. */
#include "signature/batch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/check.h"
#include "core/parallel.h"
#include "tensor/algebra.h"

static const double TASK_CYCLES = 2e5;   /* enough to hide the handing out of a task */
static const double CHUNK_CYCLES = 2e6;  /* the same for one that must wait its turn to commit */
static const size_t LEAST_CHUNK = 16384; /* steps: enough for the shortcut to pay in each lane */

typedef struct path {
    slq_track track;
    double *signature;
    size_t company; /* in the run that starts with this path: 1 if it is spread */
} path;

typedef struct worker {
    slq_lanes lanes;
    double *chunk; /* the signature of part of a long path */
} worker;

typedef struct schedule {
    const slq_batch *batch;
    slq_plan plan;
    path *paths;         /* longest first */
    size_t *task_starts; /* in `paths` */
    size_t chunk_steps;
    const path *long_path; /* the one being chunked */
    worker *workers;
} schedule;

static double shared_bytes(const slq_batch *batch)
{
    return slq_plan_bytes(batch->shape.letters, batch->shape.level) +
           (double)batch->paths * (2 * sizeof(path) + sizeof(size_t));
}

static double worker_bytes(const slq_batch *batch)
{
    return slq_lanes_bytes(batch->shape.letters, batch->shape.level) +
           (double)batch->shape.words * sizeof(double);
}

double slq_batch_bytes(const slq_batch *batch)
{
    return shared_bytes(batch) + worker_bytes(batch);
}

static int longest_first(const void *first, const void *second)
{
    const path *a = first;
    const path *b = second;
    if (a->track.steps != b->track.steps) {
        return a->track.steps > b->track.steps ? -1 : 1;
    }
    return a->signature < b->signature ? -1 : 1;
}

static siglq_status list_paths(siglq_context *context, const slq_batch *batch, path *paths)
{
    const slq_shape shape = batch->shape;
    bool sorted = true;
    for (size_t i = 0, start = 0; i < batch->paths; start += batch->points[i++]) {
        const slq_track track = slq_batch_track(batch, i, start);
        if (track.steps == 0) {
            /* A value that belongs to no step would not show. */
            SLQ_TRY(slq_check_result(context, "the signature", track.values, shape.channels));
        }
        paths[i] = (path){track, batch->signatures + i * shape.words, 0};
        sorted = sorted && (i == 0 || batch->points[i] <= batch->points[i - 1]);
    }
    if (!sorted) {
        qsort(paths, batch->paths, sizeof *paths, longest_first);
    }
    return SIGLQ_OK;
}

static double spread_cycles(const slq_plan *plan, size_t steps)
{
    return slq_plan_cycles(plan, (double)steps / (double)plan->kernel->lanes) +
           slq_plan_fold_cycles(plan);
}

/* Decides whether `first` runs beside the next `count` - 1 paths, and returns the run's cycles. */
static double choose_company(const slq_plan *plan, path *first, size_t count)
{
    const double together = slq_plan_cycles(plan, (double)first->track.steps);
    const bool even =
        count == plan->kernel->lanes && 2 * first[count - 1].track.steps >= first->track.steps;
    double apart = even ? HUGE_VAL : 0;
    for (size_t i = 0; i < count && apart < together; i++) {
        apart += spread_cycles(plan, first[i].track.steps);
    }
    first->company = apart < together || count == 1 ? 1 : count;
    return first->company == 1 ? spread_cycles(plan, first->track.steps) : together;
}

/* Groups the paths from `first` on into runs, and the runs into tasks, which it counts. */
static size_t plan_tasks(schedule *self, size_t first)
{
    const size_t paths = self->batch->paths;
    size_t tasks = 0;
    double cycles = TASK_CYCLES;
    for (size_t i = first; i < paths; i += self->paths[i].company) {
        if (cycles >= TASK_CYCLES) {
            self->task_starts[tasks++] = i;
            cycles = 0;
        }
        cycles += choose_company(&self->plan, self->paths + i,
                                 slq_min(self->plan.kernel->lanes, paths - i));
    }
    self->task_starts[tasks] = paths;
    return tasks;
}

/* The signatures of `count` paths; one alone is spread. */
static siglq_status run_paths(siglq_context *context, const schedule *self, const path *paths,
                              size_t count, const slq_lanes *work)
{
    const slq_plan *plan = &self->plan;
    slq_track tracks[SLQ_MAX_LANES] = {0};
    double *rows[SLQ_MAX_LANES] = {0};
    for (size_t i = 0; i < count; i++) {
        tracks[i] = paths[i].track;
        rows[i] = paths[i].signature;
        SLQ_TRY(slq_batch_check_times(context, self->batch, tracks[i]));
    }
    const size_t share = slq_divide_up(paths->track.steps, plan->kernel->lanes);
    for (size_t lane = 0; count == 1 && lane < plan->kernel->lanes; lane++) {
        tracks[lane] = slq_track_part(paths->track, plan->shape.channels, lane * share, share);
    }
    slq_plan_run(plan, tracks, work);
    if (count == 1) {
        plan->kernel->fold(&plan->shape, work);
    }
    if (!plan->kernel->unpack(plan->shape.words, work, rows, count)) {
        return slq_overflow(context, "the signature");
    }
    return SIGLQ_OK;
}

static siglq_status run_task(siglq_context *context, void *data, size_t task, size_t index)
{
    const schedule *self = data;
    for (size_t i = self->task_starts[task]; i < self->task_starts[task + 1];
         i += self->paths[i].company) {
        SLQ_TRY(run_paths(context, self, self->paths + i, self->paths[i].company,
                          &self->workers[index].lanes));
    }
    return SIGLQ_OK;
}

static siglq_status run_chunk(siglq_context *context, void *data, size_t chunk, size_t index)
{
    const schedule *self = data;
    const path part = {slq_track_part(self->long_path->track, self->plan.shape.channels,
                                      chunk * self->chunk_steps, self->chunk_steps),
                       self->workers[index].chunk, 1};
    return run_paths(context, self, &part, 1, &self->workers[index].lanes);
}

static void join_chunk(void *data, size_t chunk, size_t index)
{
    const schedule *self = data;
    const slq_shape shape = self->plan.shape;
    double *signature = self->long_path->signature;
    if (chunk == 0) {
        memcpy(signature, self->workers[index].chunk, shape.words * sizeof *signature);
    } else {
        slq_concatenate(shape.letters, shape.level, signature, self->workers[index].chunk,
                        signature);
    }
}

siglq_status slq_batch_run(siglq_context *context, const slq_batch *batch, const slq_plan *plan,
                           const slq_lanes *lanes)
{
    const char *const stage = "computing signatures";
    schedule self = {.batch = batch, .plan = *plan};
    const slq_shape shape = batch->shape;
    SLQ_ARENA(arena);
    self.paths = SLQ_NEW(&arena, batch->paths, path);
    self.task_starts = SLQ_NEW(&arena, batch->paths + 1, size_t);
    SLQ_TRY(slq_arena_check(context, &arena));

    SLQ_TRY(list_paths(context, batch, self.paths));
    self.chunk_steps =
        slq_max(LEAST_CHUNK, plan->kernel->lanes * (size_t)(CHUNK_CYCLES / plan->full.cycles));
    size_t long_paths = 0;
    while (long_paths < batch->paths && self.paths[long_paths].track.steps > 2 * self.chunk_steps) {
        long_paths++;
    }
    const size_t tasks = plan_tasks(&self, long_paths);
    const size_t most_chunks =
        long_paths > 0 ? slq_divide_up(self.paths->track.steps, self.chunk_steps) : 0;
    const size_t workers = slq_count_workers(context, slq_max(tasks, most_chunks),
                                             shared_bytes(batch), worker_bytes(batch));
    self.workers = SLQ_NEW(&arena, workers, worker);
    for (size_t i = 0; self.workers != NULL && i < workers; i++) {
        self.workers[i].lanes = i == 0 ? *lanes : slq_lanes_create(&arena, plan);
        self.workers[i].chunk = SLQ_NEW(&arena, long_paths > 0 ? shape.words : 0, double);
    }
    SLQ_TRY(slq_arena_check(context, &arena));

    for (self.long_path = self.paths; self.long_path < self.paths + long_paths; self.long_path++) {
        const size_t chunks = slq_divide_up(self.long_path->track.steps, self.chunk_steps);
        SLQ_TRY(
            slq_run_job(context, &(slq_job){stage, chunks, workers, &self, run_chunk, join_chunk}));
        SLQ_TRY(slq_check_result(context, "the signature", self.long_path->signature, shape.words));
    }
    return slq_run_job(context, &(slq_job){stage, tasks, workers, &self, run_task, NULL});
}
