/* Chen's product of signatures, one path a lane: (a b)[w] is the sum of a[u] b[v] over w = uv. */
#include "signature/walk.h"

#include "core/check.h"
#include "words/words.h"

enum {
    TILE = 4,
    LEAST_RUN = 8 /* words, to repay the set-up of a pass over several splits */
};

/* sum += heads[0] tails[0] + ... + heads[count - 1] tails[count - 1], on `length` entries. */
SLQ_INLINE void add_products(size_t length, size_t count, const slq_vector *heads,
                             const slq_vector *const *tails, slq_vector *sum)
{
    size_t v = 0;
    for (; v + TILE <= length; v += TILE) {
        slq_vector tile[TILE];
        SLQ_UNROLL
        for (size_t i = 0; i < TILE; i++) {
            tile[i] = sum[v + i];
        }
        for (size_t k = 0; k < count; k++) {
            SLQ_UNROLL
            for (size_t i = 0; i < TILE; i++) {
                tile[i] = SLQ_FMA(heads[k], tails[k][v + i], tile[i]);
            }
        }
        SLQ_UNROLL
        for (size_t i = 0; i < TILE; i++) {
            sum[v + i] = tile[i];
        }
    }
    for (; v < length; v++) {
        slq_vector entry = sum[v];
        for (size_t k = 0; k < count; k++) {
            entry = SLQ_FMA(heads[k], tails[k][v], entry);
        }
        sum[v] = entry;
    }
}

/* Adds to level n the `count` splits whose v has `shortest` letters or more. A run of words that
 * share the longest u shares the others too, so each word is read and written once. */
SLQ_INLINE void add_splits(const size_t *starts, size_t n, size_t shortest, size_t count,
                           slq_vector *a, const slq_vector *b)
{
    const size_t run = starts[shortest + 1] - starts[shortest];
    const size_t *tail_starts = starts + shortest;
    slq_vector heads[SLQ_MAX_LEVEL];
    const slq_vector *next_heads[SLQ_MAX_LEVEL];
    const slq_vector *tails[SLQ_MAX_LEVEL];
    for (size_t k = 0; k < count; k++) {
        next_heads[k] = a + starts[n - shortest - k];
        tails[k] = b + tail_starts[k + 1];
    }
    for (size_t w = starts[n]; w < starts[n + 1]; w += run) {
        for (size_t k = 0; k < count && tails[k] == b + tail_starts[k + 1]; k++) {
            heads[k] = *next_heads[k]++;
            tails[k] = b + tail_starts[k];
        }
        add_products(run, count, heads, tails, a + w);
        for (size_t k = 0; k < count; k++) {
            tails[k] += run;
        }
    }
}

void SLQ_KERNEL(slq_join)(const slq_shape *shape, slq_vector *a, const slq_vector *b,
                          size_t longest_tail)
{
    size_t starts[SLQ_MAX_LEVEL + 2] = {0};
    for (size_t n = 0; n <= shape->level; n++) {
        starts[n + 1] = slq_append_letter(shape->letters, starts[n], 0);
    }
    for (size_t n = shape->level; n > 0; n--) {
        const size_t longest = slq_min(n, longest_tail);
        size_t length = 1;
        for (; length <= longest && starts[length + 1] - starts[length] < LEAST_RUN; length++) {
            const size_t run = starts[length + 1] - starts[length];
            const slq_vector *tail = b + starts[length];
            slq_vector *sum = a + starts[n];
            for (size_t u = starts[n - length]; u < starts[n - length + 1]; u++, sum += run) {
                const slq_vector head = a[u];
                add_products(run, 1, &head, &tail, sum);
            }
        }
        if (length <= longest) {
            add_splits(starts, n, length, longest + 1 - length, a, b);
        }
    }
}
