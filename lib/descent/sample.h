/* The paths of one fit, and passes over them for the objective and its slope.
 *
 * The paths go through the rollout in groups. The tapes of as many groups as fit in the memory
 * limit are kept, and the others are recorded again on each pass, with the same bits. With carry
 * the paths are cut into pieces, each a run of its own from x0, and a lane follows one piece. */
#ifndef SLQ_DESCENT_SAMPLE_H
#define SLQ_DESCENT_SAMPLE_H

#include "rollout/objective.h"
#include "rollout/rollout.h"

/* A driver's paths, but for those from `gap` to `gap_end`. */
typedef struct slq_selection {
    const slq_ledger *ledger;
    const siglq_driver *driver;
    slq_ranks ranks;
    size_t gap;
    size_t gap_end;
} slq_selection;

typedef struct slq_sample {
    slq_selection selection;
    const char *stage; /* what a pass tells the progress callback */
    double fraction;

    size_t count; /* of this process's paths */
    double paths; /* of all the processes' */
    size_t lanes;
    size_t groups;
    size_t tasks;
    size_t pitch; /* of the rows of `gram` and `slopes` */
    size_t worker_count;
    struct slq_sample_worker *workers;
    size_t tape_length;
    size_t slopes_length; /* of what each kept tape keeps of its last run, or 0 */
    size_t kept;          /* groups */
    double *tapes;
    double *ends;   /* count x states: Y, if the slopes need a pass before them */
    double *centre; /* the mean of Y, with V */
    slq_scoring scoring;
    size_t sums_length;
    double *task_sums; /* tasks x that */

    /* What the passes have found. */
    double *gram;   /* the mean of S S', in the upper triangle */
    double *costs;  /* of each path */
    double *slopes; /* a row for each control's theta, and then for each omega */
    double *sizes;  /* for each control, the sum over paths and steps of |the slope in u| */
} slq_sample;

/* What a sample needs on one thread, with no tape kept. */
double slq_sample_bytes(const siglq_problem *problem, const siglq_driver *driver, double features);

/* Records the paths as `control` sees them, and finds `gram`. The sample has its selection, its
 * stage and its fraction. `reserved` bytes of the memory limit are left to the caller. */
siglq_status slq_sample_record(siglq_context *context, slq_arena *arena,
                               const siglq_control *control, double reserved, slq_sample *sample);

/* Finds the objective of a control of that shape, which is infinite if a path's cost overflows.
 * With `taus` the law is smooth, and if the objective is at most `bound` it also finds `slopes` and
 * `sizes`. */
siglq_status slq_sample_evaluate(siglq_context *context, slq_sample *sample,
                                 const siglq_control *control, const double *taus, double bound,
                                 double *objective);

#endif
