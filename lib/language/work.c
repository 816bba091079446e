/* One reading or printing of a problem: its memory, its locale and its way out. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#endif
#include "language/work.h"

#include <stdlib.h>
#include <string.h>

#include "core/check.h"
#include "core/limit.h"

enum {
    LEAST_CAPACITY = 16,
    BYTES_PER_BLOCK = 96 /* that the arena and the allocator add */
};

/* A jump spoils the variables of the function that it returns to, so the work is its caller's. */
static void guard(slq_work *work, slq_task_fn *task, void *data)
{
    if (setjmp(work->exit) == 0) {
        task(work, data);
    }
}

siglq_status slq_work_run(siglq_context *context, slq_task_fn *task, void *data)
{
    slq_work work = {.context = context, .locale = newlocale(LC_ALL_MASK, "C", (locale_t)0)};
    if (work.locale == (locale_t)0) {
        return SLQ_FAIL(context, SIGLQ_OUT_OF_MEMORY, "out of memory for the C locale");
    }
    locale_t host = uselocale(work.locale);
    guard(&work, task, data);
    uselocale(host);
    freelocale(work.locale);
    slq_arena_free(&work.scratch);
    slq_arena_free(&work.kept);
    return work.status;
}

void slq_work_fail(slq_work *work, siglq_status status)
{
    work->status = status;
    longjmp(work->exit, 1);
}

void slq_work_try(slq_work *work, siglq_status status)
{
    if (status != SIGLQ_OK) {
        slq_work_fail(work, status);
    }
}

void *slq_work_allocate(slq_work *work, slq_arena *arena, size_t count, size_t size)
{
    work->bytes += (double)count * (double)size + BYTES_PER_BLOCK;
    slq_work_try(work, slq_check_memory(work->context, "a problem of this size", work->bytes));
    void *memory = slq_allocate(arena, count, size);
    if (memory == NULL) {
        slq_work_fail(work, slq_arena_check(work->context, arena));
    }
    return memory;
}

void *slq_work_keep(slq_work *work, const void *items, size_t count, size_t size)
{
    void *copy = slq_work_allocate(work, &work->kept, count + 1, size);
    return count > 0 ? memcpy(copy, items, count * size) : copy;
}

void *slq_work_grow(slq_work *work, void *items, size_t *capacity, size_t needed, size_t size)
{
    const size_t held = *capacity;
    if (needed <= held) {
        return items;
    }
    *capacity = slq_max(needed, slq_max(2 * held, LEAST_CAPACITY));
    void *grown = slq_work_allocate(work, &work->scratch, *capacity, size);
    return held > 0 ? memcpy(grown, items, held * size) : grown;
}

double slq_work_read_number(const slq_work *work, const char *text)
{
    return strtod_l(text, NULL, work->locale);
}
