/* A pool is a list of blocks, the latest first, each with a header before the caller's bytes. */
#include "pool.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

struct pool_block {
    _Alignas(max_align_t) struct pool_block *next;
    size_t bytes;
};

/* Takes the block of `memory` out of the list. NULL has no block. */
static struct pool_block *detach(struct pool *pool, const void *memory)
{
    for (struct pool_block **link = &pool->blocks; memory != NULL && *link != NULL;
         link = &(*link)->next) {
        struct pool_block *block = *link;
        if (block + 1 == memory) {
            *link = block->next;
            pool->bytes -= block->bytes;
            return block;
        }
    }
    return NULL;
}

void pool_check_room(struct pool *pool, double bytes)
{
    const size_t limit = siglq_context_get_memory_limit(pool->session->context);
    const double needed = (double)pool->bytes + bytes;
    if (needed > (double)smaller(limit, SIZE_MAX / 2)) {
        GIVE_UP(pool->session, "this needs %.3g bytes of memory or more; the limit is %zu", needed,
                limit);
    }
}

/* Touching fresh small pages takes a fifth of the time of reading a long series. The hint covers
 * whole pages, since realloc() has to copy a mapping that a hint has split. */
static void prefer_huge_pages(void *memory, size_t bytes)
{
    if (bytes >= (size_t)4 << 20) {
        const size_t before = (uintptr_t)memory % (size_t)sysconf(_SC_PAGESIZE);
        (void)madvise((char *)memory - before, before + bytes, MADV_HUGEPAGE);
    }
}

void *pool_resize(struct pool *pool, void *memory, size_t count, size_t size)
{
    const size_t held = memory != NULL ? ((struct pool_block *)memory)[-1].bytes : 0;
    pool_check_room(pool, (double)count * (double)size - (double)held);
    struct pool_block *old = detach(pool, memory);
    struct pool_block *block = realloc(old, sizeof *block + count * size);
    if (block == NULL) {
        free(old);
        GIVE_UP(pool->session, "out of memory: %zu bytes were refused", count * size);
    }
    prefer_huge_pages(block, sizeof *block + count * size);
    *block = (struct pool_block){pool->blocks, count * size};
    pool->blocks = block;
    pool->bytes += block->bytes;
    return block + 1;
}

void *pool_take(struct pool *pool, size_t count, size_t size)
{
    return pool_resize(pool, NULL, count, size);
}

char *pool_text(struct pool *pool, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = pool_take(pool, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void pool_drop(struct pool *pool, void *memory)
{
    free(detach(pool, memory));
}

void pool_free(struct pool *pool)
{
    while (pool->blocks != NULL) {
        pool_drop(pool, pool->blocks + 1);
    }
}
