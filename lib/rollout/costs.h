/* What a path pays, for the rollout's kernel: each cost's value, and its slope in z. */
#ifndef SLQ_ROLLOUT_COSTS_H
#define SLQ_ROLLOUT_COSTS_H

#include "core/vector.h"
#include "rollout/ledger.h"

/* The entries of a step's map: a plain number for each if all the lanes share it, else a vector. */
typedef struct slq_entries {
    const double *values;
    bool shared;
} slq_entries;

SLQ_INLINE slq_vector slq_entry(slq_entries entries, size_t e)
{
    return entries.shared ? slq_splat(entries.values[e]) : ((const slq_vector *)entries.values)[e];
}

/* Row i of a step's matrix, times z. A long row is four sums, which need not wait for each other.
 */
SLQ_INLINE slq_vector slq_row_times(slq_pattern pattern, size_t i, slq_entries entries,
                                    const slq_vector *z)
{
    const size_t end = pattern.starts[i + 1];
    size_t e = pattern.starts[i];
    slq_vector sum = slq_splat(0);
    if (entries.shared && end - e >= 8) {
        slq_vector sums[4] = {sum, sum, sum, sum};
        for (; e + 4 <= end; e += 4) {
            SLQ_UNROLL
            for (size_t j = 0; j < 4; j++) {
                sums[j] =
                    SLQ_FMA(slq_splat(entries.values[e + j]), z[pattern.columns[e + j]], sums[j]);
            }
        }
        sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }
    for (; e < end; e++) {
        sum = SLQ_FMA(slq_entry(entries, e), z[pattern.columns[e]], sum);
    }
    return sum;
}

/* The slope of |u|. A millionth of tau counts as 0, so that rounding does not pick a side. */
SLQ_INLINE slq_vector slq_sign(slq_vector u, double tau)
{
    const slq_vector least = slq_splat(1e-6 * tau);
    return slq_select((slq_bits)(u > least), slq_splat(1),
                      slq_select((slq_bits)(u < -least), slq_splat(-1), slq_splat(0)));
}

/* A step's cost is z'Qz, once z ends in |u|. `slope`, unless NULL, has room for all of z, and
 * receives the slope in X and u. */
SLQ_INLINE slq_vector slq_step_cost(const slq_ledger *ledger, slq_entries entries, slq_vector *z,
                                    const double *taus, slq_vector *slope)
{
    const slq_dynamics *dynamics = &ledger->dynamics;
    const size_t sizes = dynamics->width - dynamics->sizes;
    const slq_vector *u = z + dynamics->order;
    for (size_t k = 0; k < sizes; k++) {
        z[dynamics->sizes + k] = slq_abs(u[k]);
    }
    slq_vector cost = slq_splat(0);
    for (size_t i = 0; i < dynamics->width; i++) {
        const slq_vector row = slq_row_times(ledger->cost, i, entries, z);
        cost = SLQ_FMA(z[i], row, cost);
        if (slope != NULL) {
            slope[i] = 2 * row;
        }
    }
    for (size_t k = 0; slope != NULL && k < sizes; k++) {
        slope[dynamics->order + k] += slq_sign(u[k], taus[k]) * slope[dynamics->sizes + k];
    }
    return cost;
}

/* The final cost is z'Ez, for z = (Y, 1). `slope`, unless NULL, receives its slope in z. */
SLQ_INLINE slq_vector slq_final_cost(const slq_dynamics *dynamics, const slq_vector *z,
                                     slq_vector *slope)
{
    slq_vector cost = slq_splat(0);
    for (size_t i = 0; i < dynamics->order; i++) {
        slq_vector row = slq_splat(0);
        for (size_t j = 0; j < dynamics->order; j++) {
            row = SLQ_FMA(slq_splat(dynamics->terminal[i * dynamics->width + j]), z[j], row);
        }
        cost = SLQ_FMA(z[i], row, cost);
        if (slope != NULL) {
            slope[i] = 2 * row;
        }
    }
    return cost;
}

#endif
