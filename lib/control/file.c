/* A saved control in a file. It is written under another name in the same directory, flushed to the
 * disk, and only then renamed, so the real name never holds part of one. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "control/format.h"
#include "core/check.h"

enum {
    MOST_LINKS = 40,
    MOST_NAMES = 10000,
    NOT_REGULAR = -1, /* beside the values of errno */
    CUT_SHORT = -2
};

static siglq_status report(siglq_context *context, const char *action, const char *path, int error)
{
    char reason[128] = "it is not a regular file";
    if (error == CUT_SHORT) {
        snprintf(reason, sizeof reason, "it shrank while being read");
    } else if (error != NOT_REGULAR) {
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
        return NOT_REGULAR;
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

siglq_status siglq_control_save_file(siglq_context *context, const siglq_control *control,
                                     const char *path)
{
    SLQ_NOT_NULL(context, control, path);
    const size_t size = siglq_control_get_saved_size(control);
    SLQ_ARENA(arena);
    unsigned char *bytes = SLQ_NEW(&arena, size, unsigned char);
    SLQ_TRY(slq_arena_check(context, &arena));
    SLQ_TRY(siglq_control_save_buffer(context, control, bytes, size));
    const int error = replace(path, bytes, size);
    return error == 0 ? SIGLQ_OK : report(context, "write", path, error);
}

static siglq_status read_start(siglq_context *context, const char *path, int file,
                               unsigned char *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = pread(file, bytes + done, size - done, (off_t)done);
        if (count == 0 || (count < 0 && errno != EINTR)) {
            return report(context, "read", path, count == 0 ? CUT_SHORT : errno);
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return SIGLQ_OK;
}

/* The header is checked first, so that a large file of another kind is refused unread. */
static siglq_status load(siglq_context *context, const char *path, int file,
                         siglq_control **control)
{
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode)) {
        return report(context, "read", path, NOT_REGULAR);
    }
    const size_t size = (size_t)status.st_size;
    unsigned char header[SLQ_HEADER_SIZE];
    SLQ_TRY(read_start(context, path, file, header, slq_min(size, sizeof header)));
    SLQ_TRY(slq_read_header(context, header, size, &(siglq_control){.level = 0}));
    SLQ_ARENA(arena);
    unsigned char *bytes = SLQ_NEW(&arena, size, unsigned char);
    SLQ_TRY(slq_arena_check(context, &arena));
    SLQ_TRY(read_start(context, path, file, bytes, size));
    return siglq_control_load_buffer(context, bytes, size, control);
}

siglq_status siglq_control_load_file(siglq_context *context, const char *path,
                                     siglq_control **control)
{
    SLQ_CLEAR_OUTPUT(control);
    SLQ_NOT_NULL(context, path);
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* a pipe must not hold it up */
    if (file < 0) {
        return report(context, "read", path, errno);
    }
    const siglq_status status = load(context, path, file, control);
    close(file);
    if (status != SIGLQ_OK && status != SIGLQ_IO_ERROR) {
        return SLQ_FAIL(context, status, "%.300s: %s", path, context->message);
    }
    return status;
}
