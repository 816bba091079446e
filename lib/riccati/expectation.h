/* The expected cost to go under Brownian noise, taken back over one step of an even grid.
 *
 * Within a step u is one more state, so that cost is z'Zz, and the mean of X(T) is Psi z, with
 *
 *     -dZ/dt = Q + a'Z + Za + sum of s_j' Z s_j,     -dPsi/dt = Psi a.
 *
 * A step that is settled at one end solves this twice: for time alone, and for the noise alone. */
#ifndef SLQ_RICCATI_EXPECTATION_H
#define SLQ_RICCATI_EXPECTATION_H

#include "ode/backward.h"

/* The equation for one phase of a step, on the piece of the problem that was last needed. */
typedef struct slq_phase_equation {
    slq_phase phase;
    double start;   /* of that piece */
    double end;     /* a later time in it */
    double instant; /* of a jump, in horizons */
    size_t means;   /* the rows of Psi */
    slq_arena arena;
    slq_backward backward; /* with all of z for its state */
} slq_phase_equation;

typedef struct slq_expectation {
    const siglq_problem *problem;
    size_t steps;
    bool noisy; /* if not, the noise is left out */
    slq_phase_equation passing;
    slq_phase_equation jump;
} slq_expectation;

double slq_expectation_bytes(const siglq_problem *problem, size_t means);

/* It holds no memory until it is used, and is then to be freed. */
slq_expectation slq_expectation_create(const siglq_problem *problem, size_t steps, size_t means,
                                       bool noisy);
void slq_expectation_free(slq_expectation *expectation);

/* Takes `y`, which is Z and then Psi, from the end of a step to its start. */
siglq_status slq_expectation_step_back(siglq_context *context, slq_expectation *expectation,
                                       size_t step, double *y);

#endif
