/* The limits of control groups, read from a tree of files like the system's. */
#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/process.h"
#include "support.h"

static const struct {
    const char *list;
    const char *files[3][2];
    size_t limit;
} TREES[] = {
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

START_TEST(the_least_limit_above_the_process_counts)
{
    for (size_t i = 0; i < COUNT(TREES); i++) {
        char root[] = "/tmp/siglq-groups-XXXXXX";
        ck_assert(mkdtemp(root) != NULL && chdir(root) == 0);
        ck_assert_uint_eq(slq_group_limit("list", root), SIZE_MAX);
        put("list", TREES[i].list);
        for (size_t j = 0; TREES[i].files[j][0] != NULL; j++) {
            put(TREES[i].files[j][0], TREES[i].files[j][1]);
        }
        const size_t limit = slq_group_limit("list", root);
        ck_assert(chdir("/") == 0 && nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0);
        ck_assert_msg(limit == TREES[i].limit, "case %zu gives %zu", i, limit);
    }
}
END_TEST

MAIN("process", the_least_limit_above_the_process_counts)
