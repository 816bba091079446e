/* The words that a kernel steps, as a tree laid out depth first; and, where those are only the
 * prefixes of Lyndon words, the shuffle identities that give the rest. */
#ifndef SLQ_SIGNATURE_TREE_H
#define SLQ_SIGNATURE_TREE_H

#include "core/arena.h"
#include "core/limit.h"
#include "signature/step.h"
#include "signature/weights.h"

enum {
    SLQ_MAX_BLOCK = 8 /* the most steps that a kernel takes in one pass over the tree */
};

/* A word with descendants, or of one letter. Other words are the leaves of a node of height 1. */
typedef struct slq_node {
    uint32_t word;
    uint32_t letter; /* its last */
    union {
        uint32_t descendants; /* at height 2: the nodes below it, which come next */
        uint32_t leaf_letter; /* at height 1: the last letter of its first leaf */
    };
    uint32_t leaf_word; /* that leaf; the others have the next words and letters */
    uint32_t leaves;
    uint16_t row;    /* of the kernel's stack, where its parent's partial sums start */
    uint16_t height; /* the letters from it to its deepest descendant */
} slq_node;

typedef struct slq_tree {
    size_t count;
    const slq_node *nodes;
    double cycles; /* about what one step of a vector of paths takes */
    slq_weights weights;
} slq_tree;

/* S[word] = share (S[left] S[right] + the sum of weight S[term] over its terms). */
typedef struct slq_identity {
    uint32_t word;
    uint32_t left;
    uint32_t right;
    uint32_t first_term; /* they end where the next identity's start, and their number is even */
    double share;
} slq_identity;

typedef struct slq_term {
    size_t word;
    double weight;
} slq_term;

/* Identities in word order, in which each needs only the tree's words and earlier identities'. */
typedef struct slq_recovery {
    const slq_identity *identities;
    const slq_term *terms;
    size_t level_ends[SLQ_MAX_LEVEL + 1]; /* the number of identities up to each level */
} slq_recovery;

/* Both report a lack of memory through the arena. With a `stem` above 0, the tree has only the
 * words that start with the letters 0 to stem - 1, in turn, and their prefixes, which are its words
 * 1 to stem. The shape's own letters and words then count on from there. */
slq_tree slq_tree_create(slq_arena *arena, slq_shape shape, bool lyndon, size_t stem);
slq_recovery slq_recovery_create(slq_arena *arena, slq_shape shape, const slq_tree *tree);

#endif
