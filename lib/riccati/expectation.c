/* The expected cost to go under Brownian noise, taken back over one step. */
#include "riccati/expectation.h"

#include <math.h>

#include "core/blas.h"
#include "feature/transform.h"

typedef struct integration {
    const slq_expectation *expectation;
    const slq_phase_equation *equation;
    double instant; /* of a jump, in horizons */
} integration;

double slq_expectation_bytes(const siglq_problem *problem, size_t means)
{
    const double width = (double)(problem->states + 1 + problem->controls);
    const double phases = problem->settlement == SLQ_SETTLE_MEAN ? 1 : 2;
    return phases * (slq_model_bytes(problem) + slq_backward_bytes(problem)) +
           slq_ode_bytes(slq_model_terms(problem) + 4) * width * (width + (double)means);
}

slq_expectation slq_expectation_create(const siglq_problem *problem, size_t steps, size_t means,
                                       bool noisy)
{
    return (slq_expectation){.problem = problem,
                             .steps = steps,
                             .width = problem->states + 1 + problem->controls,
                             .means = means,
                             .noisy = noisy,
                             .passing = {.phase = slq_passing_phase(problem)},
                             .jump = {.phase = SLQ_PHASE_JUMP}};
}

void slq_expectation_free(slq_expectation *expectation)
{
    slq_arena_free(&expectation->passing.arena);
    slq_arena_free(&expectation->jump.arena);
}

/* Makes the equation that of the piece which holds just before `time`. */
static siglq_status load_piece(siglq_context *context, const slq_expectation *self, double time,
                               slq_phase_equation *equation)
{
    if (equation->start < time && time <= equation->end) {
        return SIGLQ_OK;
    }
    siglq_problem piece;
    equation->start = slq_problem_piece(self->problem, time, &piece);
    equation->end = time;
    slq_keep_phase(&piece, equation->phase);
    slq_arena_free(&equation->arena);
    SLQ_TRY(slq_backward_create(context, &equation->arena, &piece, &equation->backward));
    equation->backward.model.order = self->width;
    if (!self->noisy || equation->phase == SLQ_PHASE_TIME) {
        equation->backward.model.letters = 1;
    }
    return SIGLQ_OK;
}

static void derive(void *data, slq_series y, double *slope)
{
    const integration *self = data;
    const slq_backward *backward = &self->equation->backward;
    const size_t width = self->expectation->width;
    if (self->equation->phase == SLQ_PHASE_JUMP) {
        y.time = self->instant;
        y.length = 0;
    }
    slq_backward_follow(backward, y);
    slq_add_state_cost(backward, y.count - 1, slope);
    slq_add_lyapunov(backward, y, slope);
    slq_symmetrise(width, 1, slope, width);
    slq_add_drift(backward, slq_series_part(y, width * width), self->expectation->means,
                  slope + width * width);
}

static siglq_status integrate(siglq_context *context, integration self, double from, double to,
                              double *y)
{
    const slq_expectation *expectation = self.expectation;
    const double horizon = expectation->problem->horizon;
    const slq_ode ode = {.stage = "computing the gain",
                         .size = (expectation->width + expectation->means) * expectation->width,
                         .terms = self.equation->backward.model.terms,
                         .data = &self,
                         .derive = derive};
    return slq_ode_solve_linear(context, &ode, from / horizon, to / horizon, y);
}

static siglq_status pass_time(siglq_context *context, slq_expectation *self, double start,
                              double end, double *y)
{
    while (end > start) {
        SLQ_TRY(load_piece(context, self, end, &self->passing));
        const double to = fmax(self->passing.start, start);
        SLQ_TRY(integrate(context, (integration){self, &self->passing, 0}, end, to, y));
        end = to;
    }
    return SIGLQ_OK;
}

/* The noise moves as far as it would over the step, while the coefficients stand still. */
static siglq_status jump(siglq_context *context, slq_expectation *self, double start, double end,
                         double *y)
{
    const bool last = self->problem->settlement == SLQ_SETTLE_START;
    const double instant = last ? end : start;
    const double inward = SLQ_SLIVER * (last ? start - end : end - start);
    SLQ_TRY(load_piece(context, self, instant + inward, &self->jump));
    const integration run = {self, &self->jump, instant / self->problem->horizon};
    return integrate(context, run, end, start, y);
}

siglq_status slq_expectation_step_back(siglq_context *context, slq_expectation *expectation,
                                       size_t step, double *y)
{
    const siglq_problem *problem = expectation->problem;
    const double start = slq_grid_time(problem->horizon, expectation->steps, step);
    const double end = slq_grid_time(problem->horizon, expectation->steps, step + 1);
    if (expectation->noisy && problem->settlement == SLQ_SETTLE_START) {
        SLQ_TRY(jump(context, expectation, start, end, y));
    }
    SLQ_TRY(pass_time(context, expectation, start, end, y));
    if (expectation->noisy && problem->settlement == SLQ_SETTLE_END) {
        SLQ_TRY(jump(context, expectation, start, end, y));
    }
    return SIGLQ_OK;
}
