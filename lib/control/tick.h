/* The inside of a live handle, and its ticks. */
#ifndef SLQ_CONTROL_TICK_H
#define SLQ_CONTROL_TICK_H

#include "control/handle.h"
#include "feature/one_path.h"

/* What a tick leaves behind. */
typedef struct slq_tick_progress {
    size_t noise;     /* which of the handle's two is current; the other is spare */
    size_t signature; /* likewise */
} slq_tick_progress;

/* All that ticks change, apart from the arrays. */
typedef struct slq_tick_position {
    bool started;
    double first_time;
    double last_time;
    double slack;  /* how far the run may pass the horizon */
    size_t sample; /* of the grid, nearest to the last tick */
    slq_tick_progress last;
    size_t kept;   /* ticks in the ring */
    size_t newest; /* its row there */
    bool finished; /* the last tick was at its run's horizon */
    bool past;     /* it was history, and no run has started since */
} slq_tick_position;

struct siglq_live {
    slq_arena arena;
    siglq_control control; /* with its theta arranged for the layout */
    double *theta;         /* in word order, for a copy */
    siglq_kernel kernel;
    slq_layout layout;
    double step; /* of its grid, or 0 */
    slq_tick_position at;
    size_t length;   /* of all the arrays, which lie one after another from `origin` on */
    double *origin;  /* the observation at time 0 */
    double *ring;    /* the last lookback + 1 observations */
    double *history; /* the same in order, as noise */
    double *noises[2];
    slq_signature signatures[2];
    double *increment; /* of each letter */
    double *output;    /* u, and then the room that its limits need */
};

/* siglq_live_push_state(), with the pointers and lengths checked, and `flags` not NULL. */
siglq_status slq_tick(siglq_context *context, siglq_live *live, double time,
                      const double *observation, const double *state, double *output,
                      unsigned *flags);

/* siglq_live_push_history(), with the pointers and the length checked. */
siglq_status slq_tick_history(siglq_context *context, siglq_live *live, double time,
                              const double *observation);

#endif
