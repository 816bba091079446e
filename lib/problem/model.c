/* Folds a problem's coefficients into the matrices of a model. */
#include "problem/model.h"

#include <math.h>

#include "core/blas.h"
#include "core/check.h"
#include "core/limit.h"

static size_t most_terms(const siglq_problem *problem, siglq_coefficient first,
                         siglq_coefficient last)
{
    size_t terms = 1;
    for (siglq_coefficient coefficient = first; coefficient <= last; coefficient++) {
        terms = slq_max(terms, slq_problem_terms(problem, coefficient));
    }
    return terms;
}

static size_t noise_terms(const siglq_problem *problem)
{
    return most_terms(problem, SIGLQ_DYNAMICS_SIGMA0, SIGLQ_DYNAMICS_SIGMA2);
}

/* With room for the square of a noise field, which a change of calculus adds. */
static size_t drift_terms(const siglq_problem *problem)
{
    return slq_max(most_terms(problem, SIGLQ_DYNAMICS_B0, SIGLQ_DYNAMICS_B2),
                   2 * noise_terms(problem) - 1);
}

static size_t cost_terms(const siglq_problem *problem)
{
    return most_terms(problem, SIGLQ_COST_A, SIGLQ_COST_G);
}

size_t slq_model_terms(const siglq_problem *problem)
{
    return slq_max(drift_terms(problem), cost_terms(problem));
}

double slq_model_bytes(const siglq_problem *problem)
{
    const double order = (double)problem->states + 1;
    const double width = order + (double)problem->controls;
    const double fields = (double)(drift_terms(problem) + problem->noises * noise_terms(problem));
    return sizeof(double) * width * (fields * order + (double)(cost_terms(problem) + 2) * width);
}

/* Where a coefficient goes in a matrix of the model. */
typedef struct block {
    siglq_coefficient coefficient;
    size_t offset; /* of its first entry in the coefficient */
    size_t pitch;  /* between its rows there */
    size_t top, rows, left, columns;
} block;

/* Sets a block, times `factor`, in each term of a polynomial, and in a cost its mirror image too.
 */
static void place(const slq_model *model, block part, double factor, double unit, slq_polynomial to)
{
    for (size_t power = 0; power < slq_min(to.terms, SLQ_MAX_POWER + 1); power++) {
        const double *term = model->problem->terms[part.coefficient][power];
        double *matrix = slq_term_of(to, power);
        for (size_t i = 0; term != NULL && i < part.rows; i++) {
            for (size_t j = 0; j < part.columns; j++) {
                const double value = factor * term[part.offset + i * part.pitch + j];
                matrix[(part.top + i) * model->width + part.left + j] = value;
                if (part.coefficient >= SIGLQ_COST_A) {
                    matrix[(part.left + j) * model->width + part.top + i] = value;
                }
            }
        }
        factor *= unit;
    }
}

static void place_all(const slq_model *model, double unit)
{
    const size_t n = model->states;
    const size_t k = model->controls;
    const size_t noises = model->letters - 1;
    place(model, (block){SIGLQ_INITIAL_STATE, 0, 0, 0, 1, 0, n}, 1, 1,
          (slq_polynomial){1, 0, model->start});
    model->start[n] = 1;
    place(model, (block){SIGLQ_DYNAMICS_B2, 0, n, 0, n, 0, n}, unit, unit, model->fields[0]);
    place(model, (block){SIGLQ_DYNAMICS_B0, 0, 1, 0, n, n, 1}, unit, unit, model->fields[0]);
    place(model, (block){SIGLQ_DYNAMICS_B1, 0, k, 0, n, n + 1, k}, unit, unit, model->fields[0]);
    for (size_t d = 0; d < noises; d++) {
        const slq_polynomial field = model->fields[d + 1];
        place(model, (block){SIGLQ_DYNAMICS_SIGMA2, d * n, noises * n, 0, n, 0, n}, sqrt(unit),
              unit, field);
        model->additive[d + 1] = slq_all_zero(field.terms * field.size, field.values);
        place(model, (block){SIGLQ_DYNAMICS_SIGMA0, d, noises, 0, n, n, 1}, sqrt(unit), unit,
              field);
    }
    place(model, (block){SIGLQ_COST_A, 0, n, 0, n, 0, n}, unit, unit, model->running);
    place(model, (block){SIGLQ_COST_C, 0, 1, 0, n, n, 1}, unit, unit, model->running);
    place(model, (block){SIGLQ_COST_F, 0, k, 0, n, n + 1, k}, unit, unit, model->running);
    place(model, (block){SIGLQ_COST_D, 0, 0, n, 1, n + 1, k}, unit, unit, model->running);
    place(model, (block){SIGLQ_COST_B, 0, k, n + 1, k, n + 1, k}, unit, unit, model->running);
    const slq_polynomial terminal = {1, 0, model->terminal};
    place(model, (block){SIGLQ_COST_E, 0, n, 0, n, 0, n}, 1, 1, terminal);
    place(model, (block){SIGLQ_COST_G, 0, 1, 0, n, n, 1}, 1, 1, terminal);
}

/* The Ito drift is the Stratonovich drift plus half the sum of the squares of the noise fields. */
static void add_squares(const slq_model *model, double factor)
{
    for (size_t a = 1; a < model->letters; a++) {
        const slq_polynomial field = model->fields[a];
        for (size_t i = 0; !model->additive[a] && i < field.terms; i++) {
            for (size_t j = 0; j < field.terms; j++) {
                slq_add_product(model->order, model->width, model->order, factor,
                                slq_plain(slq_term_of(field, i), model->width),
                                slq_plain(slq_term_of(field, j), model->width),
                                slq_term_of(model->fields[0], i + j), model->width);
            }
        }
    }
}

/* Drops the leading terms that are zero, and checks the rest. */
static siglq_status finish(siglq_context *context, slq_model *model, slq_polynomial *polynomial)
{
    while (polynomial->terms > 1 &&
           slq_all_zero(polynomial->size, slq_term_of(*polynomial, polynomial->terms - 1))) {
        polynomial->terms--;
    }
    model->terms = slq_max(model->terms, polynomial->terms);
    return slq_check_result(context, "a coefficient", polynomial->values,
                            polynomial->terms * polynomial->size);
}

siglq_status slq_model_create(siglq_context *context, slq_arena *arena,
                              const siglq_problem *problem, siglq_calculus calculus, double unit,
                              slq_model *model)
{
    SLQ_TRY(slq_check_memory(context, "a problem of this size", slq_model_bytes(problem)));
    const size_t order = problem->states + 1;
    const size_t width = order + problem->controls;
    *model = (slq_model){.problem = problem,
                         .states = problem->states,
                         .controls = problem->controls,
                         .letters = problem->noises + 1,
                         .order = order,
                         .width = width};
    model->fields = SLQ_NEW(arena, model->letters, slq_polynomial);
    const size_t terms[] = {drift_terms(problem), noise_terms(problem)};
    for (size_t a = 0; model->fields != NULL && a < model->letters; a++) {
        model->fields[a] = slq_polynomial_create(arena, terms[a > 0], order * width);
    }
    model->additive = SLQ_NEW(arena, model->letters, bool);
    model->running = slq_polynomial_create(arena, cost_terms(problem), width * width);
    model->terminal = SLQ_NEW(arena, width * width, double);
    model->start = SLQ_NEW(arena, width, double);
    SLQ_TRY(slq_arena_check(context, arena));

    place_all(model, unit);
    if (calculus != problem->calculus) {
        add_squares(model, calculus == SIGLQ_CALCULUS_ITO ? 0.5 : -0.5);
    }
    for (size_t a = 0; a < model->letters; a++) {
        SLQ_TRY(finish(context, model, &model->fields[a]));
    }
    return finish(context, model, &model->running);
}

double slq_model_start_value(const slq_model *model, const double *matrix)
{
    double value = 0;
    for (size_t i = 0; i < model->order; i++) {
        value += model->start[i] * slq_dot(model->order, matrix + i * model->order, model->start);
    }
    return value;
}
