/* The Cholesky factorisation with complete pivoting, by panels, on BLAS.
 *
 * LAPACK's dpstrf does the same arithmetic. But it cannot be cancelled, and at every pivot it walks
 * the diagonal and two whole columns, which at large orders miss the cache. Here the diagonal is
 * kept apart, and a finished panel takes its later exchanges along its rows. */
#include "qp/cholesky.h"

#include <math.h>

#include "core/blas.h"
#include "core/check.h"

enum {
    PANEL = 64
};

typedef struct elimination {
    size_t order;
    double *matrix;
    double *diagonal; /* of what remains */
    size_t *partners; /* the unknown that each pivot changed places with */
} elimination;

static void exchange(double *a, double *b)
{
    const double kept = *a;
    *a = *b;
    *b = kept;
}

static size_t find_pivot(const elimination *self, size_t first)
{
    size_t best = first;
    double largest = self->diagonal[first];
    for (size_t i = first + 1; i < self->order; i++) {
        if (self->diagonal[i] > largest) {
            largest = self->diagonal[i];
            best = i;
        }
    }
    return best;
}

/* Exchanges unknown j with the later one p, in the rows from `top` on. */
static void exchange_unknowns(const elimination *self, size_t top, size_t j, size_t p)
{
    const size_t n = self->order;
    double *matrix = self->matrix;
    exchange(self->diagonal + j, self->diagonal + p);
    for (size_t i = top; i < j; i++) {
        exchange(matrix + i * n + j, matrix + i * n + p);
    }
    for (size_t i = j + 1; i < p; i++) {
        exchange(matrix + j * n + i, matrix + i * n + p);
    }
    for (size_t i = p + 1; i < n; i++) {
        exchange(matrix + j * n + i, matrix + p * n + i);
    }
}

/* Finishes row j of U, in the panel that starts at row `top`. */
static void eliminate(const elimination *self, size_t top, size_t j)
{
    const size_t n = self->order;
    const double *panel = self->matrix + top * n + j;
    double *row = self->matrix + j * n;
    slq_subtract_rows(j - top, n - j - 1, panel, panel + 1, n, row + j + 1);
    row[j] = sqrt(self->diagonal[j]);
    slq_scale(n - j - 1, 1 / row[j], row + j + 1);
    for (size_t i = j + 1; i < n; i++) {
        self->diagonal[i] -= row[i] * row[i];
    }
}

static void finish_exchanges(const elimination *self, size_t rank)
{
    for (size_t i = 0; i < rank; i++) {
        double *row = self->matrix + i * self->order;
        for (size_t j = (i / PANEL + 1) * PANEL; j < rank; j++) {
            exchange(row + j, row + self->partners[j]);
        }
    }
}

siglq_status slq_cholesky_pivoted(siglq_context *context, slq_factor *factor)
{
    const size_t n = factor->order;
    SLQ_ARENA(arena);
    elimination self = {n, factor->upper, SLQ_NEW(&arena, n, double), NULL};
    self.partners = SLQ_NEW(&arena, n, size_t);
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t i = 0; i < n; i++) {
        self.diagonal[i] = self.matrix[i * n + i];
        factor->pivots[i] = i;
    }
    size_t j = 0;
    for (; j < n; j++) {
        const size_t top = j / PANEL * PANEL;
        const size_t p = find_pivot(&self, j);
        self.partners[j] = p;
        if (!(self.diagonal[p] > factor->tolerance)) {
            break;
        }
        if (j == top) {
            SLQ_TRY(slq_progress(context, "factorising", 1 - pow(1 - (double)j / (double)n, 3)));
        }
        if (j == top && j > 0) {
            slq_subtract_square(n - j, PANEL, self.matrix + (j - PANEL) * n + j, n,
                                self.matrix + j * n + j, n);
        }
        exchange_unknowns(&self, top, j, p);
        const size_t chosen = factor->pivots[p];
        factor->pivots[p] = factor->pivots[j];
        factor->pivots[j] = chosen;
        eliminate(&self, top, j);
    }
    factor->rank = j;
    finish_exchanges(&self, j);
    return SIGLQ_OK;
}
