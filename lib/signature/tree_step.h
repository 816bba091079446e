/* Takes the words of a tree through a block of steps, by the rule of weights.h. Define SLQ_BLOCK,
 * the number of steps, before including it.
 *
 * A row of the stack holds one g of weights.h for each step of the block. A node's rows are g(w, 1)
 * to g(w, height), and follow its parent's. */
#ifndef SLQ_SIGNATURE_TREE_STEP_H
#define SLQ_SIGNATURE_TREE_STEP_H

#include "core/vector.h"
#include "signature/tree.h"

typedef slq_vector slq_row[SLQ_BLOCK];

/* Steps a node of height 1 and its leaves, from its parent's g(p, 1) and g(p, 2). */
SLQ_INLINE void slq_step_height_1(const slq_node *node, const slq_row *increments,
                                  const slq_vector *first, const slq_vector *second,
                                  slq_vector *state)
{
    const size_t word = node->word;
    const size_t count = node->leaves;
    slq_vector *leaves = state + node->leaf_word;
    const slq_row *leaf_x = increments + node->leaf_letter;
    const slq_vector *x = increments[node->letter];
    slq_vector value = state[word];
    slq_row partial;
    SLQ_UNROLL
    for (size_t i = 0; i < SLQ_BLOCK; i++) {
        partial[i] = SLQ_FMA(second[i], x[i], value);
        value = SLQ_FMA(first[i], x[i], value);
    }
    state[word] = value;
    /* Summing the block first, in two halves, shortens the chain of dependent operations and rounds
     * less. */
    for (size_t a = 0; a < count; a++) {
        slq_vector halves[2] = {slq_splat(-0.0), slq_splat(-0.0)}; /* -0 costs no addition */
        SLQ_UNROLL
        for (size_t i = 0; i < SLQ_BLOCK; i++) {
            halves[i % 2] = SLQ_FMA(partial[i], leaf_x[a][i], halves[i % 2]);
        }
        leaves[a] += halves[0] + halves[1];
    }
}

/* Steps a node of height 2 and all below it, with no partial sum leaving the registers: a store
 * costs as much as two loads, or four multiply-adds. Returns the next node. */
SLQ_INLINE const slq_node *slq_step_height_2(const slq_node *node, const slq_row *increments,
                                             const slq_row *parent, slq_vector *state)
{
    const slq_node *end = node + 1 + node->descendants;
    const slq_vector *x = increments[node->letter];
    slq_vector value = state[node->word];
    slq_row first;
    slq_row second;
    SLQ_UNROLL
    for (size_t i = 0; i < SLQ_BLOCK; i++) {
        first[i] = SLQ_FMA(parent[1][i], x[i], value + value);
        second[i] = SLQ_FMA(parent[2][i], x[i], value);
        value = SLQ_FMA(parent[0][i], x[i], value);
    }
    state[node->word] = value;
    for (node++; node < end; node++) {
        slq_step_height_1(node, increments, first, second, state);
    }
    return end;
}

/* Steps any word by itself, and leaves its partial sums on the stack. `moves` are those of its last
 * letter. */
SLQ_INLINE void slq_step_word(const slq_weights *weights, size_t height, const slq_vector *moves,
                              slq_row *parent, slq_vector *word)
{
    slq_row *own = parent + height + 1;
    slq_row x;
    slq_row before; /* U[w] before each step */
    slq_vector value = *word;
    SLQ_UNROLL
    for (size_t i = 0; i < SLQ_BLOCK; i++) {
        x[i] = moves[i];
        before[i] = value;
        value = SLQ_FMA(parent[0][i], x[i], value);
    }
    *word = value;
    /* Rows j and height - j have the same weight, and that of the last row is 1. */
    const double *binomials = slq_binomials(weights, height);
    for (size_t j = 1; 2 * j <= height; j++) {
        const slq_vector weight = slq_splat(binomials[j]);
        const size_t twin = height - j;
        SLQ_UNROLL
        for (size_t i = 0; i < SLQ_BLOCK; i++) {
            const slq_vector base = before[i] * weight;
            own[j - 1][i] = SLQ_FMA(parent[j][i], x[i], base);
            if (twin > j) {
                own[twin - 1][i] = SLQ_FMA(parent[twin][i], x[i], base);
            }
        }
    }
    if (height > 0) {
        SLQ_UNROLL
        for (size_t i = 0; i < SLQ_BLOCK; i++) {
            own[height - 1][i] = SLQ_FMA(parent[height][i], x[i], before[i]);
        }
    }
}

/* `state` is in the order of the tree's words, and the stack starts with the partial sums of the
 * empty word. */
SLQ_INLINE void slq_step_tree(const slq_tree *tree, const slq_row *increments, slq_row *stack,
                              slq_vector *state)
{
    const slq_node *end = tree->nodes + tree->count;
    for (const slq_node *node = tree->nodes; node < end;) {
        slq_row *parent = stack + node->row;
        if (node->height == 2) {
            node = slq_step_height_2(node, increments, (const slq_row *)parent, state);
        } else if (node->height == 1) {
            slq_step_height_1(node++, increments, parent[0], parent[1], state);
        } else {
            slq_step_word(&tree->weights, node->height, increments[node->letter], parent,
                          state + node->word);
            node++;
        }
    }
}

#endif
