/* The refit under limits, by the method of Levenberg and Marquardt.
 *
 * While the same limits bind on the same steps, the cost is a quadratic in theta. Each round
 * assembles that quadratic, and minimises it with a penalty on the change: the curvature of the fit
 * without limits, times a damping. The damping follows how well the last round kept its promise
 * (Nielsen 1999, "Damping parameter in Marquardt's method"). The optimum is a local one. */
#include "fit/refit.h"

#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"

enum {
    MOST_ROUNDS = 60,
    IDLE_ROUNDS = 3 /* in a row that gain almost nothing, after which it stops */
};

static const double FIRST_DAMPING = 1e-3;
static const double LEAST_DAMPING = 1e-6;
static const double IDLE = 1e-4; /* of the gain so far */

typedef struct refit {
    const slq_request *request;
    const siglq_quadratic *unlimited;
    double ridge;
    siglq_quadratic *local; /* around the best theta so far */
    double objective;
    siglq_quadratic *damped;
    slq_minimum change;
} refit;

static double penalty(const refit *self, const double *theta)
{
    double sum = 0;
    for (size_t i = 0; i < self->unlimited->unknowns; i++) {
        sum += theta[i] * slq_ridge_weight(self->unlimited, self->ridge, i) * theta[i];
    }
    return sum;
}

/* Finds the change in theta, and the fall in the objective that it promises. Where rounding spoils
 * the damped quadratic, it promises nothing. */
static siglq_status propose(siglq_context *context, refit *self, double damping, double *promise)
{
    const size_t n = self->unlimited->unknowns;
    siglq_quadratic *damped = self->damped;
    memcpy(damped->matrix, self->local->matrix, damped->length * sizeof(double));
    for (size_t i = 0; i < n; i++) {
        const double weight = slq_ridge_weight(self->unlimited, self->ridge, i);
        damped->matrix[i * n + i] += weight;
        damped->vector[i] += weight * self->request->control.theta[i];
    }
    slq_add_scaled(n * n, damping, self->unlimited->matrix, damped->matrix);
    const siglq_status status =
        slq_minimise(context, self->request->problem, damped, 0, &self->change);
    if (status == SIGLQ_NON_CONVEX || status == SIGLQ_UNBOUNDED) {
        *promise = 0;
        return SIGLQ_OK;
    }
    SLQ_TRY(status);
    *promise = *damped->constant - self->change.objective;
    for (size_t i = 0; i < n; i++) {
        *promise += damping * self->change.theta[i] *
                    slq_dot(n, self->unlimited->matrix + i * n, self->change.theta);
    }
    return SIGLQ_OK;
}

/* Takes the change if it lowers the objective, and gives that fall. `arena` owns the local
 * quadratic. */
static siglq_status try_change(siglq_context *context, slq_arena *arena, refit *self, double *fall)
{
    const size_t n = self->unlimited->unknowns;
    slq_request trial = *self->request;
    trial.control.theta = self->change.theta;
    slq_add_scaled(n, 1, self->request->control.theta, trial.control.theta);
    SLQ_ARENA(own);
    siglq_quadratic *local = NULL;
    SLQ_TRY(slq_quadratic_assemble(context, &own, &trial, &local));
    const double objective = *local->constant + penalty(self, trial.control.theta);
    *fall = self->objective - objective;
    if (*fall > 0) {
        memcpy(self->request->control.theta, trial.control.theta, n * sizeof(double));
        self->objective = objective;
        self->local = local;
        slq_arena_free(arena);
        slq_arena_move(arena, &own);
    }
    return SIGLQ_OK;
}

siglq_status slq_refit(siglq_context *context, const slq_request *request,
                       const siglq_quadratic *unlimited, double ridge, double *objective)
{
    SLQ_ARENA(arena);
    SLQ_ARENA(local_arena);
    refit self = {.request = request, .unlimited = unlimited, .ridge = ridge};
    self.change = slq_minimum_create(&arena, unlimited);
    SLQ_TRY(slq_quadratic_allocate(context, &arena, request, &self.damped));
    SLQ_TRY(slq_quadratic_assemble(context, &local_arena, request, &self.local));
    self.objective = *self.local->constant + penalty(&self, request->control.theta);

    const double first = self.objective;
    double damping = FIRST_DAMPING;
    double growth = 2;
    for (size_t round = 0, idle = 0; round < MOST_ROUNDS && idle < IDLE_ROUNDS; round++) {
        double promise = 0;
        double fall = 0;
        SLQ_TRY(propose(context, &self, damping, &promise));
        if (promise > slq_quadratic_rounding(self.local, self.change.theta)) {
            SLQ_TRY(try_change(context, &local_arena, &self, &fall));
        }
        if (fall > 0) {
            const double miss = 2 * fall / promise - 1;
            damping = fmax(damping * fmax(1.0 / 3, 1 - miss * miss * miss), LEAST_DAMPING);
            growth = 2;
        } else {
            damping *= growth;
            growth *= 2;
        }
        const double negligible = IDLE * (first - self.objective) + 1e-12 * fabs(first);
        idle = fmax(promise, fall) <= negligible ? idle + 1 : 0;
    }
    *objective = self.objective;
    return SIGLQ_OK;
}
