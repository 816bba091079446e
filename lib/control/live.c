/* A control run tick by tick. A tick is computed into a spare state, which becomes the current one
 * only if all is well. */
#include "feature/one_path.h"

#include "control/law.h"
#include "core/check.h"
#include "feature/advance.h"

/* A time this close to a whole step, in steps, decays the memories as one step does. */
static const double ONE_STEP = 1e-9;

/* What a tick leaves behind. */
typedef struct progress {
    slq_signature signature;
    double *noise;
} progress;

/* All that ticks change, apart from the arrays. */
typedef struct position {
    bool started;
    double first_time;
    double last_time;
    size_t sample;  /* of the grid, nearest to the last tick */
    size_t current; /* of the two states; the other is spare */
    size_t kept;    /* ticks in the ring */
    size_t newest;  /* its row there */
    bool finished;  /* the last tick was at its run's horizon */
    bool past;      /* it was history, and no run has started since */
} position;

struct siglq_live {
    slq_arena arena;
    siglq_control control; /* with its theta arranged for the layout */
    double *theta;         /* in word order, for a copy */
    siglq_kernel kernel;
    slq_layout layout;
    double step; /* of its grid, or 0 */
    position at;
    size_t length;   /* of all the arrays, which lie one after another from `origin` on */
    double *origin;  /* the observation at time 0 */
    double *ring;    /* the last lookback + 1 observations */
    double *history; /* the same in order, as noise */
    progress states[2];
    double *increment; /* of each letter */
    double *output;    /* u, and then the room that its limits need */
    double *scratch;
};

/* Gives each array its place in one block, aligned for any vector. */
static siglq_status allocate_arrays(siglq_context *context, slq_arena *arena, siglq_live *live)
{
    const slq_features *features = &live->control.features;
    const slq_solo *solo = &live->layout.solo;
    const size_t noises = features->noises;
    const size_t ring = (features->lookback + 1) * noises;
    struct {
        double **array;
        size_t length;
    } parts[] = {{&live->origin, noises},
                 {&live->ring, ring},
                 {&live->history, ring},
                 {&live->states[0].noise, noises},
                 {&live->states[1].noise, noises},
                 {&live->increment, features->letters},
                 {&live->output, 4 * live->control.controls},
                 {&live->scratch, solo->scratch_length},
                 {&live->states[0].signature.slots, solo->state_length},
                 {&live->states[1].signature.slots, solo->state_length},
                 {&live->control.theta, live->control.controls * live->layout.pitch}};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        parts[i].length = slq_divide_up(parts[i].length, SLQ_MAX_LANES) * SLQ_MAX_LANES;
        live->length += parts[i].length;
    }
    double *values = SLQ_NEW(arena, live->length, double);
    SLQ_TRY(slq_arena_check(context, arena));

    /* Touch every page now, so that no tick waits for the system to supply one. */
    memset(values, 0, live->length * sizeof *values);
    for (size_t i = 0; i < sizeof parts / sizeof *parts; values += parts[i++].length) {
        *parts[i].array = values;
    }
    return SIGLQ_OK;
}

static siglq_status create(siglq_context *context, slq_arena *arena, const siglq_control *control,
                           siglq_kernel kernel, siglq_live **live)
{
    const slq_features *features = &control->features;
    const double ring = ((double)features->lookback + 1) * (double)features->noises;
    SLQ_TRY(slq_check_memory(context, "a live control",
                             slq_control_bytes(control) + sizeof(double) * 2 * ring +
                                 slq_layout_bytes(features, 2 + control->controls)));
    siglq_live *self = SLQ_NEW(arena, 1, siglq_live);
    SLQ_TRY(slq_arena_check(context, arena));
    self->control = slq_control_duplicate(arena, control);
    self->theta = self->control.theta;
    self->kernel = kernel;
    self->layout = slq_layout_create(arena, kernel, features);
    self->states[0].signature.layout = self->states[1].signature.layout = &self->layout;
    self->step = control->steps > 0 ? control->horizon / (double)control->steps : 0;
    SLQ_TRY(allocate_arrays(context, arena, self));
    slq_layout_arrange(&self->layout, features, control->controls, self->theta,
                       self->control.theta);
    *live = self;
    return SIGLQ_OK;
}

siglq_status siglq_live_create(siglq_context *context, const siglq_control *control,
                               siglq_live **live)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(live);
    SLQ_NOT_NULL(context, control);
    SLQ_ARENA(arena);
    SLQ_TRY(create(context, &arena, control, context->kernel, live));
    slq_arena_move(&(*live)->arena, &arena);
    return SIGLQ_OK;
}

siglq_status siglq_live_copy(siglq_context *context, const siglq_live *live, siglq_live **copy)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(copy);
    SLQ_NOT_NULL(context, live);
    siglq_control control = live->control;
    control.theta = live->theta;
    SLQ_ARENA(arena);
    SLQ_TRY(create(context, &arena, &control, live->kernel, copy));
    slq_arena_move(&(*copy)->arena, &arena);
    (*copy)->at = live->at;
    memcpy((*copy)->origin, live->origin, live->length * sizeof(double));
    return SIGLQ_OK;
}

void siglq_live_free(siglq_live *live)
{
    if (live != NULL) {
        slq_arena_free(&live->arena);
    }
}

void siglq_live_reset(siglq_live *live)
{
    if (live != NULL) {
        live->at.started = false;
    }
}

static siglq_status check_tick(siglq_context *context, const siglq_live *live, double time,
                               const double *observation)
{
    const slq_features *features = &live->control.features;
    const position *at = &live->at;
    const double horizon = live->control.horizon;
    if (!isfinite(time)) {
        return SLQ_INVALID(context, "time is %g, but must be finite", time);
    }
    if (at->started && time <= at->last_time) {
        return SLQ_INVALID(context, "times must increase, but %.16g follows %.16g", time,
                           at->last_time);
    }
    if (at->started &&
        time - at->first_time - horizon > slq_horizon_slack(horizon, at->first_time)) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                        "time is %.15g after the first tick, past the horizon of %.15g",
                        time - at->first_time, horizon);
    }
    for (size_t d = 0; d < features->noises; d++) {
        const bool needs_positive = slq_needs_positive(features->transforms[d]);
        if (!isfinite(observation[d]) || (needs_positive && observation[d] <= 0)) {
            return SLQ_INVALID(context, "observation[%zu] is %g, but must be finite%s", d,
                               observation[d],
                               needs_positive ? " and, for this transform, positive" : "");
        }
    }
    return SIGLQ_OK;
}

/* The observation `age` ticks before the newest. */
static double *ring_row(const siglq_live *live, size_t age)
{
    const size_t newest = live->at.newest;
    const size_t row = newest - age + (age > newest ? live->control.features.lookback + 1 : 0);
    return live->ring + row * live->control.features.noises;
}

/* Whether a tick outside a run is the newest of the ring once more. */
static bool repeats(const siglq_live *live, double time, const double *observation)
{
    const position *at = &live->at;
    bool same = at->finished && time < at->last_time;
    for (size_t d = 0; same && d < live->control.features.noises; d++) {
        same = observation[d] == ring_row(live, 0)[d];
    }
    return at->kept > 0 && (time == at->last_time || same);
}

static void keep(siglq_live *live, double time, const double *observation)
{
    const slq_features *features = &live->control.features;
    position *at = &live->at;
    if (features->lookback > 0) {
        if (at->started || !repeats(live, time, observation)) {
            at->newest = at->newest < features->lookback ? at->newest + 1 : 0;
            at->kept += at->kept <= features->lookback;
        }
        memcpy(ring_row(live, 0), observation, features->noises * sizeof *observation);
    }
    at->last_time = time;
}

/* The features at time 0, from the ring. */
static siglq_status start_run(siglq_context *context, const siglq_live *live, double time,
                              const double *observation, progress *next)
{
    const slq_features *features = &live->control.features;
    const size_t lookback = features->lookback;
    const size_t row = features->noises * sizeof(double);
    const size_t repeated = repeats(live, time, observation);
    if (live->at.kept - repeated < lookback) {
        return SLQ_FAIL(context, SIGLQ_UNAVAILABLE,
                        "the control looks back %zu steps, but the handle has only %zu earlier "
                        "ticks: give it more history first",
                        lookback, live->at.kept - repeated);
    }
    double *now = live->history + lookback * features->noises;
    for (size_t age = 0; age < lookback; age++) {
        memcpy(now - (age + 1) * features->noises, ring_row(live, repeated + age), row);
    }
    memcpy(now, observation, row);
    slq_transform_rows(features->transforms, features->noises, lookback, 1, live->history);
    memcpy(next->noise, now, row);
    slq_features_reset(features, 1, live->step, live->history, live->increment, &next->signature,
                       live->scratch);
    return SIGLQ_OK;
}

static void continue_run(const siglq_live *live, double time, const double *observation,
                         progress *next)
{
    const slq_features *features = &live->control.features;
    const progress *last = &live->states[live->at.current];
    live->increment[0] = time - live->at.last_time;
    for (size_t d = 0; d < features->noises; d++) {
        next->noise[d] =
            slq_transform(features->transforms[d], live->origin[d], last->noise[d], observation[d]);
        live->increment[d + 1] = next->noise[d] - last->noise[d];
    }
    double own_decays[SLQ_MAX_MEMORIES];
    const double *decays = features->decays;
    if (features->memories > 0 && fabs(live->increment[0] - live->step) > ONE_STEP * live->step) {
        slq_features_decay(features, live->increment[0] / live->step, own_decays);
        decays = own_decays;
    }
    slq_features_advance(features, decays, live->increment, &last->signature, &next->signature,
                         live->scratch);
}

static siglq_status push(siglq_context *context, siglq_live *live, double time,
                         const double *observation, const double *state, double *output,
                         unsigned *flags)
{
    const siglq_control *control = &live->control;
    position *at = &live->at;
    progress *next = &live->states[1 - at->current];
    double *u = live->output;
    SLQ_TRY(check_tick(context, live, time, observation));
    for (size_t i = 0; i < control->states; i++) {
        if (!isfinite(state[i])) {
            return slq_check_finite(context, "state", state, control->states);
        }
    }
    size_t sample = 0;
    if (!at->started) {
        SLQ_TRY(start_run(context, live, time, observation, next));
    } else {
        continue_run(live, time, observation, next);
        if (control->steps > 0) {
            const double nearest = (time - at->first_time) / live->step + 0.5;
            sample = nearest < (double)control->steps ? (size_t)nearest : control->steps;
        }
    }
    const size_t step = slq_min(sample, control->steps - 1);
    unsigned found = sample > at->sample + 1 ? SIGLQ_TICK_MISSED : 0;
    slq_law_free(control, step, state, &next->signature, u);
    /* Even a coefficient of zero passes on an overflow in the signature, but a limit would hide it.
     */
    double zero_if_finite = 0;
    for (size_t k = 0; k < control->controls; k++) {
        zero_if_finite += 0 * u[k];
    }
    if (control->band_count > 0) {
        const slq_limiting outcome = slq_law_limit(control, step, state, u, u + control->controls,
                                                   u + 2 * control->controls);
        found |= (outcome.saturated != 0 ? SIGLQ_TICK_SATURATED : 0) |
                 (outcome.unmet != 0 ? SIGLQ_TICK_LIMIT_UNMET : 0);
        zero_if_finite += slq_all_finite(u, control->controls) ? 0 : 1;
    }
    if (zero_if_finite != 0) {
        return slq_overflow(context, "the control");
    }

    keep(live, time, observation);
    if (!at->started) {
        memcpy(live->origin, observation, control->features.noises * sizeof *observation);
        at->first_time = time;
        at->started = true;
        at->past = false;
    }
    at->sample = sample;
    at->finished = sample == control->steps;
    at->current = 1 - at->current;
    output[0] = u[0];
    if (control->controls > 1) {
        memcpy(output, u, control->controls * sizeof *output);
    }
    *flags = found;
    return SIGLQ_OK;
}

static siglq_status check_open_loop(siglq_context *context, const siglq_control *control)
{
    if (control->states > 0) {
        return SLQ_INVALID(context, "the control has feedback, so it needs the state at each tick: "
                                    "use siglq_live_push_state()");
    }
    return SIGLQ_OK;
}

static bool is_in_order(const siglq_context *context, const siglq_live *live,
                        const double *observation, size_t observation_length, const double *control,
                        size_t control_length)
{
    return context != NULL && live != NULL && observation != NULL && control != NULL &&
           observation_length == live->control.features.noises &&
           control_length == live->control.controls;
}

/* Says why the arguments are not in order. */
static __attribute__((cold)) siglq_status explain(siglq_context *context, const siglq_live *live,
                                                  const double *observation,
                                                  size_t observation_length, const double *control,
                                                  size_t control_length)
{
    SLQ_NOT_NULL(context, live, observation, control);
    SLQ_TRY(slq_check_shape(context, "observation", observation_length,
                            live->control.features.noises, 1));
    return slq_check_shape(context, "control", control_length, live->control.controls, 1);
}

siglq_status siglq_live_push(siglq_context *context, siglq_live *live, double time,
                             const double *observation, size_t observation_length, double *control,
                             size_t control_length)
{
    SLQ_ENTER();
    if (!is_in_order(context, live, observation, observation_length, control, control_length)) {
        return explain(context, live, observation, observation_length, control, control_length);
    }
    SLQ_TRY(check_open_loop(context, &live->control));
    return push(context, live, time, observation, NULL, control, &(unsigned){0});
}

siglq_status siglq_live_push_state(siglq_context *context, siglq_live *live, double time,
                                   const double *observation, size_t observation_length,
                                   const double *state, size_t state_length, double *control,
                                   size_t control_length, unsigned *flags)
{
    SLQ_ENTER();
    if (!is_in_order(context, live, observation, observation_length, control, control_length)) {
        return explain(context, live, observation, observation_length, control, control_length);
    }
    const size_t states = live->control.states;
    if (states > 0 && (state == NULL || state_length != states)) {
        return slq_check_array(context, "state", state, state_length, states, 1);
    }
    return push(context, live, time, observation, state, control,
                flags != NULL ? flags : &(unsigned){0});
}

siglq_status siglq_live_push_history(siglq_context *context, siglq_live *live, double time,
                                     const double *observation, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, live, observation);
    SLQ_TRY(slq_check_shape(context, "observation", length, live->control.features.noises, 1));
    if (live->at.started) {
        return SLQ_INVALID(context,
                           "a run is under way: reset the handle before giving it history");
    }
    SLQ_TRY(check_tick(context, live, time, observation));
    if (live->at.past && time < live->at.last_time) {
        return SLQ_INVALID(context, "history must come oldest first, but %.16g follows %.16g", time,
                           live->at.last_time);
    }
    keep(live, time, observation);
    live->at.finished = false;
    live->at.past = true;
    return SIGLQ_OK;
}

siglq_status siglq_control_evaluate(siglq_context *context, const siglq_control *control,
                                    size_t points, const double *times, const double *observations,
                                    double *values, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, control, times, observations, values);
    SLQ_TRY(slq_check_range(context, "points", points, 1, SIZE_MAX));
    SLQ_TRY(slq_check_shape(context, "values", length, points, control->controls));
    SLQ_TRY(check_open_loop(context, control));
    if (control->features.lookback > 0) {
        return SLQ_INVALID(context, "the control has a look-back, so it needs a live handle");
    }
    SLQ_ARENA(arena);
    siglq_live *live = NULL;
    SLQ_TRY(create(context, &arena, control, context->kernel, &live));
    for (size_t i = 0; i < points; i++) {
        const siglq_status status =
            push(context, live, times[i], observations + i * control->features.noises, NULL,
                 values + i * control->controls, &(unsigned){0});
        if (status != SIGLQ_OK) {
            return SLQ_FAIL(context, status, "sample %zu: %s", i, context->message);
        }
    }
    return SIGLQ_OK;
}
