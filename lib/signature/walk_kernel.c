/* Steps the words of a tree along one path a lane, a block of steps for each pass over the tree. */
#include "signature/walk.h"

#include "core/check.h"
#include "signature/tree_step.h"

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
SLQ_INLINE void load_increments(const double *const *samples, size_t width, slq_row *increments)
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
    const size_t pitch = (SLQ_BLOCK + 1) * shape->channels;
    const double *zeros = work->padding + SLQ_LANES * pitch;
    slq_row *increments = (slq_row *)work->increments;
    const double *samples[SLQ_LANES];
    if (shape->letters > shape->channels) {
        for (size_t lane = 0; lane < SLQ_LANES; lane++) {
            samples[lane] = whole ? tracks[lane].times + first
                                  : block_samples(tracks[lane].times, tracks[lane].steps, 1, first,
                                                  work->padding + lane * pitch, zeros);
        }
        load_increments(samples, 1, increments++);
    }
    for (size_t lane = 0; lane < SLQ_LANES; lane++) {
        samples[lane] =
            whole ? tracks[lane].values + first * shape->channels
                  : block_samples(tracks[lane].values, tracks[lane].steps, shape->channels, first,
                                  work->padding + lane * pitch, zeros);
    }
    if (shape->channels == 2) {
        load_increments(samples, 2, increments);
    } else {
        load_increments(samples, shape->channels, increments);
    }
}

/* Apart from the loading of a block, so that it has all the registers. */
static __attribute__((noinline)) void step_tree(const slq_tree *tree, const slq_row *increments,
                                                slq_row *stack, slq_vector *state)
{
    slq_step_tree(tree, increments, stack, state);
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
    slq_row *stack = (slq_row *)work->stack;
    slq_weights_start(&tree->weights, shape->level, (size_t)SLQ_BLOCK * SLQ_LANES, work->stack);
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
        step_tree(tree, (const slq_row *)work->increments, stack, signature);
    }
    signature[0] = slq_splat(1);
    for (const slq_node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        signature[node->word] *= tree->weights.units[node->height];
    }
    set_first_level(shape, tracks, signature);
}

void SLQ_KERNEL(slq_finish_leaves)(const slq_tree *tree, slq_vector *signature)
{
    const slq_vector unit = slq_splat(tree->weights.units[0]);
    for (const slq_node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        for (size_t a = 0; a < node->leaves; a++) {
            signature[node->leaf_word + a] *= unit;
        }
    }
}
