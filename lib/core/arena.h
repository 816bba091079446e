/* The one owner of a function's scratch memory, or of a handle.
 *
 * Allocate everything, check once, and then compute. An arena declared with SLQ_ARENA is freed on
 * every way out of its scope. A constructor builds its handle in one, and on success moves the
 * arena into that handle. */
#ifndef SLQ_CORE_ARENA_H
#define SLQ_CORE_ARENA_H

#include "core/context.h"

enum {
    SLQ_ALIGNMENT = 64,
    /* A core prefetches past the end of an array, and would take from another what it writes. */
    SLQ_THREAD_GAP = 512
};

typedef struct slq_arena {
    struct slq_block *blocks;
    double refused; /* the bytes of the first allocation that failed, or 0 */
    size_t gap;     /* the bytes to leave unused on either side of each allocation */
} slq_arena;

#define SLQ_ARENA(name) __attribute__((cleanup(slq_arena_free))) slq_arena name = {0}

/* Zeroed memory, aligned for any vector. NULL if this or an earlier allocation has failed. */
void *slq_allocate(slq_arena *arena, size_t count, size_t size);
#define SLQ_NEW(arena, count, type) ((type *)slq_allocate(arena, count, sizeof(type)))

/* A copy of `count` objects, or NULL as above. */
void *slq_duplicate(slq_arena *arena, const void *source, size_t count, size_t size);

/* SIGLQ_OUT_OF_MEMORY if any allocation has failed. */
siglq_status slq_arena_check(siglq_context *context, const slq_arena *arena);

/* Gives all that `from` owns to `to`, which may lie in that memory. */
void slq_arena_move(slq_arena *to, slq_arena *from);

/* Frees all that `arena` owns. The arena may lie in that memory. */
void slq_arena_free(slq_arena *arena);

#endif
