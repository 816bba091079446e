/* The atomic writer, on file systems with and without unnamed files. */
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "support.h"

static enum {
    HAS_UNNAMED_FILES = 1,
    DISK_FAILS = 2,
    PROCESS_DIES = 4,
    LACKS_PROC = 8,
    REFUSES_LISTS = 16
} events;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
int __real_access(const char *path, int mode);
int __real_fsetxattr(int file, const char *name, const void *value, size_t size, int flags);
int __real_fsync(int file);

int __wrap_open64(const char *path, int flags, mode_t mode)
{
    if ((flags & O_TMPFILE) == O_TMPFILE && !(events & HAS_UNNAMED_FILES)) {
        errno = EOPNOTSUPP;
        return -1;
    }
    return openat(AT_FDCWD, path, flags, mode);
}

int __wrap_access(const char *path, int mode)
{
    errno = ENOENT;
    return events & LACKS_PROC && strncmp(path, "/proc", 5) == 0 ? -1 : __real_access(path, mode);
}

int __wrap_fsetxattr(int file, const char *name, const void *value, size_t size, int flags)
{
    errno = ENOSPC;
    return events & REFUSES_LISTS ? -1 : __real_fsetxattr(file, name, value, size, flags);
}

int __wrap_fsync(int file)
{
    if (events & PROCESS_DIES) {
        _exit(0);
    }
    errno = EIO;
    return events & DISK_FAILS ? -1 : __real_fsync(file);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static char folder[32];

static void enter_new_folder(void)
{
    snprintf(folder, sizeof folder, "/tmp/siglq-write-XXXXXX");
    ck_assert(mkdtemp(folder) != NULL && chmod(folder, 0777) == 0 && chdir(folder) == 0);
}

/* Checks that the folder holds the file "f" with this text and nothing else, and removes both. */
static struct stat leave_folder(const char *text)
{
    char found[16] = "";
    struct stat status = {0};
    FILE *file = fopen("f", "r");
    ck_assert(file != NULL && fgets(found, sizeof found, file) != NULL && fclose(file) == 0);
    ck_assert_str_eq(found, text);
    ck_assert(stat("f", &status) == 0 && unlink("f") == 0 && chdir("/") == 0);
    ck_assert_msg(rmdir(folder) == 0, "a draft is left in %s", folder);
    return status;
}

START_TEST(a_file_is_whole_and_no_draft_is_left)
{
    umask(027);
    const int systems[] = {0, HAS_UNNAMED_FILES, HAS_UNNAMED_FILES | LACKS_PROC};
    for (size_t i = 0; i < COUNT(systems); i++) {
        enter_new_folder();
        char taken[64];
        snprintf(taken, sizeof taken, ".siglq-%ld-0.tmp", (long)getpid());
        ck_assert_int_eq(symlink("elsewhere", taken), 0);
        events = systems[i];
        OK(siglq_file_write(context, "f", "first", 5));
        OK(siglq_file_write(context, "f", "second", 6));
        events |= DISK_FAILS;
        FAILS(siglq_file_write(context, "f", "third", 5), SIGLQ_IO_ERROR, "f: Input/output error");
        ck_assert_int_eq(siglq_context_get_errno(context), EIO);
        ck_assert_int_eq(unlink(taken), 0);
        ck_assert_uint_eq(leave_folder("second").st_mode & 0777, 0640);
    }
}
END_TEST

static void wait_for(pid_t child)
{
    int status = -1;
    ck_assert(waitpid(child, &status, 0) == child && status == 0);
}

START_TEST(an_unnamed_draft_dies_with_the_process)
{
    enter_new_folder();
    events = HAS_UNNAMED_FILES;
    OK(siglq_file_write(context, "f", "old", 3));
    const pid_t child = fork();
    if (child == 0) {
        events |= PROCESS_DIES;
        (void)siglq_file_write(context, "f", "new", 3);
        _exit(1);
    }
    wait_for(child);
    leave_folder("old");
}
END_TEST

/* The process's own entries in /proc go a moment after its main thread. */
static void *save_alone(void *unused)
{
    (void)unused;
    for (int i = 0; i < 1000 && access("/proc/self/fd/2", F_OK) == 0; i++) {
        usleep(1000);
    }
    _exit(siglq_file_write(context, "f", "new", 3));
}

START_TEST(a_thread_saves_after_the_main_one_has_ended)
{
    enter_new_folder();
    events = HAS_UNNAMED_FILES;
    const pid_t child = fork();
    if (child == 0) {
        pthread_t thread;
        if (pthread_create(&thread, NULL, save_alone, NULL) != 0) {
            _exit(1);
        }
        pthread_exit(NULL);
    }
    wait_for(child);
    leave_folder("new");
}
END_TEST

START_TEST(a_failure_has_the_words_and_the_number_of_the_system)
{
    FAILS(siglq_file_write(context, "/no/such/folder", "", 0), SIGLQ_IO_ERROR, "No such file");
    ck_assert_int_eq(siglq_context_get_errno(context), ENOENT);
    FAILS(siglq_file_write(context, NULL, "", 0), SIGLQ_INVALID_ARGUMENT, "path");
    ck_assert_int_eq(siglq_context_get_errno(context), 0);
    FAILS(siglq_file_write(context, "/tmp", "", 0), SIGLQ_IO_ERROR, "not a regular file");
    ck_assert_int_eq(siglq_context_get_errno(context), 0);
}
END_TEST

enum {
    OWNER = 4001,
    COLLEAGUE = 4002,
    DESK = 4003
};

static const struct {
    uid_t writer;
    gid_t member_of;
    uid_t owner; /* these three are what the file has afterwards */
    gid_t group;
    mode_t mode;
} WRITERS[] = {
    {0, 0, OWNER, DESK, 0664},
    {COLLEAGUE, DESK, COLLEAGUE, DESK, 0664},
    {OWNER, OWNER, OWNER, OWNER, 0644},
};

static void write_as(size_t writer)
{
    const pid_t child = fork();
    if (child == 0) {
        _exit(setgroups(1, &WRITERS[writer].member_of) || setgid(WRITERS[writer].writer) ||
              setuid(WRITERS[writer].writer) || siglq_file_write(context, "f", "new", 3));
    }
    wait_for(child);
}

START_TEST(a_file_keeps_its_group_or_opens_to_no_other)
{
    if (geteuid() != 0) {
        puts("skipped: only root can act as several users");
        return;
    }
    events = HAS_UNNAMED_FILES;
    for (size_t i = 0; i < COUNT(WRITERS); i++) {
        enter_new_folder();
        OK(siglq_file_write(context, "f", "old", 3));
        ck_assert(chown("f", OWNER, DESK) == 0 && chmod("f", 0664) == 0);
        write_as(i);
        const struct stat status = leave_folder("new");
        ck_assert_uint_eq(status.st_uid, WRITERS[i].owner);
        ck_assert_uint_eq(status.st_gid, WRITERS[i].group);
        ck_assert_uint_eq(status.st_mode & 0777, WRITERS[i].mode);
    }
}
END_TEST

#define ACCESS "system.posix_acl_access"

/* As the kernel gives a list on a little-endian machine. */
typedef struct list {
    uint32_t version;
    struct {
        uint16_t tag;
        uint16_t rights;
        uint32_t id;
    } owner, colleague, group, mask, others;
} list;

/* The owner and a colleague may read and write, and others may read. */
static list shared_with_colleague(uint16_t group_rights)
{
    const uint32_t none = UINT32_MAX;
    return (list){
        2, {1, 6, none}, {2, 6, COLLEAGUE}, {4, group_rights, none}, {16, 6, none}, {32, 4, none}};
}

/* Makes "f" with this list, if the file system has lists. */
static bool start_with_list(list old)
{
    enter_new_folder();
    events = HAS_UNNAMED_FILES;
    OK(siglq_file_write(context, "f", "old", 3));
    if (setxattr("f", ACCESS, &old, sizeof old, 0) != 0) {
        printf("skipped: no access control lists here: %s\n", strerror(errno));
        leave_folder("old");
        return false;
    }
    return true;
}

static void check_list(list expected)
{
    list found = {0};
    ck_assert_int_eq(getxattr("f", ACCESS, &found, sizeof found), sizeof found);
    ck_assert_mem_eq(&found, &expected, sizeof found);
}

START_TEST(a_file_keeps_its_access_control_list_or_is_not_replaced)
{
    const list old = shared_with_colleague(0);
    if (!start_with_list(old)) {
        return;
    }
    OK(siglq_file_write(context, "f", "new", 3));
    check_list(old);
    events |= REFUSES_LISTS;
    FAILS(siglq_file_write(context, "f", "third", 5), SIGLQ_IO_ERROR, "No space left");
    check_list(old);

    /* Nor does a file without one gain its folder's. */
    ck_assert(removexattr("f", ACCESS) == 0 && chmod("f", 0640) == 0);
    ck_assert_int_eq(setxattr(".", "system.posix_acl_default", &old, sizeof old, 0), 0);
    OK(siglq_file_write(context, "f", "last", 4));
    ck_assert(getxattr("f", ACCESS, NULL, 0) < 0 && errno == ENODATA);
    ck_assert_uint_eq(leave_folder("last").st_mode & 0777, 0640);
}
END_TEST

START_TEST(in_a_list_only_a_new_group_loses_rights)
{
    for (size_t i = 0; i < COUNT(WRITERS); i++) {
        if (geteuid() != 0 || !start_with_list(shared_with_colleague(6))) {
            puts("skipped: it takes root, and lists");
            return;
        }
        ck_assert_int_eq(chown("f", OWNER, DESK), 0);
        write_as(i);
        check_list(shared_with_colleague(WRITERS[i].group == DESK ? 6 : 4));
        leave_folder("new");
    }
}
END_TEST

MAIN("write", a_file_is_whole_and_no_draft_is_left, an_unnamed_draft_dies_with_the_process,
     a_thread_saves_after_the_main_one_has_ended,
     a_failure_has_the_words_and_the_number_of_the_system,
     a_file_keeps_its_group_or_opens_to_no_other,
     a_file_keeps_its_access_control_list_or_is_not_replaced,
     in_a_list_only_a_new_group_loses_rights)
