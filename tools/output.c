/* A file is written and synced beside its target, if possible without a name, and then renamed. */
#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pool.h"
#include "signals.h"

#define OPEN_FILES "/proc/self/fd"

enum {
    MAX_LINKS = 40,
    NAME_SIZE = 48
};

/* Where a path leads once its links are followed. The file need not exist. */
struct target {
    char path[PATH_MAX];
    size_t name; /* Where the last component starts. */
    bool exists;
    struct stat file;
    struct stat directory;
};

static bool same_file(const struct stat *left, const struct stat *right)
{
    return left->st_dev == right->st_dev && left->st_ino == right->st_ino;
}

/* Spells a path that is relative to the target's directory. Sets errno on failure. */
static bool beside(const struct target *target, const char *name, char path[PATH_MAX])
{
    const int directory = name[0] == '/' ? 0 : (int)target->name;
    errno = ENAMETOOLONG;
    return snprintf(path, PATH_MAX, "%.*s%s", directory, target->path, name) < PATH_MAX;
}

static bool follow_links(const char *path, struct target *target)
{
    char link[PATH_MAX];
    char next[PATH_MAX];
    *target = (struct target){0};
    for (int links = 0; links < MAX_LINKS && beside(target, path, next); links++) {
        const char *slash = strrchr(next, '/');
        memcpy(target->path, next, strlen(next) + 1);
        target->name = slash != NULL ? (size_t)(slash - next) + 1 : 0;
        const ssize_t length = readlink(target->path, link, sizeof link - 1);
        if (length < 0) {
            return beside(target, ".", next) && stat(next, &target->directory) == 0;
        }
        link[length] = '\0';
        path = link;
    }
    return false;
}

/* Returns NULL, or why the path cannot be an output. */
static const char *find_target(const char *path, struct target *target)
{
    struct stat file = {0};
    const bool exists = stat(path, &file) == 0;
    if ((!exists && errno != ENOENT) || !follow_links(path, target)) {
        return strerror(errno);
    }
    target->exists = exists;
    target->file = file;
    if (exists && !S_ISREG(file.st_mode)) {
        return "it is not a regular file";
    }
    return exists && access(path, W_OK) != 0 ? strerror(errno) : NULL;
}

static int create_temporary(const struct target *target, char temporary[PATH_MAX])
{
    return beside(target, ".siglq-XXXXXX", temporary) ? mkstemp(temporary) : -1;
}

/* Makes and removes a file, which tells more than the directory's permissions do. */
static const char *probe(const struct target *target)
{
    char temporary[PATH_MAX];
    signals_hold();
    const int file = create_temporary(target, temporary);
    const char *fault = file < 0 ? strerror(errno) : NULL;
    if (file >= 0) {
        close(file);
        unlink(temporary);
    }
    signals_release();
    return fault;
}

static const char *find_clash(const struct options *options, const struct target *target)
{
    const char *inputs[] = {options->problem, options->control, options->given[FLAG_PATHS],
                            options->given[FLAG_SERIES], options->given[FLAG_BASELINE]};
    struct stat other;
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        if (inputs[i] != NULL && stat(inputs[i], &other) == 0 && same_file(&other, &target->file)) {
            return "it is one of the inputs";
        }
    }
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fstat(stream, &other) == 0 && same_file(&other, &target->file)) {
            return "the report or the messages go there";
        }
    }
    return NULL;
}

static bool check_one(struct session *session, const struct options *options, enum flag flag,
                      struct target *target)
{
    const char *path = options->given[flag];
    if (path == NULL) {
        return true;
    }
    const char *fault = find_target(path, target);
    if (fault == NULL && target->exists) {
        fault = find_clash(options, target);
    }
    if (fault == NULL) {
        fault = probe(target);
    }
    return fault == NULL || REFUSE(session, "cannot write %s %s: %s", flag_name(flag), path, fault);
}

bool output_check(struct session *session, const struct options *options)
{
    static const enum flag outputs[] = {FLAG_OUT, FLAG_PLOT, FLAG_COSTS, FLAG_TRAJECTORIES};
    struct target targets[COUNT_OF(outputs)] = {0};
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        const struct target *later = &targets[i];
        if (!check_one(session, options, outputs[i], &targets[i])) {
            return false;
        }
        for (const struct target *earlier = targets; earlier < later; earlier++) {
            if (later->path[0] != '\0' && same_file(&earlier->directory, &later->directory) &&
                strcmp(earlier->path + earlier->name, later->path + later->name) == 0) {
                return REFUSE(session, "%s and %s name the same file, %s",
                              flag_name(outputs[earlier - targets]), flag_name(outputs[i]),
                              earlier->path);
            }
        }
    }
    return true;
}

static mode_t permissions(const struct target *target)
{
    const mode_t mask = umask(0);
    umask(mask);
    return target->exists ? target->file.st_mode & 0777 : 0666 & ~mask;
}

static bool write_all(int file, const char *bytes, size_t size)
{
    for (ssize_t written = 0; size > 0; bytes += written, size -= (size_t)written) {
        written = write(file, bytes, size);
        if (written <= 0) {
            return false;
        }
    }
    return fsync(file) == 0;
}

/* A file without a name vanishes however the process ends. Not every system has such files. */
static int create_unnamed(int directory)
{
#ifdef O_TMPFILE
    if (access(OPEN_FILES, X_OK) == 0) {
        return openat(directory, ".", O_TMPFILE | O_WRONLY, 0600);
    }
#endif
    (void)directory;
    return -1;
}

static bool give_name(int file, const struct target *target, char temporary[PATH_MAX])
{
    char source[NAME_SIZE];
    char name[NAME_SIZE];
    snprintf(source, sizeof source, OPEN_FILES "/%d", file);
    unsigned attempt = 0;
    bool named = false;
    do {
        snprintf(name, sizeof name, ".siglq-%ld-%u", (long)getpid(), attempt++);
        named = beside(target, name, temporary) &&
                linkat(AT_FDCWD, source, AT_FDCWD, temporary, AT_SYMLINK_FOLLOW) == 0;
    } while (!named && errno == EEXIST);
    return named;
}

static const char *replace(const struct target *target, int directory, const char *bytes,
                           size_t size)
{
    char temporary[PATH_MAX];
    int file = create_unnamed(directory);
    bool named = file < 0;
    if (named) {
        file = create_temporary(target, temporary);
    }
    if (file < 0) {
        return strerror(errno);
    }
    fchmod(file, permissions(target)); /* Some file systems have none to set. */
    const char *fault = write_all(file, bytes, size) ? NULL : strerror(errno);
    if (fault == NULL && !named) {
        named = give_name(file, target, temporary);
        fault = named ? NULL : strerror(errno);
    }
    if (close(file) != 0 && fault == NULL) {
        fault = strerror(errno);
    }
    if (fault == NULL && rename(temporary, target->path) != 0) {
        fault = strerror(errno);
    }
    if (fault != NULL && named) {
        unlink(temporary);
    }
    return fault;
}

bool output_write(struct session *session, const char *path, const char *bytes, size_t size)
{
    struct target target = {0};
    const char *fault = find_target(path, &target);
    if (fault == NULL) {
        char name[PATH_MAX];
        const int directory = beside(&target, ".", name) ? open(name, O_RDONLY | O_DIRECTORY) : -1;
        signals_hold();
        fault = replace(&target, directory, bytes, size);
        signals_release();
        if (directory >= 0) {
            /* So that the new name survives a power cut, where that can be had. */
            fsync(directory);
            close(directory);
        }
    }
    return fault == NULL || GIVE_UP(session, "cannot write %s: %s", path, fault);
}

bool output_print(struct session *session, const char *path, bool (*print)(FILE *, void *),
                  void *data)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    const bool printed = stream == NULL || print(stream, data);
    bool whole = stream != NULL && !ferror(stream);
    whole &= stream != NULL && fclose(stream) == 0 && text != NULL;
    const bool done = printed && (whole ? output_write(session, path, text, size)
                                        : GIVE_UP(session, "cannot write %s: out of memory", path));
    free(text);
    return done;
}

bool output_save_control(struct session *session, const char *path, const siglq_control *control)
{
    struct pool pool = {.session = session};
    const size_t size = siglq_control_get_saved_size(control);
    char *bytes = pool_take(&pool, size, 1);
    const bool saved =
        bytes != NULL &&
        session_check(session, path,
                      siglq_control_save_buffer(session->context, control, bytes, size)) &&
        output_write(session, path, bytes, size);
    pool_free(&pool);
    return saved;
}
