/* The expected cost to go under Brownian noise, taken back over one step. */
#include "riccati/expectation.h"

#include <math.h>

#include "core/blas.h"
#include "feature/transform.h"

double slq_expectation_bytes(const siglq_problem *problem, size_t means)
{
    const double width = (double)(problem->states + 1 + problem->controls);
    const double phases = problem->settlement == SLQ_SETTLE_MEAN ? 1 : 2;
    return phases * 2 * slq_model_bytes(problem) +
           slq_ode_bytes(slq_model_terms(problem) + 4) * width * (width + (double)means);
}

slq_expectation slq_expectation_create(const siglq_problem *problem, size_t steps, size_t means,
                                       bool noisy)
{
    return (slq_expectation){.problem = problem,
                             .steps = steps,
                             .noisy = noisy,
                             .passing = {.phase = slq_passing_phase(problem), .means = means},
                             .jump = {.phase = SLQ_PHASE_JUMP, .means = means}};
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
    equation->backward.model.order = equation->backward.model.width;
    if (!self->noisy || equation->phase == SLQ_PHASE_TIME) {
        equation->backward.model.letters = 1;
    }
    return SIGLQ_OK;
}

static void derive(void *data, slq_series y, double *slope)
{
    const slq_phase_equation *equation = data;
    const slq_backward *backward = &equation->backward;
    const size_t width = backward->model.width;
    if (equation->phase == SLQ_PHASE_JUMP) {
        y.time = equation->instant;
        y.length = 0;
    }
    slq_backward_follow(backward, y);
    slq_add_state_cost(backward, y.count - 1, slope);
    slq_add_lyapunov(backward, y, slope);
    slq_symmetrise(width, 1, slope, width);
    slq_add_drift(backward, slq_series_part(y, width * width), equation->means,
                  slope + width * width);
}

static siglq_status integrate(siglq_context *context, slq_phase_equation *equation, double from,
                              double to, double *y)
{
    const slq_model *model = &equation->backward.model;
    const slq_ode ode = {.stage = "computing the gain",
                         .size = (model->width + equation->means) * model->width,
                         .terms = model->terms,
                         .data = equation,
                         .derive = derive};
    return slq_ode_solve_linear(context, &ode, from / model->horizon, to / model->horizon, y);
}

static siglq_status pass_time(siglq_context *context, slq_expectation *self, double start,
                              double end, double *y)
{
    while (end > start) {
        SLQ_TRY(load_piece(context, self, end, &self->passing));
        const double to = fmax(self->passing.start, start);
        SLQ_TRY(integrate(context, &self->passing, end, to, y));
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
    self->jump.instant = instant / self->problem->horizon;
    return integrate(context, &self->jump, end, start, y);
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
