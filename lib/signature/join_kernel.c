/* Chen's product of signatures, one path a lane: (a b)[w] is the sum of a[u] b[v] over w = uv.
 *
 * The words of a level are taken in runs that differ only in their last few letters. For every v at
 * least that long, a run has one u and consecutive v, so it stays in registers for all such splits.
 */
#include "signature/walk.h"

#include "core/check.h"
#include "words/words.h"

enum {
    TILE = 8
};

/* The splits of one run. */
typedef struct splits {
    size_t count;
    slq_vector heads[SLQ_MAX_LEVEL];
    const slq_vector *tails[SLQ_MAX_LEVEL];
} splits;

/* Adds them to `width` words from the run's word `first` on, where `width` is a constant. */
SLQ_INLINE void add_tile(const splits *run, size_t first, size_t width, slq_vector *sum)
{
    slq_vector tile[TILE];
    SLQ_UNROLL
    for (size_t i = 0; i < width; i++) {
        tile[i] = sum[first + i];
    }
    for (size_t k = 0; k < run->count; k++) {
        const slq_vector *tail = run->tails[k] + first;
        SLQ_UNROLL
        for (size_t i = 0; i < width; i++) {
            tile[i] = SLQ_FMA(run->heads[k], tail[i], tile[i]);
        }
    }
    SLQ_UNROLL
    for (size_t i = 0; i < width; i++) {
        sum[first + i] = tile[i];
    }
}

/* Adds to level n the `count` splits whose v has `shortest` letters or more. */
static void add_long_splits(const size_t *starts, size_t n, size_t shortest, size_t count,
                            slq_vector *a, const slq_vector *b)
{
    const size_t length = starts[shortest + 1] - starts[shortest];
    const size_t *tail_starts = starts + shortest;
    const slq_vector *next_heads[SLQ_MAX_LEVEL];
    splits run;
    run.count = count;
    for (size_t k = 0; k < count; k++) {
        next_heads[k] = a + starts[n - shortest - k];
        run.tails[k] = b + tail_starts[k + 1];
    }
    for (size_t w = starts[n]; w < starts[n + 1]; w += length) {
        for (size_t k = 0; k < count && run.tails[k] == b + tail_starts[k + 1]; k++) {
            run.heads[k] = *next_heads[k]++;
            run.tails[k] = b + tail_starts[k];
        }
        size_t first = 0;
        for (; first + TILE <= length; first += TILE) {
            add_tile(&run, first, TILE, a + w);
        }
        for (; first < length; first++) {
            add_tile(&run, first, 1, a + w);
        }
        for (size_t k = 0; k < count; k++) {
            run.tails[k] += length;
        }
    }
}

/* Adds to level n the splits whose v has one letter or two, in one pass. */
SLQ_INLINE void add_short_splits(size_t letters, const size_t *starts, size_t n, slq_vector *a,
                                 const slq_vector *b)
{
    for (size_t u = starts[n - 2]; u < starts[n - 1]; u++) {
        const slq_vector head = a[u];
        for (size_t i = 0; i < letters; i++) {
            const size_t ui = slq_append_letter(letters, u, i);
            const slq_vector longer = a[ui];
            const slq_vector *tail = b + slq_append_letter(letters, 1 + i, 0);
            slq_vector *sum = a + slq_append_letter(letters, ui, 0);
            for (size_t j = 0; j < letters; j++) {
                sum[j] = SLQ_FMA(head, tail[j], SLQ_FMA(longer, b[1 + j], sum[j]));
            }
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
        const size_t shortest = longest >= 2 ? 3 : 1;
        if (shortest > 1 && shape->letters == 2) {
            add_short_splits(2, starts, n, a, b);
        } else if (shortest > 1) {
            add_short_splits(shape->letters, starts, n, a, b);
        }
        if (shortest <= longest) {
            add_long_splits(starts, n, shortest, longest + 1 - shortest, a, b);
        }
    }
}
