/* The memory limit: its default, and the refusal of work that would pass it. */
#include "core/limit.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/check.h"

enum {
    TEXT_SIZE = 2048
};

/* Reads the start of a small file as a string, which is empty if that fails. */
static void read_text(const char *path, char text[TEXT_SIZE])
{
    ssize_t size = 0;
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file >= 0) {
        size = read(file, text, TEXT_SIZE - 1);
        close(file);
    }
    text[size > 0 ? size : 0] = '\0';
}

/* The least limit in the file `name` of this process's control group and the groups above it. The
 * group's path follows `marker` in /proc/self/cgroup, and lies under `root`. */
static size_t group_limit(const char *marker, const char *root, const char *name)
{
    char groups[TEXT_SIZE];
    read_text("/proc/self/cgroup", groups);
    char *group = strstr(groups, marker);
    if (group == NULL) {
        return SIZE_MAX;
    }
    group += strlen(marker);
    size_t least = SIZE_MAX;
    for (char *end = group + strcspn(group, "\n"); end != NULL; end = strrchr(group, '/')) {
        char path[2 * TEXT_SIZE];
        char text[TEXT_SIZE];
        *end = '\0';
        snprintf(path, sizeof path, "%s%s/%s", root, group, name);
        read_text(path, text);
        const unsigned long long bytes = strtoull(text, NULL, 10); /* 0 for "max" */
        if (bytes > 0 && bytes < least) {
            least = (size_t)bytes;
        }
    }
    return least;
}

static size_t resource_limit(int resource)
{
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
    (void)getrlimit(resource, &limit); /* on failure there is no limit to heed */
    return limit.rlim_cur < SIZE_MAX ? (size_t)limit.rlim_cur : SIZE_MAX;
}

size_t slq_process_memory(void)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    size_t least = physical > 1 && physical < (double)SIZE_MAX ? (size_t)physical : SIZE_MAX;
    least = slq_min(least, resource_limit(RLIMIT_AS));
    least = slq_min(least, resource_limit(RLIMIT_DATA));
    least = slq_min(least, group_limit("0::", "/sys/fs/cgroup", "memory.max"));
    return slq_min(least,
                   group_limit(":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes"));
}

bool slq_memory_fits(const siglq_context *context, double bytes)
{
    return bytes <= (double)slq_min(context->memory_limit, SIZE_MAX / 8);
}

siglq_status slq_check_memory(siglq_context *context, const char *what, double bytes)
{
    if (!slq_memory_fits(context, bytes)) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                        "%s needs %.3g bytes of memory, but the limit is %zu", what, bytes,
                        context->memory_limit);
    }
    return SIGLQ_OK;
}

siglq_status slq_check_level(siglq_context *context, const char *name, size_t level,
                             slq_need_fn *need, const void *work)
{
    if (level > SLQ_MAX_LEVEL) {
        slq_set_message(context, "%s %zu is above the limit of %d", name, level, SLQ_MAX_LEVEL);
    } else {
        char what[SLQ_MESSAGE_SIZE];
        const double bytes = need(work, level);
        if (slq_memory_fits(context, bytes)) {
            return SIGLQ_OK;
        }
        snprintf(what, sizeof what, "%s %zu", name, level);
        (void)slq_check_memory(context, what, bytes); /* for its message */
    }
    for (size_t lower = slq_min(level, SLQ_MAX_LEVEL + 1); lower-- > 0;) {
        if (slq_memory_fits(context, need(work, lower))) {
            return SLQ_FAIL(context, SIGLQ_OVER_LIMIT, "%s; %s %zu would fit", context->message,
                            name, lower);
        }
    }
    return SLQ_FAIL(context, SIGLQ_OVER_LIMIT, "%s; no %s would fit", context->message, name);
}
