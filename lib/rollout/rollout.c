/* The room for a rollout. */
#include "rollout/rollout.h"

#include "engine/tile.h"

/* The vectors of the scratch that do not grow with the features. */
static size_t fixed_scratch(const siglq_problem *problem)
{
    return 1 + problem->noises * SLQ_MAX_NOISE_LETTERS + slq_dynamics_width(problem) +
           SLQ_RESPONSE_SIZE * problem->controls;
}

static size_t slopes_per_step(const siglq_problem *problem)
{
    return slq_dynamics_width(problem) + SLQ_RESPONSE_SIZE * problem->controls;
}

/* Whether one map serves every step. */
static bool is_steady(const slq_dynamics *dynamics, size_t even_steps)
{
    return dynamics->additive && dynamics->uniform && even_steps > 0;
}

/* A row also has room for the pulls of a step, so that both have one pitch. */
static size_t row_length(const slq_ledger *ledger, size_t features, size_t even_steps)
{
    const slq_dynamics *dynamics = &ledger->dynamics;
    const size_t entries = is_steady(dynamics, even_steps) ? 0 : ledger->entries;
    return slq_max(features + dynamics->increments + entries, 2 * dynamics->controls);
}

static double most_entries(const siglq_problem *problem)
{
    const double width = (double)slq_dynamics_width(problem);
    return width * (width + (double)problem->states + 2);
}

/* A spare row follows the last, for what a prefetch or the last tile of a product reads there. */
size_t slq_tape_length(const slq_ledger *ledger, size_t features, size_t steps)
{
    return 1 + 2 * ledger->dynamics.states + (steps + 1) * row_length(ledger, features, steps) +
           SLQ_TILE;
}

size_t slq_slopes_length(const siglq_problem *problem, size_t steps)
{
    return (steps + 1) * slopes_per_step(problem);
}

double slq_tape_bytes(const siglq_problem *problem, double features, size_t steps)
{
    return sizeof(double) * SLQ_MAX_LANES * (double)(steps + 2) *
           (features + most_entries(problem));
}

double slq_rollout_bytes(const siglq_problem *problem, const siglq_driver *driver, double features,
                         slq_keeping keeping)
{
    const size_t points = driver->source->max_points;
    const double kept = keeping == SLQ_KEEP_NOTHING ? 0 : (double)points;
    const double vectors = 2 * features + most_entries(problem) + (double)fixed_scratch(problem) +
                           (kept + 2) * (double)slopes_per_step(problem);
    return slq_step_map_bytes(problem, points) + slq_bundle_bytes(problem, driver) +
           sizeof(double) * SLQ_MAX_LANES * vectors +
           (keeping == SLQ_KEEP_SLOPES ? slq_tape_bytes(problem, features, points) : 0);
}

slq_rollout slq_rollout_create(const siglq_context *context, slq_arena *arena,
                               const slq_ledger *ledger, const siglq_driver *driver,
                               size_t features, size_t steps, slq_keeping keeping)
{
    const slq_dynamics *dynamics = &ledger->dynamics;
    const size_t points = driver->source->max_points;
    slq_rollout self = {.kernel = SLQ_PICK_KERNEL(context, slq_rollout_kernel),
                        .ledger = ledger,
                        .features = features,
                        .pitch = row_length(ledger, features, steps)};
    const size_t lanes = self.kernel->lanes;
    self.bundle = slq_bundle_create(arena, dynamics, driver, steps, lanes);
    self.map = slq_step_map_create(arena, dynamics, lanes, points);
    self.row = SLQ_NEW(arena, self.pitch * lanes, double);
    self.scratch = SLQ_NEW(arena, (features + fixed_scratch(dynamics->problem)) * lanes, double);
    if (is_steady(dynamics, steps)) {
        self.entries = SLQ_NEW(arena, ledger->entries, double);
    }
    if (keeping == SLQ_KEEP_TRACE) {
        self.trace = SLQ_NEW(arena, points * dynamics->width * lanes, double);
    }
    if (keeping == SLQ_KEEP_SLOPES) {
        self.slopes = SLQ_NEW(arena, slq_slopes_length(dynamics->problem, steps) * lanes, double);
        self.pulls = SLQ_NEW(arena, (steps * self.pitch + SLQ_TILE) * lanes, double);
    }
    self.continues = SLQ_NEW(arena, lanes, double);
    self.opening = SLQ_NEW(arena, dynamics->states * lanes, double);
    self.z = SLQ_NEW(arena, dynamics->width * lanes, double);
    self.cost = SLQ_NEW(arena, lanes, double);
    self.saturated = SLQ_NEW(arena, lanes, double);
    self.unmet = SLQ_NEW(arena, lanes, double);
    return self;
}

siglq_status slq_rollout_run(siglq_context *context, slq_rollout *rollout,
                             const siglq_control *control, const slq_group *group)
{
    return rollout->kernel->run(rollout, control, NULL, NULL)
               ? SIGLQ_OK
               : slq_bundle_too_stiff(context, group);
}

double slq_rollout_cycles(const slq_ledger *ledger, size_t features)
{
    const slq_dynamics *dynamics = &ledger->dynamics;
    return (double)((dynamics->controls + 6) * features + 2 * dynamics->width * dynamics->width) +
           slq_step_map_cycles(dynamics);
}
