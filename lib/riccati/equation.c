/* The Riccati equation, term by term. */
#include "riccati/equation.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"

double slq_riccati_equation_bytes(const siglq_problem *problem)
{
    const double order = (double)problem->states + 1;
    const double controls = (double)problem->controls;
    return slq_model_bytes(problem) + slq_backward_bytes(problem) +
           sizeof(double) * controls * controls +
           slq_ode_bytes(slq_model_terms(problem)) * order * (order + 2 * controls);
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
    equation->factor = SLQ_NEW(arena, model->controls * model->controls, double);
    return slq_arena_check(context, arena);
}

static double *gain_term(const slq_riccati_equation *equation, size_t k)
{
    const slq_model *model = &equation->backward.model;
    return equation->gains + (equation->limit - 1 - k) * model->controls * model->order;
}

const double *slq_riccati_gain(const slq_riccati_equation *equation, size_t k)
{
    return gain_term(equation, k);
}

void slq_riccati_subtract(const slq_riccati_equation *equation, size_t k, double factor,
                          const double *coupling, size_t rows, double *slope)
{
    /* With G stored last term first, the convolution is one product. */
    const slq_model *model = &equation->backward.model;
    slq_add_product(rows, model->order, (k + 1) * model->controls, -factor,
                    slq_transposed(coupling, rows), slq_plain(gain_term(equation, k), model->order),
                    slope, model->order);
}

/* Term k of G, from B G = V. */
static void solve_gain(const slq_riccati_equation *equation, size_t k, const double *coupling)
{
    const slq_model *model = &equation->backward.model;
    const slq_polynomial running = equation->backward.running;
    const size_t controls = model->controls;
    const size_t corner = model->order * model->width + model->order; /* where B lies */
    if (k == 0) {
        for (size_t i = 0; i < controls; i++) {
            memcpy(equation->factor + i * controls, running.values + corner + i * model->width,
                   controls * sizeof(double));
        }
        (void)slq_cholesky(controls,
                           equation->factor); /* the problem's check has shown that it works */
    }
    double *gain = gain_term(equation, k);
    memcpy(gain, coupling, controls * model->order * sizeof *gain);
    for (size_t i = 1; i < slq_min(running.terms, k + 1); i++) {
        slq_add_product(controls, model->order, controls, -1,
                        slq_plain(slq_term_of(running, i) + corner, model->width),
                        slq_plain(gain_term(equation, k - i), model->order), gain, model->order);
    }
    slq_solve_triangle(controls, model->order, slq_transposed(equation->factor, controls), gain,
                       model->order);
    slq_solve_triangle(controls, model->order, slq_plain(equation->factor, controls), gain,
                       model->order);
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
    if (status == SIGLQ_UNBOUNDED) {
        return SLQ_FAIL(
            context, status,
            "the problem is unbounded below: its cost is not convex in the control, and "
            "the Riccati solution blows up at t = %.6g",
            pole * equation->backward.model.problem->horizon);
    }
    return status;
}
