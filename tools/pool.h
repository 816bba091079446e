/* The one owner of a task's scratch memory, held to the context's memory limit. */
#ifndef CLI_POOL_H
#define CLI_POOL_H

#include "session.h"

struct pool {
    struct session *session;
    struct pool_block *blocks;
    size_t bytes;
    bool exhausted;
};

/* Gives room for `count` items of `size` bytes, not cleared. After one failure every call fails,
 * so it is enough to check the last of several. */
void *pool_take(struct pool *pool, size_t count, size_t size);

/* Resizes `memory`, which is the pool's or NULL. After a failure it is as it was. */
void *pool_resize(struct pool *pool, void *memory, size_t count, size_t size);

/* Frees one allocation ahead of the rest. */
void pool_drop(struct pool *pool, void *memory);

/* Whether `bytes` more, allocated by someone else, would be within the limit. */
bool pool_has_room(struct pool *pool, double bytes);

/* Frees everything. */
void pool_free(struct pool *pool);

#endif
