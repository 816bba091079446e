/* Arrays that grow by one item at a time, and keep only their count. */
#ifndef CLI_CSV_ROOM_H
#define CLI_CSV_ROOM_H

#include "pool.h"

/* Gives an array of `count` items, or NULL for none, room for one more. It grows by a half
 * whenever the count is 0, a power of two or three times one, which lasts until the next of those.
 */
static inline void *room_for_one_more(struct pool *pool, void *items, size_t count, size_t size)
{
    const size_t lowest_bit = count & (~count + 1);
    const bool is_full = count == lowest_bit || count == 3 * lowest_bit;
    return is_full ? pool_resize(pool, items, count + count / 2 + 1, size) : items;
}

#endif
