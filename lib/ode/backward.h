/* The pieces of the backward equations for Brownian noise, term by term of a Taylor series.
 *
 * They use an Ito model in which the horizon is 1. Its drift is a (X, 1) + b u, its noise fields
 * are s_j, and its running cost has the blocks Q, F and B. Each function adds the latest term of
 * its expression, given the series so far. */
#ifndef SLQ_ODE_BACKWARD_H
#define SLQ_ODE_BACKWARD_H

#include "ode/taylor.h"
#include "problem/model.h"

typedef struct slq_backward {
    slq_model model;
    slq_polynomial *fields; /* the model's, as series on the current step */
    slq_polynomial running;
    double *scratch; /* width x width */
} slq_backward;

/* It needs twice the memory of its model. */
siglq_status slq_backward_create(siglq_context *context, slq_arena *arena,
                                 const siglq_problem *problem, slq_backward *backward);

/* Call first for each term: at the start of a step it expands the coefficients. */
void slq_backward_follow(const slq_backward *backward, slq_series y);

/* Writes the order x order terminal cost. */
void slq_backward_terminal(const slq_backward *backward, double *matrix);

/* slope += Y a, where Y is rows x order. */
void slq_add_drift(const slq_backward *backward, slq_series y, size_t rows, double *slope);

/* slope += P a + sum of s_j' P s_j / 2: half of Lyapunov's operator, less its transpose. */
void slq_add_lyapunov(const slq_backward *backward, slq_series p, double *slope);

/* slope += Q / 2. */
void slq_add_state_cost(const slq_backward *backward, size_t k, double *slope);

/* coupling += (Y b)', which is controls x rows. */
void slq_add_coupling(const slq_backward *backward, slq_series y, size_t rows, double *coupling);

/* coupling += F'. */
void slq_add_cross_cost(const slq_backward *backward, size_t k, double *coupling);

/* With noise fields s_j (X, 1) + r_j u: coupling += sum of r_j' P s_j, and curvature += sum of
 * r_j' P r_j. */
void slq_add_control_noise(const slq_backward *backward, slq_series p, double *coupling,
                           double *curvature);

/* For a controls x order matrix L_w for each word up to `level`, and noise letters j:
 * slope_w += L_w a + [w = 0v] L_v + [w = jjv] L_v / 2 + [w = jv] L_v s_j. */
void slq_add_adjoint(const slq_backward *backward, slq_series adjoint, size_t level, double *slope);

#endif
