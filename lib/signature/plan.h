/* Signatures of one path a lane: how to get them for a shape, and the kernels that do it.
 *
 * The full walk steps every word. The shortcut steps only the prefixes of Lyndon words, about
 * 1 / level of the work, and recovers the rest. Recovery magnifies rounding errors, so it is
 * applied to short pieces of the path, whose deep levels are tiny beside the whole's, and the
 * pieces are joined by Chen's product. The magnified error is estimated for every path, and where
 * it would show, the full walk runs instead. */
#ifndef SLQ_SIGNATURE_PLAN_H
#define SLQ_SIGNATURE_PLAN_H

#include "signature/stems.h"

typedef struct slq_plan {
    const struct slq_signature_kernel *kernel;
    slq_shape shape;
    slq_tree full;
    slq_tree lyndon;
    slq_recovery recovery; /* empty unless the shortcut is worth its set-up */
    size_t pieces;
} slq_plan;

/* One thread's workspace. Each array above the padding has a vector for each entry. */
typedef struct slq_lanes {
    double *signature;  /* words: the outcome */
    double *piece;      /* words */
    double *shadow;     /* words, for the shortcut */
    double *increments; /* letters x block */
    double *stack;      /* block x (1 + 2 + ... + level) */
    double *padding;    /* for the last, short block of each lane, and then zeros */
    /* NULL, or for each level, the error that a sum of signatures can still hide. The paths of a
     * sum are judged together, so that a small one may err by what a large one leaves unused. */
    double *credit;
} slq_lanes;

typedef struct slq_signature_kernel {
    size_t lanes;
    size_t block;
    /* work->signature = the signatures of the tracks, one for each lane, by the full walk. */
    void (*walk)(const slq_plan *plan, const slq_track *tracks, const slq_lanes *work);
    /* The same by the shortcut. False if its error would show. */
    bool (*shortcut)(const slq_plan *plan, const slq_track *tracks, const slq_lanes *work);
    /* Lane 0 of work->signature = Chen's product of all its lanes. */
    void (*fold)(const slq_shape *shape, const slq_lanes *work);
    /* Copies the first `count` lanes of work->signature to rows. False if one is not finite. */
    bool (*unpack)(size_t words, const slq_lanes *work, double *const *rows, size_t count);
    /* The signature of one track, with a word in each lane of `state`. False if it is not finite.
     */
    bool (*sign)(const slq_stems *stems, const slq_track *track, double *state, double *signature);
} slq_signature_kernel;

SLQ_DECLARE_KERNEL(slq_signature_kernel, slq_signature_kernel);

/* Bounds on the memory of a plan, and of each workspace. Infinite past the kernels' indices. */
double slq_plan_bytes(size_t letters, size_t level);
double slq_lanes_bytes(size_t letters, size_t level);

/* Plans for `paths` paths of `steps` steps in all, to be kept apart or `summed`. The shape has
 * level 1 or more. Both report a lack of memory through the arena. */
slq_plan slq_plan_create(const siglq_context *context, slq_arena *arena, slq_shape shape,
                         double paths, double steps, bool summed);
slq_lanes slq_lanes_create(slq_arena *arena, const slq_plan *plan);

/* Whether a plan of the same shape would have a recovery, if it were made for these sizes. */
bool slq_plan_needs_recovery(const slq_plan *plan, double paths, double steps);

/* About what slq_plan_run() takes if its longest track has `steps` steps; and what a fold takes. */
double slq_plan_cycles(const slq_plan *plan, double steps);
double slq_plan_fold_cycles(const slq_plan *plan);

/* work->signature = the signatures of the tracks, one for each lane. */
void slq_plan_run(const slq_plan *plan, const slq_track *tracks, const slq_lanes *work);

#endif
