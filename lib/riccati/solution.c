/* The public Riccati solution. It keeps P at a few times, and integrates on from the nearest. */
#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "core/limit.h"
#include "problem/needs.h"
#include "riccati/equation.h"

enum {
    MARKS = 64
};

struct siglq_riccati {
    slq_arena arena;
    siglq_problem problem; /* a copy, whose terms this arena owns */
    double cost;
    size_t marks;
    double times[MARKS]; /* falling from T */
    double *matrices;    /* P at each */
};

typedef struct integration {
    slq_riccati_equation equation;
    siglq_riccati *marked; /* or NULL */
} integration;

static void derive(void *data, slq_series p, double *slope)
{
    slq_riccati_derive(&((const integration *)data)->equation, p, slope);
}

static void mark(void *data, slq_series p)
{
    siglq_riccati *self = ((const integration *)data)->marked;
    const double horizon = self->problem.horizon;
    if (self->marks < MARKS &&
        (self->marks == 0 || self->times[self->marks - 1] / horizon - p.time >= 1.0 / MARKS)) {
        memcpy(self->matrices + self->marks * p.pitch, p.terms, p.pitch * sizeof(double));
        self->times[self->marks++] = p.time * horizon;
    }
}

/* Takes P from time `from` back to `to`, piece by piece. If `from` is the horizon, P is first set.
 * `self` is left with the equation that holds at `to`, which `arena` owns. */
static siglq_status integrate(siglq_context *context, slq_arena *arena,
                              const siglq_problem *problem, integration *self, double from,
                              double to, double *p)
{
    const slq_model *model = &self->equation.backward.model;
    const double horizon = problem->horizon;
    double end = from < horizon ? nextafter(from, horizon) : from;
    do {
        siglq_problem piece;
        end = slq_problem_piece(problem, end, &piece);
        slq_arena_free(arena);
        SLQ_TRY(slq_riccati_equation_create(context, arena, &piece, &self->equation));
        if (from == horizon) {
            slq_backward_terminal(&self->equation.backward, p);
        }
        const slq_ode ode = {"solving the Riccati equation",
                             model->order * model->order,
                             model->terms,
                             self,
                             derive,
                             self->marked != NULL ? mark : NULL};
        SLQ_TRY(slq_riccati_solve(context, &self->equation, &ode, from / horizon,
                                  fmax(end, to) / horizon, p));
        from = end;
    } while (end > to);
    return SIGLQ_OK;
}

siglq_status siglq_riccati_create(siglq_context *context, const siglq_problem *problem,
                                  siglq_riccati **riccati)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(riccati);
    SLQ_TRY(siglq_problem_check(context, problem));
    SLQ_TRY(slq_check_needs(context, problem, NULL, SLQ_RICCATI_NEEDS, "the Riccati equation",
                            "it knows nothing of constraints, limits, a payoff, V or steps"));
    const size_t size = (problem->states + 1) * (problem->states + 1);
    SLQ_TRY(slq_check_memory(context, "the Riccati solution",
                             slq_riccati_equation_bytes(problem) + slq_problem_bytes(problem) +
                                 sizeof(double) * (MARKS + 1) * (double)size));
    SLQ_ARENA(arena);
    siglq_riccati *self = SLQ_NEW(&arena, 1, siglq_riccati);
    SLQ_TRY(slq_arena_check(context, &arena));
    self->matrices = SLQ_NEW(&arena, MARKS * size, double);
    self->problem = slq_problem_copy_coefficients(&arena, problem);
    double *p = SLQ_NEW(&arena, size, double);
    SLQ_TRY(slq_arena_check(context, &arena));

    SLQ_ARENA(scratch);
    integration run = {.marked = self};
    SLQ_TRY(integrate(context, &scratch, problem, &run, problem->horizon, 0, p));
    self->cost = slq_model_start_value(&run.equation.backward.model, p);
    SLQ_TRY(slq_check_result(context, "the optimal cost", &self->cost, 1));
    slq_arena_move(&self->arena, &arena);
    *riccati = self;
    return SIGLQ_OK;
}

void siglq_riccati_free(siglq_riccati *riccati)
{
    if (riccati != NULL) {
        slq_arena_free(&riccati->arena);
    }
}

double siglq_riccati_get_cost(const siglq_riccati *riccati)
{
    return riccati != NULL ? riccati->cost : 0;
}

siglq_status siglq_riccati_compute_feedback(siglq_context *context, const siglq_riccati *riccati,
                                            double time, double *gain, size_t gain_length,
                                            double *offset, size_t offset_length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, riccati, gain, offset);
    const siglq_problem *problem = &riccati->problem;
    const size_t order = problem->states + 1;
    SLQ_TRY(slq_problem_check_time(context, problem, time));
    SLQ_TRY(slq_check_shape(context, "gain", gain_length, problem->controls, problem->states));
    SLQ_TRY(slq_check_shape(context, "offset", offset_length, problem->controls, 1));
    SLQ_TRY(slq_check_memory(context, "the Riccati solution", slq_riccati_equation_bytes(problem)));
    SLQ_TRY(slq_blas_prepare(context));

    size_t nearest = riccati->marks - 1;
    while (riccati->times[nearest] < time) {
        nearest--;
    }
    SLQ_ARENA(arena);
    integration run = {.marked = NULL};
    double *p = slq_duplicate(&arena, riccati->matrices + nearest * order * order, order * order,
                              sizeof *p);
    double *slope = SLQ_NEW(&arena, order * order, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    SLQ_ARENA(scratch);
    SLQ_TRY(integrate(context, &scratch, problem, &run, riccati->times[nearest], time, p));

    slq_riccati_derive(&run.equation,
                       (slq_series){.time = time / problem->horizon, .count = 1, .terms = p},
                       slope);
    const double *feedback = slq_riccati_gain(&run.equation, 0);
    for (size_t k = 0; k < problem->controls; k++) {
        for (size_t i = 0; i < problem->states; i++) {
            gain[k * problem->states + i] = -feedback[k * order + i];
        }
        offset[k] = -feedback[k * order + problem->states];
    }
    return slq_check_result(context, "the feedback", feedback, problem->controls * order);
}
