/* The atomic writer, on file systems with and without unnamed files. */
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support.h"

static enum {
    HAS_UNNAMED_FILES = 1,
    DISK_FAILS = 2,
    PROCESS_DIES = 4
} events;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
int __real_fsync(int file);

int __wrap_open64(const char *path, int flags, mode_t mode)
{
    if ((flags & O_TMPFILE) == O_TMPFILE && !(events & HAS_UNNAMED_FILES)) {
        errno = EOPNOTSUPP;
        return -1;
    }
    return openat(AT_FDCWD, path, flags, mode);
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
    for (int unnamed = 0; unnamed <= HAS_UNNAMED_FILES; unnamed++) {
        enter_new_folder();
        char taken[64];
        snprintf(taken, sizeof taken, ".siglq-%ld-0.tmp", (long)getpid());
        ck_assert_int_eq(symlink("elsewhere", taken), 0);
        events = unnamed;
        OK(siglq_file_write(context, "f", "first", 5));
        OK(siglq_file_write(context, "f", "second", 6));
        events = unnamed | DISK_FAILS;
        FAILS(siglq_file_write(context, "f", "third", 5), SIGLQ_IO_ERROR, "f: Input/output error");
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
        const pid_t child = fork();
        if (child == 0) {
            _exit(setgroups(1, &WRITERS[i].member_of) || setgid(WRITERS[i].writer) ||
                  setuid(WRITERS[i].writer) || siglq_file_write(context, "f", "new", 3));
        }
        wait_for(child);
        const struct stat status = leave_folder("new");
        ck_assert_uint_eq(status.st_uid, WRITERS[i].owner);
        ck_assert_uint_eq(status.st_gid, WRITERS[i].group);
        ck_assert_uint_eq(status.st_mode & 0777, WRITERS[i].mode);
    }
}
END_TEST

MAIN("write", a_file_is_whole_and_no_draft_is_left, an_unnamed_draft_dies_with_the_process,
     a_file_keeps_its_group_or_opens_to_no_other)
