/* Steps the words of a tree along one path a lane, a block of steps for each pass over the tree.
 *
 * A row of the stack holds one g of weights.h for each step of the block. A node's rows are g(w, 1)
 * to g(w, height), and follow its parent's. */
#include "signature/walk.h"

#include "core/check.h"
#include "words/words.h"

typedef slq_vector row[SLQ_BLOCK];

/* Points at the samples of the block from step `first` on. A lane that ends early stands still. */
static const double *block_samples(const double *samples, size_t steps, size_t width, size_t first,
                                   double *padding, const double *zeros)
{
    if (first >= steps) {
        return zeros;
    }
    if (first + SLQ_BLOCK <= steps) {
        return samples + first * width;
    }
    for (size_t i = 0; i <= SLQ_BLOCK; i++) {
        const double *sample = samples + slq_min(first + i, steps) * width;
        for (size_t c = 0; c < width; c++) {
            padding[i * width + c] = sample[c];
        }
    }
    return padding;
}

/* increments[c][i] = the move of channel c on step i of the block, for each lane's samples. */
SLQ_INLINE void load_increments(const double *const *samples, size_t width, row *increments)
{
    size_t step = 0;
    size_t channel = 0;
    for (size_t at = 0; at < SLQ_BLOCK * width; at += SLQ_LANES) {
        slq_vector moves[SLQ_LANES];
        SLQ_UNROLL
        for (size_t lane = 0; lane < SLQ_LANES; lane++) {
            moves[lane] = slq_load(samples[lane] + at + width) - slq_load(samples[lane] + at);
        }
        slq_transpose(moves);
        SLQ_UNROLL
        for (size_t i = 0; i < SLQ_LANES; i++) {
            increments[channel][step] = moves[i];
            channel = channel + 1 < width ? channel + 1 : 0;
            step += channel == 0;
        }
    }
}

SLQ_INLINE void load_block(const slq_shape *shape, const slq_track *tracks, size_t first,
                           bool whole, const slq_lanes *work)
{
    const size_t room = (SLQ_BLOCK + 1) * shape->channels;
    const double *zeros = work->padding + SLQ_LANES * room;
    row *increments = (row *)work->increments;
    const double *samples[SLQ_LANES];
    if (shape->letters > shape->channels) {
        for (size_t lane = 0; lane < SLQ_LANES; lane++) {
            samples[lane] = whole ? tracks[lane].times + first
                                  : block_samples(tracks[lane].times, tracks[lane].steps, 1, first,
                                                  work->padding + lane * room, zeros);
        }
        load_increments(samples, 1, increments++);
    }
    for (size_t lane = 0; lane < SLQ_LANES; lane++) {
        samples[lane] =
            whole ? tracks[lane].values + first * shape->channels
                  : block_samples(tracks[lane].values, tracks[lane].steps, shape->channels, first,
                                  work->padding + lane * room, zeros);
    }
    if (shape->channels == 2) {
        load_increments(samples, 2, increments);
    } else {
        load_increments(samples, shape->channels, increments);
    }
}

/* Steps the leaves under one node, whose partial sums g(w, 1) are `partial`. Summing the block
 * first, in two halves, shortens the chain of dependent operations and rounds less. */
SLQ_INLINE void step_leaves(const slq_vector *partial, const row *x, size_t count,
                            slq_vector *leaves)
{
    for (size_t a = 0; a < count; a++) {
        slq_vector even = partial[0] * x[a][0];
        slq_vector odd = partial[1] * x[a][1];
        SLQ_UNROLL
        for (size_t i = 2; i < SLQ_BLOCK; i += 2) {
            even = SLQ_FMA(partial[i], x[a][i], even);
            odd = SLQ_FMA(partial[i + 1], x[a][i + 1], odd);
        }
        leaves[a] += even + odd;
    }
}

/* Steps a node of height 1 and its leaves, from its parent's g(p, 1) and g(p, 2). */
SLQ_INLINE void step_twig(const slq_node *node, size_t letters, const row *increments,
                          const slq_vector *first, const slq_vector *second, slq_vector *state)
{
    const size_t word = node->word;
    const size_t first_leaf = node->first_leaf;
    const slq_vector *x = increments[node->letter];
    slq_vector value = state[word];
    row partial;
    SLQ_UNROLL
    for (size_t i = 0; i < SLQ_BLOCK; i++) {
        partial[i] = SLQ_FMA(second[i], x[i], value);
        value = SLQ_FMA(first[i], x[i], value);
    }
    state[word] = value;
    step_leaves(partial, increments + first_leaf, letters - first_leaf,
                state + slq_append_letter(letters, word, first_leaf));
}

/* Steps a node of height 2 and all below it, with no partial sum leaving the registers: a store
 * costs as much as two loads, or four multiply-adds. Returns the next node. */
SLQ_INLINE const slq_node *step_branch(const slq_node *node, size_t letters, const row *increments,
                                       const row *parent, slq_vector *state)
{
    const slq_node *end = node + 1 + node->twigs;
    const slq_vector *x = increments[node->letter];
    slq_vector value = state[node->word];
    row first;
    row second;
    SLQ_UNROLL
    for (size_t i = 0; i < SLQ_BLOCK; i++) {
        first[i] = SLQ_FMA(parent[1][i], x[i], value + value);
        second[i] = SLQ_FMA(parent[2][i], x[i], value);
        value = SLQ_FMA(parent[0][i], x[i], value);
    }
    state[node->word] = value;
    for (node++; node < end; node++) {
        step_twig(node, letters, increments, first, second, state);
    }
    return end;
}

/* Steps any node by itself, and leaves its partial sums on the stack. */
SLQ_INLINE void step_node(const slq_tree *tree, const slq_node *node, const row *increments,
                          row *parent, slq_vector *state)
{
    const size_t height = node->height;
    const slq_vector *moves = increments[node->letter];
    row *own = parent + height + 1;
    row x;
    row before; /* U[w] before each step */
    slq_vector value = state[node->word];
    SLQ_UNROLL
    for (size_t i = 0; i < SLQ_BLOCK; i++) {
        x[i] = moves[i];
        before[i] = value;
        value = SLQ_FMA(parent[0][i], x[i], value);
    }
    state[node->word] = value;
    /* Rows j and height - j have the same weight, and that of the last row is 1. */
    const double *weights = slq_binomials(&tree->weights, height);
    for (size_t j = 1; 2 * j <= height; j++) {
        const slq_vector weight = slq_splat(weights[j]);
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

static __attribute__((noinline)) void step_tree(const slq_tree *tree, size_t letters,
                                                const row *increments, row *stack,
                                                slq_vector *state)
{
    const slq_node *end = tree->nodes + tree->count;
    for (const slq_node *node = tree->nodes; node < end;) {
        row *parent = stack + node->row;
        if (node->height == 2) {
            node = step_branch(node, letters, increments, (const row *)parent, state);
        } else if (node->height == 1) {
            step_twig(node++, letters, increments, parent[0], parent[1], state);
        } else {
            step_node(tree, node++, increments, parent, state);
        }
    }
}

/* Level 1 is the difference of the ends, so a loop closes exactly. What the walk has left there
 * still tells of any sample that is not finite. */
static void set_first_level(const slq_shape *shape, const slq_track *tracks, slq_vector *signature)
{
    const size_t timed = shape->letters - shape->channels;
    for (size_t a = 0; a < shape->letters; a++) {
        slq_vector move = slq_splat(0);
        SLQ_UNROLL
        for (size_t lane = 0; lane < SLQ_LANES; lane++) {
            const slq_track *track = tracks + lane;
            if (track->steps > 0) {
                const double *first = a < timed ? track->times : track->values + (a - timed);
                move[lane] = first[track->steps * (a < timed ? 1 : shape->channels)] - first[0];
            }
        }
        signature[1 + a] = move + 0 * signature[1 + a];
    }
}

void SLQ_KERNEL(slq_walk)(const slq_shape *shape, const slq_tree *tree, const slq_track *tracks,
                          const slq_lanes *work, slq_vector *signature)
{
    row *stack = (row *)work->stack;
    for (size_t j = 1; j <= shape->level; j++) {
        for (size_t i = 0; i < SLQ_BLOCK; i++) {
            /* The empty word's partial sums. */
            stack[j - 1][i] =
                slq_splat(slq_binomials(&tree->weights, shape->level)[j] * tree->weights.root);
        }
    }

    size_t shortest = SIZE_MAX;
    size_t longest = 0;
    for (size_t lane = 0; lane < SLQ_LANES; lane++) {
        shortest = slq_min(shortest, tracks[lane].steps);
        longest = slq_max(longest, tracks[lane].steps);
    }
    for (size_t first = 0; first < longest; first += SLQ_BLOCK) {
        if (first + SLQ_BLOCK <= shortest) {
            load_block(shape, tracks, first, true, work);
        } else {
            load_block(shape, tracks, first, false, work);
        }
        step_tree(tree, shape->letters, (const row *)work->increments, stack, signature);
    }
    signature[0] = slq_splat(1);
    for (const slq_node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        signature[node->word] *= tree->weights.units[node->height];
    }
    set_first_level(shape, tracks, signature);
}

void SLQ_KERNEL(slq_finish_leaves)(const slq_shape *shape, const slq_tree *tree,
                                   slq_vector *signature)
{
    const slq_vector unit = slq_splat(tree->weights.units[0]);
    for (const slq_node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        for (size_t a = node->first_leaf; node->height == 1 && a < shape->letters; a++) {
            signature[slq_append_letter(shape->letters, node->word, a)] *= unit;
        }
    }
}
