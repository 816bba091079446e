/* The shuffle product and its adjoint, by the recursion on last letters:
 *
 *     (va # wb) r = (v # wb) ar + (va # w) br,     writing # for the shuffle.
 *
 * For one total length n, a table T(p, q) is indexed by the n letters of v, w and r in a row, with
 * |v| = p and |w| = q. The second term keeps that index and the first moves one letter, so a whole
 * level takes O(n^2) passes in place of one pass for each of its interleavings. */
#include "tensor/algebra.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "words/words.h"

/* With the letters of an index read as [heads][rows][columns][tails], adds `from` to `to` with the
 * rows and the columns exchanged. */
static void add_exchanged(size_t heads, size_t rows, size_t columns, size_t tails,
                          const double *from, double *to)
{
    for (size_t head = 0; head < heads; head++) {
        for (size_t row = 0; row < rows; row++) {
            for (size_t column = 0; column < columns; column++) {
                slq_add_scaled(tails, 1, from + ((head * rows + row) * columns + column) * tails,
                               to + ((head * columns + column) * rows + row) * tails);
            }
        }
    }
}

void slq_shuffle(size_t letters, size_t level, const double *a, size_t a_level, const double *b,
                 size_t b_level, double *result, double *scratch)
{
    for (size_t n = 0; n <= slq_min(level, a_level + b_level); n++) {
        const size_t size = slq_power(letters, n);
        const size_t most_p = slq_min(n, a_level);
        memset(scratch, 0, (most_p + 1) * size * sizeof *scratch);
        for (size_t q = slq_min(n, b_level) + 1; q-- > 0;) {
            const size_t w_count = slq_power(letters, q);
            for (size_t v = 0; n - q <= most_p && v < size / w_count; v++) {
                slq_add_scaled(w_count, a[slq_level_start(letters, n - q) + v],
                               b + slq_level_start(letters, q),
                               scratch + (n - q) * size + v * w_count);
            }
            for (size_t p = slq_min(most_p, n - q); p > 0 && q > 0; p--) {
                add_exchanged(slq_power(letters, p - 1), letters, w_count,
                              slq_power(letters, n - p - q), scratch + p * size,
                              scratch + (p - 1) * size);
            }
        }
        for (size_t p = 0; p <= most_p; p++) {
            slq_add_scaled(size, 1, scratch + p * size, result + slq_level_start(letters, n));
        }
    }
}

void slq_unshuffle(size_t letters, size_t level, const double *tensor, double *gram,
                   double *scratch)
{
    const size_t words = slq_words(letters, level);
    for (size_t n = 0; n <= 2 * level; n++) {
        const size_t size = slq_power(letters, n);
        const size_t most_p = slq_min(n, level);
        for (size_t p = 0; p <= most_p; p++) {
            memcpy(scratch + p * size, tensor + slq_level_start(letters, n), size * sizeof *tensor);
        }
        for (size_t q = 0; q <= most_p; q++) {
            const size_t w_count = slq_power(letters, q);
            for (size_t p = 1; q > 0 && p <= slq_min(most_p, n - q); p++) {
                add_exchanged(slq_power(letters, p - 1), w_count, letters,
                              slq_power(letters, n - p - q), scratch + (p - 1) * size,
                              scratch + p * size);
            }
            for (size_t v = 0; n - q <= most_p && v < size / w_count; v++) {
                memcpy(gram + (slq_level_start(letters, n - q) + v) * words +
                           slq_level_start(letters, q),
                       scratch + (n - q) * size + v * w_count, w_count * sizeof *gram);
            }
        }
    }
}

void slq_shuffle_time(size_t letters, size_t length, size_t width, const double *shorter,
                      double *longer)
{
    for (size_t position = 0; position <= length; position++) {
        const size_t tails = slq_power(letters, length - position) * width;
        for (size_t head = slq_power(letters, position); head-- > 0;) {
            slq_add_scaled(tails, 1, shorter + head * tails, longer + head * letters * tails);
        }
    }
}

void slq_unshuffle_time(size_t letters, size_t length, const double *longer, double *shorter)
{
    memset(shorter, 0, slq_power(letters, length) * sizeof *shorter);
    for (size_t position = 0; position <= length; position++) {
        const size_t tails = slq_power(letters, length - position);
        for (size_t head = slq_power(letters, position); head-- > 0;) {
            slq_add_scaled(tails, 1, longer + head * letters * tails, shorter + head * tails);
        }
    }
}
