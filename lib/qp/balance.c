/* Balances a program, so that one tolerance suits all its rows and variables.
 *
 * The rows and the columns are divided in turn by the mean size of their entries that are not zero.
 * The limit does not depend on the caller's units, and an entry that is only rounding hardly moves
 * it. The gradient and the roots of the diagonal of H count as two more rows. All the factors are
 * powers of two, so the balanced program is exactly the one that was posed. */
#include "qp/balance.h"

#include <math.h>
#include <string.h>

#include "qp/dense.h"

enum {
    MOST_PASSES = 200,
    OBJECTIVE_ROWS = 2
};

static const double BALANCED = 0.02; /* the change of a unit in one pass, at which to stop */
static const double STRAY = 1e-13;   /* an entry of a direction, relative to the largest */

/* The entries of `form` that are not zero. They are stored at `entries`, unless that is NULL. */
static slq_row gather(const slq_factor *factor, const double *form, slq_term *entries)
{
    slq_row row = {.entries = entries};
    for (size_t i = 0; i < factor->order; i++) {
        const double value = form[factor->pivots[i]];
        if (value != 0 && entries != NULL) {
            entries[row.count] = (slq_term){i, value};
        }
        row.count += value != 0;
    }
    return row;
}

/* Returns the largest relative change of a unit. A row with one entry says nothing about units. */
static double balance_once(const slq_balanced *self, double *sums, double *counts)
{
    const size_t n = self->program->unknowns;
    memset(sums, 0, n * sizeof *sums);
    memset(counts, 0, n * sizeof *counts);
    for (size_t c = 0; c < self->program->constraints + OBJECTIVE_ROWS; c++) {
        const slq_row *row = &self->rows[c];
        const double weight = (double)row->count / slq_row_size(row, self->units);
        for (size_t k = 0; row->count > 1 && k < row->count; k++) {
            const slq_term entry = row->entries[k];
            sums[entry.variable] += weight * (fabs(entry.value) * self->units[entry.variable]);
            counts[entry.variable]++;
        }
    }
    double change = 0;
    for (size_t i = 0; i < n; i++) {
        const double mean = isnormal(sums[i]) ? sums[i] / counts[i] : 1;
        self->units[i] /= mean;
        change = fmax(change, fabs(mean - 1));
    }
    return change;
}

/* The power of two at or below a size, or 1 if it has none. */
static double power_of_two(double size)
{
    return isnormal(size) ? ldexp(1, ilogb(size)) : 1;
}

static void rescale_row(const slq_balanced *self, size_t c)
{
    const slq_program *program = self->program;
    slq_row *row = &self->rows[c];
    double largest = 0;
    for (size_t k = 0; k < row->count; k++) {
        row->entries[k].value *= self->units[row->entries[k].variable];
        largest = fmax(largest, fabs(row->entries[k].value));
    }
    row->weight = 1 / power_of_two(largest);
    for (size_t k = 0; k < row->count; k++) {
        row->entries[k].value *= row->weight;
    }
    const double offset = slq_program_row(program, c)[program->unknowns];
    row->lower = (program->lower[c] - offset) * row->weight;
    row->upper = (program->upper[c] - offset) * row->weight;
    row->offset = fabs(offset) * row->weight;
}

siglq_status slq_balanced_create(siglq_context *context, slq_arena *arena,
                                 const slq_program *program, const slq_factor *factor,
                                 slq_balanced *balanced)
{
    const size_t n = program->unknowns;
    const size_t m = program->constraints;
    size_t count = OBJECTIVE_ROWS * n;
    for (size_t c = 0; c < m; c++) {
        count += gather(factor, slq_program_row(program, c), NULL).count;
    }
    slq_balanced self = {.program = program, .factor = factor};
    slq_term *entries = SLQ_NEW(arena, count, slq_term);
    self.rows = SLQ_NEW(arena, m + OBJECTIVE_ROWS, slq_row);
    self.units = SLQ_NEW(arena, n, double);
    self.roots = SLQ_NEW(arena, n, double);
    self.gradient = SLQ_NEW(arena, n, double);
    SLQ_TRY(slq_arena_check(context, arena));

    for (size_t i = 0; i < n; i++) {
        self.roots[i] = sqrt(program->diagonal[i]);
        self.units[i] = factor->scales[factor->pivots[i]];
    }
    const double *objective[OBJECTIVE_ROWS] = {program->gradient, self.roots};
    for (size_t c = 0; c < m + OBJECTIVE_ROWS; c++) {
        self.rows[c] =
            gather(factor, c < m ? slq_program_row(program, c) : objective[c - m], entries);
        entries += self.rows[c].count;
    }
    double change = HUGE_VAL;
    for (size_t pass = 0; pass < MOST_PASSES && change > BALANCED; pass++) {
        change = balance_once(&self, self.roots, self.gradient); /* as scratch */
    }
    for (size_t i = 0; i < n; i++) {
        self.units[i] = power_of_two(self.units[i]);
        self.roots[i] = self.units[i] * sqrt(program->diagonal[factor->pivots[i]]);
        self.gradient[i] = self.units[i] * program->gradient[factor->pivots[i]];
    }
    for (size_t c = 0; c < m; c++) {
        rescale_row(&self, c);
    }
    *balanced = self;
    return SIGLQ_OK;
}

double slq_row_size(const slq_row *row, const double *reach)
{
    double sum = row->offset;
    for (size_t k = 0; k < row->count; k++) {
        sum += fabs(row->entries[k].value * reach[row->entries[k].variable]);
    }
    return sum;
}

void slq_row_add(const slq_row *row, double factor, double *v)
{
    for (size_t k = 0; k < row->count; k++) {
        v[row->entries[k].variable] += factor * row->entries[k].value;
    }
}

/* Each row of U starts at the diagonal, so U and then U' can be applied in place. */
double slq_balanced_multiply(const slq_balanced *balanced, const double *v, double *product)
{
    const size_t n = balanced->factor->order;
    const size_t rank = balanced->factor->rank;
    const double *upper = balanced->factor->upper;
    for (size_t i = 0; i < n; i++) {
        product[i] = balanced->roots[i] * v[i];
    }
    for (size_t i = 0; i < n; i++) {
        product[i] = i < rank ? slq_long_dot(n - i, upper + i * n + i, product + i) : 0;
    }
    const double curvature = slq_long_dot(rank, product, product);
    for (size_t i = rank; i-- > 0;) {
        const double part = product[i];
        product[i] = 0;
        slq_add_multiple(n - i, part, upper + i * n + i, product + i);
    }
    for (size_t i = 0; i < n; i++) {
        product[i] *= balanced->roots[i];
    }
    return curvature;
}

bool slq_balanced_is_flat(const slq_balanced *balanced, const double *direction, double curvature)
{
    const slq_factor *factor = balanced->factor;
    const size_t n = factor->order;
    double square = 0;
    for (size_t i = 0; i < n; i++) {
        square += pow(balanced->roots[i] * direction[i], 2);
    }
    const double stray = STRAY * slq_largest(n, balanced->roots) * slq_largest(n, direction);
    return factor->rank < n && curvature <= factor->tolerance * square + stray * stray;
}
