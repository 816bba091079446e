/* The pieces of the backward equations for Brownian noise. A product of series is a convolution,
 * which is short because the coefficients are polynomials. */
#include "ode/backward.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "words/words.h"

siglq_status slq_backward_create(siglq_context *context, slq_arena *arena,
                                 const siglq_problem *problem, slq_backward *backward)
{
    const slq_model *model = &backward->model;
    SLQ_TRY(slq_model_create(context, arena, problem, SIGLQ_CALCULUS_ITO, problem->horizon,
                             &backward->model));
    backward->fields = SLQ_NEW(arena, model->letters, slq_polynomial);
    for (size_t a = 0; backward->fields != NULL && a < model->letters; a++) {
        backward->fields[a] =
            slq_polynomial_create(arena, model->fields[a].terms, model->fields[a].size);
    }
    backward->running = slq_polynomial_create(arena, model->running.terms, model->running.size);
    backward->scratch = SLQ_NEW(arena, model->width * model->width, double);
    return slq_arena_check(context, arena);
}

/* local(x) = global(time - length x). */
static void localise(slq_polynomial global, double time, double length, slq_polynomial local)
{
    memcpy(local.values, global.values, global.terms * global.size * sizeof(double));
    double factor = 1;
    for (size_t done = 0; done < local.terms; done++) {
        for (size_t power = local.terms - 1; power > done; power--) {
            slq_add_scaled(local.size, time, slq_term_of(local, power),
                           slq_term_of(local, power - 1));
        }
        slq_scale(local.size, factor, slq_term_of(local, done));
        factor *= -length;
    }
}

void slq_backward_follow(const slq_backward *backward, slq_series y)
{
    if (y.count == 1) {
        for (size_t a = 0; a < backward->model.letters; a++) {
            localise(backward->model.fields[a], y.time, y.length, backward->fields[a]);
        }
        localise(backward->model.running, y.time, y.length, backward->running);
    }
}

/* to += factor from, where `to` is rows x order and `from` lies in a matrix of the model. */
static void add_block(const slq_model *model, size_t rows, double factor, const double *from,
                      double *to)
{
    for (size_t i = 0; i < rows; i++) {
        slq_add_scaled(model->order, factor, from + i * model->width, to + i * model->order);
    }
}

void slq_backward_terminal(const slq_backward *backward, double *matrix)
{
    const slq_model *model = &backward->model;
    memset(matrix, 0, model->order * model->order * sizeof *matrix);
    add_block(model, model->order, 1, model->terminal, matrix);
}

/* The first column of a letter's field that is not zero. */
static size_t first_column(const slq_model *model, size_t letter)
{
    return model->additive[letter] ? model->states : 0;
}

/* to += Y field, on the columns of (X, 1), where Y is rows x order. */
static void add_field(const slq_backward *backward, size_t letter, slq_series y, size_t rows,
                      double *to)
{
    const slq_model *model = &backward->model;
    const slq_polynomial field = backward->fields[letter];
    const size_t first = first_column(model, letter);
    for (size_t i = 0; i < slq_min(field.terms, y.count); i++) {
        slq_add_product(rows, model->order - first, model->states, 1,
                        slq_plain(slq_series_term(y, y.count - 1 - i), model->order),
                        slq_plain(slq_term_of(field, i) + first, model->width), to + first,
                        model->order);
    }
}

void slq_add_drift(const slq_backward *backward, slq_series y, size_t rows, double *slope)
{
    add_field(backward, 0, y, rows, slope);
}

void slq_add_lyapunov(const slq_backward *backward, slq_series p, double *slope)
{
    const slq_model *model = &backward->model;
    const size_t order = model->order;
    slq_add_drift(backward, p, order, slope);
    for (size_t j = 1; j < model->letters; j++) {
        const size_t first = first_column(model, j);
        for (size_t i = 0; i < slq_min(backward->fields[j].terms, p.count); i++) {
            slq_series earlier = p;
            earlier.count -= i;
            memset(backward->scratch, 0, order * order * sizeof(double));
            add_field(backward, j, earlier, model->states, backward->scratch);
            slq_add_product(
                order - first, order - first, model->states, 0.5,
                slq_transposed(slq_term_of(backward->fields[j], i) + first, model->width),
                slq_plain(backward->scratch + first, order), slope + first * order + first, order);
        }
    }
}

void slq_add_state_cost(const slq_backward *backward, size_t k, double *slope)
{
    if (k < backward->running.terms) {
        add_block(&backward->model, backward->model.order, 0.5, slq_term_of(backward->running, k),
                  slope);
    }
}

void slq_add_coupling(const slq_backward *backward, slq_series y, size_t rows, double *coupling)
{
    const slq_model *model = &backward->model;
    const slq_polynomial drift = backward->fields[0];
    for (size_t i = 0; i < slq_min(drift.terms, y.count); i++) {
        slq_add_product(model->controls, rows, model->states, 1,
                        slq_transposed(slq_term_of(drift, i) + model->order, model->width),
                        slq_transposed(slq_series_term(y, y.count - 1 - i), model->order), coupling,
                        rows);
    }
}

void slq_add_cross_cost(const slq_backward *backward, size_t k, double *coupling)
{
    const slq_model *model = &backward->model;
    if (k < backward->running.terms) {
        add_block(model, model->controls, 1,
                  slq_term_of(backward->running, k) + model->order * model->width, coupling);
    }
}

void slq_add_control_noise(const slq_backward *backward, slq_series p, double *coupling,
                           double *curvature)
{
    const slq_model *model = &backward->model;
    const size_t order = model->order;
    const size_t width = model->width;
    for (size_t j = 1; j < model->letters; j++) {
        const slq_polynomial field = backward->fields[j];
        for (size_t i = 0; i < slq_min(field.terms, p.count); i++) {
            memset(backward->scratch, 0, model->states * width * sizeof(double));
            for (size_t m = 0; m < slq_min(field.terms, p.count - i); m++) {
                slq_add_product(model->states, width, model->states, 1,
                                slq_plain(slq_series_term(p, p.count - 1 - i - m), order),
                                slq_plain(slq_term_of(field, m), width), backward->scratch, width);
            }
            const slq_operand on_control = slq_transposed(slq_term_of(field, i) + order, width);
            slq_add_product(model->controls, order, model->states, 1, on_control,
                            slq_plain(backward->scratch, width), coupling, order);
            slq_add_product(model->controls, model->controls, model->states, 1, on_control,
                            slq_plain(backward->scratch + order, width), curvature,
                            model->controls);
        }
    }
}

void slq_add_adjoint(const slq_backward *backward, slq_series adjoint, size_t level, double *slope)
{
    const slq_model *model = &backward->model;
    const size_t letters = model->letters;
    const size_t size = model->controls * model->order;
    const double *latest = slq_series_term(adjoint, adjoint.count - 1);
    slq_add_drift(backward, adjoint, slq_words(letters, level) * model->controls, slope);
    for (size_t length = 0; length < level; length++) {
        /* The words av, for one letter a, are consecutive and in the order of v. */
        const size_t start = slq_level_start(letters, length) * size;
        const size_t count = slq_power(letters, length);
        double *longer = slope + slq_level_start(letters, length + 1) * size;
        double *longer_still = longer + count * letters * size;
        slq_add_scaled(count * size, 1, latest + start, longer);
        for (size_t j = 1; j < letters; j++) {
            add_field(backward, j, slq_series_part(adjoint, start), count * model->controls,
                      longer + j * count * size);
            if (length + 1 < level) {
                slq_add_scaled(count * size, 0.5, latest + start,
                               longer_still + (j * letters + j) * count * size);
            }
        }
    }
}
