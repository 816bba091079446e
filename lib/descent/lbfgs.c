/* L-BFGS (Nocedal and Wright 2006, "Numerical Optimization", algorithms 7.4 and 7.5), with a line
 * search that only backs off, so that a point which is refused needs no slope. */
#include "descent/lbfgs.h"

#include <float.h>
#include <string.h>

#include "core/arena.h"
#include "core/check.h"
#include "qp/dense.h"

static const double FIRST_LENGTH = 0.1;
static const double ARMIJO = 1e-4;
static const double BACK_OFF = 3;

typedef struct search {
    slq_smooth_fn *function;
    void *data;
    size_t n;
    double negligible;
    double value;
    double *x;
    double *slope;
    double *direction;
    double *next_x;
    double *next_slope;
    size_t pairs;                       /* so far; the last SLQ_LBFGS_PAIRS are kept, in a ring */
    double *steps;                      /* s */
    double *changes;                    /* y */
    double curvatures[SLQ_LBFGS_PAIRS]; /* s'y */
} search;

static void find_direction(const search *self)
{
    const size_t n = self->n;
    const size_t oldest = self->pairs - slq_min(self->pairs, SLQ_LBFGS_PAIRS);
    double *direction = self->direction;
    double shares[SLQ_LBFGS_PAIRS];
    memcpy(direction, self->slope, n * sizeof *direction);
    for (size_t pair = self->pairs; pair-- > oldest;) {
        const size_t i = pair % SLQ_LBFGS_PAIRS;
        shares[i] = slq_long_dot(n, self->steps + i * n, direction) / self->curvatures[i];
        slq_add_scaled(n, -shares[i], self->changes + i * n, direction);
    }
    if (self->pairs > 0) {
        const size_t i = (self->pairs - 1) % SLQ_LBFGS_PAIRS;
        const double *change = self->changes + i * n;
        slq_scale(n, self->curvatures[i] / slq_long_dot(n, change, change), direction);
    } else {
        slq_scale(n, FIRST_LENGTH / fmax(slq_norm(n, direction), DBL_MIN), direction);
    }
    for (size_t pair = oldest; pair < self->pairs; pair++) {
        const size_t i = pair % SLQ_LBFGS_PAIRS;
        const double back = slq_long_dot(n, self->changes + i * n, direction) / self->curvatures[i];
        slq_add_scaled(n, shares[i] - back, self->steps + i * n, direction);
    }
    slq_scale(n, -fmin(1, (1 + slq_norm(n, self->x)) / slq_norm(n, direction)), direction);
}

/* Moves to the next point, and remembers the step if the function curves upward along it. */
static void accept(search *self, double value)
{
    const size_t n = self->n;
    double *change = self->slope;
    slq_scale(n, -1, change);
    slq_add_scaled(n, 1, self->next_slope, change);
    const double curvature = slq_long_dot(n, self->direction, change);
    if (curvature > 1e-10 * slq_norm(n, self->direction) * slq_norm(n, change)) {
        const size_t i = self->pairs++ % SLQ_LBFGS_PAIRS;
        memcpy(self->steps + i * n, self->direction, n * sizeof(double));
        memcpy(self->changes + i * n, change, n * sizeof(double));
        self->curvatures[i] = curvature;
    }
    memcpy(self->x, self->next_x, n * sizeof(double));
    memcpy(self->slope, self->next_slope, n * sizeof(double));
    self->value = value;
}

/* Shortens the direction until the value falls enough, or until the fall would be nothing. */
static siglq_status take_step(siglq_context *context, search *self, bool *moved)
{
    const size_t n = self->n;
    const double negligible = self->negligible + 16 * DBL_EPSILON * fabs(self->value);
    double promise = -slq_long_dot(n, self->slope, self->direction);
    *moved = false;
    while (promise > negligible && !*moved) {
        const double bound = self->value - ARMIJO * promise;
        double value = 0;
        memcpy(self->next_x, self->x, n * sizeof(double));
        slq_add_scaled(n, 1, self->direction, self->next_x);
        SLQ_TRY(self->function(context, self->data, self->next_x, bound, &value, self->next_slope));
        *moved = value <= bound && slq_all_finite(self->next_slope, n);
        if (*moved) {
            accept(self, value);
        } else {
            slq_scale(n, 1 / BACK_OFF, self->direction);
            promise /= BACK_OFF;
        }
    }
    return SIGLQ_OK;
}

siglq_status slq_lbfgs_minimise(siglq_context *context, slq_smooth_fn *function, void *data,
                                size_t unknowns, double negligible, double *x, double *residual)
{
    const size_t n = unknowns;
    SLQ_ARENA(arena);
    search self = {.function = function, .data = data, .n = n, .negligible = negligible};
    self.x = x;
    self.slope = SLQ_NEW(&arena, n, double);
    self.direction = SLQ_NEW(&arena, n, double);
    self.next_x = SLQ_NEW(&arena, n, double);
    self.next_slope = SLQ_NEW(&arena, n, double);
    self.steps = SLQ_NEW(&arena, SLQ_LBFGS_PAIRS * n, double);
    self.changes = SLQ_NEW(&arena, SLQ_LBFGS_PAIRS * n, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    SLQ_TRY(function(context, data, x, DBL_MAX, &self.value, self.slope));
    bool moved = slq_all_finite(self.slope, n);
    for (size_t step = 0; moved && step < SLQ_LBFGS_STEPS; step++) {
        find_direction(&self);
        SLQ_TRY(take_step(context, &self, &moved));
    }
    *residual = slq_largest(n, self.slope);
    return SIGLQ_OK;
}
