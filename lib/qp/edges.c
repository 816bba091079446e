/* The edges are the columns of the inverse of a matrix whose rows are the active rows, the pinned
 * variables, and Hd for each curved edge d. Each change of role is an update of rank one or two.
 * See M. J. Best (1984), "Equivalence of some quadratic programming algorithms". */
#include "qp/edges.h"

#include <float.h>
#include <string.h>

#include "qp/dense.h"

static const double NOISE = 1e-15;     /* an entry of a direction, relative to the largest */
static const double DEPENDENT = 1e-13; /* a row's value on an edge of length 1 */

/* Adds a multiple of a vector of length `length` to an edge, unless rounding would swallow it. */
static void shift(const slq_edges *self, slq_edge *edge, double factor, const double *v,
                  double length)
{
    if (fabs(factor) * length > DBL_EPSILON * edge->length) {
        slq_add_scaled(self->count, factor, v, edge->direction);
        edge->length = slq_norm(self->count, edge->direction);
    }
}

/* Divides edge k by its part, and takes from every other edge its own part of the result. */
static void eliminate(const slq_edges *self, size_t k)
{
    slq_edge *pivot = &self->edge[k];
    slq_scale(self->count, 1 / self->parts[k], pivot->direction);
    pivot->length = slq_norm(self->count, pivot->direction);
    for (size_t j = 0; j < self->count; j++) {
        if (j != k) {
            shift(self, &self->edge[j], -self->parts[j], pivot->direction, pivot->length);
        }
    }
}

static void take_parts(const slq_edges *self, size_t row)
{
    for (size_t j = 0; j < self->count; j++) {
        self->parts[j] = slq_row_value(&self->balanced->rows[row], self->edge[j].direction);
    }
}

/* Reflects the curved edges among themselves so that only one has a part, and returns that one, or
 * the count if none has. */
static size_t concentrate(const slq_edges *self)
{
    const size_t n = self->count;
    double *parts = self->parts;
    size_t chosen = n;
    double largest = 0;
    double total = 0;
    for (size_t j = 0; j < n; j++) {
        if (self->edge[j].role == SLQ_CURVED) {
            total = hypot(total, parts[j]);
            chosen = fabs(parts[j]) > largest ? j : chosen;
            largest = fmax(largest, fabs(parts[j]));
        }
    }
    if (chosen == n) {
        return n;
    }
    total = copysign(total, parts[chosen]);
    parts[chosen] += total;
    memset(self->scratch, 0, n * sizeof(double));
    for (size_t j = 0; j < n; j++) {
        if (self->edge[j].role == SLQ_CURVED) {
            slq_add_multiple(n, parts[j] / parts[chosen], self->edge[j].direction, self->scratch);
        }
    }
    const double length = slq_norm(n, self->scratch);
    for (size_t j = 0; j < n; j++) {
        if (self->edge[j].role == SLQ_CURVED) {
            shift(self, &self->edge[j], -parts[j] / total, self->scratch, length);
            parts[j] = j == chosen ? -total : 0;
        }
    }
    return chosen;
}

void slq_edges_curve(const slq_edges *edges, size_t freed)
{
    const double root =
        sqrt(slq_balanced_multiply(edges->balanced, edges->edge[freed].direction, edges->scratch));
    for (size_t j = 0; j < edges->count; j++) {
        edges->parts[j] =
            slq_long_dot(edges->count, edges->edge[j].direction, edges->scratch) / root;
    }
    edges->parts[freed] = root;
    eliminate(edges, freed);
    edges->edge[freed].role = SLQ_CURVED;
}

/* Adding a flat edge to the curved ones changes no curvature. Any other is added to only one of
 * them, which is then made curved again. */
bool slq_edges_activate(const slq_edges *edges, size_t row, size_t freed, bool flat)
{
    take_parts(edges, row);
    const size_t bent = flat ? edges->count : concentrate(edges);
    const size_t taken = freed < edges->count ? freed : bent;
    if (taken == edges->count) {
        return false;
    }
    eliminate(edges, taken);
    edges->edge[taken].role = SLQ_ACTIVE;
    edges->edge[taken].row = row;
    if (bent < edges->count && bent != taken) {
        slq_edges_curve(edges, bent);
    }
    return true;
}

/* Puts in the parts how far a direction moves each active row amiss, and returns the most. */
static double find_strays(const slq_edges *self, size_t own, const double *direction)
{
    for (size_t j = 0; j < self->count; j++) {
        const slq_edge *edge = &self->edge[j];
        self->parts[j] = edge->role == SLQ_ACTIVE && j != own
                             ? slq_row_value(&self->balanced->rows[edge->row], direction)
                             : 0;
    }
    return slq_largest(self->count, self->parts);
}

double slq_edges_purify(const slq_edges *edges, size_t own, double *direction)
{
    const size_t n = edges->count;
    if (own < n) {
        slq_balanced_multiply(edges->balanced, direction, edges->scratch);
        for (size_t j = 0; j < n; j++) {
            const double *other = edges->edge[j].direction;
            if (edges->edge[j].role == SLQ_CURVED) {
                slq_add_multiple(n, -slq_long_dot(n, other, edges->scratch), other, direction);
            }
        }
    }
    find_strays(edges, own, direction);
    for (size_t j = 0; j < n; j++) {
        slq_add_multiple(n, -edges->parts[j], edges->edge[j].direction, direction);
    }
    slq_drop_small(n, NOISE, direction);
    return find_strays(edges, own, direction) / slq_norm(n, direction);
}

/* Makes a row active in the place of the curved edge on which its value is largest. */
static void activate_afresh(const slq_edges *self, size_t row)
{
    take_parts(self, row);
    size_t best = self->count;
    double largest = DEPENDENT;
    for (size_t j = 0; j < self->count; j++) {
        const double size = fabs(self->parts[j]) / self->edge[j].length;
        if (self->edge[j].role == SLQ_CURVED && size > largest) {
            largest = size;
            best = j;
        }
    }
    if (best < self->count) {
        eliminate(self, best);
        self->edge[best].role = SLQ_ACTIVE;
        self->edge[best].row = row;
    }
}

/* Gauss and Jordan's elimination. Until its end, "curved" marks an edge that is to spare. */
siglq_status slq_edges_rebuild(siglq_context *context, const slq_edges *edges)
{
    const size_t n = edges->count;
    SLQ_ARENA(arena);
    const slq_edge *before = slq_duplicate(&arena, edges->edge, n, sizeof *before);
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t j = 0; j < n; j++) {
        slq_edge *edge = &edges->edge[j];
        memset(edge->direction, 0, n * sizeof(double));
        edge->direction[j] = 1;
        edge->length = 1;
        edge->role = edge->role == SLQ_PINNED ? SLQ_PINNED : SLQ_CURVED;
    }
    /* Bounds on single variables go first, since they fill in nothing. */
    for (size_t i = 0; i < 2 * n; i++) {
        const slq_edge *old = &before[i % n];
        if (old->role == SLQ_ACTIVE && (edges->balanced->rows[old->row].count == 1) == (i < n)) {
            SLQ_TRY(slq_progress(context, "factorising", (double)i / (double)(3 * n)));
            activate_afresh(edges, old->row);
        }
    }
    for (size_t j = 0; j < n; j++) {
        slq_edge *edge = &edges->edge[j];
        if (edge->role == SLQ_CURVED) {
            SLQ_TRY(slq_progress(context, "factorising", (double)(2 * n + j) / (double)(3 * n)));
            edge->role = SLQ_PINNED;
            const double curvature =
                slq_balanced_multiply(edges->balanced, edge->direction, edges->scratch);
            if (!slq_balanced_is_flat(edges->balanced, edge->direction, curvature)) {
                slq_edges_curve(edges, j);
            }
        }
    }
    return SIGLQ_OK;
}

/* The edges are the columns of the inverse of (U1 U2; 0 I), in the balanced units. */
siglq_status slq_edges_create(siglq_context *context, slq_arena *arena,
                              const slq_balanced *balanced, slq_edges *edges)
{
    const slq_factor *factor = balanced->factor;
    const size_t n = factor->order;
    double *matrix = SLQ_NEW(arena, n * n, double);
    *edges = (slq_edges){.balanced = balanced, .count = n, .edge = SLQ_NEW(arena, n, slq_edge)};
    edges->parts = SLQ_NEW(arena, n, double);
    edges->scratch = SLQ_NEW(arena, n, double);
    SLQ_TRY(slq_arena_check(context, arena));
    for (size_t i = 0; i < n; i++) {
        matrix[i * n + i] = 1;
        for (size_t j = factor->rank; i < factor->rank && j < n; j++) {
            matrix[i * n + j] = -factor->upper[i * n + j];
        }
    }
    slq_solve_triangle(factor->rank, n, slq_plain(factor->upper, n), matrix, n);
    slq_mirror(n, false, matrix);
    for (size_t j = 0; j < n; j++) {
        double *direction = matrix + j * n;
        for (size_t i = 0; i < n; i++) {
            direction[i] = i > j ? 0 : direction[i];
            direction[i] /= balanced->roots[i] > 0 ? balanced->roots[i] : 1;
        }
        edges->edge[j] = (slq_edge){direction, slq_norm(n, direction),
                                    j < factor->rank ? SLQ_CURVED : SLQ_PINNED, 0};
    }
    return SIGLQ_OK;
}
