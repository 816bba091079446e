/* A control run tick by tick. A tick is computed into a spare state, which becomes the current one
 * only if all is well. Only a tick that cannot be refused steps the signature in place. */
#include "feature/one_path.h"

#include "control/law.h"
#include "core/check.h"
#include "feature/advance.h"

#define INLINE static inline __attribute__((always_inline))

/* A time this close to a whole step, in steps, decays the memories as one step does. */
static const double ONE_STEP = 1e-9;

/* Against coefficients up to this, a signature of a safe length gives a finite sum. */
static const double MODEST = 0x1p100;

/* What a tick leaves behind. */
typedef struct progress {
    size_t noise;     /* which of the handle's two is current; the other is spare */
    size_t signature; /* likewise */
    double length;    /* of the run's path, in the 1-norm */
} progress;

/* All that ticks change, apart from the arrays. */
typedef struct position {
    bool started;
    double first_time;
    double last_time;
    double slack; /* how far the run may pass the horizon */
    size_t sample;  /* of the grid, nearest to the last tick */
    progress last;
    size_t kept;    /* ticks in the ring */
    size_t newest;  /* its row there */
    bool finished;  /* the last tick was at its run's horizon */
    bool past;      /* it was history, and no run has started since */
} position;

typedef struct form { bool single, gridless; } form;
typedef siglq_status push_fn(siglq_context *context, siglq_live *live, double time, const double *observation, const double *state, double *output, unsigned *flags);
static push_fn *choose_push(const siglq_control *control);

struct siglq_live {
    push_fn *push;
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
    double *noises[2];
    slq_signature signatures[2];
    double safe_length; /* no tick of a shorter run can overflow */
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
                 {&live->noises[0], noises},
                 {&live->noises[1], noises},
                 {&live->increment, features->letters},
                 {&live->output, 4 * live->control.controls},
                 {&live->scratch, solo->scratch_length},
                 {&live->signatures[0].slots, solo->state_length},
                 {&live->signatures[1].slots, solo->state_length},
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

/* Of a plain control, whose path is time and the noises, and whose sum is all that can overflow. */
static double find_safe_length(const siglq_control *control, const slq_solo *solo)
{
    const size_t length = siglq_control_get_length(control);
    bool bounded = slq_control_is_plain(control);
    for (size_t i = 0; bounded && i < length; i++) {
        bounded = fabs(control->theta[i]) <= MODEST;
    }
    return bounded ? solo->safe_length : 0;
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
    self->signatures[0].layout = self->signatures[1].layout = &self->layout;
    self->step = control->steps > 0 ? control->horizon / (double)control->steps : 0;
    SLQ_TRY(allocate_arrays(context, arena, self));
    slq_layout_arrange(&self->layout, features, control->controls, self->theta,
                       self->control.theta);
    self->layout.solo.row = self->control.theta;
    self->safe_length = find_safe_length(control, &self->layout.solo);
    self->push = choose_push(control);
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

INLINE siglq_status check_time(siglq_context *context, const siglq_live *live, double time)
{
    const position *at = &live->at;
    if (!isfinite(time)) {
        return SLQ_INVALID(context, "time is %g, but must be finite", time);
    }
    if (at->started && time <= at->last_time) {
        return SLQ_INVALID(context, "times must increase, but %.16g follows %.16g", time,
                           at->last_time);
    }
    if (at->started && time - at->first_time - live->control.horizon > at->slack) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                        "time is %.15g after the first tick, past the horizon of %.15g",
                        time - at->first_time, live->control.horizon);
    }
    return SIGLQ_OK;
}

INLINE siglq_status check_observation(siglq_context *context, siglq_transform transform, size_t d, double value)
{
    const bool needs_positive = slq_needs_positive(transform);
    if (!isfinite(value) || (needs_positive && value <= 0)) {
        return SLQ_INVALID(context, "observation[%zu] is %g, but must be finite%s", d, value,
                           needs_positive ? " and, for this transform, positive" : "");
    }
    return SIGLQ_OK;
}

static siglq_status check_tick(siglq_context *context, const siglq_live *live, double time,
                               const double *observation)
{
    const slq_features *features = &live->control.features;
    SLQ_TRY(check_time(context, live, time));
    for (size_t d = 0; d < features->noises; d++) {
        SLQ_TRY(check_observation(context, features->transforms[d], d, observation[d]));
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

/* A row is a few numbers, which a call of memcpy() would take longer to start on. */
INLINE void copy_row(double *to, const double *from, size_t length)
{
    to[0] = from[0];
    if (length > 1) {
        memcpy(to, from, length * sizeof *to);
    }
}

INLINE void keep(siglq_live *live, double time, const double *observation)
{
    const slq_features *features = &live->control.features;
    position *at = &live->at;
    if (features->lookback > 0) {
        if (at->started || !repeats(live, time, observation)) {
            at->newest = at->newest < features->lookback ? at->newest + 1 : 0;
            at->kept += at->kept <= features->lookback;
        }
        copy_row(ring_row(live, 0), observation, features->noises);
    }
    at->last_time = time;
}

/* The features at time 0, from the ring. Between runs nothing is current, so all is spare. */
static __attribute__((noinline)) siglq_status start_run(siglq_context *context, siglq_live *live, double time,
                              const double *observation)
{
    const slq_features *features = &live->control.features;
    const size_t lookback = features->lookback;
    const size_t noises = features->noises;
    SLQ_TRY(check_tick(context, live, time, observation));
    const size_t repeated = repeats(live, time, observation);
    if (live->at.kept - repeated < lookback) {
        return SLQ_FAIL(context, SIGLQ_UNAVAILABLE,
                        "the control looks back %zu steps, but the handle has only %zu earlier "
                        "ticks: give it more history first",
                        lookback, live->at.kept - repeated);
    }
    double *now = live->history + lookback * noises;
    for (size_t age = 0; age < lookback; age++) {
        copy_row(now - (age + 1) * noises, ring_row(live, repeated + age), noises);
    }
    copy_row(now, observation, noises);
    copy_row(live->origin, observation, noises);
    slq_transform_rows(features->transforms, noises, lookback, 1, live->history);
    copy_row(live->noises[0], now, noises);
    slq_features_reset(features, 1, live->step, live->history, live->increment,
                       &live->signatures[0], live->scratch);
    return SIGLQ_OK;
}

INLINE siglq_status continue_run(siglq_context *context, siglq_live *live, double time, const double *observation, progress *next)
{
    SLQ_TRY(check_time(context, live, time));
    const slq_features *features = &live->control.features;
    const progress last = live->at.last;
    const double *before = live->noises[last.noise];
    double *noise = live->noises[1 - last.noise];
    double *increment = live->increment;
    const double span = increment[0] = time - live->at.last_time;
    double length = last.length + span;
    for (size_t d = 0; d < features->noises; d++) {
        const double earlier = before[d];
        SLQ_TRY(check_observation(context, features->transforms[d], d, observation[d]));
        noise[d] = slq_transform(features->transforms[d], live->origin[d], earlier, observation[d]);
        increment[d + 1] = noise[d] - earlier;
        length += fabs(increment[d + 1]);
    }
    double own_decays[SLQ_MAX_MEMORIES];
    const double *decays = features->decays;
    if (features->memories > 0 && fabs(span - live->step) > ONE_STEP * live->step) {
        slq_features_decay(features, span / live->step, own_decays);
        decays = own_decays;
    }
    /* In place, a large signature takes a third less of the cache, and of the time. */
    *next = (progress){1 - last.noise, last.signature, length};
    if (!(length < live->safe_length)) {
        next->signature = 1 - last.signature;
    }
    slq_features_advance(features, decays, increment, &live->signatures[last.signature],
                         &live->signatures[next->signature], live->scratch);
    return SIGLQ_OK;
}

INLINE bool is_finite(const double *values, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (!isfinite(values[i])) {
            return false;
        }
    }
    return true;
}

/* Tells the compiler what a form says of the control. It forgets that at every call. */
INLINE void assume(form known, const siglq_control *control)
{
    const slq_features *features = &control->features;
    if (features->noises == 0 || control->controls == 0 ||
        (known.single && (features->noises != 1 || control->controls != 1)) ||
        (known.gridless && (control->steps != 0 || control->states != 0 || control->band_count != 0 ||
                            features->memories != 0 || features->lookback != 0))) {
        __builtin_unreachable();
    }
}

INLINE siglq_status push(form known, siglq_context *context, siglq_live *live, double time,
                         const double *observation, const double *state, double *output,
                         unsigned *flags)
{
    const siglq_control *control = &live->control;
    position *at = &live->at;
    double *u = live->output;
    assume(known, control);
    if (!is_finite(state, control->states)) {
        return slq_check_finite(context, "state", state, control->states);
    }
    size_t sample = 0;
    progress next = {0, 0, 0};
    if (!at->started) {
        SLQ_TRY(start_run(context, live, time, observation));
    } else {
        SLQ_TRY(continue_run(context, live, time, observation, &next));
        assume(known, control);
        if (control->steps > 0) {
            const double nearest = (time - at->first_time) / live->step + 0.5;
            sample = nearest < (double)control->steps ? (size_t)nearest : control->steps;
        }
    }
    assume(known, control);
    const size_t step = slq_min(sample, control->steps - 1);
    unsigned found = sample > at->sample + 1 ? SIGLQ_TICK_MISSED : 0;
    slq_law_free(control, step, state, &live->signatures[next.signature], u);
    assume(known, control);
    /* Even a coefficient of zero passes on an overflow in the signature, but a limit would hide it.
     */
    bool finite = is_finite(u, control->controls);
    if (control->band_count > 0) {
        const slq_limiting outcome = slq_law_limit(control, step, state, u, u + control->controls,
                                                   u + 2 * control->controls);
        found |= (outcome.saturated != 0 ? SIGLQ_TICK_SATURATED : 0) |
                 (outcome.unmet != 0 ? SIGLQ_TICK_LIMIT_UNMET : 0);
        finite &= is_finite(u, control->controls);
    }
    if (!finite) {
        return slq_overflow(context, "the control");
    }

    keep(live, time, observation);
    if (!at->started) {
        at->first_time = time;
        at->slack = slq_horizon_slack(control->horizon, time);
        at->started = true;
        at->past = false;
    }
    at->sample = sample;
    at->finished = sample == control->steps;
    at->last = next;
    copy_row(output, u, control->controls);
    *flags = found;
    return SIGLQ_OK;
}

#define DEFINE_PUSH(name, single, gridless) \
    static siglq_status name(siglq_context *context, siglq_live *live, double time, const double *observation, const double *state, double *output, unsigned *flags) \
    { \
        return push((form){single, gridless}, context, live, time, observation, state, output, flags); \
    }
DEFINE_PUSH(push_any, false, false)
DEFINE_PUSH(push_single, true, false)
DEFINE_PUSH(push_gridless, false, true)
DEFINE_PUSH(push_single_gridless, true, true)

static push_fn *choose_push(const siglq_control *control)
{
    static push_fn *const builds[2][2] = {{push_any, push_gridless}, {push_single, push_single_gridless}};
    return builds[control->controls == 1 && control->features.noises == 1][control->steps == 0];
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
    return live->push(context, live, time, observation, NULL, control, &(unsigned){0});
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
    return live->push(context, live, time, observation, state, control,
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
            live->push(context, live, times[i], observations + i * control->features.noises, NULL,
                 values + i * control->controls, &(unsigned){0});
        if (status != SIGLQ_OK) {
            return SLQ_FAIL(context, status, "sample %zu: %s", i, context->message);
        }
    }
    return SIGLQ_OK;
}
