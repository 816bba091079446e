/* Writes a file atomically: as a draft in the same directory, flushed to the disk, and only then
 * renamed, so the real name never holds part of one. Where the system allows, the draft has no name
 * until it is whole, and so vanishes however the process ends.
 *
 * The functions here that return an int return 0 or an error for slq_file_error(). */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#endif
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/check.h"
#include "core/file.h"
#include "core/permissions.h"

enum {
    MOST_LINKS = 40,
    MOST_NAMES = 10000,
    NAME_SIZE = 64
};

typedef struct draft {
    char target[PATH_MAX];
    char name[PATH_MAX + NAME_SIZE]; /* empty while it has none */
    int file;                        /* -1 until it is open */
    char entry[NAME_SIZE];           /* how /proc reaches it while it has no name */
} draft;

/* The length of a path's directory, with its final slash. */
static int directory_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? (int)(slash - path) + 1 : 0;
}

/* Follows symbolic links to the name of a file, which need not exist. */
static int follow_links(const char *path, char target[PATH_MAX])
{
    int start = 0;
    char link[PATH_MAX];
    for (int followed = 0; followed < MOST_LINKS; followed++, path = link) {
        if (snprintf(target + start, (size_t)(PATH_MAX - start), "%s", path) >= PATH_MAX - start) {
            return ENAMETOOLONG;
        }
        const ssize_t length = readlink(target, link, sizeof link - 1);
        if (length < 0) {
            return 0;
        }
        link[length] = '\0';
        start = link[0] == '/' ? 0 : directory_length(target);
    }
    return ELOOP;
}

/* Calls open() on the directory of `target`. */
static int open_directory(const char *target, int flags, mode_t mode)
{
    char name[PATH_MAX + 1];
    snprintf(name, sizeof name, "%.*s.", directory_length(target), target);
    return open(name, flags | O_CLOEXEC, mode);
}

/* Gives the draft the first free name, and creates it if it is not open yet. */
static int name_draft(draft *self, mode_t mode)
{
    int error = EEXIST;
    for (int attempt = 0; error == EEXIST && attempt < MOST_NAMES; attempt++) {
        snprintf(self->name, sizeof self->name, "%.*s.siglq-%ld-%d.tmp",
                 directory_length(self->target), self->target, (long)getpid(), attempt);
        if (self->file >= 0) {
            const int failed =
                linkat(AT_FDCWD, self->entry, AT_FDCWD, self->name, AT_SYMLINK_FOLLOW);
            error = failed ? errno : 0;
        } else {
            self->file = open(self->name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
            error = self->file < 0 ? errno : 0;
        }
    }
    if (error != 0) {
        self->name[0] = '\0';
    }
    return error;
}

/* An unnamed draft serves only if /proc can give it a name later. The entry is the thread's own,
 * since those under /proc/self go when the main thread ends. */
static int open_draft(draft *self, mode_t mode)
{
    self->file = open_directory(self->target, O_TMPFILE | O_WRONLY, mode);
    if (self->file >= 0) {
        snprintf(self->entry, sizeof self->entry, "/proc/thread-self/fd/%d", self->file);
        if (access(self->entry, F_OK) == 0) {
            return 0;
        }
        close(self->file);
        self->file = -1;
    }
    return name_draft(self, mode);
}

static int write_all(int file, const unsigned char *bytes, size_t size)
{
    while (size > 0) {
        const ssize_t written = write(file, bytes, size);
        if (written < 0 && errno != EINTR) {
            return errno;
        }
        bytes += written > 0 ? written : 0;
        size -= written > 0 ? (size_t)written : 0;
    }
    return fsync(file) == 0 ? 0 : errno;
}

/* Makes the new name durable. The file is whole by now, so a directory that refuses is no error. */
static void flush_directory(const char *target)
{
    const int directory = open_directory(target, O_RDONLY, 0);
    if (directory >= 0) {
        fsync(directory);
        close(directory);
    }
}

/* Fills and closes the draft, and puts it in the target's place or removes it. */
static int finish_draft(draft *self, const struct stat *old, const unsigned char *bytes,
                        size_t size)
{
    int error = old != NULL ? slq_copy_permissions(self->target, old, self->file) : 0;
    if (error == 0) {
        error = write_all(self->file, bytes, size);
    }
    if (error == 0 && self->name[0] == '\0') {
        error = name_draft(self, 0);
    }
    if (close(self->file) != 0 && error == 0) {
        error = errno;
    }
    if (error == 0 && rename(self->name, self->target) != 0) {
        error = errno;
    }
    if (error == 0) {
        flush_directory(self->target);
    } else if (self->name[0] != '\0') {
        unlink(self->name);
    }
    return error;
}

static int replace(const char *path, const unsigned char *bytes, size_t size)
{
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        return SLQ_NOT_REGULAR;
    }
    draft self = {.file = -1};
    int error = exists && access(path, W_OK) != 0 ? errno : follow_links(path, self.target);
    if (error == 0) {
        error = open_draft(&self, exists ? 0600 : 0666);
    }
    return error != 0 ? error : finish_draft(&self, exists ? &old : NULL, bytes, size);
}

siglq_status siglq_file_write(siglq_context *context, const char *path, const void *bytes,
                              size_t size)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, path, bytes);
    const int error = replace(path, bytes, size);
    return error == 0 ? SIGLQ_OK : slq_file_error(context, "write", path, error);
}
