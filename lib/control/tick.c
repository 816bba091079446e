/* One tick of a live handle: its checks, its place in a run, and the law. */
#include "control/tick.h"

#include "control/law.h"
#include "core/check.h"

/* Doubles count this far exactly. */
static const double MOST_SAMPLES = 0x1p52;

static siglq_status check_tick(siglq_context *context, const slq_features *features, double time,
                               const double *observation)
{
    if (!isfinite(time)) {
        return SLQ_INVALID(context, "time is %g, but must be finite", time);
    }
    for (size_t c = 0; c < slq_features_columns(features); c++) {
        const bool needs_positive = slq_needs_positive(features->transforms[c]);
        if (!isfinite(observation[c]) || (needs_positive && observation[c] <= 0)) {
            return SLQ_INVALID(context, "observation[%zu] is %g, but must be finite%s", c,
                               observation[c],
                               needs_positive ? " and, for this transform, positive" : "");
        }
    }
    return SIGLQ_OK;
}

/* The whole number of steps nearest to a span of time, from `least` up to MOST_SAMPLES. Without a
 * grid it is `least`. */
static size_t count_steps(const siglq_live *live, double span, size_t least)
{
    const double steps = live->step > 0 ? span / live->step + 0.5 : 0;
    if (steps < (double)least) {
        return least;
    }
    return (size_t)(steps < MOST_SAMPLES ? steps : MOST_SAMPLES);
}

/* The samples from the last tick to one outside a run: 0 if it is that tick once more. A clock that
 * starts again does so when the last run would have ended. */
static size_t count_steps_between_runs(const siglq_live *live, double time,
                                       const double *observation)
{
    const double *last = live->newest;
    if (live->at.records == 0) {
        return 1;
    }
    if (time >= last[SLQ_RECORD_TIME]) {
        const bool is_new = time > last[SLQ_RECORD_TIME] && !live->fills;
        return count_steps(live, time - last[SLQ_RECORD_TIME], is_new ? 1 : 0);
    }
    bool same = true;
    for (size_t c = 0; c < slq_features_columns(&live->control.features); c++) {
        same &= observation[c] == last[SLQ_RECORD_VALUES + c];
    }
    return slq_max(live->at.place.due, same ? 0 : 1);
}

static double count_missed(size_t steps)
{
    return steps > 1 ? (double)(steps - 1) : 0;
}

static siglq_status locate_in_run(siglq_context *context, const siglq_live *live, double time,
                                  slq_tick_place *place)
{
    const siglq_control *control = &live->control;
    const slq_tick_place *last = &live->at.place;
    const double since_start = time - last->start;
    if (time <= live->newest[SLQ_RECORD_TIME]) {
        return SLQ_INVALID(context, "times must increase, but %.16g follows %.16g", time,
                           live->newest[SLQ_RECORD_TIME]);
    }
    size_t sample = count_steps(live, since_start, last->sample);
    if (!control->endless) {
        if (since_start - control->horizon > slq_horizon_slack(control->horizon, last->start)) {
            return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                            "time is %.15g after the first tick, past the horizon of %.15g",
                            since_start, control->horizon);
        }
        sample = slq_min(sample, control->steps);
    } else if ((double)sample == MOST_SAMPLES) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                        "time is %.15g after the start of the run: too many steps to count",
                        since_start);
    }
    *place = (slq_tick_place){.replaces = live->fills && sample == last->sample,
                              .missed = count_missed(sample - last->sample),
                              .start = last->start,
                              .sample = sample,
                              .due = control->steps - sample};
    if (control->endless && sample >= control->steps) {
        const size_t runs = sample / control->steps;
        place->opens = true;
        place->start += (double)runs * control->horizon;
        place->sample -= runs * control->steps;
        place->due = (control->steps - place->sample) % control->steps;
    }
    return SIGLQ_OK;
}

siglq_status slq_tick_locate(siglq_context *context, const siglq_live *live, double time,
                             const double *observation, slq_tick_place *place)
{
    SLQ_TRY(check_tick(context, &live->control.features, time, observation));
    if (live->at.started) {
        return locate_in_run(context, live, time, place);
    }
    const size_t steps = count_steps_between_runs(live, time, observation);
    *place = (slq_tick_place){.opens = true,
                              .replaces = steps == 0,
                              .missed = count_missed(steps),
                              .start = time,
                              .due = live->control.steps};
    return SIGLQ_OK;
}

/* Leaves u in the handle's output, and adds to the flags. */
static siglq_status apply_law(siglq_context *context, siglq_live *live, const double *declared,
                              unsigned *flags)
{
    const siglq_control *control = &live->control;
    const size_t step = slq_min(live->at.place.sample, control->steps - 1);
    const size_t first_value = control->states - control->valued;
    double *state = live->state;
    double *u = live->output;
    for (size_t i = 0; i < control->states; i++) {
        state[i] =
            i < first_value ? declared[i] : live->noise[control->valued_noises[i - first_value]];
    }
    slq_law_free(control, step, state, &live->signature, u);
    if (control->widths != NULL) {
        slq_law_zone(control, &live->signature, u);
    }
    /* Even a coefficient of zero passes on an overflow in a feature, but a limit would hide it. */
    bool finite = slq_all_finite(u, control->controls);
    if (control->band_count > 0) {
        const slq_limiting outcome = slq_law_limit(control, step, state, u, u + control->controls);
        *flags |= (outcome.saturated != 0 ? SIGLQ_TICK_SATURATED : 0) |
                  (outcome.unmet != 0 ? SIGLQ_TICK_LIMIT_UNMET : 0);
        finite &= slq_all_finite(u, control->controls);
    }
    return finite ? SIGLQ_OK : slq_overflow(context, "the control");
}

siglq_status slq_tick(siglq_context *context, siglq_live *live, double time,
                      const double *observation, const double *state, double *output,
                      unsigned *flags)
{
    const siglq_control *control = &live->control;
    slq_tick_place place = {0};
    SLQ_TRY(slq_tick_locate(context, live, time, observation, &place));

    const slq_tick_position before = live->at;
    memcpy(live->backup, live->signature.slots, live->changing * sizeof(double));
    unsigned found = 0;
    siglq_status status = slq_tick_follow(context, live, &place, time, observation);
    if (status == SIGLQ_OK) {
        status = apply_law(context, live, state, &found);
    }
    if (status != SIGLQ_OK) {
        slq_tick_undo(live, &before);
        return status;
    }

    /* A pause between runs is nothing to a control that does not look back. */
    const bool gap_matters = before.started || slq_features_history(&control->features) > 0;
    const bool missed = live->at.stale || (place.missed > 0 && gap_matters);
    if (flags != NULL) {
        *flags = found | (missed ? SIGLQ_TICK_MISSED : 0);
    }
    memcpy(output, live->output, control->controls * sizeof *output);
    return SIGLQ_OK;
}

siglq_status slq_tick_history(siglq_context *context, siglq_live *live, double time,
                              const double *observation)
{
    if (live->at.started) {
        return SLQ_INVALID(context,
                           "a run is under way: reset the handle before giving it history");
    }
    slq_tick_place place = {0};
    SLQ_TRY(slq_tick_locate(context, live, time, observation, &place));
    if (live->at.past && time < live->newest[SLQ_RECORD_TIME]) {
        return SLQ_INVALID(context, "history must come oldest first, but %.16g follows %.16g", time,
                           live->newest[SLQ_RECORD_TIME]);
    }
    place.due = 1;
    slq_tick_record(live, &place, time, observation);
    live->at.past = true;
    return SIGLQ_OK;
}
