/* The inside of a live handle. tick.c finds a tick's place in its run and applies the law,
 * tick_features.c takes the features to that place, and snapshot.c plays kept ticks again. */
#ifndef SLQ_CONTROL_TICK_H
#define SLQ_CONTROL_TICK_H

#include "control/handle.h"
#include "feature/one_path.h"

/* The numbers in the record of a tick. */
enum {
    SLQ_RECORD_TIME,
    SLQ_RECORD_MISSED, /* the samples that passed without a tick just before it */
    SLQ_RECORD_VALUES  /* the observation, and then the same with its absolute columns squashed */
};

/* Where a tick falls. */
typedef struct slq_tick_place {
    bool opens;    /* it is the first of its run */
    bool replaces; /* it takes the last tick's record */
    double missed;
    double start;  /* the time of its run's sample 0 */
    size_t sample; /* the nearest */
    size_t due;    /* the samples from it to the next run's first, if the clock starts again */
} slq_tick_place;

/* All that ticks change, apart from the arrays. */
typedef struct slq_tick_position {
    slq_tick_place place; /* of the last tick */
    size_t records;       /* ever made */
    size_t earlier;       /* those made before the run */
    size_t first_sample;  /* of the run's first tick: not 0 if it came late */
    size_t table;         /* which of the handle's two is the run's */
    bool started;
    bool past;    /* the last tick was history */
    bool crowded; /* two ticks of the run have had one sample */
    bool stale;   /* the run's look-back lacks a tick that was missed */
} slq_tick_position;

struct siglq_live {
    slq_arena arena;
    siglq_control control; /* with its theta and its widths arranged for the layout */
    double *theta;         /* these two are in the order of the features, for a copy */
    double *widths;
    siglq_kernel kernel;
    slq_layout layout;
    double step; /* of its grid, or 0 */
    bool fills;  /* a missed tick is filled in */
    slq_tick_position at;

    /* The arrays lie one after another. A tick changes the first `changing` doubles in place, and
     * keeps them in `backup` in case it is refused. */
    size_t length;
    size_t changing;
    slq_signature signature;
    double *origin; /* the observation at time 0 */
    double *noise;  /* the last one, transformed */
    double *seen;   /* and squashed */
    double *newest; /* its record */
    double *backup;

    double *ring; /* the records before that: enough for a history and a run */
    size_t ring_mask;
    double *tables[2]; /* what the control saw: a row for each sample of the history, for time 0,
                          and with a season for the run */
    double *increment; /* of each letter */
    double *state;     /* as the gain has it */
    double *output;    /* u, and then the scratch of its limits */
};

static inline size_t slq_record_length(const slq_features *features)
{
    return SLQ_RECORD_VALUES + 2 * slq_features_columns(features);
}

/* The record `age` before the newest. */
static inline double *slq_record(const siglq_live *live, size_t age)
{
    const size_t row = (live->at.records - 1 - age) & live->ring_mask;
    return age > 0 ? live->ring + row * slq_record_length(&live->control.features) : live->newest;
}

/* Whether a transform leaves a column as it is, so that it looks the same from every run. */
static inline bool slq_is_absolute(siglq_transform transform)
{
    return transform == SIGLQ_TRANSFORM_LEVEL || transform == SIGLQ_TRANSFORM_INPUT;
}

/* siglq_live_push_state(), with the pointers, the lengths and the state checked. */
siglq_status slq_tick(siglq_context *context, siglq_live *live, double time,
                      const double *observation, const double *state, double *output,
                      unsigned *flags);

/* siglq_live_push_history(), with the pointers and the length checked. */
siglq_status slq_tick_history(siglq_context *context, siglq_live *live, double time,
                              const double *observation);

/* Checks a tick, and finds its place as the next of a run, or as the first after a reset. */
siglq_status slq_tick_locate(siglq_context *context, const siglq_live *live, double time,
                             const double *observation, slq_tick_place *place);

/* Records a tick, and nothing more. */
void slq_tick_record(siglq_live *live, const slq_tick_place *place, double time,
                     const double *observation);

/* Records a tick of a run, and takes the features to it. SIGLQ_UNAVAILABLE: it opens a run whose
 * history is lacking, and the handle needs slq_tick_undo(). */
siglq_status slq_tick_follow(siglq_context *context, siglq_live *live, const slq_tick_place *place,
                             double time, const double *observation);

/* Goes back to the backup, which was made at `before`. */
void slq_tick_undo(siglq_live *live, const slq_tick_position *before);

#endif
