/* The slopes and violations at a point, each judged against the rounding that it can hold. */
#include "qp/point.h"

#include <string.h>

#include "qp/dense.h"

enum {
    REFINEMENTS = 3
};

static const double STRAY = 0.03; /* of the tolerance, that any entry of an edge may be off by */

void slq_simplex_find_gradient(slq_simplex *self)
{
    if (self->violated == 0) {
        const slq_balanced *balanced = &self->balanced;
        self->energy = slq_balanced_multiply(balanced, self->point, self->gradient);
        self->extent = slq_largest_product(self->n, balanced->roots, self->reach);
        for (size_t i = 0; i < self->n; i++) {
            self->gradient[i] += balanced->gradient[i];
            self->sizes[i] = fabs(balanced->gradient[i]) + balanced->roots[i] * sqrt(self->energy);
        }
        return;
    }
    self->extent = 0;
    memset(self->gradient, 0, self->n * sizeof(double));
    memset(self->sizes, 0, self->n * sizeof(double));
    for (size_t c = 0; c < self->m; c++) {
        const slq_row *row = &self->balanced.rows[c];
        for (size_t k = 0; self->states[c].violated && k < row->count; k++) {
            self->gradient[row->entries[k].variable] +=
                self->states[c].side * row->entries[k].value;
            self->sizes[row->entries[k].variable] += fabs(row->entries[k].value);
        }
    }
}

/* The size of the terms of the slope along an edge, any of whose entries may hold a little
 * rounding. The rounding of the point counts in proportion to the root of the edge's curvature. */
static double slope_size(const slq_simplex *self, const slq_edge *edge)
{
    double sum = 0;
    for (size_t i = 0; i < self->n; i++) {
        sum += fabs(edge->direction[i]) * self->sizes[i];
    }
    const double root = edge->role == SLQ_CURVED
                            ? 1
                            : slq_largest_product(self->n, self->balanced.roots, edge->direction);
    return sum + root * self->extent + STRAY * edge->length * slq_largest(self->n, self->sizes);
}

bool slq_simplex_is_significant(const slq_simplex *self, double slope, const slq_edge *edge)
{
    return slope != 0 && fabs(slope) > self->tolerance * slope_size(self, edge);
}

bool slq_simplex_aim(const slq_simplex *self)
{
    bool any = false;
    memset(self->direction, 0, self->n * sizeof(double));
    for (size_t j = 0; j < self->n; j++) {
        const slq_edge *edge = &self->edges.edge[j];
        if (edge->role == SLQ_CURVED) {
            const double slope = slq_long_dot(self->n, edge->direction, self->gradient);
            any = any || slq_simplex_is_significant(self, slope, edge);
            slq_add_multiple(self->n, -slope, edge->direction, self->direction);
        }
    }
    return any;
}

void slq_simplex_review(slq_simplex *self, bool anew)
{
    self->violated = 0;
    for (size_t c = 0; c < self->m; c++) {
        const slq_row *row = &self->balanced.rows[c];
        slq_row_state *state = &self->states[c];
        state->value = slq_row_value(row, self->point);
        if (anew && !state->active) {
            state->side = state->value > row->upper ? 1 : -1;
        }
        state->violated = (anew || state->violated) && !state->active &&
                          state->side * (state->value - slq_row_bound(row, state->side)) >
                              self->tolerance * slq_row_size(row, self->reach);
        self->violated += state->violated;
    }
}

static void return_to_bounds(const slq_simplex *self)
{
    for (size_t j = 0; j < self->n; j++) {
        const slq_edge *edge = &self->edges.edge[j];
        if (edge->role == SLQ_ACTIVE) {
            const slq_row *row = &self->balanced.rows[edge->row];
            const double miss =
                slq_row_bound(row, self->states[edge->row].side) - slq_row_value(row, self->point);
            slq_add_multiple(self->n, miss, edge->direction, self->point);
        }
    }
}

/* Each edge brings into the point the rounding of its row, or of its slope. */
static void measure_reach(const slq_simplex *self)
{
    memset(self->reach, 0, self->n * sizeof(double));
    for (size_t j = 0; j < self->n; j++) {
        const slq_edge *edge = &self->edges.edge[j];
        const double size = edge->role == SLQ_ACTIVE
                                ? slq_row_size(&self->balanced.rows[edge->row], self->point)
                            : edge->role == SLQ_CURVED ? slope_size(self, edge)
                                                       : 0;
        for (size_t i = 0; i < self->n; i++) {
            self->reach[i] += size * fabs(edge->direction[i]);
        }
    }
    const double largest = slq_largest(self->n, self->point);
    for (size_t i = 0; i < self->n; i++) {
        self->reach[i] = fmax(fabs(self->point[i]), fmin(self->reach[i], largest));
    }
}

void slq_simplex_settle(slq_simplex *self)
{
    const bool feasible = self->violated == 0;
    for (size_t j = 0; feasible && j < self->n; j++) {
        self->point[j] = self->edges.edge[j].role == SLQ_PINNED ? self->point[j] : 0;
    }
    for (size_t pass = 0; pass < REFINEMENTS; pass++) {
        const double before = slq_largest(self->n, self->point);
        return_to_bounds(self);
        if (slq_largest(self->n, self->point) < self->tolerance * before) {
            memset(self->point, 0, self->n * sizeof(double)); /* which it would only approach */
        }
        memcpy(self->reach, self->point, self->n * sizeof(double));
        slq_simplex_find_gradient(self);
        if (feasible && slq_simplex_aim(self)) {
            slq_add_scaled(self->n, 1, self->direction, self->point);
        }
    }
    return_to_bounds(self);
    measure_reach(self);
}
