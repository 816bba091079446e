/* Lays out a problem, and a group of paths, for the kernels that follow sampled paths. */
#include "step/dynamics.h"

#include <math.h>

#include "core/blas.h"
#include "core/check.h"

enum {
    BASE_TERMS = 20,          /* enough for a step whose field has a norm of about 1.3 */
    MOST_REMEMBERED = 1 << 22 /* numbers */
};

static size_t most_terms(size_t field_terms)
{
    return BASE_TERMS + 2 * (field_terms - 1);
}

static double widest(const siglq_problem *problem)
{
    const bool additive = slq_problem_terms(problem, SIGLQ_DYNAMICS_SIGMA2) == 0;
    return (double)(problem->states + problem->controls + 1 + (additive ? problem->noises : 0));
}

double slq_flow_bytes(const siglq_problem *problem)
{
    const double width = widest(problem);
    const double terms = (double)slq_model_terms(problem);
    return terms * slq_model_bytes(problem) + sizeof(double) * (3 * terms + 3) * width * width;
}

/* If the coefficients are steady, the first step of an even grid serves for the rest. */
static size_t steps_to_remember(size_t states, size_t width, bool additive, bool steady,
                                size_t steps)
{
    const size_t room = additive ? MOST_REMEMBERED / slq_step_record(states, width) : 0;
    return slq_min(steady ? slq_min(steps, 1) : steps, room);
}

double slq_stride_bytes(const siglq_problem *problem, size_t steps)
{
    const double width = widest(problem);
    const size_t terms = slq_model_terms(problem);
    const bool additive = slq_problem_terms(problem, SIGLQ_DYNAMICS_SIGMA2) == 0;
    const size_t remembered =
        steps_to_remember(problem->states, (size_t)width, additive, terms == 1, steps);
    return sizeof(double) * (double)(remembered * slq_step_record(problem->states, (size_t)width)) +
           sizeof(double) * SLQ_MAX_LANES * width *
               ((double)problem->states * (double)(most_terms(terms) + terms + 2) +
                width * (double)(terms + 4));
}

double slq_walk_bytes(const siglq_driver *driver)
{
    return sizeof(double) * SLQ_MAX_LANES * (double)driver->source->max_points *
           (double)(driver->source->noises + 1);
}

size_t slq_flow_place(const slq_flow *flow, size_t index)
{
    if (index < flow->states) {
        return index;
    }
    return index == flow->states ? flow->states + flow->controls : index - 1;
}

static void copy_form(const slq_flow *flow, const slq_model *model, const double *from, double *to)
{
    for (size_t i = 0; i < model->width; i++) {
        for (size_t j = 0; j < model->width; j++) {
            to[slq_flow_place(flow, i) * flow->width + slq_flow_place(flow, j)] =
                from[i * model->width + j];
        }
    }
}

/* Copies a letter's field, and adds the size of its action on X over the horizon to `balance`. */
static void copy_field(slq_flow *flow, const slq_model *model, size_t letter)
{
    const bool merged = flow->additive && letter > 0;
    const slq_polynomial field = model->fields[letter];
    for (size_t power = 0; power < field.terms; power++) {
        double *to = flow->fields + ((merged ? 1 : letter) * flow->field_terms + power) *
                                        flow->states * flow->width;
        const double reach = pow(flow->horizon, (double)power + (letter == 0 ? 1 : 0.5));
        for (size_t i = 0; i < flow->states; i++) {
            const double *from = slq_term_of(field, power) + i * model->width;
            for (size_t j = 0; j < model->width && !merged; j++) {
                to[i * flow->width + slq_flow_place(flow, j)] = from[j];
            }
            if (merged) {
                to[i * flow->width + model->width + letter - 1] = from[flow->states];
            }
            for (size_t j = 0; j < flow->states; j++) {
                flow->balance[i * flow->states + j] += reach * fabs(from[j]);
            }
        }
    }
}

/* Turns the sizes in `balance` into the ratios of the units that balance them. */
static siglq_status find_balance(siglq_context *context, const slq_flow *flow, double *units)
{
    const size_t n = flow->states;
    SLQ_TRY(slq_check_result(context, "a coefficient", flow->balance, n * n));
    for (size_t i = 0; i < n; i++) {
        flow->balance[i * n + i] +=
            1; /* a coupling is balanced once it is no faster than the horizon */
    }
    slq_balance(n, flow->balance, units);
    for (size_t i = 0; i < n * n; i++) {
        flow->balance[i] = units[i % n] / units[i / n];
    }
    return SIGLQ_OK;
}

siglq_status slq_flow_create(siglq_context *context, slq_arena *arena, const siglq_problem *problem,
                             slq_flow *flow)
{
    slq_model model;
    SLQ_TRY(slq_model_create(context, arena, problem, SIGLQ_CALCULUS_STRATONOVICH, 1, &model));
    const size_t width = (size_t)widest(problem);
    *flow = (slq_flow){.states = problem->states,
                       .controls = problem->controls,
                       .noises = problem->noises,
                       .width = width,
                       .horizon = problem->horizon,
                       .additive = width > model.width,
                       .steady = model.terms == 1,
                       .start = model.start};
    flow->field_count = flow->additive ? 2 : model.letters;
    for (size_t a = 0; a < model.letters; a++) {
        flow->field_terms = slq_max(flow->field_terms, model.fields[a].terms);
    }
    flow->most_terms = most_terms(flow->field_terms);
    const size_t reciprocals = 2 * flow->most_terms + model.running.terms + 1;
    flow->fields =
        SLQ_NEW(arena, flow->field_count * flow->field_terms * flow->states * width, double);
    flow->running = slq_polynomial_create(arena, model.running.terms, width * width);
    flow->terminal = SLQ_NEW(arena, width * width, double);
    flow->balance = SLQ_NEW(arena, flow->states * flow->states, double);
    flow->reciprocals = SLQ_NEW(arena, reciprocals, double);
    double *units = SLQ_NEW(arena, flow->states, double);
    SLQ_TRY(slq_arena_check(context, arena));

    for (size_t a = 0; a < model.letters; a++) {
        copy_field(flow, &model, a);
    }
    for (size_t power = 0; power < model.running.terms; power++) {
        copy_form(flow, &model, slq_term_of(model.running, power),
                  slq_term_of(flow->running, power));
        flow->state_cost |= !slq_all_zero(flow->states * width, slq_term_of(flow->running, power));
    }
    copy_form(flow, &model, model.terminal, flow->terminal);
    for (size_t n = 1; n < reciprocals; n++) {
        flow->reciprocals[n] = 1 / (double)n;
    }
    return find_balance(context, flow, units);
}

double slq_flow_cycles(const slq_flow *flow)
{
    const double width = (double)flow->width;
    return flow->additive && flow->steady ? 0 : 500 + 30 * (double)flow->states * width * width;
}

slq_stride slq_stride_create(slq_arena *arena, const slq_flow *flow, size_t lanes, size_t steps)
{
    const size_t move = flow->states * flow->width * lanes;
    const size_t form = flow->width * flow->width * lanes;
    slq_stride stride = {.known = false};
    stride.move = SLQ_NEW(arena, move, double);
    stride.cost = SLQ_NEW(arena, form, double);
    stride.length = SLQ_NEW(arena, lanes, double);
    stride.scratch = SLQ_NEW(
        arena, move * (flow->most_terms + flow->field_terms + 1) + form * (flow->running.terms + 3),
        double);
    stride.remembered =
        steps_to_remember(flow->states, flow->width, flow->additive, flow->steady, steps);
    stride.memory =
        SLQ_NEW(arena, stride.remembered * slq_step_record(flow->states, flow->width), double);
    return stride;
}

slq_walk slq_walk_create(slq_arena *arena, const siglq_driver *driver, size_t lanes)
{
    const slq_source *source = driver->source;
    slq_walk walk = {.steps = 0};
    walk.alive = SLQ_NEW(arena, lanes, double);
    walk.times = SLQ_NEW(arena, source->max_points * lanes, double);
    walk.values = SLQ_NEW(arena, source->max_points * source->noises * lanes, double);
    return walk;
}

void slq_walk_load(slq_walk *walk, const slq_group *group, size_t noises, size_t lanes)
{
    walk->steps = 0;
    for (size_t lane = 0; lane < group->count; lane++) {
        walk->steps = slq_max(walk->steps, group->paths[lane].points - 1);
    }
    for (size_t lane = 0; lane < lanes; lane++) {
        /* An empty lane repeats a path's grid, to keep the step's matrices valid, but has no noise.
         */
        const slq_path path = group->paths[slq_min(lane, group->count - 1)];
        const double alive = lane < group->count;
        walk->alive[lane] = alive;
        for (size_t i = 0; i <= walk->steps; i++) {
            walk->times[i * lanes + lane] = path.times[slq_min(i, path.points - 1)];
        }
        for (size_t d = 0; d < noises; d++) {
            for (size_t i = 0; i <= walk->steps; i++) {
                walk->values[(i * noises + d) * lanes + lane] =
                    alive * path.values[slq_min(i, path.points - 1) * noises + d];
            }
        }
    }
}

siglq_status slq_flow_too_stiff(siglq_context *context, const slq_group *group)
{
    return SLQ_FAIL(
        context, SIGLQ_OVER_LIMIT,
        "the dynamics are too stiff to integrate over one step of a path from %zu to %zu: "
        "rescale the noise or the coefficients",
        group->first, group->first + group->count - 1);
}
