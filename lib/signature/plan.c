/* The choice between the full walk and the shortcut, by a rough count of cycles. It depends on the
 * input alone, never on timings or threads, so that results repeat to the bit. */
#include "signature/plan.h"

#include <math.h>

#include "core/check.h"
#include "words/words.h"

enum {
    LOWEST_SHORTCUT = 3,
    HIGHEST_SHORTCUT = 14 /* above it the identities outgrow the words, and the errors the pieces */
};

static bool has_shortcut(size_t letters, size_t level)
{
    return letters > 1 && level >= LOWEST_SHORTCUT && level <= HIGHEST_SHORTCUT;
}

/* A bound on the mean number of interleavings for a word, fitted to counts at each level. */
static double interleavings(size_t level)
{
    return (double)level + ldexp(1, (int)level) / 32;
}

double slq_plan_bytes(size_t letters, size_t level)
{
    const double words = slq_words_estimate(letters, level);
    double each = 2 * sizeof(slq_node);
    if (has_shortcut(letters, level)) {
        each +=
            sizeof(slq_identity) + sizeof(uint32_t) + 1 + sizeof(slq_term) * interleavings(level);
    }
    return words * interleavings(slq_min(level, HIGHEST_SHORTCUT)) < UINT32_MAX
               ? words * each + (double)(sizeof(double) * (level + 2) * (level + 3))
               : HUGE_VAL;
}

double slq_lanes_bytes(size_t letters, size_t level)
{
    const double blocks = 3 * (double)letters + (double)(level * (level + 1)) / 2;
    return sizeof(double) * SLQ_MAX_LANES *
           (3 * slq_words_estimate(letters, level) + SLQ_MAX_BLOCK * blocks);
}

static double join_cycles(slq_shape shape)
{
    return (double)shape.level * (double)shape.words;
}

/* Enough that the shortcut stands for about 19 in 20 groups of Brownian paths, or in a sum, of
 * paths with a Hurst index of 1/4. */
static size_t count_pieces(size_t level, bool summed)
{
    const size_t pieces = level > 4 ? slq_divide_up(level * level - 12, 5) : 1;
    return summed ? slq_max(1, (3 * pieces + 4) / 8) : pieces;
}

static double shortcut_cycles(const slq_plan *plan, double steps)
{
    const double words = (double)plan->shape.words;
    const double piece = (8 + interleavings(plan->shape.level) / 8) * words + 500;
    return steps * plan->lyndon.cycles + (double)(plan->pieces + 1) * piece +
           (double)(plan->pieces - 1) * join_cycles(plan->shape);
}

bool slq_plan_needs_recovery(const slq_plan *plan, double paths, double steps)
{
    const slq_shape shape = plan->shape;
    const double lanes = (double)plan->kernel->lanes;
    const double runs = ceil(paths / lanes);
    const double set_up = 25 * (double)shape.words * interleavings(shape.level) + 2000;
    return has_shortcut(shape.letters, shape.level) &&
           set_up + runs * shortcut_cycles(plan, steps / lanes / runs) <
               steps / lanes * plan->full.cycles;
}

slq_plan slq_plan_create(const siglq_context *context, slq_arena *arena, slq_shape shape,
                         double paths, double steps, bool summed)
{
    slq_plan plan = {.kernel = SLQ_PICK_KERNEL(context, slq_signature_kernel),
                     .shape = shape,
                     .full = slq_tree_create(arena, shape, false, 0),
                     .pieces = count_pieces(shape.level, summed)};
    if (has_shortcut(shape.letters, shape.level)) {
        plan.lyndon = slq_tree_create(arena, shape, true, 0);
    }
    if (slq_plan_needs_recovery(&plan, paths, steps)) {
        plan.recovery = slq_recovery_create(arena, shape, &plan.lyndon);
    }
    return plan;
}

slq_lanes slq_lanes_create(slq_arena *arena, const slq_plan *plan)
{
    const slq_shape shape = plan->shape;
    const size_t lanes = plan->kernel->lanes;
    const size_t block = SLQ_MAX_BLOCK * lanes;
    slq_lanes work = {.credit = NULL};
    work.signature = SLQ_NEW(arena, shape.words * lanes, double);
    work.piece = SLQ_NEW(arena, shape.words * lanes, double);
    work.shadow = SLQ_NEW(arena, plan->recovery.terms != NULL ? shape.words * lanes : 0, double);
    work.increments = SLQ_NEW(arena, shape.letters * block, double);
    work.stack = SLQ_NEW(arena, shape.level * (shape.level + 1) / 2 * block, double);
    work.padding = SLQ_NEW(arena, (lanes + 1) * (SLQ_MAX_BLOCK + 1) * shape.channels, double);
    return work;
}

static bool prefers_shortcut(const slq_plan *plan, double steps)
{
    return plan->recovery.terms != NULL && shortcut_cycles(plan, steps) < steps * plan->full.cycles;
}

double slq_plan_cycles(const slq_plan *plan, double steps)
{
    steps += SLQ_MAX_BLOCK;
    return prefers_shortcut(plan, steps) ? shortcut_cycles(plan, steps) : steps * plan->full.cycles;
}

double slq_plan_fold_cycles(const slq_plan *plan)
{
    return log2((double)plan->kernel->lanes) * (join_cycles(plan->shape) + 100);
}

void slq_plan_run(const slq_plan *plan, const slq_track *tracks, const slq_lanes *work)
{
    size_t steps = 0;
    for (size_t lane = 0; lane < plan->kernel->lanes; lane++) {
        steps = slq_max(steps, tracks[lane].steps);
    }
    if (!(prefers_shortcut(plan, (double)steps) && plan->kernel->shortcut(plan, tracks, work))) {
        plan->kernel->walk(plan, tracks, work);
    }
}
