/* Folds a problem's coefficients into the matrices of a model. */
#include "problem/model.h"

#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "core/limit.h"

void slq_keep_phase(siglq_problem *piece, slq_phase phase)
{
    for (size_t c = 0; c < SLQ_COEFFICIENTS && phase != SLQ_PHASE_BOTH; c++) {
        const slq_role role = slq_coefficient_kinds[c].role;
        const bool idle = phase == SLQ_PHASE_TIME ? role == SLQ_ROLE_NOISE : role != SLQ_ROLE_NOISE;
        if (idle) {
            memset((void *)piece->terms[c], 0, sizeof piece->terms[c]);
        }
    }
}

static size_t most_terms(const siglq_problem *problem, slq_role role)
{
    size_t terms = 1;
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        if (slq_coefficient_kinds[c].role == role) {
            terms = slq_max(terms, slq_problem_terms(problem, c));
        }
    }
    return terms;
}

static size_t noise_terms(const siglq_problem *problem)
{
    return most_terms(problem, SLQ_ROLE_NOISE);
}

/* With room for the square of a noise field, which a change of calculus adds. */
static size_t drift_terms(const siglq_problem *problem)
{
    return slq_max(most_terms(problem, SLQ_ROLE_DRIFT), 2 * noise_terms(problem) - 1);
}

static size_t cost_terms(const siglq_problem *problem)
{
    return slq_max(most_terms(problem, SLQ_ROLE_RUNNING), most_terms(problem, SLQ_ROLE_SPREAD));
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
    return sizeof(double) * width *
           (fields * order + (double)(cost_terms(problem) + 2) * width +
            (double)(cost_terms(problem) * problem->controls));
}

/* Adds the block of a coefficient, times `factor`, in each term of a polynomial, and in a cost its
 * mirror image too. Of a noise coefficient it takes the part for one `noise`. */
static void place(const slq_model *model, const siglq_problem *problem,
                  siglq_coefficient coefficient, size_t noise, double factor, double unit,
                  slq_polynomial to)
{
    const slq_coefficient_kind kind = slq_coefficient_kinds[coefficient];
    const bool own_rows = kind.role == SLQ_ROLE_START || kind.role == SLQ_ROLE_SPREAD;
    const size_t starts[] = {0, problem->states, problem->states + 1}; /* of the parts of z */
    const size_t top = own_rows ? 0 : starts[kind.rows];
    const size_t left = starts[kind.columns];
    const size_t rows = slq_part_size(problem, kind.rows);
    const size_t columns = slq_part_size(problem, kind.columns);
    const size_t pitch = slq_coefficient_size(problem, coefficient) / rows;
    const bool mirrored = slq_role_is_cost(kind.role);
    for (size_t power = 0; power < slq_min(to.terms, SLQ_MAX_POWER + 1); power++) {
        const double *term = problem->terms[coefficient][power];
        double *matrix = slq_term_of(to, power);
        for (size_t i = 0; term != NULL && i < rows; i++) {
            for (size_t j = 0; j < (mirrored && top == left ? i + 1 : columns); j++) {
                const double value = factor * term[i * pitch + noise * columns + j];
                matrix[(top + i) * model->width + left + j] += value;
                if (mirrored && top + i != left + j) {
                    matrix[(left + j) * model->width + top + i] += value;
                }
            }
        }
        factor *= unit;
    }
}

static void place_all(const slq_model *model, const siglq_problem *problem, double unit)
{
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        switch (slq_coefficient_kinds[c].role) {
        case SLQ_ROLE_START:
            place(model, problem, c, 0, 1, 1, (slq_polynomial){1, 0, model->start});
            break;
        case SLQ_ROLE_DRIFT:
            place(model, problem, c, 0, unit, unit, model->fields[0]);
            break;
        case SLQ_ROLE_NOISE:
            for (size_t d = 0; d < problem->noises; d++) {
                place(model, problem, c, d, sqrt(unit), unit, model->fields[d + 1]);
            }
            break;
        case SLQ_ROLE_RUNNING:
            place(model, problem, c, 0, unit, unit, model->running);
            break;
        case SLQ_ROLE_SPREAD:
            place(model, problem, c, 0, unit, unit, model->spreads);
            break;
        case SLQ_ROLE_TERMINAL:
            place(model, problem, c, 0, 1, 1, (slq_polynomial){1, 0, model->terminal});
            break;
        case SLQ_ROLE_VARIANCE: /* it is no cost of one path, so those who serve it add it */
            break;
        }
    }
    model->start[model->states] = 1;
    for (size_t d = 0; d < problem->noises; d++) {
        model->additive[d + 1] = slq_noise_is_additive(problem, d);
    }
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
    *model = (slq_model){.horizon = problem->horizon,
                         .states = problem->states,
                         .controls = problem->controls,
                         .letters = problem->noises + 1,
                         .order = order,
                         .width = width};
    model->fields = SLQ_NEW(arena, model->letters, slq_polynomial);
    for (size_t a = 0; model->fields != NULL && a < model->letters; a++) {
        const size_t terms = a == 0 ? drift_terms(problem) : noise_terms(problem);
        model->fields[a] = slq_polynomial_create(arena, terms, order * width);
    }
    model->additive = SLQ_NEW(arena, model->letters, bool);
    model->running = slq_polynomial_create(arena, cost_terms(problem), width * width);
    model->spreads = slq_polynomial_create(arena, cost_terms(problem), problem->controls * width);
    model->terminal = SLQ_NEW(arena, width * width, double);
    model->start = SLQ_NEW(arena, width, double);
    SLQ_TRY(slq_arena_check(context, arena));

    place_all(model, problem, unit);
    if (calculus != problem->calculus) {
        add_squares(model, calculus == SIGLQ_CALCULUS_ITO ? 0.5 : -0.5);
    }
    for (size_t a = 0; a < model->letters; a++) {
        SLQ_TRY(finish(context, model, &model->fields[a]));
    }
    SLQ_TRY(finish(context, model, &model->spreads));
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
