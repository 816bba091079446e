/* The features of one path as vector kernels hold them: a word in each lane.
 *
 * All the words of an alphabet are held as signature/solo.h has them. Of a smaller set, each lane
 * takes one word of the top level, and steps its own copy of that word's prefixes: a chain. The
 * chains hold every word, since time may follow any word. A group of chains has a vector for each
 * length. Either way a slot holds the U of signature/weights.h, the empty word has no slot, and the
 * signature 1 is all zeros. */
#ifndef SLQ_FEATURE_LAYOUT_H
#define SLQ_FEATURE_LAYOUT_H

#include "feature/features.h"
#include "signature/solo.h"

/* The sum of weights[i] slots[i]. The arrays are aligned, and are whole vectors. */
typedef double slq_pair_fn(size_t length, const double *weights, const double *slots);

typedef struct slq_layout {
    slq_solo solo; /* chains are stems with no words below them, and have no `sign` */
    slq_pair_fn *pair;
    size_t pitch;        /* of arranged rows */
    const size_t *slots; /* one that holds each word */
} slq_layout;

typedef struct slq_layout_kernel {
    size_t lanes;
    slq_solo_step_fn *(*choose_chain_step)(size_t level);
    slq_pair_fn *pair;
} slq_layout_kernel;

SLQ_DECLARE_KERNEL(slq_layout_kernel, slq_layout_kernel);

/* A bound on the memory of a layout with its scratch, and with `rows` signatures or arranged rows.
 * Here and below the features are built. */
double slq_layout_bytes(const slq_features *features, size_t rows);

/* Reports a lack of memory through the arena. */
slq_layout slq_layout_create(slq_arena *arena, siglq_kernel kernel, const slq_features *features);

/* Takes `rows` rows of a coefficient for each word, and writes the rows that give the same sums
 * against the slots. The empty word's coefficient follows those of the slots. */
void slq_layout_arrange(const slq_layout *layout, const slq_features *features, size_t rows,
                        const double *coefficients, double *arranged);

#endif
