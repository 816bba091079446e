/* The memory that the system allows this process. */
#include "core/process.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/check.h"

static size_t resource_limit(int resource)
{
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
    (void)getrlimit(resource, &limit); /* on failure there is no limit to heed */
    return limit.rlim_cur < SIZE_MAX ? (size_t)limit.rlim_cur : SIZE_MAX;
}

size_t slq_address_limit(void)
{
    return slq_min(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA));
}

static size_t read_limit(const char *path)
{
    char text[32] = "";
    FILE *file = fopen(path, "re");
    if (file != NULL) {
        (void)!fgets(text, sizeof text, file);
        fclose(file);
    }
    const unsigned long long bytes = strtoull(text, NULL, 10); /* 0 for "max" */
    return bytes > 0 && bytes < SIZE_MAX ? (size_t)bytes : SIZE_MAX;
}

/* The least limit in the files called `name`, from `group` up to the root of a hierarchy. */
static size_t inherited_limit(const char *mounts, const char *hierarchy, const char *group,
                              const char *name)
{
    size_t least = SIZE_MAX;
    for (int length = (int)strlen(group); length >= 0; length--) {
        if (group[length] == '/' || group[length] == '\0') {
            char path[PATH_MAX];
            snprintf(path, sizeof path, "%s/%s%.*s/%s", mounts, hierarchy, length, group, name);
            least = slq_min(least, read_limit(path));
        }
    }
    return least;
}

static bool has_memory_controller(const char *controllers)
{
    char padded[256];
    snprintf(padded, sizeof padded, ",%.250s,", controllers);
    return strstr(padded, ",memory,") != NULL;
}

/* A line is "number:controllers:group". Version 2 of control groups lists no controllers. Version 1
 * mounts a hierarchy under the names of all of its controllers, or of each. */
static size_t line_limit(const char *mounts, char *line)
{
    char *rest = line;
    strsep(&rest, ":");
    const char *controllers = strsep(&rest, ":");
    const char *group = strsep(&rest, "\n");
    if (group == NULL) {
        return SIZE_MAX;
    }
    if (*controllers == '\0') {
        /* Past memory.high a process is not killed, but it is slowed to a crawl. */
        return slq_min(inherited_limit(mounts, "", group, "memory.max"),
                       inherited_limit(mounts, "", group, "memory.high"));
    }
    if (!has_memory_controller(controllers)) {
        return SIZE_MAX;
    }
    const size_t limit = inherited_limit(mounts, controllers, group, "memory.limit_in_bytes");
    return limit < SIZE_MAX ? limit
                            : inherited_limit(mounts, "memory", group, "memory.limit_in_bytes");
}

size_t slq_group_limit(const char *list, const char *mounts)
{
    size_t least = SIZE_MAX;
    FILE *file = fopen(list, "re");
    if (file != NULL) {
        char line[PATH_MAX];
        while (fgets(line, sizeof line, file) != NULL) {
            least = slq_min(least, line_limit(mounts, line));
        }
        fclose(file);
    }
    return least;
}

size_t slq_process_memory(void)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const size_t least = physical > 1 && physical < (double)SIZE_MAX ? (size_t)physical : SIZE_MAX;
    return slq_min(slq_min(least, slq_address_limit()),
                   slq_group_limit("/proc/self/cgroup", "/sys/fs/cgroup"));
}
