/* Builds the solution, or the certificate that there is none, and has a certificate checked. */
#include "qp/point.h"

#include <string.h>

#include "qp/certificate.h"
#include "qp/dense.h"

enum {
    PASSES = 3 /* over the multipliers, each of which corrects the last */
};

/* A certificate is checked entry by entry, so what should be zero in it must be zero. It is tried
 * without the entries below each of these shares of the largest. */
static const double SHARES[] = {0, 1e-15, 1e-12, 1e-9};

void slq_simplex_write_vector(const slq_simplex *self, const double *v, double *unknowns)
{
    for (size_t i = 0; i < self->n; i++) {
        unknowns[self->balanced.factor->pivots[i]] = self->balanced.units[i] * v[i];
    }
}

void slq_simplex_write_solution(slq_simplex *self, double share)
{
    slq_simplex_write_vector(self, self->point, self->x);
    slq_simplex_find_gradient(self);
    for (size_t c = 0; c < self->m; c++) {
        self->multipliers[c] = self->states[c].violated ? self->states[c].side : 0;
    }
    for (size_t pass = 0; pass < PASSES; pass++) {
        for (size_t j = 0; j < self->n; j++) {
            self->scratch[j] = slq_long_dot(self->n, self->edges.edge[j].direction, self->gradient);
        }
        for (size_t j = 0; j < self->n; j++) {
            const slq_edge *edge = &self->edges.edge[j];
            if (edge->role == SLQ_ACTIVE) {
                self->multipliers[edge->row] -= self->scratch[j];
                slq_row_add(&self->balanced.rows[edge->row], -self->scratch[j], self->gradient);
            }
        }
    }
    slq_drop_small(self->m, share, self->multipliers);
    for (size_t c = 0; c < self->m; c++) {
        const slq_row *row = &self->balanced.rows[c];
        const bool fits =
            row->lower == row->upper || self->multipliers[c] * self->states[c].side > 0;
        self->multipliers[c] = fits ? self->multipliers[c] * row->weight : 0;
    }
}

siglq_status slq_simplex_refute_feasibility(siglq_context *context, slq_simplex *self)
{
    for (size_t i = 0; i < sizeof SHARES / sizeof *SHARES; i++) {
        slq_simplex_write_solution(self, SHARES[i]);
        SLQ_TRY(slq_check_contradiction(context, self->balanced.program, self->units,
                                        self->multipliers));
    }
    return SIGLQ_OK;
}

bool slq_simplex_falls_clearly(const slq_simplex *self)
{
    const slq_balanced *balanced = &self->balanced;
    double slope = 0;
    double terms = 0;
    double pull = 0;
    for (size_t i = 0; i < self->n; i++) {
        slope += balanced->gradient[i] * self->direction[i];
        if (balanced->roots[i] > 0) {
            terms += fabs(balanced->gradient[i] * self->direction[i]);
            pull = fmax(pull, fabs(balanced->gradient[i]) / balanced->roots[i]);
        }
    }
    const double root = sqrt(fmin(self->energy, pull * pull) + balanced->program->magnitude);
    const double extent = slq_largest_product(self->n, balanced->roots, self->direction);
    return -slope > slq_factor_noise(balanced->factor) * fmax(terms, extent * root);
}

siglq_status slq_simplex_refute_boundedness(siglq_context *context, const slq_simplex *self)
{
    double *ray = self->scratch;
    for (size_t i = 0; i < sizeof SHARES / sizeof *SHARES; i++) {
        memcpy(self->gradient, self->direction, self->n * sizeof(double));
        slq_drop_small(self->n, SHARES[i], self->gradient);
        slq_simplex_write_vector(self, self->gradient, ray);
        SLQ_TRY(slq_check_ray(context, self->balanced.program, self->balanced.factor->tolerance,
                              self->units, self->witness, ray));
    }
    return SIGLQ_OK;
}
