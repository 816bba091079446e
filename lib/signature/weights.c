/* The weights and units of Horner's rule for a level. */
#include "signature/weights.h"

#include <math.h>

slq_weights slq_weights_create(slq_arena *arena, size_t level)
{
    double *units = SLQ_NEW(arena, level + 1 + (level + 1) * (level + 2) / 2, double);
    if (units == NULL) {
        return (slq_weights){0};
    }
    double *binomials = units + level + 1;
    double *row = binomials;
    for (size_t h = 0; h <= level; h++) {
        const double *above = row;
        row += h;
        for (size_t j = 0; j <= h; j++) {
            row[j] = j == 0 || j == h ? 1 : above[j - 1] + above[j];
        }
        units[h] = h == 0 ? 1 : units[h - 1] * (double)h;
    }
    /* The top level is held at about its own size, so that nothing overflows before it does. */
    const double root = ldexp(1, -1 - ilogb(units[level]));
    const double constant = root * units[level];
    for (size_t h = 0; h <= level; h++) {
        units[h] /= constant;
    }
    return (slq_weights){units, root, binomials};
}

void slq_weights_start(const slq_weights *weights, size_t level, size_t copies, double *sums)
{
    for (size_t j = 1; j <= level; j++, sums += copies) {
        const double sum = slq_binomials(weights, level)[j] * weights->root;
        for (size_t i = 0; i < copies; i++) {
            sums[i] = sum;
        }
    }
}
