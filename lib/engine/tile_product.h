/* One tile of left' right, summed over the lanes too, for the kernels of the sampled engines.
 *
 * The product is not left to BLAS: only one triangle is needed, of a product of two different
 * matrices; it runs in every worker at once; and its operands are already packed, one path a lane.
 */
#ifndef SLQ_ENGINE_TILE_PRODUCT_H
#define SLQ_ENGINE_TILE_PRODUCT_H

#include "core/vector.h"
#include "engine/tile.h"

enum {
    SLQ_TILE_COLUMNS = SLQ_REGISTERS / 8,
    SLQ_TILE_ENTRIES = SLQ_TILE * SLQ_TILE_COLUMNS,
    SLQ_TILE_VECTORS = SLQ_TILE_ENTRIES / SLQ_LANES
};

/* Both operands have `depth` rows, `pitch` apart. The tile is left, row by row, in the lanes of the
 * first SLQ_TILE_VECTORS sums. */
SLQ_INLINE void slq_tile_product(const slq_vector *left, const slq_vector *right, size_t depth,
                                 size_t pitch, slq_vector sums[SLQ_TILE_ENTRIES])
{
    SLQ_UNROLL
    for (size_t i = 0; i < SLQ_TILE_ENTRIES; i++) {
        sums[i] = slq_splat(0);
    }
    for (size_t k = 0; k < depth; k++, left += pitch, right += pitch) {
        SLQ_UNROLL
        for (size_t i = 0; i < SLQ_TILE_ENTRIES; i++) {
            sums[i] = SLQ_FMA(left[i / SLQ_TILE_COLUMNS], right[i % SLQ_TILE_COLUMNS], sums[i]);
        }
    }
    /* Each round halves the vectors, until lane i holds the total of what was sums[i]. */
    SLQ_UNROLL
    for (size_t count = SLQ_TILE_ENTRIES / 2; count >= SLQ_TILE_VECTORS; count /= 2) {
        SLQ_UNROLL
        for (size_t i = 0; i < count; i++) {
            sums[i] =
                slq_evens(sums[2 * i], sums[2 * i + 1]) + slq_odds(sums[2 * i], sums[2 * i + 1]);
        }
    }
}

/* Adds that tile to the one at `matrix`. */
static inline void slq_add_tile(const slq_vector *left, const slq_vector *right, size_t depth,
                                size_t pitch, double *matrix, size_t matrix_pitch)
{
    slq_vector sums[SLQ_TILE_ENTRIES];
    slq_tile_product(left, right, depth, pitch, sums);
    SLQ_UNROLL
    for (size_t i = 0; i < SLQ_TILE_ENTRIES; i++) {
        matrix[i / SLQ_TILE_COLUMNS * matrix_pitch + i % SLQ_TILE_COLUMNS] +=
            sums[i / SLQ_LANES][i % SLQ_LANES];
    }
}

#endif
