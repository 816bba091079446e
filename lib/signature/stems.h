/* The signature of one path, with a word in each lane.
 *
 * A word's first few letters are its stem. A word is stepped from its prefixes alone, so the words
 * of one stem need no others. Each lane takes a stem: it steps its own copy of the stem's prefixes,
 * and then the tree of all the endings that may follow, which is alike in all lanes. The stems that
 * share a vector are a group.
 *
 * A state holds the U of weights.h, group after group. A group has a vector for each node: each
 * prefix of the stem, and then each ending, in word order. The empty word has no slot, and the
 * state of the signature 1 is all zeros. */
#ifndef SLQ_SIGNATURE_STEMS_H
#define SLQ_SIGNATURE_STEMS_H

#include "signature/tree.h"

enum {
    SLQ_STEMS_STEPS = 32 /* whose moves are held at once: a whole number of blocks */
};

/* It holds scratch memory, so it serves one thread at a time. */
typedef struct slq_stems {
    slq_shape shape;
    slq_weights weights;
    size_t length; /* of a stem */
    size_t lanes;
    size_t groups;
    size_t nodes;
    size_t state_length; /* in doubles */
    slq_tree endings;
    uint64_t *letters; /* groups x length x lanes */
    size_t *slots;     /* for each word, one place in a state that holds it */
    double *moves;     /* for the caller to fill: SLQ_STEMS_STEPS x letters */
    double *rows;      /* a block's moves of each letter, in every lane */
    double *stack;     /* of tree_step.h */
} slq_stems;

/* How a kernel steps them. */
typedef struct slq_stems_pass {
    size_t lanes;
    size_t block; /* the steps in one pass over a state */
} slq_stems_pass;

/* The length of stem that suits all the words of a shape. */
size_t slq_stems_length(slq_shape shape);

/* A bound on the memory of `count` stems of a length, with `states` states. */
double slq_stems_bytes(slq_shape shape, size_t length, double count, size_t states);

/* Room for `count` stems of a length, whose letters and slots are for the caller to fill in.
 * Reports a lack of memory through the arena, as the next one does. */
slq_stems slq_stems_allocate(slq_arena *arena, slq_stems_pass pass, slq_shape shape, size_t length,
                             size_t count);

/* The stems of all the words of a shape. */
slq_stems slq_stems_create(slq_arena *arena, slq_stems_pass pass, slq_shape shape);

/* The place of a stem's node, in an array that has `nodes` vectors for each group. */
static inline size_t slq_stems_place(const slq_stems *stems, size_t nodes, size_t stem, size_t node)
{
    return (stem / stems->lanes * nodes + node) * stems->lanes + stem % stems->lanes;
}

/* S[w] = the unit of its length x its slot. */
static inline double slq_stems_unit(const slq_stems *stems, size_t length)
{
    return stems->weights.units[stems->shape.level - length];
}

#endif
