/* Passes over the paths of one fit. Each task sums its own groups, and the tasks' sums are added in
 * order, so the threads change no bit. */
#include "descent/sample.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "core/parallel.h"
#include "engine/tile.h"

enum {
    PIECES = 8, /* of an endless run: the same on every kernel */
    MOST_TASKS = 64,
    MOST_GRAM_SUMS = 1 << 21 /* numbers, if that leaves two tasks */
};

static const double TASK_CYCLES = 3e5; /* long beside handing a task to a thread */

typedef struct slq_sample_worker {
    slq_rollout rollout;
    void *reader;
    slq_group group;
    double *tape;     /* for a group whose own is not kept */
    double *slopes;   /* likewise */
    double *in_state; /* states vectors: the objective's slope in Y */
    double *scratch;  /* 2 states */
} worker;

typedef struct pass {
    slq_sample *sample;
    const siglq_control *control;
    const double *taus;
    size_t tasks;
    size_t length; /* of each task's sums */
    double *sums;
    siglq_status (*visit)(siglq_context *context, const struct pass *self, worker *own,
                          size_t group, double *sums);
    bool backward;
    const siglq_context *caller;
} pass;

static const siglq_problem *problem_of(const slq_sample *self)
{
    return self->selection.ledger->dynamics.problem;
}

/* Whether a path's slope depends on other paths, so that a forward pass must come first. */
static bool looks_ahead(const siglq_problem *problem)
{
    return problem->carried != NULL || problem->variance_rank > 0 ||
           problem->objective.shortfall > 0;
}

/* The index in the driver's source. */
static size_t path_at(const slq_selection *selection, size_t place)
{
    const size_t skipped = place < selection->gap ? 0 : selection->gap_end - selection->gap;
    return selection->driver->first + place + skipped;
}

/* The places in the sample of a group's paths, and which take up where the path before ends. */
typedef struct members {
    size_t count;
    size_t places[SLQ_MAX_LANES];
    bool continues[SLQ_MAX_LANES];
} members;

/* The longer pieces of a run come first, so the lanes without a path are a group's last. */
static members members_of(const slq_sample *self, size_t group)
{
    const slq_selection *selection = &self->selection;
    members all = {.count = 0};
    if (problem_of(self)->carried == NULL) {
        all.count = slq_min(self->lanes, self->count - group * self->lanes);
        for (size_t lane = 0; lane < all.count; lane++) {
            all.places[lane] = group * self->lanes + lane;
        }
        return all;
    }
    const size_t length = self->groups / self->tasks;
    const size_t window = group % length;
    const size_t least = self->count / PIECES;
    const size_t longer = self->count % PIECES;
    size_t piece = group / length * self->lanes;
    for (; all.count < self->lanes && window < least + (piece < longer); piece++) {
        const size_t place = piece * least + slq_min(piece, longer) + window;
        all.places[all.count] = place;
        all.continues[all.count] = window > 0 && place != selection->gap &&
                                   selection->driver->source->continues[path_at(selection, place)];
        all.count++;
    }
    return all;
}

/* Whether a group's backward pass can do without running it again. */
static bool remembers(const slq_sample *self, size_t group)
{
    return group < self->kept && self->slopes_length > 0;
}

/* Gives a group's tape, and points the worker's rollout at the room for its slopes. */
static double *open_tape(const slq_sample *self, worker *own, size_t group)
{
    double *tape = own->tape;
    if (group < self->kept) {
        tape = self->tapes + group * (self->tape_length + self->slopes_length);
    }
    own->rollout.slopes = remembers(self, group) ? tape + self->tape_length : own->slopes;
    return tape;
}

static siglq_status record(siglq_context *context, const pass *self, worker *own,
                           const members *all, double *tape)
{
    const slq_selection *selection = &self->sample->selection;
    const slq_source *source = selection->driver->source;
    own->group.first = path_at(selection, all->places[0]) - selection->driver->first;
    own->group.count = all->count;
    for (size_t lane = 0; lane < all->count; lane++) {
        SLQ_TRY(source->read(context, source, own->reader, path_at(selection, all->places[lane]),
                             &own->group.paths[lane]));
    }
    SLQ_TRY(slq_bundle_load(context, &own->rollout.bundle, &own->group));
    return own->rollout.kernel->record(&own->rollout, self->control, tape)
               ? SIGLQ_OK
               : slq_bundle_too_stiff(context, &own->group);
}

static siglq_status visit_first(siglq_context *context, const pass *self, worker *own, size_t group,
                                double *gram)
{
    const members all = members_of(self->sample, group);
    double *tape = open_tape(self->sample, own, group);
    if (all.count > 0) {
        SLQ_TRY(record(context, self, own, &all, tape));
        own->rollout.kernel->add_gram(&own->rollout, tape, gram);
    }
    return SIGLQ_OK;
}

/* Runs the control on a group that has paths. */
static siglq_status run_group(siglq_context *context, const pass *self, worker *own, size_t group,
                              const members *all)
{
    const slq_sample *sample = self->sample;
    const size_t states = problem_of(sample)->states;
    slq_rollout *rollout = &own->rollout;
    double *tape = open_tape(sample, own, group);
    if (group >= sample->kept) {
        SLQ_TRY(record(context, self, own, all, tape));
    }
    if (self->taus == NULL || !(self->backward || remembers(sample, group))) {
        rollout->slopes = NULL;
    }
    for (size_t lane = 0; lane < sample->lanes; lane++) {
        rollout->continues[lane] = all->continues[lane];
        for (size_t i = 0; all->continues[lane] && i < states; i++) {
            rollout->opening[i * sample->lanes + lane] =
                sample->ends[(all->places[lane] - 1) * states + i];
        }
    }
    return rollout->kernel->run(rollout, self->control, tape, self->taus)
               ? SIGLQ_OK
               : slq_bundle_too_stiff(context, &own->group);
}

static void keep_costs(const slq_sample *self, const slq_rollout *rollout, const members *all)
{
    const size_t states = problem_of(self)->states;
    for (size_t lane = 0; lane < all->count; lane++) {
        self->costs[all->places[lane]] = rollout->cost[lane];
        for (size_t i = 0; self->ends != NULL && i < states; i++) {
            self->ends[all->places[lane] * states + i] = rollout->z[i * self->lanes + lane];
        }
    }
}

static siglq_status visit_forward(siglq_context *context, const pass *self, worker *own,
                                  size_t group, __attribute__((unused)) double *sums)
{
    const members all = members_of(self->sample, group);
    if (all.count > 0) {
        SLQ_TRY(run_group(context, self, own, group, &all));
        keep_costs(self->sample, &own->rollout, &all);
    }
    return SIGLQ_OK;
}

/* A path's share of the variance. `scratch` has 2 states, and ends with the slope in Y. */
static double variance_at(const slq_sample *self, size_t place, double *scratch)
{
    const siglq_problem *problem = problem_of(self);
    for (size_t i = 0; i < problem->states; i++) {
        scratch[i] = self->ends[place * problem->states + i] - self->centre[i];
    }
    return slq_variance_cost(problem, scratch, scratch + problem->states);
}

/* Finds the objective's slope in each path's cost, and adds that of the variance to `in_state`. */
static void weigh(const slq_sample *self, const worker *own, const members *all, double *weights)
{
    const siglq_problem *problem = problem_of(self);
    for (size_t lane = 0; lane < slq_min(all->count, SLQ_MAX_LANES); lane++) {
        const size_t place = all->places[lane];
        weights[lane] = slq_score_slope(&self->scoring, self->costs[place]) / self->paths;
        if (problem->variance_rank > 0) {
            (void)variance_at(self, place, own->scratch);
            for (size_t i = 0; i < problem->states; i++) {
                own->in_state[i * self->lanes + lane] +=
                    weights[lane] * own->scratch[problem->states + i];
            }
        }
    }
}

static siglq_status visit_backward(siglq_context *context, const pass *self, worker *own,
                                   size_t group, double *sums)
{
    const slq_sample *sample = self->sample;
    const siglq_problem *problem = problem_of(sample);
    const size_t lanes = sample->lanes;
    const members all = members_of(sample, group);
    double weights[SLQ_MAX_LANES] = {0};
    weigh(sample, own, &all, weights);
    if (slq_all_zero(lanes, weights) && slq_all_zero(problem->states * lanes, own->in_state)) {
        return SIGLQ_OK; /* as most groups are under a shortfall alone */
    }
    SLQ_TRY(remembers(sample, group) ? SIGLQ_OK : run_group(context, self, own, group, &all));
    if (!looks_ahead(problem)) {
        keep_costs(sample, &own->rollout, &all);
    }
    slq_adjoint adjoint = {.weights = weights, .states = own->in_state};
    adjoint.sizes = sums;
    adjoint.coefficients = sums + problem->controls;
    own->rollout.kernel->reverse(&own->rollout, self->control, open_tape(sample, own, group),
                                 &adjoint);
    /* The slope in a carried state passes to the window before. */
    for (size_t i = 0; i < problem->states * lanes; i++) {
        if (!all.continues[i % lanes] || !problem->carried[i / lanes]) {
            own->in_state[i] = 0;
        }
    }
    return SIGLQ_OK;
}

static siglq_status run_task(siglq_context *context, void *data, size_t task, size_t index)
{
    const pass *self = data;
    const size_t first = task * self->sample->groups / self->tasks;
    const size_t end = (task + 1) * self->sample->groups / self->tasks;
    double *sums = self->sums + task * self->length;
    memset(sums, 0, self->length * sizeof *sums);
    for (size_t i = 0; i < end - first; i++) {
        SLQ_TRY(self->visit(context, self, &self->sample->workers[index],
                            self->backward ? end - 1 - i : first + i, sums));
    }
    return SIGLQ_OK;
}

/* The caller hears how far the fit has come, and not the pass. */
static int relay_progress(void *data, const char *stage, double fraction)
{
    const pass *self = data;
    (void)fraction;
    return self->caller->progress(self->caller->progress_data, stage, self->sample->fraction);
}

/* Leaves the total of all the tasks and processes in the first task's sums. */
static siglq_status run_pass(siglq_context *context, pass *self)
{
    const slq_sample *sample = self->sample;
    siglq_context inner = *context;
    self->caller = context;
    inner.progress = context->progress != NULL ? relay_progress : NULL;
    inner.progress_data = self;
    const slq_job job = {sample->stage, self->tasks, sample->worker_count, self, run_task, NULL};
    const siglq_status status = slq_run_job(&inner, &job);
    if (status != SIGLQ_OK) {
        return SLQ_FAIL(context, status, "%s", inner.message);
    }
    for (size_t task = 1; task < self->tasks; task++) {
        slq_add_scaled(self->length, 1, self->sums + task * self->length, self->sums);
    }
    return self->length > 0
               ? slq_ranks_sum(context, &sample->selection.ranks, self->sums, self->length)
               : SIGLQ_OK;
}

/* Adds each path's share of the variance to its cost. */
static siglq_status add_variance(siglq_context *context, const slq_sample *self)
{
    const size_t states = problem_of(self)->states;
    memset(self->centre, 0, states * sizeof *self->centre);
    for (size_t place = 0; place < self->count; place++) {
        slq_add_scaled(states, 1 / self->paths, self->ends + place * states, self->centre);
    }
    SLQ_TRY(slq_ranks_sum(context, &self->selection.ranks, self->centre, states));
    for (size_t place = 0; place < self->count; place++) {
        self->costs[place] += variance_at(self, place, self->workers->scratch);
    }
    return SIGLQ_OK;
}

static siglq_status find_objective(siglq_context *context, slq_sample *self, double *objective)
{
    const siglq_problem *problem = problem_of(self);
    const slq_ranks *ranks = &self->selection.ranks;
    if (problem->variance_rank > 0) {
        SLQ_TRY(add_variance(context, self));
    }
    SLQ_TRY(slq_scoring_find(context, ranks, problem, self->costs, self->count, self->paths,
                             &self->scoring));
    double sum = 0;
    for (size_t place = 0; place < self->count; place++) {
        sum += slq_score(&self->scoring, self->costs[place]);
    }
    SLQ_TRY(slq_ranks_sum(context, ranks, &sum, 1));
    *objective = isfinite(sum) ? sum / self->paths : HUGE_VAL;
    return SIGLQ_OK;
}

siglq_status slq_sample_evaluate(siglq_context *context, slq_sample *sample,
                                 const siglq_control *control, const double *taus, double bound,
                                 double *objective)
{
    const bool ahead = taus == NULL || looks_ahead(problem_of(sample));
    pass forward = {.sample = sample, .control = control, .taus = taus, .tasks = sample->tasks};
    forward.sums = sample->task_sums;
    forward.visit = visit_forward;
    pass backward = forward;
    backward.length = sample->sums_length;
    backward.visit = visit_backward;
    backward.backward = true;
    SLQ_TRY(run_pass(context, ahead ? &forward : &backward));
    SLQ_TRY(find_objective(context, sample, objective));
    return ahead && taus != NULL && *objective <= bound ? run_pass(context, &backward) : SIGLQ_OK;
}

static double worker_bytes(const siglq_problem *problem, const siglq_driver *driver,
                           double features)
{
    return slq_rollout_bytes(problem, driver, features, SLQ_KEEP_SLOPES) + slq_sweep_bytes(driver) +
           slq_tape_bytes(problem, features, driver->source->max_points) + 64 * SLQ_THREAD_GAP;
}

static double count_gram_tasks(double groups, double pitch)
{
    return fmin(fmin(groups, MOST_TASKS), fmax(floor(MOST_GRAM_SUMS / (pitch * pitch)), 2));
}

static double shared_bytes(const siglq_problem *problem, const siglq_driver *driver,
                           double features)
{
    const double paths = (double)driver->paths;
    const double pitch = features + SLQ_TILE;
    const double rows = 2 * (double)problem->controls + SLQ_TILE;
    return sizeof(double) * ((count_gram_tasks(paths, pitch) + 2) * pitch * pitch +
                             fmin(paths + PIECES, MOST_TASKS) * rows * pitch +
                             paths * (1 + (double)(looks_ahead(problem) * problem->states)));
}

double slq_sample_bytes(const siglq_problem *problem, const siglq_driver *driver, double features)
{
    return shared_bytes(problem, driver, features) + worker_bytes(problem, driver, features);
}

static void cut_tasks(slq_sample *self, const siglq_control *control)
{
    if (problem_of(self)->carried != NULL) {
        self->tasks = PIECES / self->lanes;
        self->groups = self->tasks * slq_divide_up(self->count, PIECES);
        return;
    }
    const size_t products = slq_control_rows(control) * control->features.count +
                            (control->controls + control->band_count) * control->states +
                            self->selection.ledger->entries;
    self->groups = slq_divide_up(self->count, self->lanes);
    const double cycles = (double)(self->groups * control->steps) * (200 + 2 * (double)products);
    self->tasks =
        (size_t)fmin(ceil(cycles / TASK_CYCLES), (double)slq_min(self->groups, MOST_TASKS));
}

static void open_worker(const siglq_context *context, slq_arena *arena, const slq_sample *self,
                        const siglq_control *control, worker *own)
{
    const slq_selection *selection = &self->selection;
    const slq_source *source = selection->driver->source;
    const size_t states = problem_of(self)->states;
    own->rollout = slq_rollout_create(context, arena, selection->ledger, selection->driver,
                                      control->features.count, control->steps, SLQ_KEEP_SLOPES);
    own->reader = source->open != NULL ? source->open(context, arena, source) : NULL;
    for (size_t lane = 0; lane < self->lanes; lane++) {
        own->group.paths[lane] = slq_path_create(arena, source);
    }
    own->slopes = own->rollout.slopes;
    own->tape = SLQ_NEW(arena, self->tape_length, double);
    own->in_state = SLQ_NEW(arena, states * self->lanes, double);
    own->scratch = SLQ_NEW(arena, 2 * states, double);
}

/* Threads come first in the memory limit, and the tapes get the rest. */
static siglq_status allocate(siglq_context *context, slq_arena *arena, const siglq_control *control,
                             double reserved, slq_sample *self)
{
    const siglq_problem *problem = problem_of(self);
    const double features = (double)control->features.count;
    const double shared = reserved + shared_bytes(problem, self->selection.driver, features);
    const double each = worker_bytes(problem, self->selection.driver, features);
    self->worker_count = slq_count_workers(context, self->tasks, shared, each);
    const double left = (double)context->memory_limit - shared - (double)self->worker_count * each;
    const size_t length = self->tape_length + self->slopes_length;
    const double tapes = floor(left / (sizeof(double) * (double)length));
    self->kept = (size_t)fmin(fmax(tapes, 0), (double)self->groups);

    SLQ_ARENA(own);
    own.gap = self->worker_count > 1 ? SLQ_THREAD_GAP : 0;
    self->workers = SLQ_NEW(&own, self->worker_count, worker);
    for (size_t i = 0; self->workers != NULL && i < self->worker_count; i++) {
        open_worker(context, &own, self, control, &self->workers[i]);
    }
    self->gram = SLQ_NEW(&own, self->pitch * self->pitch, double);
    self->task_sums = SLQ_NEW(&own, self->tasks * self->sums_length, double);
    self->costs = SLQ_NEW(&own, self->count, double);
    self->centre = SLQ_NEW(&own, problem->states, double);
    if (looks_ahead(problem)) {
        self->ends = SLQ_NEW(&own, self->count * problem->states, double);
    }
    self->tapes = SLQ_NEW(&own, self->kept * length, double);
    SLQ_TRY(slq_arena_check(context, &own));
    slq_arena_move(arena, &own);
    self->sizes = self->task_sums;
    self->slopes = self->task_sums + problem->controls;
    return SIGLQ_OK;
}

siglq_status slq_sample_record(siglq_context *context, slq_arena *arena,
                               const siglq_control *control, double reserved, slq_sample *sample)
{
    const slq_selection *selection = &sample->selection;
    const size_t features = control->features.count;
    sample->count = selection->driver->paths - (selection->gap_end - selection->gap);
    sample->paths = (double)sample->count;
    SLQ_TRY(slq_ranks_sum(context, &selection->ranks, &sample->paths, 1));
    sample->lanes = SLQ_PICK_KERNEL(context, slq_rollout_kernel)->lanes;
    sample->pitch = slq_pad_to_tile(features);
    sample->tape_length =
        sample->lanes * slq_tape_length(selection->ledger, features, control->steps);
    if (problem_of(sample)->carried != NULL) { /* every group then has a backward pass */
        sample->slopes_length =
            sample->lanes * slq_slopes_length(problem_of(sample), control->steps);
    }
    sample->sums_length =
        control->controls + slq_pad_to_tile(slq_control_rows(control)) * sample->pitch;
    sample->scoring = (slq_scoring){.mean = slq_mean_weight(problem_of(sample))};
    cut_tasks(sample, control);
    SLQ_TRY(allocate(context, arena, control, reserved, sample));

    pass first = {.sample = sample,
                  .control = control,
                  .tasks = (size_t)count_gram_tasks((double)sample->tasks, (double)sample->pitch),
                  .length = sample->pitch * sample->pitch,
                  .visit = visit_first};
    SLQ_ARENA(scratch);
    first.sums = SLQ_NEW(&scratch, first.tasks * first.length, double);
    SLQ_TRY(slq_arena_check(context, &scratch));
    SLQ_TRY(run_pass(context, &first));
    slq_add_scaled(first.length, 1 / (sample->paths * (double)control->steps), first.sums,
                   sample->gram);
    return SIGLQ_OK;
}
