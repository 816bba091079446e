/* One tick of a live handle. It is computed into a spare state, which becomes the current one only
 * if all is well. */
#include "control/tick.h"

#include "control/law.h"
#include "core/check.h"
#include "feature/advance.h"

/* A time this close to a whole step, in steps, decays the memories as one step does. */
static const double ONE_STEP = 1e-9;

static siglq_status check_time(siglq_context *context, const siglq_live *live, double time)
{
    const slq_tick_position *at = &live->at;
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

static siglq_status check_observation(siglq_context *context, siglq_transform transform, size_t d,
                                      double value)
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
    const slq_tick_position *at = &live->at;
    bool same = at->finished && time < at->last_time;
    for (size_t d = 0; same && d < live->control.features.noises; d++) {
        same = observation[d] == ring_row(live, 0)[d];
    }
    return at->kept > 0 && (time == at->last_time || same);
}

/* Most rows are one number, which is not worth a call. */
static void copy_row(double *to, const double *from, size_t length)
{
    to[0] = from[0];
    if (length > 1) {
        memcpy(to, from, length * sizeof *to);
    }
}

static void keep(siglq_live *live, double time, const double *observation)
{
    const slq_features *features = &live->control.features;
    slq_tick_position *at = &live->at;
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
static siglq_status start_run(siglq_context *context, siglq_live *live, double time,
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
                       &live->signatures[0], NULL);
    return SIGLQ_OK;
}

static siglq_status continue_run(siglq_context *context, siglq_live *live, double time,
                                 const double *observation, slq_tick_progress *next)
{
    const slq_features *features = &live->control.features;
    const slq_tick_progress last = live->at.last;
    const double *before = live->noises[last.noise];
    double *noise = live->noises[1 - last.noise];
    double *increment = live->increment;
    const double span = increment[0] = time - live->at.last_time;
    for (size_t d = 0; d < features->noises; d++) {
        const double earlier = before[d];
        const siglq_transform transform = features->transforms[d];
        SLQ_TRY(check_observation(context, transform, d, observation[d]));
        noise[d] = slq_transform(transform, live->origin[d], earlier, observation[d]);
        increment[d + 1] = noise[d] - earlier;
    }
    double own_decays[SLQ_MAX_MEMORIES];
    const double *decays = features->decays;
    if (features->memories > 0 && fabs(span - live->step) > ONE_STEP * live->step) {
        slq_features_decay(features, span / live->step, own_decays);
        decays = own_decays;
    }
    *next = (slq_tick_progress){1 - last.noise, 1 - last.signature};
    slq_features_advance(features, decays, increment, &live->signatures[last.signature],
                         &live->signatures[next->signature], NULL);
    return SIGLQ_OK;
}

static bool is_finite(const double *values, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (!isfinite(values[i])) {
            return false;
        }
    }
    return true;
}

siglq_status slq_tick(siglq_context *context, siglq_live *live, double time,
                      const double *observation, const double *state, double *output,
                      unsigned *flags)
{
    const siglq_control *control = &live->control;
    slq_tick_position *at = &live->at;
    double *u = live->output;
    if (!is_finite(state, control->states)) {
        return slq_check_finite(context, "state", state, control->states);
    }
    size_t sample = 0;
    slq_tick_progress next = {0, 0};
    if (!at->started) {
        SLQ_TRY(start_run(context, live, time, observation));
    } else {
        SLQ_TRY(check_time(context, live, time));
        if (control->steps > 0) {
            const double nearest = (time - at->first_time) / live->step + 0.5;
            sample = nearest < (double)control->steps ? (size_t)nearest : control->steps;
        }
        SLQ_TRY(continue_run(context, live, time, observation, &next));
    }
    const size_t step = slq_min(sample, control->steps - 1);
    unsigned found = sample > at->sample + 1 ? SIGLQ_TICK_MISSED : 0;
    slq_law_free(control, step, state, &live->signatures[next.signature], u);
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

siglq_status slq_tick_history(siglq_context *context, siglq_live *live, double time,
                              const double *observation)
{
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
