/* The sampled engines sum products of rows in tiles of this many rows, so their rows are padded. */
#ifndef SLQ_ENGINE_TILE_H
#define SLQ_ENGINE_TILE_H

#include "core/check.h"

enum {
    SLQ_TILE = 4
};

static inline size_t slq_pad_to_tile(size_t columns)
{
    return SLQ_TILE * slq_divide_up(columns, SLQ_TILE);
}

#endif
