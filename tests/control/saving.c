/* The saved form of a control, in a buffer and in a file. */
#include <dirent.h>
#include <float.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fixtures.h"

/* Written from docs/saved-control.md without the library. It never changes. */
#define FORMAT_1 CASES "/../fixtures/control-format-1.siglq"

enum {
    SIZE = 36 + 26 * 8 + 4
};

static unsigned char *read_bytes(const char *path, size_t size)
{
    unsigned char *bytes = scratch(size + 1, 1);
    FILE *file = fopen(path, "rb");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fread(bytes, 1, size + 1, file), size);
    fclose(file);
    return bytes;
}

static siglq_control *load(const char *path)
{
    siglq_control *control = NULL;
    OK(siglq_control_load_file(context, path, &control));
    return keep_control(control);
}

static size_t visit_files(int (*action)(const char *))
{
    size_t count = 0;
    DIR *directory = opendir(".");
    ck_assert_ptr_nonnull(directory);
    for (const struct dirent *entry; (entry = readdir(directory)) != NULL;) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            count += action == NULL || action(entry->d_name) == 0;
        }
    }
    closedir(directory);
    return count;
}

static void leave_folder(void *name)
{
    visit_files(remove);
    ck_assert(chdir("..") == 0 && rmdir(name) == 0);
}

static void enter_folder(void)
{
    static char name[32];
    snprintf(name, sizeof name, "saving-XXXXXX");
    ck_assert(mkdtemp(name) != NULL && chdir(name) == 0);
    keep_handle(name, leave_folder);
}

START_TEST(format_1_opens_whole_and_saves_to_the_same_bytes)
{
    double theta[26];
    for (size_t i = 0; i < 26; i++) {
        theta[i] = ((double)i - 12) / 7;
    }
    memcpy(theta + 1, (double[]){-0.0, DBL_TRUE_MIN, DBL_MAX}, 3 * sizeof *theta);
    const siglq_control *control = load(FORMAT_1);
    ck_assert(siglq_control_get_controls(control) == 2 && siglq_control_get_noises(control) == 2 &&
              siglq_control_get_level(control) == 2);
    ck_assert(siglq_control_get_horizon(control) == 0.1 &&
              siglq_control_get_transform(control) == SIGLQ_TRANSFORM_LOG);
    SAME_BITS(siglq_control_get_coefficients(control), theta, 26);

    unsigned char bytes[SIZE];
    ck_assert_uint_eq(siglq_control_get_saved_size(control), SIZE);
    INVALID(siglq_control_save_buffer(context, control, bytes, SIZE - 1), "capacity");
    OK(siglq_control_save_buffer(context, control, bytes, SIZE));
    ck_assert_mem_eq(bytes, read_bytes(FORMAT_1, SIZE), SIZE);
}
END_TEST

START_TEST(every_flipped_bit_and_every_other_length_is_refused)
{
    unsigned char *bytes = read_bytes(FORMAT_1, SIZE);
    siglq_control *control = NULL;
    for (size_t bit = 0; bit < (size_t)8 * SIZE; bit++) {
        const bool newer = bit > 64 && bit < 96;
        bytes[bit / 8] ^= 1U << bit % 8;
        FAILS(siglq_control_load_buffer(context, bytes, SIZE, &control),
              newer ? SIGLQ_NEWER_FORMAT : SIGLQ_DAMAGED_FILE, newer ? "newer" : "damaged");
        bytes[bit / 8] ^= 1U << bit % 8;
    }
    for (size_t size = 0; size <= SIZE + 1; size += 1 + (size == SIZE - 1)) {
        FAILS(siglq_control_load_buffer(context, bytes, size, &control), SIGLQ_DAMAGED_FILE,
              "damaged");
    }
    ck_assert_ptr_null(control);
}
END_TEST

START_TEST(a_file_is_replaced_through_links_and_keeps_its_mode)
{
    const recipe plan = tracking();
    struct stat status;
    enter_folder();
    ck_assert(symlink("real", "link") == 0 && symlink("./link", "far") == 0);
    OK(siglq_control_save_file(context, random_control(&plan, 5), "far"));
    ck_assert_int_eq(chmod("real", 0640), 0);
    OK(siglq_control_save_file(context, load(FORMAT_1), "./far"));
    ck_assert_mem_eq(read_bytes("real", SIZE), read_bytes(FORMAT_1, SIZE), SIZE);
    ck_assert(lstat("real", &status) == 0 && (status.st_mode & 0777) == 0640);
    ck_assert(lstat("far", &status) == 0 && S_ISLNK(status.st_mode));
    ck_assert_uint_eq(visit_files(NULL), 3);
}
END_TEST

START_TEST(what_cannot_be_a_file_is_named)
{
    const siglq_control *control = load(FORMAT_1);
    siglq_control *loaded = NULL;
    char *endless = memset(scratch(5000, 1), 'x', 4999);
    enter_folder();
    ck_assert(mkfifo("pipe", 0600) == 0 && symlink("loop", "loop") == 0);
    const char *cases[][2] = {{"pipe", "not a regular file"},
                              {".", "not a regular file"},
                              {"no/such", "no/such: No such"},
                              {"loop", "symbolic links"},
                              {endless, "too long"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        FAILS(siglq_control_save_file(context, control, cases[i][0]), SIGLQ_IO_ERROR, cases[i][1]);
        FAILS(siglq_control_load_file(context, cases[i][0], &loaded), SIGLQ_IO_ERROR, cases[i][1]);
    }
    FAILS(siglq_control_load_file(context, CASES "/stiff.json", &loaded), SIGLQ_DAMAGED_FILE,
          "stiff.json: this is not a saved control");
    ck_assert_uint_eq(visit_files(NULL), 2);
}
END_TEST

/* Past the limit on a file's size, a write fails as on a full disk, or its signal kills. */
START_TEST(a_full_disk_or_a_kill_leaves_the_old_file_whole)
{
    const recipe plan = tracking();
    const siglq_control *large = random_control(&plan, 13);
    enter_folder();
    OK(siglq_control_save_file(context, load(FORMAT_1), "control"));
    for (int killed = 0; killed < 2; killed++) {
        const pid_t child = fork();
        if (child == 0) {
            signal(SIGXFSZ, killed ? SIG_DFL : SIG_IGN);
            setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
            setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, 1000});
            _exit(siglq_control_save_file(context, large, "control"));
        }
        int status = 0;
        ck_assert_int_eq(waitpid(child, &status, 0), child);
        ck_assert(killed ? WIFSIGNALED(status)
                         : WEXITSTATUS(status) == SIGLQ_IO_ERROR && visit_files(NULL) == 1);
        ck_assert_mem_eq(read_bytes("control", SIZE), read_bytes(FORMAT_1, SIZE), SIZE);
    }
}
END_TEST

MAIN("saving", format_1_opens_whole_and_saves_to_the_same_bytes,
     every_flipped_bit_and_every_other_length_is_refused,
     a_file_is_replaced_through_links_and_keeps_its_mode, what_cannot_be_a_file_is_named,
     a_full_disk_or_a_kill_leaves_the_old_file_whole)
