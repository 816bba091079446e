/* One reading or printing of a problem: its memory, its locale and its way out.
 *
 * A grammar reads best without a check after every step. So in this folder a function that fails
 * does not return: it jumps back to slq_work_run(), which owns all the memory. No function between
 * the two may hold anything of its own, such as a scoped arena. */
#ifndef SLQ_LANGUAGE_WORK_H
#define SLQ_LANGUAGE_WORK_H

#include <locale.h>
#include <setjmp.h>

#include "core/arena.h"

typedef struct slq_work {
    siglq_context *context;
    slq_arena scratch;
    slq_arena kept; /* a task moves this away to keep it */
    double bytes;   /* in both */
    locale_t locale;
    siglq_status status;
    jmp_buf exit;
} slq_work;

typedef void slq_task_fn(slq_work *work, void *data);

/* Runs a task with the calling thread in the C locale, so that numbers have a decimal point. */
siglq_status slq_work_run(siglq_context *context, slq_task_fn *task, void *data);

/* Ends the task with a failure whose message is set. */
_Noreturn void slq_work_fail(slq_work *work, siglq_status status);

/* The same, unless `status` is SIGLQ_OK. */
void slq_work_try(slq_work *work, siglq_status status);

/* Zeroed memory from one of the work's arenas, within the memory limit. */
void *slq_work_allocate(slq_work *work, slq_arena *arena, size_t count, size_t size);
#define SLQ_SCRATCH(work, count, type)                                                             \
    ((type *)slq_work_allocate(work, &(work)->scratch, count, sizeof(type)))
#define SLQ_KEPT(work, count, type)                                                                \
    ((type *)slq_work_allocate(work, &(work)->kept, count, sizeof(type)))

/* A kept copy of `count` objects, and then one that is zero. */
void *slq_work_keep(slq_work *work, const void *items, size_t count, size_t size);
#define SLQ_KEEP(work, items, count) slq_work_keep(work, items, count, sizeof *(items))

/* An array in scratch memory that grows, and so moves. */
#define SLQ_LIST(type)                                                                             \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

void *slq_work_grow(slq_work *work, void *items, size_t *capacity, size_t needed, size_t size);

/* Makes room for `more` items after those that a list has. */
#define SLQ_RESERVE(work, list, more)                                                              \
    ((list).items = slq_work_grow(work, (list).items, &(list).capacity, (list).count + (more),     \
                                  sizeof *(list).items))

#define SLQ_APPEND(work, list, item)                                                               \
    (SLQ_RESERVE(work, list, 1), (list).items[(list).count++] = (item))

/* The number that starts at `text`, correctly rounded. */
double slq_work_read_number(const slq_work *work, const char *text);

#endif
