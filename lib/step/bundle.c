/* Lays out a group of paths for a kernel. */
#include "step/bundle.h"

#include "core/blas.h"
#include "core/check.h"
#include "driver/survey.h"
#include "problem/payoff.h"

double slq_bundle_bytes(const siglq_problem *problem, const siglq_driver *driver)
{
    return SLQ_MAX_LANES *
           (2 * slq_path_bytes(driver->source) + 3 * sizeof(double) * (double)problem->states);
}

slq_bundle slq_bundle_create(slq_arena *arena, const slq_dynamics *dynamics,
                             const siglq_driver *driver, size_t even_steps, size_t lanes)
{
    const slq_source *source = driver->source;
    const size_t row = source->noises * lanes;
    slq_bundle bundle = {.dynamics = dynamics,
                         .driver = driver,
                         .lanes = lanes,
                         .columns = source->noises,
                         .even_steps = even_steps};
    bundle.times = SLQ_NEW(arena, source->max_points * lanes, double);
    bundle.start = SLQ_NEW(arena, (2 * dynamics->states + 1) * lanes, double);
    bundle.scratch = SLQ_NEW(arena, dynamics->states, double);
    const size_t length = (source->lookback + source->max_points) * row;
    double *rows = SLQ_NEW(arena, 2 * length, double);
    if (rows == NULL) {
        return bundle;
    }
    bundle.alive = bundle.start + dynamics->states * lanes;
    bundle.payoff = bundle.alive + lanes;
    bundle.values = rows + source->lookback * row;
    bundle.seen = bundle.values + length;
    for (size_t i = 0; even_steps > 0 && i < source->max_points * lanes; i++) {
        bundle.times[i] = slq_grid_time(source->horizon, even_steps, i / lanes);
    }
    return bundle;
}

/* An empty lane repeats a path's grid, to keep the step's matrices valid, but has no noise. */
static void load_lane(const slq_bundle *bundle, const slq_path *path, size_t lane, double alive)
{
    const slq_dynamics *dynamics = bundle->dynamics;
    const size_t lanes = bundle->lanes;
    const size_t noises = dynamics->noises;
    const size_t columns = bundle->columns;
    const size_t history = bundle->driver->source->lookback * columns;
    const size_t known = history + path->points * columns;
    const double *from = path->values - history;
    double *to = bundle->values - history * lanes + lane;
    bundle->alive[lane] = alive;
    for (size_t i = 0; bundle->even_steps == 0 && i <= bundle->steps; i++) {
        bundle->times[i * lanes + lane] = path->times[slq_min(i, path->points - 1)];
    }
    for (size_t i = 0; i < known; i++) {
        to[i * lanes] = alive * from[i];
    }
    for (size_t i = known; i < history + (bundle->steps + 1) * columns; i++) {
        to[i * lanes] = to[(i - columns) * lanes];
    }
    for (size_t i = 0; i < dynamics->states; i++) {
        bundle->start[i * lanes + lane] =
            alive *
            (dynamics->start[i] + slq_dot(noises, dynamics->entry + i * noises, path->values));
        bundle->payoff[i * lanes + lane] = alive * bundle->scratch[i];
    }
}

siglq_status slq_bundle_load(siglq_context *context, slq_bundle *bundle, const slq_group *group)
{
    const siglq_problem *problem = bundle->dynamics->problem;
    const size_t first = bundle->driver->first + group->first;
    bundle->steps = 0;
    for (size_t lane = 0; lane < group->count; lane++) {
        bundle->steps = slq_max(bundle->steps, group->paths[lane].points - 1);
        if (bundle->even_steps > 0) {
            SLQ_TRY(slq_check_grid(context, bundle->driver->source, &group->paths[lane],
                                   first + lane, bundle->even_steps));
        }
    }
    for (size_t lane = 0; lane < bundle->lanes; lane++) {
        const slq_path *path = &group->paths[slq_min(lane, group->count - 1)];
        if (lane < group->count && siglq_problem_has_payoff(problem)) {
            SLQ_TRY(slq_payoff_compute(context, problem, path, first + lane, bundle->scratch));
        }
        load_lane(bundle, path, lane, lane < group->count);
    }
    return SIGLQ_OK;
}

void slq_bundle_squash(const slq_bundle *bundle, const slq_features *features)
{
    const size_t lanes = bundle->lanes;
    const size_t history = slq_features_history(features) * bundle->columns;
    const double *from = bundle->values - history * lanes;
    double *to = bundle->seen - history * lanes;
    for (size_t i = 0; i < history + (bundle->steps + 1) * bundle->columns; i++) {
        for (size_t lane = 0; lane < lanes; lane++, from++, to++) {
            const bool alive = bundle->alive[lane] != 0;
            *to = alive ? slq_features_squash(features, i % bundle->columns, *from) : 0;
        }
    }
}

siglq_status slq_bundle_too_stiff(siglq_context *context, const slq_group *group)
{
    return SLQ_FAIL(
        context, SIGLQ_OVER_LIMIT,
        "the dynamics are too stiff to integrate over one step of a path from %zu to %zu: "
        "rescale the noise or the coefficients",
        group->first, group->first + group->count - 1);
}
