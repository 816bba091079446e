/* The room for a step's map, and the maps of an even grid. */
#include "step/map.h"

#include "core/check.h"
#include "feature/transform.h"

enum {
    MOST_REMEMBERED = 1 << 22 /* numbers */
};

/* If the coefficients are uniform, the first step of an even grid serves for the rest. */
static size_t steps_to_remember(size_t states, size_t width, bool additive, bool uniform,
                                size_t steps)
{
    const size_t most = additive ? MOST_REMEMBERED / slq_step_record(states, width) : 0;
    return slq_min(uniform ? slq_min(steps, 1) : steps, most);
}

double slq_step_map_bytes(const siglq_problem *problem, size_t steps)
{
    const size_t states = problem->states;
    const size_t width = slq_dynamics_width(problem);
    const size_t terms = slq_model_terms(problem);
    const bool uniform = terms == 1 && slq_problem_count_pieces(problem) == 1;
    const size_t remembered =
        steps_to_remember(states, width, slq_problem_is_additive(problem), uniform, steps);
    return sizeof(double) * (double)((remembered + 1) * slq_step_record(states, width)) +
           sizeof(double) * SLQ_MAX_LANES * (double)width *
               (double)(states * (slq_dynamics_terms(terms) + terms + 3) + width * (terms + 5));
}

slq_step_map slq_step_map_create(slq_arena *arena, const slq_dynamics *dynamics, size_t lanes,
                                 size_t steps)
{
    const size_t move = dynamics->states * dynamics->width * lanes;
    const size_t form = dynamics->width * dynamics->width * lanes;
    slq_step_map map = {.known = false};
    map.move = SLQ_NEW(arena, move, double);
    map.cost = SLQ_NEW(arena, form, double);
    map.length = SLQ_NEW(arena, lanes, double);
    map.scratch = SLQ_NEW(arena,
                          move * (dynamics->most_terms + dynamics->field_terms + 2) +
                              form * (dynamics->running_terms + 4),
                          double);
    map.remembered = steps_to_remember(dynamics->states, dynamics->width, dynamics->additive,
                                       dynamics->uniform, steps);
    map.records =
        SLQ_NEW(arena, map.remembered * slq_step_record(dynamics->states, dynamics->width), double);
    return map;
}

double slq_step_map_cycles(const slq_dynamics *dynamics)
{
    const double width = (double)dynamics->width;
    return dynamics->additive && dynamics->uniform
               ? 0
               : 500 + 30 * (double)dynamics->states * width * width;
}

slq_grid_map slq_grid_map_create(const siglq_context *context, slq_arena *arena,
                                 const slq_dynamics *dynamics, size_t steps)
{
    slq_grid_map map = {.dynamics = dynamics,
                        .kernel = SLQ_PICK_KERNEL(context, slq_step_map_kernel),
                        .steps = steps};
    map.lanes = slq_step_map_create(arena, dynamics, map.kernel->lanes, 0);
    map.increment = SLQ_NEW(arena, (dynamics->noises + 1) * map.kernel->lanes, double);
    map.move = SLQ_NEW(arena, dynamics->states * dynamics->width, double);
    map.cost = SLQ_NEW(arena, dynamics->width * dynamics->width, double);
    return map;
}

siglq_status slq_grid_map_load(siglq_context *context, slq_grid_map *map, size_t step)
{
    const slq_dynamics *dynamics = map->dynamics;
    if (map->lanes.known) {
        return SIGLQ_OK;
    }
    const double time = slq_grid_time(dynamics->horizon, map->steps, step);
    SLQ_TRY(slq_progress(context, "integrating the steps", 1 - time / dynamics->horizon));
    if (!map->kernel->compute_still(dynamics, &map->lanes, time,
                                    dynamics->horizon / (double)map->steps, map->increment)) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                        "the dynamics are too stiff to integrate over the step from t = %.6g: "
                        "rescale the coefficients",
                        time);
    }
    map->lanes.known = dynamics->uniform;
    const size_t lanes = map->kernel->lanes;
    slq_copy_first_lane(dynamics->states * dynamics->width, lanes, map->lanes.move, map->move);
    slq_copy_first_lane(dynamics->width * dynamics->width, lanes, map->lanes.cost, map->cost);
    return slq_check_result(context, "the state", map->move, dynamics->states * dynamics->width);
}
