/* Maximises direction x over a polytope by the dual simplex method (Lemke 1954).
 *
 * A basis is one facet for each dimension, with the direction a sum of their normals with weights
 * of 0 or more. The same sum of their bounds then bounds the maximum, and each pivot lowers it. The
 * answer is checked against the facets themselves, so rounding or too many pivots can only leave a
 * bound too high, and a redundant facet in place. The general solver of qp would take far longer
 * over the hundreds of thousands of small programs in a plan. */
#include "limit/support.h"

#include <float.h>
#include <string.h>

/* The first basis is a corner this far out, beyond every facet. */
static const double CORNER = 1e100;

slq_tableau slq_tableau_create(slq_arena *arena, size_t dimension, size_t capacity)
{
    slq_tableau tableau = {.allowance = HUGE_VAL};
    tableau.rows = SLQ_NEW(arena, (capacity + 1) * dimension, double);
    tableau.pivot = SLQ_NEW(arena, dimension, double);
    tableau.basis = SLQ_NEW(arena, dimension, size_t);
    tableau.bounds = SLQ_NEW(arena, dimension, slq_sum);
    return tableau;
}

static void start(slq_tableau *self, const slq_polytope *polytope, const double *direction)
{
    const size_t d = polytope->dimension;
    for (size_t j = 0; j < d; j++) {
        const double sign = direction[j] < 0 ? -1 : 1;
        for (size_t i = 0; i < polytope->count; i++) {
            self->rows[i * d + j] = sign * slq_normal(polytope, i)[j];
        }
        self->rows[polytope->count * d + j] = sign * direction[j];
        /* Unequal sides keep the corner off facets such as x = y. */
        const double side = CORNER * log((double)j + 2);
        self->basis[j] = SIZE_MAX;
        self->bounds[j] = (slq_sum){side, side};
    }
}

/* What a row comes to at the vertex of the basis. */
static inline slq_sum at_vertex(const slq_tableau *self, size_t d, const double *row)
{
    slq_sum sum = {0, 0};
    for (size_t j = 0; j < d; j++) {
        sum.value += row[j] * self->bounds[j].value;
        sum.size += fabs(row[j]) * self->bounds[j].size;
    }
    return sum;
}

/* The bound on sign * normal x that sign * row proves, if its weights do make that normal of the
 * facets in the basis. */
static slq_sum prove(const slq_tableau *self, const slq_polytope *polytope, double sign,
                     const double *row, const double *normal)
{
    const size_t d = polytope->dimension;
    slq_sum bound = {0, 0};
    double error = 0;
    for (size_t k = 0; k < d; k++) {
        slq_sum miss = {-normal[k], fabs(normal[k])};
        for (size_t j = 0; j < d; j++) {
            if (self->basis[j] != SIZE_MAX) {
                slq_sum_add(&miss, row[j] * slq_normal(polytope, self->basis[j])[k]);
            }
        }
        error = fmax(error, miss.size > 0 ? fabs(miss.value) / miss.size : 0);
        if (self->basis[k] != SIZE_MAX) {
            bound.value += sign * row[k] * self->bounds[k].value;
            bound.size += sign * row[k] * self->bounds[k].size;
        }
    }
    bound.value += (error + 4 * DBL_EPSILON) * bound.size;
    return error <= 4 * SLQ_ROUNDING && isfinite(bound.value) ? bound : (slq_sum){HUGE_VAL, 0};
}

/* Whether the basis keeps every point beyond the leeway of a facet that has no positive weight. */
static bool excludes(const slq_tableau *self, const slq_polytope *polytope, size_t facet)
{
    const slq_sum most = prove(self, polytope, -1, self->rows + facet * polytope->dimension,
                               slq_normal(polytope, facet));
    const slq_sum bound = polytope->bounds[facet];
    return most.value + bound.value < -SLQ_LEEWAY * (most.size + bound.size);
}

typedef struct exchange {
    size_t facet;  /* that enters the basis, or SIZE_MAX */
    size_t column; /* that leaves it, or SIZE_MAX if the polytope is empty */
    double fall;   /* of the bound */
    double excess; /* of the vertex over the facet */
} exchange;

/* Of the facets that the vertex breaks, finds the one that lowers the bound most. */
static exchange choose(const slq_tableau *self, const slq_polytope *polytope)
{
    const size_t d = polytope->dimension;
    const double *weights = self->rows + polytope->count * d;
    exchange best = {SIZE_MAX, 0, -1, 0};
    for (size_t i = 0; i < polytope->count; i++) {
        const double *row = self->rows + i * d;
        const slq_sum reached = at_vertex(self, d, row);
        exchange next = {i, SIZE_MAX, HUGE_VAL, reached.value - polytope->bounds[i].value};
        if (!(next.excess > SLQ_ROUNDING / 8 * (reached.size + polytope->bounds[i].size))) {
            continue;
        }
        for (size_t j = 0; j < d; j++) {
            if (row[j] > 0 && next.excess * weights[j] < next.fall * row[j]) {
                next.fall = next.excess * weights[j] / row[j];
                next.column = j;
            }
        }
        if (next.column == SIZE_MAX) {
            if (excludes(self, polytope, i)) {
                return next;
            }
        } else if (next.fall > best.fall || (next.fall == best.fall && next.excess > best.excess)) {
            best = next;
        }
    }
    return best;
}

static void pivot(slq_tableau *self, const slq_polytope *polytope, exchange chosen)
{
    const size_t d = polytope->dimension;
    const double *entering = memcpy(self->pivot, self->rows + chosen.facet * d, d * sizeof(double));
    double *row = self->rows;
    for (size_t i = 0; i <= polytope->count; i++, row += d) {
        const double weight = row[chosen.column] / entering[chosen.column];
        for (size_t j = 0; j < d; j++) {
            const double rest = row[j] - weight * entering[j];
            row[j] = fabs(rest) > SLQ_ROUNDING * fabs(row[j]) ? rest : 0;
        }
        row[chosen.column] = weight;
    }
    self->basis[chosen.column] = chosen.facet;
    self->bounds[chosen.column] = polytope->bounds[chosen.facet];
}

slq_sum slq_support(slq_tableau *tableau, const slq_polytope *polytope, const double *direction,
                    double enough)
{
    const size_t d = polytope->dimension;
    const double *weights = tableau->rows + polytope->count * d;
    start(tableau, polytope, direction);
    for (size_t pivots = 0; pivots < 16 * (d + 1) && tableau->allowance > 0; pivots++) {
        if (at_vertex(tableau, d, weights).value < enough) {
            const slq_sum bound = prove(tableau, polytope, 1, weights, direction);
            if (bound.value <= enough) {
                return bound;
            }
        }
        tableau->allowance -= (double)(polytope->count * d);
        const exchange chosen = choose(tableau, polytope);
        if (chosen.facet == SIZE_MAX) {
            break;
        }
        if (chosen.column == SIZE_MAX) {
            return (slq_sum){-HUGE_VAL, 0};
        }
        pivot(tableau, polytope, chosen);
    }
    return prove(tableau, polytope, 1, weights, direction);
}

void slq_prune(slq_tableau *tableau, slq_polytope *polytope)
{
    for (size_t i = polytope->count; i-- > 0 && !polytope->empty;) {
        slq_polytope_drop(polytope, i);
        const size_t last = polytope->count;
        const slq_sum bound = polytope->bounds[last];
        const double enough = bound.value + SLQ_ROUNDING * bound.size;
        const double most =
            slq_support(tableau, polytope, slq_normal(polytope, last), enough).value;
        polytope->empty = most == -HUGE_VAL;
        polytope->count += most > enough;
    }
    if (!polytope->empty && polytope->count > 0) {
        polytope->empty =
            slq_support(tableau, polytope, polytope->normals, -HUGE_VAL).value == -HUGE_VAL;
    }
}
