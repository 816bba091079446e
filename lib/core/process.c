/* The memory and the processors that the system allows this process. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#endif
#include "core/process.h"

#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/check.h"

size_t slq_address_limit(void)
{
    /* On failure there is no limit to heed. */
    struct rlimit space = {RLIM_INFINITY, RLIM_INFINITY};
    struct rlimit data = space;
    (void)getrlimit(RLIMIT_AS, &space);
    (void)getrlimit(RLIMIT_DATA, &data);
    const rlim_t least = space.rlim_cur < data.rlim_cur ? space.rlim_cur : data.rlim_cur;
    return least < SIZE_MAX ? (size_t)least : SIZE_MAX;
}

/* The positive number at `place` in a group's file, or SIZE_MAX for "max", -1 or no such file. */
static size_t read_number(const char *group, const char *name, int place)
{
    char path[PATH_MAX + 32];
    snprintf(path, sizeof path, "%s/%s", group, name);
    char text[64] = "";
    FILE *file = fopen(path, "re");
    if (file != NULL) {
        (void)!fgets(text, sizeof text, file);
        fclose(file);
    }
    char *rest = text;
    long long number = 0;
    for (int i = 0; i <= place; i++) {
        number = strtoll(rest, &rest, 10);
    }
    return number > 0 ? (size_t)number : SIZE_MAX;
}

/* What one group allows, by the files of either version of control groups. Past memory.high a
 * process is not killed, but it is slowed to a crawl. */
static size_t group_memory(const char *group)
{
    const size_t most = slq_min(read_number(group, "memory.max", 0),
                                read_number(group, "memory.limit_in_bytes", 0));
    return slq_min(most, read_number(group, "memory.high", 0));
}

static size_t group_cores(const char *group)
{
    const size_t quota =
        slq_min(read_number(group, "cpu.max", 0), read_number(group, "cpu.cfs_quota_us", 0));
    const size_t period =
        slq_min(read_number(group, "cpu.max", 1), read_number(group, "cpu.cfs_period_us", 0));
    return quota < SIZE_MAX ? (quota - 1) / period + 1 : SIZE_MAX;
}

static const struct {
    char controller[8];
    size_t (*read)(const char *group);
} RESOURCES[] = {[SLQ_MEMORY] = {"memory", group_memory}, [SLQ_CORES] = {"cpu", group_cores}};

/* The least limit from `group` up to the root of a hierarchy. */
static size_t inherited_limit(slq_resource resource, const char *mounts, const char *hierarchy,
                              const char *group)
{
    size_t least = SIZE_MAX;
    for (int length = (int)strlen(group); length >= 0; length--) {
        if (group[length] == '/' || group[length] == '\0') {
            char path[PATH_MAX];
            snprintf(path, sizeof path, "%s/%s%.*s", mounts, hierarchy, length, group);
            least = slq_min(least, RESOURCES[resource].read(path));
        }
    }
    return least;
}

static bool has_controller(const char *controllers, slq_resource resource)
{
    char all[256];
    char one[16];
    snprintf(all, sizeof all, ",%.250s,", controllers);
    snprintf(one, sizeof one, ",%s,", RESOURCES[resource].controller);
    return strstr(all, one) != NULL;
}

/* A line is "number:controllers:group". Version 2 of control groups lists no controllers. Version 1
 * mounts a hierarchy under the names of all of its controllers, or of each. */
static size_t line_limit(slq_resource resource, const char *mounts, char *line)
{
    char *rest = line;
    strsep(&rest, ":");
    const char *controllers = strsep(&rest, ":");
    const char *group = strsep(&rest, "\n");
    if (group == NULL) {
        return SIZE_MAX;
    }
    if (*controllers == '\0') {
        return inherited_limit(resource, mounts, "", group);
    }
    if (!has_controller(controllers, resource)) {
        return SIZE_MAX;
    }
    const size_t limit = inherited_limit(resource, mounts, controllers, group);
    return limit < SIZE_MAX
               ? limit
               : inherited_limit(resource, mounts, RESOURCES[resource].controller, group);
}

size_t slq_group_limit(slq_resource resource, const char *list, const char *mounts)
{
    size_t least = SIZE_MAX;
    FILE *file = fopen(list, "re");
    if (file != NULL) {
        char line[PATH_MAX];
        while (fgets(line, sizeof line, file) != NULL) {
            least = slq_min(least, line_limit(resource, mounts, line));
        }
        fclose(file);
    }
    return least;
}

/* The thread's list is read, since that of the process is lost when its main thread ends. */
static size_t own_limit(slq_resource resource)
{
    return slq_group_limit(resource, "/proc/thread-self/cgroup", "/sys/fs/cgroup");
}

size_t slq_process_memory(void)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const size_t least = physical > 1 && physical < (double)SIZE_MAX ? (size_t)physical : SIZE_MAX;
    return slq_min(slq_min(least, slq_address_limit()), own_limit(SLQ_MEMORY));
}

size_t slq_process_cores(void)
{
    /* The call fails on a machine with more processors than a mask holds. */
    cpu_set_t mask;
    const int cores =
        sched_getaffinity(0, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask) : CPU_SETSIZE;
    return slq_min((size_t)cores, own_limit(SLQ_CORES));
}
