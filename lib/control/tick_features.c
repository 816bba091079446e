/* The records of a live handle's ticks, and the features that follow from them. Only ticks that
 * came are recorded. A missed one that is filled in leaves every noise and input where it was. */
#include "control/tick.h"

#include "core/check.h"
#include "feature/advance.h"

/* A time this close to a whole step, in steps, decays the memories as one step does. */
static const double ONE_STEP = 1e-9;

void slq_tick_record(siglq_live *live, const slq_tick_place *place, double time,
                     const double *observation)
{
    const slq_features *features = &live->control.features;
    const size_t columns = slq_features_columns(features);
    double *record = live->newest;
    if (!place->replaces) {
        live->at.records++;
        memcpy(slq_record(live, 1), record, slq_record_length(features) * sizeof *record);
        record[SLQ_RECORD_MISSED] = place->missed;
    }
    record[SLQ_RECORD_TIME] = time;
    double *values = record + SLQ_RECORD_VALUES;
    /* In a run, two ticks on one sample are two changes. Between runs they are one, given twice. */
    const bool adds = place->replaces && live->at.started;
    for (size_t c = 0; c < columns; c++) {
        const siglq_transform transform = features->transforms[c];
        const double value =
            adds && transform == SIGLQ_TRANSFORM_SUM ? values[c] + observation[c] : observation[c];
        values[c] = value;
        values[columns + c] =
            slq_is_absolute(transform) ? slq_features_squash(features, c, value) : value;
    }
    live->at.place = *place;
}

/* The row of the run's table for a sample. */
static double *table_row(const siglq_live *live, size_t sample)
{
    const slq_features *features = &live->control.features;
    return live->tables[live->at.table] +
           (slq_features_history(features) + sample) * slq_features_columns(features);
}

/* Fills the table up to time 0 from the records, newest first. */
static siglq_status recall_history(siglq_context *context, siglq_live *live)
{
    const slq_features *features = &live->control.features;
    const size_t columns = slq_features_columns(features);
    const size_t history = slq_features_history(features);
    slq_tick_position *at = &live->at;
    double *table = live->tables[at->table];
    size_t left = history + 1;
    size_t age = 0;
    double missed = 0; /* the samples to fill after the tick in hand */
    if (at->place.sample > 0) {
        /* The newest tick is past time 0, which was missed. */
        age = 1;
        missed = 1 + (live->fills ? at->place.missed - (double)at->place.sample : 0);
    }
    for (; left > 0 && age < at->records; age++) {
        const double *record = slq_record(live, age);
        const double *values = record + SLQ_RECORD_VALUES + columns;
        const size_t fills = missed > 0 ? (size_t)fmin(missed, (double)left) : 0;
        for (size_t i = 0; i <= fills && left > 0; i++) {
            double *row = table + --left * columns;
            for (size_t c = 0; c < columns; c++) {
                row[c] =
                    i < fills && features->transforms[c] == SIGLQ_TRANSFORM_SUM ? 0 : values[c];
            }
        }
        if (live->fills) {
            missed = record[SLQ_RECORD_MISSED];
        } else {
            missed = 0;
            at->stale |= left > 0 && record[SLQ_RECORD_MISSED] > 0;
        }
    }
    if (left > 0) {
        return SLQ_FAIL(context, SIGLQ_UNAVAILABLE,
                        "the control looks back %zu steps, but the handle has only %zu earlier "
                        "ticks: give it more history first",
                        history, at->records - 1);
    }
    return SIGLQ_OK;
}

/* Turns the rows up to time 0 into what the control sees. The absolute columns are that already. */
static void transform_history(const slq_features *features, double *table)
{
    const size_t columns = slq_features_columns(features);
    const size_t history = slq_features_history(features);
    slq_transform_rows(features->transforms, columns, history, 1, table);
    for (size_t c = 0; features->squash != NULL && c < columns; c++) {
        for (size_t row = 0; !slq_is_absolute(features->transforms[c]) && row <= history; row++) {
            table[row * columns + c] = slq_features_squash(features, c, table[row * columns + c]);
        }
    }
}

/* The features at time 0. The run takes the other table, in case this tick is refused. */
static siglq_status open_run(siglq_context *context, siglq_live *live, const double *observation)
{
    const slq_features *features = &live->control.features;
    const size_t columns = slq_features_columns(features);
    slq_tick_position *at = &live->at;
    *at = (slq_tick_position){.place = at->place,
                              .records = at->records,
                              .earlier = at->records - 1,
                              .first_sample = at->place.sample,
                              .table = 1 - at->table,
                              .started = true};
    SLQ_TRY(recall_history(context, live));
    const double *now = table_row(live, 0);
    bool all_absolute = true;
    for (size_t c = 0; c < columns; c++) {
        const bool absolute = slq_is_absolute(features->transforms[c]);
        live->origin[c] = now[c];
        live->noise[c] = absolute ? observation[c] : 0;
        all_absolute &= absolute;
    }
    if (!all_absolute) {
        transform_history(features, live->tables[at->table]);
    }
    memcpy(live->seen, now, columns * sizeof *now);
    slq_features_reset(features, 1, live->step, now - features->lookback * columns, live->increment,
                       &live->signature, NULL);
    return SIGLQ_OK;
}

/* Takes in the newest observation, and writes the increments of the noises. */
static void observe(siglq_live *live, const double *observation)
{
    const slq_features *features = &live->control.features;
    const size_t columns = slq_features_columns(features);
    const double *squashed = live->newest + SLQ_RECORD_VALUES + columns;
    for (size_t c = 0; c < columns; c++) {
        const siglq_transform transform = features->transforms[c];
        const double noise =
            slq_transform(transform, live->origin[c], live->noise[c], observation[c]);
        const double seen =
            slq_is_absolute(transform) ? squashed[c] : slq_features_squash(features, c, noise);
        if (c < features->noises) {
            live->increment[1 + c] = seen - live->seen[c];
        }
        live->noise[c] = noise;
        live->seen[c] = seen;
    }
}

/* Steps the signature by a span of time, and by the increments of the noises. */
static void step_signature(siglq_live *live, double span)
{
    const slq_features *features = &live->control.features;
    double own_decays[SLQ_MAX_MEMORIES];
    const double *decays = features->decays;
    if (features->memories > 0 && fabs(span - live->step) > ONE_STEP * live->step) {
        slq_features_decay(features, span / live->step, own_decays);
        decays = own_decays;
    }
    live->increment[0] = span;
    slq_features_advance(features, decays, live->increment, &live->signature, &live->signature,
                         NULL);
}

/* Notes what the control sees as the row of a sample, if a season will need it. Returns the row. */
static const double *note_seen(siglq_live *live, size_t sample)
{
    const slq_features *features = &live->control.features;
    if (features->period == 0) {
        return live->seen;
    }
    return memcpy(table_row(live, sample), live->seen,
                  slq_features_columns(features) * sizeof(double));
}

/* slq_features_fill_extras() one sample later, when all but the last of a season are known. */
static void slide_extras(const slq_features *features, const double *now, double *extras)
{
    const size_t period = features->period;
    for (size_t i = 0; i < features->inputs && !features->ignores_inputs; i++) {
        *extras++ = now[features->noises + i];
    }
    for (size_t d = 0; period > 0 && d < features->noises; d++, extras += period) {
        memmove(extras, extras + 1, (period - 1) * sizeof *extras);
        extras[period - 1] = slq_season_mean(features, now, d, period);
    }
}

siglq_status slq_tick_follow(siglq_context *context, siglq_live *live, const slq_tick_place *place,
                             double time, const double *observation)
{
    const slq_features *features = &live->control.features;
    const size_t last_sample = place->opens ? 0 : live->at.place.sample;
    double last_time = place->opens ? place->start : live->newest[SLQ_RECORD_TIME];
    slq_tick_record(live, place, time, observation);
    if (place->opens) {
        SLQ_TRY(open_run(context, live, observation));
    } else {
        live->at.crowded |= place->sample == last_sample;
    }
    for (size_t sample = last_sample + 1; live->fills && sample < place->sample; sample++) {
        const double due_time = place->start + (double)sample * live->step;
        memset(live->increment + 1, 0, features->noises * sizeof(double));
        step_signature(live, due_time - last_time);
        note_seen(live, sample);
        last_time = due_time;
    }
    if (!place->opens || place->sample > 0) {
        observe(live, observation);
        step_signature(live, time - last_time);
    }
    const double *now = note_seen(live, place->sample);
    if (!place->opens && place->sample == last_sample + 1) {
        slide_extras(features, now, slq_extras(&live->signature));
    } else {
        slq_features_fill_extras(features, now, slq_extras(&live->signature));
    }
    return SIGLQ_OK;
}

void slq_tick_undo(siglq_live *live, const slq_tick_position *before)
{
    live->at = *before;
    memcpy(live->signature.slots, live->backup, live->changing * sizeof(double));
    note_seen(live, before->place.sample);
}
