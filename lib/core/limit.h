/* The memory limit. Needs are estimated in doubles, which cannot overflow; once an estimate has
 * passed, the sizes that it covers are safe to multiply as size_t. */
#ifndef SLQ_CORE_LIMIT_H
#define SLQ_CORE_LIMIT_H

#include "core/context.h"

bool slq_memory_fits(const siglq_context *context, double bytes);

/* Refuses the work called `what` if it needs more than the limit. */
siglq_status slq_check_memory(siglq_context *context, const char *what, double bytes);

/* The bytes that some work needs at a level; they grow with the level. */
typedef double slq_need_fn(const void *work, size_t level);

/* The same check for work that depends on the level called `name`. A refusal gives the highest
 * level that would fit. */
siglq_status slq_check_level(siglq_context *context, const char *name, size_t level,
                             slq_need_fn *need, const void *work);

/* The longest word. */
enum {
    SLQ_MAX_LEVEL = 64
};

#endif
