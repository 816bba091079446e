/* The features of one path as vector kernels hold them: in the slots of signature/stems.h.
 *
 * Where the words are not all those of their alphabet, each word of the top level is a stem, with
 * no endings. These stems hold every word, since time may follow any word. The extras follow
 * the words' slots. */
#ifndef SLQ_FEATURE_LAYOUT_H
#define SLQ_FEATURE_LAYOUT_H

#include "feature/features.h"
#include "signature/stems.h"

/* Slots and weights are aligned, and are whole vectors. */
typedef struct slq_layout_kernel {
    size_t lanes;
    /* slots = slots exp(increment). */
    void (*step)(const slq_stems *stems, const double *increment, double *slots);
    /* The sum of weights[i] slots[i]. */
    double (*pair)(size_t length, const double *weights, const double *slots);
} slq_layout_kernel;

SLQ_DECLARE_KERNEL(slq_layout_kernel, slq_layout_kernel);

typedef struct slq_layout {
    slq_stems stems;
    const slq_layout_kernel *kernel;
    size_t length; /* of all the slots, and so of an arranged row */
} slq_layout;

/* A bound on the memory of a layout with `rows` signatures or arranged rows. Here and below the
 * features are built. */
double slq_layout_bytes(const slq_features *features, size_t rows);

/* Reports a lack of memory through the arena. */
slq_layout slq_layout_create(slq_arena *arena, siglq_kernel kernel, const slq_features *features);

/* Takes `rows` rows of a coefficient for each feature, and writes the rows that give the same sums
 * against the slots. */
void slq_layout_arrange(const slq_layout *layout, const slq_features *features, size_t rows,
                        const double *coefficients, double *arranged);

#endif
