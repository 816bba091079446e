/* The rollout: a control run along a group of paths, one path a lane. It serves the backtest, the
 * trajectories, the certificate and the descent, for which it also has a backward pass.
 *
 * All that a step reads of the paths lies in one row: the features, the increments of an additive
 * noise, and the entries of the step's map unless every step has the same. No coefficient changes
 * a row, so a group's rows can be recorded on a tape, and run again. */
#ifndef SLQ_ROLLOUT_ROLLOUT_H
#define SLQ_ROLLOUT_ROLLOUT_H

#include "control/handle.h"
#include "rollout/ledger.h"
#include "step/bundle.h"
#include "step/map.h"

enum {
    SLQ_RESPONSE_SIZE = 8 /* the vectors that the smooth law records for each control */
};

/* What a rollout keeps of each step. */
typedef enum slq_keeping {
    SLQ_KEEP_NOTHING,
    SLQ_KEEP_TRACE,
    SLQ_KEEP_SLOPES
} slq_keeping;

/* One thread's workspace. Each array has a vector for each entry. */
typedef struct slq_rollout {
    const struct slq_rollout_kernel *kernel;
    const slq_ledger *ledger;
    slq_bundle bundle;
    slq_step_map map;
    size_t features;  /* the room for them in a row */
    size_t pitch;     /* of the rows */
    double *row;      /* of the step at hand, without a tape */
    double *entries;  /* of every step's map, in plain numbers, or NULL if each row has its own */
    bool has_entries; /* they have been computed */
    double *scratch;
    double *trace;  /* (steps + 1) x width: z at each sample */
    double *slopes; /* of each step's cost and law, and then of the final cost */
    double *pulls;  /* a row for each step: the slope in each theta S and omega S */

    /* With carry, the caller sets these before a run. */
    double *continues; /* 1 in a lane whose carried states start at `opening`, else 0 */
    double *opening;   /* states */

    /* What the last run found. */
    double *z;         /* width: it starts with Y = X(T) - payoff */
    double *cost;      /* without any variance */
    double *saturated; /* the number of steps on which a limit bound */
    double *unmet;     /* and could not be met */
} slq_rollout;

/* The slopes of an objective, going backward. */
typedef struct slq_adjoint {
    const double *weights; /* a vector: in each path's cost */
    double *states;        /* vectors: in Y, apart from that cost. They become those in X(0). */
    double *sizes;         /* each control's entry gains the sum of |the slope in u| */
    /* A row for each control's theta and then for each omega, which gains the slope in it. Rows and
     * columns are padded to whole tiles. */
    double *coefficients;
} slq_adjoint;

typedef struct slq_rollout_kernel {
    size_t lanes;
    /* Writes the bundle's tape. This and `run` are false if a step is too stiff. */
    bool (*record)(slq_rollout *rollout, const siglq_control *control, double *tape);
    /* Runs on a tape, or on the bundle if that is NULL. With `taus`, the law is smooth. */
    bool (*run)(slq_rollout *rollout, const siglq_control *control, const double *tape,
                const double *taus);
    /* Goes back along the run that wrote `slopes`, which had this tape and `taus`. */
    void (*reverse)(slq_rollout *rollout, const siglq_control *control, const double *tape,
                    const slq_adjoint *adjoint);
    /* Adds S S' of each step of a tape to the upper triangle of `gram`, padded to whole tiles. */
    void (*add_gram)(const slq_rollout *rollout, const double *tape, double *gram);
} slq_rollout_kernel;

SLQ_DECLARE_KERNEL(slq_rollout_kernel, slq_rollout_kernel);

/* The rows of theta, and those of omega if there is one. */
static inline size_t slq_control_rows(const siglq_control *control)
{
    return control->widths != NULL ? 2 * control->controls : control->controls;
}

/* The control that a row belongs to. */
static inline size_t slq_row_owner(const siglq_control *control, size_t row)
{
    return row < control->controls ? row : row - control->controls;
}

static inline double *slq_control_row(const siglq_control *control, size_t row)
{
    double *all = row < control->controls ? control->theta : control->widths;
    return all + slq_row_owner(control, row) * control->features.count;
}

double slq_rollout_bytes(const siglq_problem *problem, const siglq_driver *driver, double features,
                         slq_keeping keeping);

/* For controls of up to that many features, on an even grid of `steps` steps unless that is 0. It
 * reports a lack of memory through the arena. */
slq_rollout slq_rollout_create(const siglq_context *context, slq_arena *arena,
                               const slq_ledger *ledger, const siglq_driver *driver,
                               size_t features, size_t steps, slq_keeping keeping);

/* The vectors of a tape on an even grid. It starts with the bundle's `start`, `alive` and `payoff`,
 * and the rows follow. */
size_t slq_tape_length(const slq_ledger *ledger, size_t features, size_t steps);

/* The vectors of `slopes`, which a caller may point at room of its own. */
size_t slq_slopes_length(const siglq_problem *problem, size_t steps);

/* A bound on the bytes of a tape, before there is a ledger. */
double slq_tape_bytes(const siglq_problem *problem, double features, size_t steps);

/* Runs a control on the bundle, which holds `group`. */
siglq_status slq_rollout_run(siglq_context *context, slq_rollout *rollout,
                             const siglq_control *control, const slq_group *group);

/* About what one step of that takes. */
double slq_rollout_cycles(const slq_ledger *ledger, size_t features);

#endif
