/* The one owner of a function's scratch memory, or of a handle. */
#include "core/arena.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    HUGE_PAGE = 2 << 20
};

/* What precedes each allocation. */
struct slq_block {
    struct slq_block *next;
};

static char *align_up(char *address, size_t alignment)
{
    return address + (alignment - (uintptr_t)address % alignment) % alignment;
}

/* Touching a large matrix page by page costs as much as filling it. */
static void prefer_huge_pages(char *memory, size_t bytes)
{
    if (bytes >= 2 * (size_t)HUGE_PAGE) {
        char *start = align_up(memory, HUGE_PAGE);
        const size_t pages = (bytes - (size_t)(start - memory)) / HUGE_PAGE;
        (void)madvise(start, pages * HUGE_PAGE, MADV_HUGEPAGE); /* only a hint */
    }
}

void *slq_allocate(slq_arena *arena, size_t count, size_t size)
{
    if (arena->refused > 0) {
        return NULL;
    }
    const size_t overhead = sizeof(struct slq_block) + SLQ_ALIGNMENT + 2 * arena->gap;
    size_t bytes = 0;
    const bool fits = !__builtin_mul_overflow(count, size, &bytes) && bytes < SIZE_MAX / 4;
    struct slq_block *block = fits ? calloc(1, bytes + overhead) : NULL;
    if (block == NULL) {
        arena->refused = (double)count * (double)size + (double)overhead;
        return NULL;
    }
    block->next = arena->blocks;
    arena->blocks = block;
    char *memory = align_up((char *)(block + 1), SLQ_ALIGNMENT) + arena->gap;
    prefer_huge_pages(memory, bytes);
    return memory;
}

void *slq_duplicate(slq_arena *arena, const void *source, size_t count, size_t size)
{
    void *copy = slq_allocate(arena, count, size);
    if (copy != NULL && count > 0) {
        memcpy(copy, source, count * size);
    }
    return copy;
}

siglq_status slq_arena_check(siglq_context *context, const slq_arena *arena)
{
    if (arena->refused > 0) {
        return SLQ_FAIL(context, SIGLQ_OUT_OF_MEMORY,
                        "out of memory: the system refused %.0f bytes", arena->refused);
    }
    return SIGLQ_OK;
}

void slq_arena_move(slq_arena *to, slq_arena *from)
{
    while (from->blocks != NULL) {
        struct slq_block *block = from->blocks;
        from->blocks = block->next;
        block->next = to->blocks;
        to->blocks = block;
    }
}

void slq_arena_free(slq_arena *arena)
{
    struct slq_block *block = arena->blocks;
    *arena = (slq_arena){0};
    while (block != NULL) {
        struct slq_block *next = block->next;
        free(block);
        block = next;
    }
}
