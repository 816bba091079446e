/* The Riccati equation, term by term. The optimal control is u = -G (X, 1), with
 *
 *     -dP/dt = Q + a'P + Pa + sum of s_j' P s_j - U'G,
 *     U = (Pb + F)' + sum of r_j' P s_j,     (B + sum of r_j' P r_j) G = U,
 *
 * where r_j is the part of sigma1 for noise j (Wonham 1968, "On a matrix Riccati equation of
 * stochastic control"). */
#ifndef SLQ_RICCATI_EQUATION_H
#define SLQ_RICCATI_EQUATION_H

#include "ode/backward.h"

typedef struct slq_riccati_equation {
    slq_backward backward;
    size_t limit;       /* on the terms of a series */
    double *coupling;   /* the series of U */
    double *gains;      /* the series of G, last term first */
    bool control_noise; /* sigma1 is not zero */
    double *curvature;  /* the series of the matrix that multiplies G */
    double *factor;     /* its Cholesky factor at the start of the step */
} slq_riccati_equation;

/* The memory of one, with its model and the integration of P. */
double slq_riccati_equation_bytes(const siglq_problem *problem);

siglq_status slq_riccati_equation_create(siglq_context *context, slq_arena *arena,
                                         const siglq_problem *problem,
                                         slq_riccati_equation *equation);

/* Term k of G. */
double *slq_riccati_gain(const slq_riccati_equation *equation, size_t k);

/* Finds the latest terms of U and G, and adds that of -dP/dt to a slope of zeros. */
void slq_riccati_derive(const slq_riccati_equation *equation, slq_series p, double *slope);

/* slope -= factor times term k of Y'G, where `coupling` is the series of Y, controls x rows. */
void slq_riccati_subtract(const slq_riccati_equation *equation, size_t k, double factor,
                          const double *coupling, size_t rows, double *slope);

/* slq_ode_solve() for an equation that holds P, with a pole reported as an unbounded problem. */
siglq_status slq_riccati_solve(siglq_context *context, const slq_riccati_equation *equation,
                               const slq_ode *ode, double from, double to, double *y);

#endif
