/* The Riccati equation, term by term. */
#include "riccati/equation.h"

#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"

double slq_riccati_equation_bytes(const siglq_problem *problem)
{
    const double order = (double)problem->states + 1;
    const double controls = (double)problem->controls;
    return 2 * slq_model_bytes(problem) +
           slq_ode_bytes(slq_model_terms(problem)) * (order + controls) * (order + controls);
}

siglq_status slq_riccati_equation_create(siglq_context *context, slq_arena *arena,
                                         const siglq_problem *problem,
                                         slq_riccati_equation *equation)
{
    const slq_model *model = &equation->backward.model;
    SLQ_TRY(slq_backward_create(context, arena, problem, &equation->backward));
    equation->limit = slq_series_limit(model->terms);
    equation->coupling = SLQ_NEW(arena, equation->limit * model->controls * model->order, double);
    equation->gains = SLQ_NEW(arena, equation->limit * model->controls * model->order, double);
    equation->control_noise = slq_problem_terms(problem, SIGLQ_DYNAMICS_SIGMA1) > 0;
    equation->curvature =
        SLQ_NEW(arena, equation->limit * model->controls * model->controls, double);
    equation->factor = SLQ_NEW(arena, model->controls * model->controls, double);
    return slq_arena_check(context, arena);
}

double *slq_riccati_gain(const slq_riccati_equation *equation, size_t k)
{
    const slq_model *model = &equation->backward.model;
    return equation->gains + (equation->limit - 1 - k) * model->controls * model->order;
}

void slq_riccati_subtract(const slq_riccati_equation *equation, size_t k, double factor,
                          const double *coupling, size_t rows, double *slope)
{
    /* With G stored last term first, the convolution is one product. */
    const slq_model *model = &equation->backward.model;
    slq_add_product(rows, model->order, (k + 1) * model->controls, -factor,
                    slq_transposed(coupling, rows),
                    slq_plain(slq_riccati_gain(equation, k), model->order), slope, model->order);
}

/* Term k of G, from the latest terms of U and of the curvature. */
static void solve_gain(const slq_riccati_equation *equation, size_t k, const double *coupling)
{
    const slq_model *model = &equation->backward.model;
    const size_t controls = model->controls;
    const size_t size = controls * controls;
    if (k == 0) {
        memcpy(equation->factor, equation->curvature, size * sizeof(double));
        if (!slq_cholesky(controls, equation->factor)) {
            equation->factor[0] = (double)NAN; /* only with sigma1; the step then fails */
        }
    }
    double *gain = slq_riccati_gain(equation, k);
    memcpy(gain, coupling, controls * model->order * sizeof *gain);
    const size_t terms = equation->control_noise ? k + 1 : slq_min(model->running.terms, k + 1);
    for (size_t i = 1; i < terms; i++) {
        slq_add_product(controls, model->order, controls, -1,
                        slq_plain(equation->curvature + i * size, controls),
                        slq_plain(slq_riccati_gain(equation, k - i), model->order), gain,
                        model->order);
    }
    slq_solve_factored(controls, model->order, equation->factor, gain);
}

void slq_riccati_derive(const slq_riccati_equation *equation, slq_series p, double *slope)
{
    const slq_backward *backward = &equation->backward;
    const size_t order = backward->model.order;
    const size_t size = backward->model.controls * order;
    const size_t k = p.count - 1;
    slq_backward_follow(backward, p);

    double *coupling = equation->coupling + k * size;
    memset(coupling, 0, size * sizeof *coupling);
    slq_add_coupling(backward, p, order, coupling);
    slq_add_cross_cost(backward, k, coupling);
    const size_t controls = backward->model.controls;
    double *curvature = equation->curvature + k * controls * controls;
    memset(curvature, 0, controls * controls * sizeof *curvature);
    for (size_t i = 0; k < backward->running.terms && i < controls; i++) {
        memcpy(curvature + i * controls,
               slq_term_of(backward->running, k) + (order + i) * backward->model.width + order,
               controls * sizeof *curvature);
    }
    if (equation->control_noise) {
        slq_add_control_noise(backward, p, coupling, curvature);
    }
    solve_gain(equation, k, coupling);

    slq_add_state_cost(backward, k, slope);
    slq_add_lyapunov(backward, p, slope);
    slq_riccati_subtract(equation, k, 0.5, equation->coupling, order, slope);
    slq_symmetrise(order, 1, slope, order);
}

siglq_status slq_riccati_solve(siglq_context *context, const slq_riccati_equation *equation,
                               const slq_ode *ode, double from, double to, double *y)
{
    double pole = 0;
    const siglq_status status = slq_ode_solve(context, ode, from, to, y, &pole);
    if (status == SIGLQ_NUMERICAL_ERROR && isnan(equation->factor[0])) {
        return SLQ_FAIL(context, status,
                        "in continuous time the cost has no curvature in the control at t = %.6g",
                        pole * equation->backward.model.horizon);
    }
    if (status == SIGLQ_UNBOUNDED) {
        return SLQ_FAIL(
            context, status,
            "the problem is unbounded below: its cost is not convex in the control, and "
            "the Riccati solution blows up at t = %.6g",
            pole * equation->backward.model.horizon);
    }
    return status;
}
