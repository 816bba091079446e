/* The problem handle: its coefficients and constraints, checked as they are set. */
#include "problem/problem.h"

#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "core/limit.h"
#include "driver/source.h"

enum {
    MOST_CONSTRAINTS = 10000
};

typedef struct description {
    const char *name;
    size_t rows;
    size_t columns;
    bool symmetric;
    bool constant;
} description;

static description describe(const siglq_problem *problem, siglq_coefficient coefficient)
{
    const size_t n = problem->states;
    const size_t k = problem->controls;
    const size_t d = problem->noises;
    const description all[SLQ_COEFFICIENTS] = {
        [SIGLQ_INITIAL_STATE] = {"x0", n, 1, false, true},
        [SIGLQ_DYNAMICS_B0] = {"b0", n, 1, false, false},
        [SIGLQ_DYNAMICS_B1] = {"b1", n, k, false, false},
        [SIGLQ_DYNAMICS_B2] = {"b2", n, n, false, false},
        [SIGLQ_DYNAMICS_SIGMA0] = {"sigma0", n, d, false, false},
        [SIGLQ_DYNAMICS_SIGMA2] = {"sigma2", n * d, n, false, false},
        [SIGLQ_COST_A] = {"A", n, n, true, false},
        [SIGLQ_COST_B] = {"B", k, k, true, false},
        [SIGLQ_COST_C] = {"C", n, 1, false, false},
        [SIGLQ_COST_D] = {"D", k, 1, false, false},
        [SIGLQ_COST_E] = {"E", n, n, true, true},
        [SIGLQ_COST_F] = {"F", n, k, false, false},
        [SIGLQ_COST_G] = {"G", n, 1, false, true},
    };
    return all[coefficient];
}

size_t slq_problem_terms(const siglq_problem *problem, siglq_coefficient coefficient)
{
    const description kind = describe(problem, coefficient);
    double *const *terms = problem->terms[coefficient];
    size_t count = SLQ_MAX_POWER + 1;
    while (count > 0 &&
           (terms[count - 1] == NULL || slq_all_zero(kind.rows * kind.columns, terms[count - 1]))) {
        count--;
    }
    return count;
}

siglq_problem slq_problem_copy_coefficients(slq_arena *arena, const siglq_problem *problem)
{
    siglq_problem copy = {.states = problem->states,
                          .controls = problem->controls,
                          .noises = problem->noises,
                          .horizon = problem->horizon,
                          .calculus = problem->calculus};
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        const description kind = describe(problem, c);
        for (size_t power = 0; power <= SLQ_MAX_POWER; power++) {
            const double *term = problem->terms[c][power];
            if (term != NULL) {
                copy.terms[c][power] =
                    slq_duplicate(arena, term, kind.rows * kind.columns, sizeof *term);
            }
        }
    }
    return copy;
}

siglq_status slq_problem_check_time(siglq_context *context, const siglq_problem *problem,
                                    double time)
{
    if (!(time >= 0 && time <= problem->horizon)) {
        return SLQ_INVALID(context, "time is %.15g, but must lie between 0 and the horizon, %.15g",
                           time, problem->horizon);
    }
    return SIGLQ_OK;
}

uint64_t slq_hash(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): a number's bytes */
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
    }
    return hash;
}

/* Zeros leave no trace, so a term set to zero is the same as one never set. */
static uint64_t hash_array(uint64_t hash, size_t label, const double *values, size_t length)
{
    for (size_t i = 0; values != NULL && i < length; i++) {
        if (values[i] != 0) {
            hash =
                slq_hash(hash, (double[]){(double)label, (double)i, values[i]}, 3 * sizeof(double));
        }
    }
    return hash;
}

uint64_t slq_problem_hash(const siglq_problem *problem)
{
    const double header[] = {(double)problem->states, (double)problem->controls,
                             (double)problem->noises, problem->horizon,
                             problem->calculus,       (double)problem->constraint_count};
    uint64_t hash = slq_hash(UINT64_C(0xcbf29ce484222325), header, sizeof header);
    size_t label = 0;
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        const description kind = describe(problem, c);
        for (size_t power = 0; power <= SLQ_MAX_POWER; power++) {
            hash = hash_array(hash, label++, problem->terms[c][power], kind.rows * kind.columns);
        }
    }
    for (const slq_constraint *row = problem->constraints; row != NULL; row = row->next) {
        hash = hash_array(hash, label++, &row->time, 1);
        hash = hash_array(hash, label++, row->weights, problem->states + 1 + problem->controls);
    }
    return hash;
}

siglq_status siglq_problem_create(siglq_context *context, size_t states, size_t controls,
                                  size_t noises, double horizon, siglq_problem **problem)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(problem);
    SLQ_TRY(slq_check_noise(context, noises, horizon));
    SLQ_TRY(slq_check_range(context, "states", states, 1, SLQ_MAX_DIMENSION));
    SLQ_TRY(slq_check_range(context, "controls", controls, 1, SLQ_MAX_DIMENSION));
    SLQ_ARENA(arena);
    siglq_problem *self = SLQ_NEW(&arena, 1, siglq_problem);
    SLQ_TRY(slq_arena_check(context, &arena));
    *self = (siglq_problem){
        .states = states, .controls = controls, .noises = noises, .horizon = horizon};
    slq_arena_move(&self->arena, &arena);
    *problem = self;
    return SIGLQ_OK;
}

void siglq_problem_free(siglq_problem *problem)
{
    if (problem != NULL) {
        slq_arena_free(&problem->arena);
    }
}

size_t siglq_problem_get_states(const siglq_problem *problem)
{
    return problem != NULL ? problem->states : 0;
}

size_t siglq_problem_get_controls(const siglq_problem *problem)
{
    return problem != NULL ? problem->controls : 0;
}

size_t siglq_problem_get_noises(const siglq_problem *problem)
{
    return problem != NULL ? problem->noises : 0;
}

double siglq_problem_get_horizon(const siglq_problem *problem)
{
    return problem != NULL ? problem->horizon : 0;
}

size_t siglq_problem_get_constraints(const siglq_problem *problem)
{
    return problem != NULL ? problem->constraint_count : 0;
}

siglq_status siglq_problem_set_coefficient(siglq_context *context, siglq_problem *problem,
                                           siglq_coefficient coefficient, size_t power,
                                           const double *values, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, problem, values);
    SLQ_TRY(slq_check_range(context, "coefficient", coefficient, 0, SLQ_COEFFICIENTS - 1));
    const description kind = describe(problem, coefficient);
    if (kind.constant && power > 0) {
        return SLQ_INVALID(context, "power is %zu, but %s cannot depend on t", power, kind.name);
    }
    SLQ_TRY(slq_check_range(context, "power", power, 0, SLQ_MAX_POWER));
    SLQ_TRY(slq_check_array(context, kind.name, values, length, kind.rows, kind.columns));
    if (kind.symmetric) {
        SLQ_TRY(slq_check_symmetric(context, kind.name, values, kind.rows));
    }

    double **term = &problem->terms[coefficient][power];
    if (*term == NULL) {
        SLQ_TRY(slq_check_memory(context, kind.name, sizeof(double) * (double)length));
        SLQ_ARENA(arena);
        *term = SLQ_NEW(&arena, length, double);
        SLQ_TRY(slq_arena_check(context, &arena));
        slq_arena_move(&problem->arena, &arena);
    }
    memcpy(*term, values, length * sizeof *values);
    if (kind.symmetric) {
        slq_symmetrise(kind.rows, 0.5, *term, kind.rows);
    }
    return SIGLQ_OK;
}

siglq_status siglq_problem_set_calculus(siglq_context *context, siglq_problem *problem,
                                        siglq_calculus calculus)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, problem);
    SLQ_TRY(slq_check_range(context, "calculus", calculus, 0, SIGLQ_CALCULUS_ITO));
    problem->calculus = calculus;
    return SIGLQ_OK;
}

/* Copies weights that may be absent. */
static siglq_status copy_weights(siglq_context *context, const char *name, const double *values,
                                 size_t length, size_t expected, double *weights)
{
    if (values != NULL || length > 0) {
        SLQ_TRY(slq_check_array(context, name, values, length, expected, 1));
        for (size_t i = 0; values != NULL && i < length; i++) {
            weights[i] = values[i];
        }
    }
    return SIGLQ_OK;
}

siglq_status siglq_problem_add_constraint(siglq_context *context, siglq_problem *problem,
                                          double time, const double *state, size_t state_length,
                                          const double *control, size_t control_length,
                                          double lower, double upper)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, problem);
    SLQ_TRY(slq_problem_check_time(context, problem, time));
    SLQ_TRY(slq_check_bounds(context, lower, upper));
    if (problem->constraint_count == MOST_CONSTRAINTS) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT, "a problem takes at most %d constraints",
                        MOST_CONSTRAINTS);
    }
    SLQ_ARENA(arena);
    slq_constraint *added = SLQ_NEW(&arena, 1, slq_constraint);
    double *weights = SLQ_NEW(&arena, problem->states + 1 + problem->controls, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    SLQ_TRY(copy_weights(context, "state", state, state_length, problem->states, weights));
    SLQ_TRY(copy_weights(context, "control", control, control_length, problem->controls,
                         weights + problem->states + 1));

    *added = (slq_constraint){NULL, time, lower, upper, weights};
    *(problem->constraints == NULL ? &problem->constraints : &problem->last_constraint->next) =
        added;
    problem->last_constraint = added;
    problem->constraint_count++;
    slq_arena_move(&problem->arena, &arena);
    return SIGLQ_OK;
}
