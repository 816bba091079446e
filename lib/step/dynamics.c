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

double slq_dynamics_bytes(const siglq_problem *problem)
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

double slq_step_map_bytes(const siglq_problem *problem, size_t steps)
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

double slq_bundle_bytes(const siglq_driver *driver)
{
    return sizeof(double) * SLQ_MAX_LANES * (double)driver->source->max_points *
           (double)(driver->source->noises + 1);
}

size_t slq_dynamics_place(const slq_dynamics *dynamics, size_t index)
{
    if (index < dynamics->states) {
        return index;
    }
    return index == dynamics->states ? dynamics->states + dynamics->controls : index - 1;
}

static void copy_form(const slq_dynamics *dynamics, const slq_model *model, const double *from,
                      double *to)
{
    for (size_t i = 0; i < model->width; i++) {
        for (size_t j = 0; j < model->width; j++) {
            to[slq_dynamics_place(dynamics, i) * dynamics->width +
               slq_dynamics_place(dynamics, j)] = from[i * model->width + j];
        }
    }
}

/* Copies a letter's field, and adds the size of its action on X over the horizon to `balance`. */
static void copy_field(slq_dynamics *dynamics, const slq_model *model, size_t letter)
{
    const bool merged = dynamics->additive && letter > 0;
    const slq_polynomial field = model->fields[letter];
    for (size_t power = 0; power < field.terms; power++) {
        double *to = dynamics->fields + ((merged ? 1 : letter) * dynamics->field_terms + power) *
                                            dynamics->states * dynamics->width;
        const double reach = pow(dynamics->horizon, (double)power + (letter == 0 ? 1 : 0.5));
        for (size_t i = 0; i < dynamics->states; i++) {
            const double *from = slq_term_of(field, power) + i * model->width;
            for (size_t j = 0; j < model->width && !merged; j++) {
                to[i * dynamics->width + slq_dynamics_place(dynamics, j)] = from[j];
            }
            if (merged) {
                to[i * dynamics->width + model->width + letter - 1] = from[dynamics->states];
            }
            for (size_t j = 0; j < dynamics->states; j++) {
                dynamics->balance[i * dynamics->states + j] += reach * fabs(from[j]);
            }
        }
    }
}

/* Turns the sizes in `balance` into the ratios of the units that balance them. */
static siglq_status find_balance(siglq_context *context, const slq_dynamics *dynamics,
                                 double *units)
{
    const size_t n = dynamics->states;
    SLQ_TRY(slq_check_result(context, "a coefficient", dynamics->balance, n * n));
    for (size_t i = 0; i < n; i++) {
        dynamics->balance[i * n + i] +=
            1; /* a coupling is balanced once it is no faster than the horizon */
    }
    slq_balance(n, dynamics->balance, units);
    for (size_t i = 0; i < n * n; i++) {
        dynamics->balance[i] = units[i % n] / units[i / n];
    }
    return SIGLQ_OK;
}

siglq_status slq_dynamics_create(siglq_context *context, slq_arena *arena,
                                 const siglq_problem *problem, slq_dynamics *dynamics)
{
    slq_model model;
    SLQ_TRY(slq_model_create(context, arena, problem, SIGLQ_CALCULUS_STRATONOVICH, 1, &model));
    const size_t width = (size_t)widest(problem);
    *dynamics = (slq_dynamics){.states = problem->states,
                               .controls = problem->controls,
                               .noises = problem->noises,
                               .width = width,
                               .horizon = problem->horizon,
                               .additive = width > model.width,
                               .steady = model.terms == 1,
                               .start = model.start};
    dynamics->field_count = dynamics->additive ? 2 : model.letters;
    for (size_t a = 0; a < model.letters; a++) {
        dynamics->field_terms = slq_max(dynamics->field_terms, model.fields[a].terms);
    }
    dynamics->most_terms = most_terms(dynamics->field_terms);
    const size_t reciprocals = 2 * dynamics->most_terms + model.running.terms + 1;
    dynamics->fields = SLQ_NEW(
        arena, dynamics->field_count * dynamics->field_terms * dynamics->states * width, double);
    dynamics->running = slq_polynomial_create(arena, model.running.terms, width * width);
    dynamics->terminal = SLQ_NEW(arena, width * width, double);
    dynamics->balance = SLQ_NEW(arena, dynamics->states * dynamics->states, double);
    dynamics->reciprocals = SLQ_NEW(arena, reciprocals, double);
    double *units = SLQ_NEW(arena, dynamics->states, double);
    SLQ_TRY(slq_arena_check(context, arena));

    for (size_t a = 0; a < model.letters; a++) {
        copy_field(dynamics, &model, a);
    }
    for (size_t power = 0; power < model.running.terms; power++) {
        copy_form(dynamics, &model, slq_term_of(model.running, power),
                  slq_term_of(dynamics->running, power));
        dynamics->state_cost |=
            !slq_all_zero(dynamics->states * width, slq_term_of(dynamics->running, power));
    }
    copy_form(dynamics, &model, model.terminal, dynamics->terminal);
    for (size_t n = 1; n < reciprocals; n++) {
        dynamics->reciprocals[n] = 1 / (double)n;
    }
    return find_balance(context, dynamics, units);
}

double slq_dynamics_cycles(const slq_dynamics *dynamics)
{
    const double width = (double)dynamics->width;
    return dynamics->additive && dynamics->steady
               ? 0
               : 500 + 30 * (double)dynamics->states * width * width;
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
                          move * (dynamics->most_terms + dynamics->field_terms + 1) +
                              form * (dynamics->running.terms + 3),
                          double);
    map.remembered = steps_to_remember(dynamics->states, dynamics->width, dynamics->additive,
                                       dynamics->steady, steps);
    map.memory =
        SLQ_NEW(arena, map.remembered * slq_step_record(dynamics->states, dynamics->width), double);
    return map;
}

slq_bundle slq_bundle_create(slq_arena *arena, const siglq_driver *driver, size_t lanes)
{
    const slq_source *source = driver->source;
    slq_bundle bundle = {.steps = 0};
    bundle.alive = SLQ_NEW(arena, lanes, double);
    bundle.times = SLQ_NEW(arena, source->max_points * lanes, double);
    bundle.values = SLQ_NEW(arena, source->max_points * source->noises * lanes, double);
    return bundle;
}

void slq_bundle_load(slq_bundle *bundle, const slq_group *group, size_t noises, size_t lanes)
{
    bundle->steps = 0;
    for (size_t lane = 0; lane < group->count; lane++) {
        bundle->steps = slq_max(bundle->steps, group->paths[lane].points - 1);
    }
    for (size_t lane = 0; lane < lanes; lane++) {
        /* An empty lane repeats a path's grid, to keep the step's matrices valid, but has no noise.
         */
        const slq_path path = group->paths[slq_min(lane, group->count - 1)];
        const double alive = lane < group->count;
        bundle->alive[lane] = alive;
        for (size_t i = 0; i <= bundle->steps; i++) {
            bundle->times[i * lanes + lane] = path.times[slq_min(i, path.points - 1)];
        }
        for (size_t d = 0; d < noises; d++) {
            for (size_t i = 0; i <= bundle->steps; i++) {
                bundle->values[(i * noises + d) * lanes + lane] =
                    alive * path.values[slq_min(i, path.points - 1) * noises + d];
            }
        }
    }
}

siglq_status slq_dynamics_too_stiff(siglq_context *context, const slq_group *group)
{
    return SLQ_FAIL(
        context, SIGLQ_OVER_LIMIT,
        "the dynamics are too stiff to integrate over one step of a path from %zu to %zu: "
        "rescale the noise or the coefficients",
        group->first, group->first + group->count - 1);
}
