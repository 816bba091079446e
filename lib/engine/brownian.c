/* The exact state under Brownian noise, in open loop. The letters are those of ode/backward.h, and
 * x = (X, 1). Backward from the horizon,
 *
 *     -dP/dt = Q + a'P + Pa + sum of s_j' P s_j,                P(T) = E,
 *     -dL_w/dt = [w is empty] (Pb + F)' + the adjoint terms,    L_w(T) = 0.
 *
 * Doing nothing costs x(0)' P(0) x(0), and Ito's formula for x'Px shows that a control adds the
 * mean integral of u'Bu + 2u'(Pb + F)'x. That needs only the moments g of the signature (see
 * driver/gram.h) and the mixed moments E[S^w x]. These obey a linear system, whose adjoint L does
 * not involve theta. Both equations are solved to rounding, since an error of 1e-12 would make the
 * quadratic indefinite at high levels.
 *
 * With r_w(p) the integral of t^p L_w b, plus half that of t^p B if w is empty,
 *
 *     R[w][v] = sum over w = xy of g(x, v) r_y((weight(x) + weight(v)) / 2),
 *     J = theta' (R + R') theta + 2 sum of theta_w' L_w(0) start + start' P(0) start. */
#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "driver/brownian.h"
#include "driver/gram.h"
#include "engine/quadratic.h"
#include "ode/backward.h"

enum {
    ROWS_PER_REPORT = 256
};

/* A backward equation whose solution starts with a `rows` x order matrix L. */
typedef struct adjoint {
    const slq_backward *backward;
    size_t level;
    size_t rows;
    size_t powers;   /* of t in the responses */
    double *moments; /* the integrals of t^p L */
} adjoint;

static double scratch_bytes(const slq_request *request)
{
    const siglq_problem *problem = request->problem;
    const size_t terms = slq_model_terms(problem);
    const double order = (double)problem->states + 1;
    const double rows = slq_unknowns_estimate(request);
    const double powers = (double)(2 * request->control.features.level + terms);
    return slq_model_bytes(problem) + slq_ode_bytes(terms + 1) * (rows + order) * order +
           sizeof(double) * rows *
               (powers * (order + (double)problem->controls) + (double)problem->controls + 1) +
           slq_gram_stream_bytes(problem->noises + 1, request->control.features.level);
}

static size_t moment_count(const adjoint *self)
{
    return self->powers + self->backward->model.fields[0].terms - 1;
}

static void add_moments(void *data, slq_series y)
{
    const adjoint *self = data;
    slq_series_add_moments(y, self->rows * self->backward->model.order, moment_count(self),
                           self->moments);
}

/* Solves an equation whose data is an adjoint from `time` back to 0, and adds the integral of
 * t^p L b to `responses`, which is powers x rows x controls. */
static siglq_status solve_responses(siglq_context *context, const slq_ode *ode, double time,
                                    double *y, double *responses)
{
    adjoint *self = ode->data;
    const slq_model *model = &self->backward->model;
    const size_t size = self->rows * model->order;
    SLQ_ARENA(arena);
    self->moments = SLQ_NEW(&arena, moment_count(self) * size, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    SLQ_TRY(slq_ode_solve_linear(context, ode, time, 0, y));
    for (size_t i = 0; i < model->fields[0].terms; i++) {
        slq_add_product(self->powers * self->rows, model->controls, model->order, 1,
                        slq_plain(self->moments + i * size, model->order),
                        slq_plain(slq_term_of(model->fields[0], i) + model->order, model->width),
                        responses, model->controls);
    }
    return SIGLQ_OK;
}

/* y = (L, P). */
static void derive_cost(void *data, slq_series y, double *slope)
{
    const adjoint *self = data;
    const slq_backward *backward = self->backward;
    const size_t order = backward->model.order;
    const slq_series p = slq_series_part(y, self->rows * order);
    slq_backward_follow(backward, y);
    slq_add_coupling(backward, p, order, slope);
    slq_add_cross_cost(backward, y.count - 1, slope);
    slq_add_adjoint(backward, y, self->level, slope);

    slope += self->rows * order;
    slq_add_state_cost(backward, y.count - 1, slope);
    slq_add_lyapunov(backward, p, slope);
    slq_symmetrise(order, 1, slope, order);
}

static void add_control_cost(const slq_model *model, size_t powers, size_t pitch, double *responses)
{
    for (size_t p = 0; p < powers; p++) {
        for (size_t m = 0; m < model->running.terms; m++) {
            const double *b =
                slq_term_of(model->running, m) + model->order * model->width + model->order;
            for (size_t k = 0; k < model->controls; k++) {
                slq_add_scaled(model->controls, 0.5 / (double)(p + m + 1), b + k * model->width,
                               responses + p * pitch + k * model->controls);
            }
        }
    }
}

/* The blocks R[w][v] for one w: an array over the places of v, for each entry of a block. Words of
 * one weight share a response, so the inner loop is a plain scaled sum. */
static void fill_row(const slq_model *model, const slq_gram *gram, const double *responses,
                     size_t word, double *sums)
{
    const size_t block = model->controls * model->controls;
    memset(sums, 0, block * gram->words * sizeof *sums);
    for (size_t x = word, tails = 1;; x = slq_parent(model->letters, x), tails *= model->letters) {
        const size_t y = word - x * tails;
        const slq_gram_row *row = &gram->rows[gram->places[x]];
        for (size_t v = row->start; v < row->end; v = gram->rows[v].run_end) {
            const size_t power = (row->weight + gram->rows[v].weight) / 2;
            for (size_t entry = 0; entry < block; entry++) {
                slq_add_scaled(gram->rows[v].run_end - v,
                               responses[(power * gram->words + y) * block + entry],
                               row->values + (v - row->start), sums + entry * gram->words + v);
            }
        }
        if (x == 0) {
            return;
        }
    }
}

/* The word after `word` in a dictionary of the first `words`. */
static size_t next_depth_first(size_t letters, size_t words, size_t word)
{
    if (slq_append_letter(letters, word, 0) < words) {
        return slq_append_letter(letters, word, 0);
    }
    while (word > 0 && slq_last_letter(letters, word) == letters - 1) {
        word = slq_parent(letters, word);
    }
    return word + 1;
}

/* `scales[w]` turns the signature on a horizon of 1 into that on the true horizon. */
static siglq_status fill_matrix(siglq_context *context, const slq_model *model,
                                const double *responses, const double *scales,
                                siglq_quadratic *quadratic)
{
    const size_t controls = model->controls;
    const size_t words = quadratic->words;
    SLQ_ARENA(arena);
    slq_gram gram;
    double *sums = SLQ_NEW(&arena, controls * controls * words, double);
    SLQ_TRY(slq_gram_stream_create(context, &arena, model->letters,
                                   quadratic->control.features.level, &gram));
    for (size_t done = 0, w = 0; done < words;
         done++, w = next_depth_first(model->letters, words, w)) {
        if (done % ROWS_PER_REPORT == 0) {
            SLQ_TRY(slq_progress(context, "assembling the cost", (double)done / (double)words));
        }
        slq_gram_fill_row(&gram, w);
        fill_row(model, &gram, responses, w, sums);
        for (size_t entry = 0; entry < controls * controls; entry++) {
            double *to = quadratic->matrix + (entry / controls * words + w) * quadratic->unknowns +
                         entry % controls * words;
            for (size_t v = 0; v < words; v++) {
                to[v] = scales[w] * scales[v] * sums[entry * words + gram.places[v]];
            }
        }
    }
    slq_symmetrise(quadratic->unknowns, 1, quadratic->matrix, quadratic->unknowns);
    return SIGLQ_OK;
}

static siglq_status add_cost(siglq_context *context, const slq_backward *backward,
                             const double *scales, siglq_quadratic *quadratic)
{
    const slq_model *model = &backward->model;
    const size_t order = model->order;
    adjoint self = {backward, quadratic->control.features.level, quadratic->unknowns,
                    2 * quadratic->control.features.level + 1, NULL};
    const slq_ode ode = {"solving the adjoint equations",
                         (self.rows + order) * order,
                         model->terms,
                         &self,
                         derive_cost,
                         add_moments};
    SLQ_ARENA(arena);
    double *y = SLQ_NEW(&arena, ode.size, double);
    double *responses = SLQ_NEW(&arena, self.powers * self.rows * model->controls, double);
    SLQ_TRY(slq_arena_check(context, &arena));

    slq_backward_terminal(backward, y + self.rows * order);
    SLQ_TRY(solve_responses(context, &ode, 1, y, responses));
    add_control_cost(model, self.powers, self.rows * model->controls, responses);
    *quadratic->constant = slq_model_start_value(model, y + self.rows * order);
    for (size_t i = 0; i < self.rows; i++) {
        const size_t w = i / model->controls;
        quadratic->vector[i % model->controls * quadratic->words + w] =
            scales[w] * slq_dot(order, y + i * order, model->start);
    }
    return fill_matrix(context, model, responses, scales, quadratic);
}

static void derive_mean(void *data, slq_series y, double *slope)
{
    const adjoint *self = data;
    slq_backward_follow(self->backward, y);
    slq_add_drift(self->backward, y, 1, slope);
}

/* The mean state obeys the Ito drift. So with -dL/dt = L a, from the constraint's weights on X at
 * its time, their expectation is L(0) start + the integral of L b E[u]. `means` is E[S(T)]. */
static siglq_status add_constraint(siglq_context *context, const slq_backward *backward,
                                   const slq_constraint *constraint, const double *means,
                                   const siglq_quadratic *quadratic, double *row)
{
    const slq_model *model = &backward->model;
    const double time = constraint->time / model->horizon;
    adjoint self = {backward, 0, 1, quadratic->control.features.level + 1, NULL};
    const slq_ode ode = {
        "assembling the constraints", model->order, model->terms, &self, derive_mean, add_moments};
    SLQ_ARENA(arena);
    double *y = slq_duplicate(&arena, constraint->weights, model->order, sizeof *y);
    double *responses = SLQ_NEW(&arena, self.powers * model->controls, double);
    SLQ_TRY(slq_arena_check(context, &arena));

    SLQ_TRY(solve_responses(context, &ode, time, y, responses));
    row[quadratic->unknowns] = slq_dot(model->order, y, model->start);
    for (size_t w = 0; w < quadratic->words; w++) {
        const size_t power = slq_word_weight(model->letters, w) / 2;
        for (size_t k = 0; k < model->controls; k++) {
            row[k * quadratic->words + w] =
                means[w] * (responses[power * model->controls + k] +
                            constraint->weights[model->order + k] * pow(time, (double)power));
        }
    }
    return SIGLQ_OK;
}

static siglq_status assemble(siglq_context *context, const slq_request *request,
                             siglq_quadratic *quadratic)
{
    const siglq_problem *problem = request->problem;
    const size_t letters = problem->noises + 1;
    SLQ_ARENA(arena);
    slq_backward backward;
    double *scales = SLQ_NEW(&arena, quadratic->words, double);
    double *means = SLQ_NEW(&arena, quadratic->words, double);
    SLQ_TRY(slq_backward_create(context, &arena, problem, &backward));
    for (size_t w = 0; w < quadratic->words; w++) {
        scales[w] = pow(problem->horizon, (double)slq_word_weight(letters, w) / 2);
    }
    slq_brownian_signature(letters, request->control.features.level, problem->horizon, means);

    double *row = quadratic->rows;
    for (const slq_constraint *next = problem->constraints; next != NULL; next = next->next) {
        SLQ_TRY(add_constraint(context, &backward, next, means, quadratic, row));
        row += quadratic->unknowns + 1;
    }
    return add_cost(context, &backward, scales, quadratic);
}

const slq_engine slq_brownian_engine = {
    "Brownian motion in closed form", SLQ_PAPER_NEEDS,
    "use sampled paths, such as fractional ones of Hurst index 0.5", scratch_bytes, assemble};
