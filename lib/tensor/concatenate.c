/* The concatenation product, (a b)[w] = sum of a[u] b[v] over w = uv, and power series in it. */
#include "tensor/algebra.h"

#include <string.h>

#include "core/blas.h"
#include "words/words.h"

void slq_concatenate(size_t letters, size_t level, const double *a, const double *b, double *result)
{
    /* From the top down, so that a level is overwritten only after its last use. */
    for (size_t n = level; n > 0; n--) {
        const size_t start = slq_level_start(letters, n);
        const size_t end = slq_words(letters, n);
        for (size_t w = start; w < end; w++) {
            result[w] = a[w] * b[0] + a[0] * b[w];
        }
        for (size_t k = 1; k < n; k++) {
            const double *heads = a + slq_level_start(letters, k);
            const double *tails = b + slq_level_start(letters, n - k);
            const size_t head_count = slq_power(letters, k);
            const size_t tail_count = slq_power(letters, n - k);
            for (size_t u = 0; u < head_count; u++) {
                slq_add_scaled(tail_count, heads[u], tails, result + start + u * tail_count);
            }
        }
    }
    result[0] = a[0] * b[0];
}

void slq_power_series(size_t letters, size_t level, const double *weights, const double *x,
                      double *result)
{
    /* Horner's rule. With n factors of x still to come, only level - n levels matter. */
    memset(result, 0, slq_words(letters, level) * sizeof *result);
    for (size_t n = level + 1; n-- > 0;) {
        slq_concatenate(letters, level - n, x, result, result);
        result[0] = weights[n];
    }
}
