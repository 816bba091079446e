/* The limits of control groups, read from a tree of files like the system's. */
#include <ftw.h>
#include <sched.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/process.h"
#include "support.h"

typedef struct tree {
    const char *list;
    const char *files[3][2];
    size_t limit;
} tree;

static const tree MEMORIES[] = {
    {"0::/a/b\n", {{"a/b/memory.max", "max\n"}, {"a/b/memory.high", "max\n"}}, SIZE_MAX},
    {"0::/a/b\n", {{"a/b/memory.max", "900\n"}, {"a/b/memory.high", "700\n"}}, 700},
    {"0::/a/b\n", {{"a/b/memory.high", "700\n"}, {"a/memory.max", "500\n"}}, 500},
    {"0::/a/bc\n", {{"a/bc/memory.max", "900\n"}, {"a/b/memory.max", "1\n"}}, 900},
    {"0::/outside/of/the/container", {{"memory.max", "300\n"}}, 300},
    {"4:memory:/a\n0::/\n", {{"memory/a/memory.limit_in_bytes", "600\n"}}, 600},
    {"3:cpu,memory:/a:b\n", {{"cpu,memory/a:b/memory.limit_in_bytes", "400\n"}}, 400},
    {"3:memory,cpu:/a\n", {{"memory/a/memory.limit_in_bytes", "200\n"}}, 200},
    {"5:name=memory:/a\nnonsense\n", {{"memory/a/memory.limit_in_bytes", "1\n"}}, SIZE_MAX},
};

static const tree QUOTAS[] = {
    {"0::/a\n", {{"a/cpu.max", "max 100000\n"}}, SIZE_MAX},
    {"0::/a\n", {{"a/cpu.max", "200000 100000\n"}}, 2},
    {"0::/a\n", {{"a/cpu.max", "1000 100000\n"}}, 1},
    {"0::/a/b\n", {{"a/b/cpu.max", "80000 10000\n"}, {"a/cpu.max", "250000 100000\n"}}, 3},
    {"2:cpu:/\n", {{"cpu/cpu.cfs_quota_us", "-1\n"}, {"cpu/cpu.cfs_period_us", "10\n"}}, SIZE_MAX},
    {"2:cpu,cpuacct:/\n", {{"cpu/cpu.cfs_quota_us", "40\n"}, {"cpu/cpu.cfs_period_us", "10\n"}}, 4},
    {"2:cpuset:/\n",
     {{"cpu/cpu.cfs_quota_us", "40\n"}, {"cpu/cpu.cfs_period_us", "10\n"}},
     SIZE_MAX},
};

static void put(const char *path, const char *text)
{
    for (const char *slash = path; (slash = strchr(slash, '/')) != NULL; slash++) {
        char folder[64];
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(folder, 0700);
    }
    FILE *file = fopen(path, "w");
    ck_assert(file != NULL && fputs(text, file) >= 0 && fclose(file) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void check_tree(slq_resource resource, const tree *groups)
{
    char root[] = "/tmp/siglq-groups-XXXXXX";
    ck_assert(mkdtemp(root) != NULL && chdir(root) == 0);
    ck_assert_uint_eq(slq_group_limit(resource, "list", root), SIZE_MAX);
    put("list", groups->list);
    for (size_t j = 0; groups->files[j][0] != NULL; j++) {
        put(groups->files[j][0], groups->files[j][1]);
    }
    const size_t limit = slq_group_limit(resource, "list", root);
    ck_assert(chdir("/") == 0 && nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0);
    ck_assert_msg(limit == groups->limit, "%s gives %zu, not %zu", groups->list, limit,
                  groups->limit);
}

START_TEST(the_least_limit_above_the_process_counts)
{
    for (size_t i = 0; i < COUNT(MEMORIES); i++) {
        check_tree(SLQ_MEMORY, &MEMORIES[i]);
    }
    for (size_t i = 0; i < COUNT(QUOTAS); i++) {
        check_tree(SLQ_CORES, &QUOTAS[i]);
    }
}
END_TEST

START_TEST(the_cores_are_those_of_the_mask_within_the_quota)
{
    cpu_set_t all;
    ck_assert_int_eq(sched_getaffinity(0, sizeof all, &all), 0);
    const size_t quota = slq_group_limit(SLQ_CORES, "/proc/self/cgroup", "/sys/fs/cgroup");
    const size_t cores = (size_t)CPU_COUNT(&all);
    ck_assert_uint_eq(siglq_process_get_cores(), quota < cores ? quota : cores);
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET((size_t)sched_getcpu(), &one);
    ck_assert_int_eq(sched_setaffinity(0, sizeof one, &one), 0);
    ck_assert_uint_eq(siglq_process_get_cores(), 1);
    ck_assert_int_eq(sched_setaffinity(0, sizeof all, &all), 0);
}
END_TEST

MAIN("process", the_least_limit_above_the_process_counts,
     the_cores_are_those_of_the_mask_within_the_quota)
