/* The distance of a signature control u from the optimal u* = -G (X*, 1), by expanding the square.
 * Along the optimal state, whose drift is a - bG, two more backward equations give
 *
 *     E integral |u*|^2 dt = start' R(0) start,     Lyapunov's equation with the source G'G;
 *     E integral S^w u* dt = -L_w(0) start,         the adjoint equation with the source G. */
#include "riccati/distance.h"

#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "driver/gram.h"
#include "riccati/equation.h"
#include "words/words.h"

/* y = (P, R, L). */
typedef struct closed_loop {
    slq_riccati_equation equation;
    size_t level;
    size_t rows;              /* of all the L_w */
    double *energy_coupling;  /* the series of (Rb)' - G / 2 */
    double *adjoint_coupling; /* the series of (Lb)' */
} closed_loop;

double slq_distance_bytes(const siglq_problem *problem, size_t level)
{
    const double order = (double)problem->states + 1;
    const double controls = (double)problem->controls;
    const double rows = order + controls * slq_words_estimate(problem->noises + 1, level);
    return slq_riccati_equation_bytes(problem) +
           slq_brownian_gram_bytes(problem->noises + 1, level) +
           slq_ode_bytes(slq_model_terms(problem) + 1) * rows * (order + controls);
}

static void derive(void *data, slq_series y, double *slope)
{
    const closed_loop *self = data;
    const slq_backward *backward = &self->equation.backward;
    const size_t order = backward->model.order;
    const size_t controls = backward->model.controls;
    const size_t k = y.count - 1;
    slq_riccati_derive(&self->equation, y, slope);
    const double *gain = slq_riccati_gain(&self->equation, k);

    const slq_series energy = slq_series_part(y, order * order);
    double *coupling = self->energy_coupling + k * controls * order;
    slope += order * order;
    memset(coupling, 0, controls * order * sizeof *coupling);
    slq_add_coupling(backward, energy, order, coupling);
    slq_add_scaled(controls * order, -0.5, gain, coupling);
    slq_add_lyapunov(backward, energy, slope);
    slq_riccati_subtract(&self->equation, k, 1, self->energy_coupling, order, slope);
    slq_symmetrise(order, 1, slope, order);

    const slq_series adjoint = slq_series_part(energy, order * order);
    coupling = self->adjoint_coupling + k * controls * self->rows;
    slope += order * order;
    memset(coupling, 0, controls * self->rows * sizeof *coupling);
    slq_add_coupling(backward, adjoint, self->rows, coupling);
    slq_add_scaled(controls * order, 1, gain, slope);
    slq_add_adjoint(backward, adjoint, self->level, slope);
    slq_riccati_subtract(&self->equation, k, 1, self->adjoint_coupling, self->rows, slope);
}

siglq_status slq_distance(siglq_context *context, const siglq_problem *problem, size_t level,
                          const double *theta, double *distance)
{
    const size_t controls = problem->controls;
    const size_t order = problem->states + 1;
    const size_t words = slq_words(problem->noises + 1, level);
    SLQ_ARENA(arena);
    slq_gram gram;
    closed_loop self = {.level = level, .rows = words * controls};
    const slq_model *model = &self.equation.backward.model;
    SLQ_TRY(slq_riccati_equation_create(context, &arena, problem, &self.equation));
    const slq_ode ode = {"measuring the distance",
                         (2 * order + self.rows) * order,
                         model->terms,
                         &self,
                         derive,
                         NULL};
    self.energy_coupling = SLQ_NEW(&arena, self.equation.limit * controls * order, double);
    self.adjoint_coupling = SLQ_NEW(&arena, self.equation.limit * controls * self.rows, double);
    double *y = SLQ_NEW(&arena, ode.size, double);
    double *scaled = SLQ_NEW(&arena, self.rows, double); /* theta for a horizon of 1, by place */
    SLQ_TRY(slq_brownian_gram_create(context, &arena, model->letters, level, &gram));
    slq_backward_terminal(&self.equation.backward, y);
    SLQ_TRY(slq_riccati_solve(context, &self.equation, &ode, 1, 0, y));

    for (size_t i = 0; i < self.rows; i++) {
        const slq_gram_row *row = &gram.rows[i / controls];
        scaled[i] = theta[i % controls * words + row->word] *
                    pow(problem->horizon, (double)row->weight / 2);
    }
    double square = slq_model_start_value(model, y + order * order);
    for (size_t i = 0; i < self.rows; i++) {
        const slq_gram_row *row = &gram.rows[i / controls];
        const size_t k = i % controls;
        double sum =
            2 * slq_dot(order, y + (2 * order + row->word * controls + k) * order, model->start);
        for (size_t j = row->start; j < row->end; j++) {
            sum += scaled[j * controls + k] * row->values[j - row->start] /
                   ((double)(row->weight + gram.rows[j].weight) / 2 + 1);
        }
        square += scaled[i] * sum;
    }
    SLQ_TRY(slq_check_result(context, "the distance", &square, 1));
    *distance = sqrt(problem->horizon * fmax(square, 0));
    return SIGLQ_OK;
}
