/* One pass over the paths of a sampled driver. */
#include "driver/sweep.h"

#include <math.h>

#include "core/check.h"
#include "core/parallel.h"

/* A few milliseconds: long beside a commit, short enough to share out and to cancel. */
static const double CHUNK_CYCLES = 1.5e7;
static const double READING_CYCLES = 80;             /* for one step of one noise of a group */
static const double GAP_BYTES = 80 * SLQ_THREAD_GAP; /* around the 40 arrays or fewer of a worker */
static const size_t PLENTY = 8;                      /* chunks */

typedef struct worker {
    void *reader;
    void *visitor;
    slq_group group;
} worker;

typedef struct pass {
    const siglq_driver *driver;
    const slq_sweep *sweep;
    size_t chunk_paths;
    worker *workers;
} pass;

double slq_sweep_bytes(const siglq_driver *driver)
{
    const slq_source *source = driver->source;
    return source->reader_bytes + SLQ_MAX_LANES * slq_path_bytes(source);
}

static siglq_status run_chunk(siglq_context *context, void *data, size_t chunk, size_t index)
{
    const pass *self = data;
    const slq_source *source = self->driver->source;
    worker *own = &self->workers[index];
    slq_group *group = &own->group;
    const size_t end = slq_min((chunk + 1) * self->chunk_paths, self->driver->paths);
    for (group->first = chunk * self->chunk_paths; group->first < end;
         group->first += group->count) {
        group->count = slq_min(self->sweep->lanes, end - group->first);
        group->last = group->first + group->count == end;
        for (size_t lane = 0; lane < group->count; lane++) {
            SLQ_TRY(source->read(context, source, own->reader,
                                 self->driver->first + group->first + lane, &group->paths[lane]));
        }
        SLQ_TRY(self->sweep->visit(context, self->sweep->data, own->visitor, group));
    }
    return SIGLQ_OK;
}

static void commit_chunk(void *data, size_t chunk, size_t index)
{
    (void)chunk;
    const pass *self = data;
    self->sweep->commit(self->sweep->data, self->workers[index].visitor);
}

siglq_status slq_sweep_run(siglq_context *context, const siglq_driver *driver,
                           const slq_sweep *sweep)
{
    const slq_source *source = driver->source;
    const size_t unit = 2 * sweep->lanes; /* the fractional sampler draws this many at once */
    const double unit_cycles = 2 * (double)source->max_points *
                               (sweep->step_cycles + READING_CYCLES * (double)source->noises);
    const size_t units = slq_max((size_t)ceil(CHUNK_CYCLES / unit_cycles),
                                 slq_min(sweep->least_chunk, driver->paths / PLENTY) / unit);
    pass self = {driver, sweep, slq_min(unit * units, SLQ_MAX_CHUNK), NULL};
    const size_t chunks = slq_divide_up(driver->paths, self.chunk_paths);
    const size_t workers =
        slq_count_workers(context, sweep->one_thread ? 1 : chunks, sweep->shared_bytes,
                          sweep->worker_bytes + slq_sweep_bytes(driver) + GAP_BYTES);
    SLQ_ARENA(arena);
    arena.gap = workers > 1 ? SLQ_THREAD_GAP : 0;
    self.workers = SLQ_NEW(&arena, workers, worker);
    for (size_t i = 0; self.workers != NULL && i < workers; i++) {
        worker *own = &self.workers[i];
        own->reader = source->open != NULL ? source->open(context, &arena, source) : NULL;
        own->visitor = sweep->open(sweep->data, &arena);
        for (size_t lane = 0; lane < sweep->lanes; lane++) {
            own->group.paths[lane] = slq_path_create(&arena, source);
        }
    }
    SLQ_TRY(slq_arena_check(context, &arena));
    return slq_run_job(context,
                       &(slq_job){sweep->stage, chunks, workers, &self, run_chunk, commit_chunk});
}
