/* The problem handle: its coefficients and constraints, checked as they are set. */
#include "problem/problem.h"

#include <stdio.h>
#include <string.h>

#include "control/handle.h"
#include "core/blas.h"
#include "core/check.h"
#include "core/limit.h"
#include "problem/root.h"
#include "signature/step.h"

enum {
    MOST_CONSTRAINTS = 10000
};

siglq_status slq_problem_check_time(siglq_context *context, const siglq_problem *problem,
                                    double time)
{
    if (!(time >= 0 && time <= problem->horizon)) {
        return SLQ_INVALID(context, "time is %.15g, but must lie between 0 and the horizon, %.15g",
                           time, problem->horizon);
    }
    return SIGLQ_OK;
}

siglq_status slq_check_table_times(siglq_context *context, const char *name, size_t rows,
                                   const double *times)
{
    if (rows == 0) {
        return SLQ_INVALID(context, "the table for %s has no rows", name);
    }
    if (times[0] != 0) {
        return SLQ_INVALID(context, "the table for %s must start at time 0, but times[0] is %.15g",
                           name, times[0]);
    }
    if (slq_check_times(context, times, rows, 0) != SIGLQ_OK) {
        return SLQ_INVALID(context, "the table for %s: %s", name, context->message);
    }
    return SIGLQ_OK;
}

const char *slq_problem_label(const siglq_problem *problem, size_t variable,
                              char label[SLQ_LABEL_SIZE])
{
    const bool state = variable < problem->states;
    const char *name = problem->names != NULL ? problem->names[variable] : NULL;
    if (name != NULL && state && variable >= slq_declared_states(problem)) {
        snprintf(label, SLQ_LABEL_SIZE, "the noise %.60s", name);
        return label;
    }
    snprintf(label, SLQ_LABEL_SIZE, "%s %zu%s%.60s%s", state ? "state" : "control",
             state ? variable : variable - problem->states, name != NULL ? " (" : "",
             name != NULL ? name : "", name != NULL ? ")" : "");
    return label;
}

siglq_status slq_problem_find_variable(siglq_context *context, const siglq_problem *problem,
                                       siglq_variable variable, size_t index, size_t *number)
{
    const bool state = variable == SIGLQ_VARIABLE_STATE;
    SLQ_TRY(slq_check_range(context, "variable", variable, 0, SIGLQ_VARIABLE_CONTROL));
    *number = slq_variable_number(problem->states, problem->controls, variable, index);
    return slq_check_range(context, state ? "state" : "control", index, 0,
                           (state ? slq_declared_states(problem) : problem->controls) - 1);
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

/* Checks `count` values of a coefficient, and copies them into `arena`. */
static siglq_status take_values(siglq_context *context, slq_arena *arena,
                                const siglq_problem *problem, siglq_coefficient coefficient,
                                size_t count, const double *values, size_t length, double **copy)
{
    const slq_coefficient_kind kind = slq_coefficient_kinds[coefficient];
    const char *name = slq_coefficient_name(coefficient);
    const size_t size = slq_coefficient_size(problem, coefficient);
    const size_t columns = slq_part_size(problem, kind.columns);
    SLQ_TRY(count == 1 ? slq_check_array(context, name, values, length, size / columns, columns)
                       : slq_check_array(context, name, values, length, count, size));
    SLQ_TRY(slq_check_memory(context, name, sizeof(double) * (double)length));
    *copy = slq_duplicate(arena, values, length, sizeof *values);
    SLQ_TRY(slq_arena_check(context, arena));
    for (size_t i = 0; slq_role_is_cost(kind.role) && kind.rows == kind.columns && i < count; i++) {
        if (slq_check_symmetric(context, name, values + i * size, columns) != SIGLQ_OK) {
            return count == 1
                       ? SIGLQ_INVALID_ARGUMENT
                       : SLQ_INVALID(context, "row %zu of the table: %s", i, context->message);
        }
        slq_symmetrise(columns, 0.5, *copy + i * size, columns);
    }
    return SIGLQ_OK;
}

/* Makes `*kept` hold `length` values from `fresh`, in its own array if it has one. */
static void store(siglq_problem *problem, slq_arena *arena, double **kept, double *fresh,
                  size_t length)
{
    if (*kept == NULL) {
        *kept = fresh;
        slq_arena_move(&problem->arena, arena);
    } else {
        memcpy(*kept, fresh, length * sizeof *fresh);
    }
}

/* A change to any other coefficient would part it from the formulas, which name the costs. */
static siglq_status set_in_words(siglq_context *context, siglq_problem *problem,
                                 siglq_coefficient coefficient, const double *values, size_t length)
{
    if (coefficient != SIGLQ_INITIAL_STATE) {
        return SLQ_FAIL(context, SIGLQ_UNAVAILABLE,
                        "only x0 can be set in a problem in words, and not %s: change its text, or "
                        "one of its constants",
                        slq_coefficient_name(coefficient));
    }
    SLQ_TRY(slq_check_array(context, "x0", values, length, slq_declared_states(problem), 1));
    memcpy(problem->terms[coefficient][0], values, length * sizeof *values);
    return SIGLQ_OK;
}

siglq_status siglq_problem_set_coefficient(siglq_context *context, siglq_problem *problem,
                                           siglq_coefficient coefficient, size_t power,
                                           const double *values, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, problem, values);
    SLQ_TRY(slq_check_range(context, "coefficient", coefficient, 0, SLQ_PUBLIC_COEFFICIENTS - 1));
    const char *name = slq_coefficient_name(coefficient);
    if (!siglq_coefficient_may_vary(coefficient) && power > 0) {
        return SLQ_INVALID(context, "power is %zu, but %s cannot depend on t", power, name);
    }
    SLQ_TRY(slq_check_range(context, "power", power, 0, SLQ_MAX_POWER));
    if (problem->changes != NULL) {
        return set_in_words(context, problem, coefficient, values, length);
    }
    SLQ_ARENA(arena);
    double *term = NULL;
    SLQ_TRY(take_values(context, &arena, problem, coefficient, 1, values, length, &term));
    if (slq_coefficient_kinds[coefficient].role == SLQ_ROLE_VARIANCE) {
        SLQ_ARENA(root_arena);
        double *root = NULL;
        size_t rank = 0;
        SLQ_TRY(slq_square_root(context, &root_arena, name, problem->states, term, &root, &rank));
        store(problem, &root_arena, &problem->variance_root, root, length);
        problem->variance_rank = rank;
    }
    store(problem, &arena, &problem->terms[coefficient][power], term, length);
    problem->tables[coefficient] = (slq_table){0, NULL, NULL};
    return SIGLQ_OK;
}

siglq_status siglq_problem_set_table(siglq_context *context, siglq_problem *problem,
                                     siglq_coefficient coefficient, size_t rows,
                                     const double *times, const double *values, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, problem, times, values);
    SLQ_TRY(slq_check_range(context, "coefficient", coefficient, 0, SLQ_PUBLIC_COEFFICIENTS - 1));
    const char *name = slq_coefficient_name(coefficient);
    if (!siglq_coefficient_may_vary(coefficient)) {
        return SLQ_INVALID(context, "%s cannot depend on t, so it cannot be a table", name);
    }
    if (problem->changes != NULL) {
        return set_in_words(context, problem, coefficient, values, length);
    }
    SLQ_TRY(slq_check_table_times(context, name, rows, times));
    SLQ_ARENA(arena);
    slq_table table = {rows, slq_duplicate(&arena, times, rows, sizeof *times), NULL};
    SLQ_TRY(
        take_values(context, &arena, problem, coefficient, rows, values, length, &table.values));
    memset(problem->terms[coefficient], 0, sizeof *problem->terms);
    /* One row is a constant, which every engine serves. */
    problem->terms[coefficient][0] = rows == 1 ? table.values : NULL;
    problem->tables[coefficient] = rows == 1 ? (slq_table){0, NULL, NULL} : table;
    slq_arena_move(&problem->arena, &arena);
    return SIGLQ_OK;
}

siglq_status siglq_problem_set_name(siglq_context *context, siglq_problem *problem,
                                    siglq_variable variable, size_t index, const char *name)
{
    SLQ_ENTER();
    size_t number = 0;
    SLQ_NOT_NULL(context, problem, name);
    SLQ_TRY(slq_problem_find_variable(context, problem, variable, index, &number));
    SLQ_TRY(slq_check_range(context, "the length of the name", strlen(name), 1, SLQ_MAX_NAME));
    SLQ_ARENA(arena);
    char **names = problem->names != NULL
                       ? problem->names
                       : SLQ_NEW(&arena, problem->states + problem->controls, char *);
    char *copy = slq_duplicate(&arena, name, strlen(name) + 1, 1);
    SLQ_TRY(slq_arena_check(context, &arena));
    names[number] = copy;
    problem->names = names;
    slq_arena_move(&problem->arena, &arena);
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

siglq_status slq_problem_add_constraint(siglq_context *context, siglq_problem *problem, double time,
                                        const double *weights, double lower, double upper)
{
    SLQ_TRY(slq_problem_check_time(context, problem, time));
    SLQ_TRY(slq_check_bounds(context, lower, upper));
    if (problem->constraint_count == MOST_CONSTRAINTS) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT, "a problem takes at most %d constraints",
                        MOST_CONSTRAINTS);
    }
    const size_t states = problem->states;
    SLQ_ARENA(arena);
    slq_constraint *added = SLQ_NEW(&arena, 1, slq_constraint);
    double *on_z = SLQ_NEW(&arena, states + 1 + problem->controls, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    memcpy(on_z, weights, states * sizeof *weights);
    memcpy(on_z + states + 1, weights + states, problem->controls * sizeof *weights);

    *added = (slq_constraint){NULL, time, lower, upper, on_z};
    if (problem->constraints == NULL) {
        problem->constraints = added;
    } else {
        problem->last_constraint->next = added;
    }
    problem->last_constraint = added;
    problem->constraint_count++;
    slq_arena_move(&problem->arena, &arena);
    return SIGLQ_OK;
}

siglq_status siglq_problem_add_constraint(siglq_context *context, siglq_problem *problem,
                                          double time, const double *state, size_t state_length,
                                          const double *control, size_t control_length,
                                          double lower, double upper)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, problem);
    double weights[2 * SLQ_MAX_DIMENSION] = {0};
    SLQ_TRY(
        copy_weights(context, "state", state, state_length, slq_declared_states(problem), weights));
    SLQ_TRY(copy_weights(context, "control", control, control_length, problem->controls,
                         weights + problem->states));
    return slq_problem_add_constraint(context, problem, time, weights, lower, upper);
}
