/* Writes a file atomically: under another name in the same directory, flushed to the disk, and only
 * then renamed, so the real name never holds part of one. */
#include "core/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/check.h"

enum {
    MOST_LINKS = 40,
    MOST_NAMES = 10000
};

siglq_status slq_file_error(siglq_context *context, const char *action, const char *path, int error)
{
    char reason[128] = "it is not a regular file";
    if (error == SLQ_CUT_SHORT) {
        snprintf(reason, sizeof reason, "it shrank while being read");
    } else if (error != SLQ_NOT_REGULAR) {
        (void)strerror_r(error, reason, sizeof reason); /* it words an unknown error too */
    }
    return SLQ_FAIL(context, SIGLQ_IO_ERROR, "cannot %s %.300s: %s", action, path, reason);
}

/* The length of a path's directory, with its final slash. */
static int directory_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? (int)(slash - path) + 1 : 0;
}

/* Follows symbolic links to the name of a file, which need not exist. These functions return 0 or
 * an error. */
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
    char name[PATH_MAX + 1];
    snprintf(name, sizeof name, "%.*s.", directory_length(target), target);
    const int directory = open(name, O_RDONLY | O_CLOEXEC);
    if (directory >= 0) {
        fsync(directory);
        close(directory);
    }
}

static int replace(const char *path, const unsigned char *bytes, size_t size)
{
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        return SLQ_NOT_REGULAR;
    }
    char target[PATH_MAX];
    int error = exists && access(path, W_OK) != 0 ? errno : follow_links(path, target);
    if (error != 0) {
        return error;
    }
    char temporary[PATH_MAX + 64];
    int file = -1;
    for (int attempt = 0; file < 0; attempt++) {
        snprintf(temporary, sizeof temporary, "%.*s.siglq-%ld-%d.tmp", directory_length(target),
                 target, (long)getpid(), attempt);
        file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, exists ? 0600 : 0666);
        if (file < 0 && (errno != EEXIST || attempt == MOST_NAMES)) {
            return errno;
        }
    }
    if (exists) {
        /* Not every user may give a file away, nor every file system keep a mode. */
        (void)!fchown(file, old.st_uid, old.st_gid);
        fchmod(file, old.st_mode & 0777);
    }
    error = write_all(file, bytes, size);
    if (close(file) != 0 && error == 0) {
        error = errno;
    }
    if (error == 0 && rename(temporary, target) != 0) {
        error = errno;
    }
    if (error != 0) {
        unlink(temporary);
    } else {
        flush_directory(target);
    }
    return error;
}

siglq_status siglq_file_write(siglq_context *context, const char *path, const void *bytes,
                              size_t size)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, path, bytes);
    const int error = replace(path, bytes, size);
    return error == 0 ? SIGLQ_OK : slq_file_error(context, "write", path, error);
}
