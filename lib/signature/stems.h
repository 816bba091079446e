/* The signature of one path, with a word in each lane.
 *
 * A word's first few letters are its stem. A word is stepped from its prefixes alone, so the words
 * of one stem need no others. Each lane takes a stem: it steps its own copy of the stem's prefixes,
 * and then all the endings that may follow. That is one tree, alike in all lanes. The stems that
 * share a vector are a group.
 *
 * A state holds the U of weights.h. It has a vector for the empty word, and then for each group one
 * for each other word of the tree. */
#ifndef SLQ_SIGNATURE_STEMS_H
#define SLQ_SIGNATURE_STEMS_H

#include <string.h>

#include "signature/tree.h"

enum {
    SLQ_STEMS_STEPS = 32 /* whose moves are held at once: a whole number of blocks */
};

/* It holds scratch memory, so it serves one thread at a time. */
typedef struct slq_stems {
    slq_shape shape;
    slq_tree tree;
    size_t length; /* of a stem */
    size_t lanes;
    size_t groups;
    size_t words;        /* of the tree, without the empty one */
    size_t state_length; /* in doubles */
    uint64_t *letters;   /* groups x length x lanes */
    size_t *slots;       /* for each word, one place in a state that holds it */
    double *moves;       /* for the caller to fill: SLQ_STEMS_STEPS x letters */
    double *rows;        /* a block's moves of each letter of the tree */
    double *stack;       /* of tree_step.h */
} slq_stems;

/* The length of stem that suits all the words of a shape. */
size_t slq_stems_length(slq_shape shape);

/* A bound on the memory of `count` stems of a length, with `states` states. */
double slq_stems_bytes(slq_shape shape, size_t length, double count, size_t states);

/* Memory for `count` stems of a length, for a kernel that takes `block` steps in a pass. Their
 * letters are for the caller to set. Reports a lack of memory through the arena, as the next one
 * does. */
slq_stems slq_stems_allocate(slq_arena *arena, size_t lanes, size_t block, slq_shape shape,
                             size_t length, size_t count);

/* The stems of all the words of a shape. */
slq_stems slq_stems_create(slq_arena *arena, size_t lanes, size_t block, slq_shape shape);

/* Gives a stem its letter `position`, with which the word `word` ends. */
void slq_stems_set_letter(const slq_stems *stems, size_t stem, size_t position, size_t letter,
                          size_t word);

/* Makes a state that of the signature 1. */
static inline void slq_stems_reset(const slq_stems *stems, double *state)
{
    memset(state, 0, stems->state_length * sizeof *state);
    state[0] = stems->tree.weights.root;
}

/* S[w] = the unit of its length x its slot. */
static inline double slq_stems_unit(const slq_stems *stems, size_t length)
{
    return stems->tree.weights.units[stems->shape.level - length];
}

#endif
