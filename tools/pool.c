/* A pool is a short list of blocks, each with a header before the caller's bytes. */
#include "pool.h"

#include <stdlib.h>

struct pool_block {
    _Alignas(max_align_t) struct pool_block *next;
    size_t bytes;
};

static void attach(struct pool *pool, struct pool_block *block)
{
    block->next = pool->blocks;
    pool->blocks = block;
    pool->bytes += block->bytes;
}

/* Takes the block of `memory` out of the list. NULL has no block. */
static struct pool_block *detach(struct pool *pool, const void *memory)
{
    for (struct pool_block **link = &pool->blocks; *link != NULL; link = &(*link)->next) {
        struct pool_block *block = *link;
        if (block + 1 == memory) {
            *link = block->next;
            pool->bytes -= block->bytes;
            return block;
        }
    }
    return NULL;
}

bool pool_has_room(struct pool *pool, double bytes)
{
    const size_t limit = siglq_context_get_memory_limit(pool->session->context);
    const double needed = (double)pool->bytes + bytes;
    if (needed > (double)limit || needed > (double)(SIZE_MAX / 2)) {
        return GIVE_UP(pool->session, "this needs %.3g bytes of memory or more; the limit is %zu",
                       needed, limit);
    }
    return true;
}

void *pool_resize(struct pool *pool, void *memory, size_t count, size_t size)
{
    struct pool_block *old = detach(pool, memory);
    if (pool_has_room(pool, (double)count * (double)size)) {
        struct pool_block *block = realloc(old, sizeof *block + count * size);
        if (block != NULL) {
            block->bytes = count * size;
            attach(pool, block);
            return block + 1;
        }
        session_say(pool->session, OUTCOME_FAILED, "out of memory: %zu bytes were refused",
                    count * size);
    }
    if (old != NULL) {
        attach(pool, old);
    }
    return NULL;
}

void *pool_take(struct pool *pool, size_t count, size_t size)
{
    /* One shortage gets one message, however many requests follow before it is noticed. */
    if (pool->exhausted) {
        return NULL;
    }
    void *memory = pool_resize(pool, NULL, count, size);
    pool->exhausted = memory == NULL;
    return memory;
}

void pool_drop(struct pool *pool, void *memory)
{
    free(detach(pool, memory));
}

void pool_free(struct pool *pool)
{
    while (pool->blocks != NULL) {
        struct pool_block *block = pool->blocks;
        pool->blocks = block->next;
        free(block);
    }
    pool->bytes = 0;
}
