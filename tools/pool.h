/* The one owner of a task's memory, held to the context's memory limit. A shortage ends the task.
 */
#ifndef CLI_POOL_H
#define CLI_POOL_H

#include "session.h"

struct pool {
    struct session *session;
    struct pool_block *blocks;
    size_t bytes;
};

/* Gives room for `count` items of `size` bytes, not cleared. */
void *pool_take(struct pool *pool, size_t count, size_t size);

/* Gives the text that printf() would print. */
char *pool_text(struct pool *pool, const char *format, ...) PRINTF_LIKE(2);

/* Resizes `memory`, which is the pool's or NULL. */
void *pool_resize(struct pool *pool, void *memory, size_t count, size_t size);

/* Gives an array of `count` items, or NULL for none, room for one more. It grows by a half
 * whenever the count is 0, a power of two or three times one, which lasts until the next of those.
 */
static inline void *pool_grow(struct pool *pool, void *items, size_t count, size_t size)
{
    const size_t lowest_bit = count & (~count + 1);
    const bool is_full = count == lowest_bit || count == 3 * lowest_bit;
    return is_full ? pool_resize(pool, items, count + count / 2 + 1, size) : items;
}

/* Frees one allocation ahead of the rest. */
void pool_drop(struct pool *pool, void *memory);

/* Checks that `bytes` more, allocated by someone else, would be within the limit. */
void pool_check_room(struct pool *pool, double bytes);

/* Frees everything. */
void pool_free(struct pool *pool);

#endif
