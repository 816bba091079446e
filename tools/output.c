/* The library writes each file atomically. Signals wait for it, so that no temporary file is left.
 */
#include "output.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "signals.h"

enum {
    MAX_LINKS = 40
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

/* Makes and removes a file, which tells more than the directory's permissions do. */
static const char *probe(const struct target *target)
{
    char temporary[PATH_MAX];
    signals_hold();
    const int file = beside(target, ".siglq-XXXXXX", temporary) ? mkstemp(temporary) : -1;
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

static void check_one(struct session *session, const struct options *options, enum flag flag,
                      struct target *target)
{
    const char *path = options->given[flag];
    const char *fault = find_target(path, target);
    if (fault == NULL && target->exists) {
        fault = find_clash(options, target);
    }
    if (fault == NULL) {
        fault = probe(target);
    }
    if (fault != NULL) {
        REFUSE(session, "cannot write %s %s: %s", flag_name(flag), path, fault);
    }
}

void output_check(struct session *session, const struct options *options)
{
    static const enum flag outputs[] = {FLAG_OUT, FLAG_PLOT, FLAG_COSTS, FLAG_TRAJECTORIES};
    struct target targets[COUNT_OF(outputs)] = {0};
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        const struct target *later = &targets[i];
        if (options->given[outputs[i]] == NULL) {
            continue;
        }
        check_one(session, options, outputs[i], &targets[i]);
        for (const struct target *earlier = targets; earlier < later; earlier++) {
            if (same_file(&earlier->directory, &later->directory) &&
                strcmp(earlier->path + earlier->name, later->path + later->name) == 0) {
                REFUSE(session, "%s and %s name the same file, %s",
                       flag_name(outputs[earlier - targets]), flag_name(outputs[i]), earlier->path);
            }
        }
    }
}

/* Ends a write that began with signals_hold(). */
static void finish_write(struct session *session, siglq_status status)
{
    signals_release();
    if (status != SIGLQ_OK) {
        session_say(session, OUTCOME_FAILED, "%s", siglq_context_get_message(session->context));
    }
}

void output_print(struct job *job, enum flag flag, void (*print)(void *job))
{
    struct session *session = job->session;
    const char *path = job->options.given[flag];
    if (path == NULL) {
        return;
    }
    char *text = NULL;
    size_t size = 0;
    job->out = open_memstream(&text, &size);
    session->subject = flag_name(flag);
    const bool printed = job->out == NULL || session_try(session, print, job);
    session->subject = NULL;
    bool whole = job->out != NULL && !ferror(job->out);
    whole &= job->out != NULL && fclose(job->out) == 0 && text != NULL;
    if (printed && whole) {
        signals_hold();
        finish_write(session, siglq_file_write(session->context, path, text, size));
    } else if (printed) {
        session_say(session, OUTCOME_FAILED, "cannot write %s: out of memory", path);
    }
    free(text);
}

void output_save_control(const struct job *job)
{
    const char *path = job->options.given[FLAG_OUT];
    if (path != NULL) {
        signals_hold();
        finish_write(job->session,
                     siglq_control_save_file(job->session->context, job->control, path));
    }
}
