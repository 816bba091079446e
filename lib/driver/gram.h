/* The second moments of a signature, as a matrix of diagonal blocks.
 *
 * For Brownian noise E[S^v(t) S^w(t)] = g(v, w) t^((weight(v) + weight(w)) / 2), and g is zero
 * unless the same noise letters occur an odd number of times in v and in w. Words that agree so
 * form a block, in which they are sorted by weight. */
#ifndef SLQ_DRIVER_GRAM_H
#define SLQ_DRIVER_GRAM_H

#include "core/arena.h"

/* One word, at its place in the sorted order. */
typedef struct slq_gram_row {
    size_t word;
    size_t weight;
    size_t start;   /* the first place of its block */
    size_t end;     /* one past the last */
    size_t run_end; /* one past the last place of its block that has its weight */
    double *values; /* g against the places from `start` to `end` */
} slq_gram_row;

typedef struct slq_gram {
    size_t words;
    slq_gram_row *rows;
    size_t *places; /* of each word */
    size_t letters;
    struct slq_ancestry *family;
} slq_gram;

double slq_brownian_gram_bytes(size_t letters, size_t level);
siglq_status slq_brownian_gram_create(siglq_context *context, slq_arena *arena, size_t letters,
                                      size_t level, slq_gram *gram);

/* The same, with room for only one row of each length, which is all that the recursion needs. Fill
 * the rows depth first: that of a word and those of its prefixes then hold. */
double slq_gram_stream_bytes(size_t letters, size_t level);
siglq_status slq_gram_stream_create(siglq_context *context, slq_arena *arena, size_t letters,
                                    size_t level, slq_gram *gram);
void slq_gram_fill_row(const slq_gram *gram, size_t word);

/* One block of weight 0, which holds <v shuffled with w, tensor>. `tensor` has level 2 level. */
double slq_shuffle_gram_bytes(size_t letters, size_t level);
siglq_status slq_shuffle_gram_create(siglq_context *context, slq_arena *arena, size_t letters,
                                     size_t level, const double *tensor, slq_gram *gram);

#endif
