/* What knowing the future of an additive noise would be worth beside the gain.
 *
 * A step takes (X, 1) to Phi z at a cost of z'Rz, with z = (X, 1, u, dW). Under the gain alone, the
 * cost to go on a known path is x'Px + 2q'x + r, for x = (X, 1). With Z = R + Phi'P Phi, backward
 * from q = 0,
 *
 *     l = Phi'q + Z_w dW,     r += dW'(l_w + Phi_w'q),     q = l_x + G'l_u.
 *
 * Adding v_i to the feedback on each step then adds exactly the sum of v'Omega v + 2v'l_u to the
 * path's cost, where Omega = Z_uu. The best v is phi = -inverse(Omega) l_u, and l_u is called the
 * pull. */
#ifndef SLQ_ENGINE_FORESIGHT_H
#define SLQ_ENGINE_FORESIGHT_H

#include "step/dynamics.h"

typedef struct slq_foresight {
    size_t inputs;       /* (q, dW) */
    size_t outputs;      /* (the q before, the pull, l_w + Phi_w'q) */
    double *recursions;  /* steps x outputs x inputs */
    double *curvatures;  /* steps x K x K: Omega */
    const double *value; /* order x order: P at time 0 */
} slq_foresight;

/* What slq_foresight_create() needs with its `values`, the dynamics aside. */
double slq_foresight_bytes(const siglq_problem *problem, size_t steps);

/* `gains` and `values` are the problem's own, from slq_gain_solve(). It borrows the values. */
siglq_status slq_foresight_create(siglq_context *context, slq_arena *arena,
                                  const slq_dynamics *dynamics, size_t steps, const double *gains,
                                  const double *values, slq_foresight *foresight);

#endif
