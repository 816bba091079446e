/* One run of the command: its library context, its messages and its exit status.
 *
 * A failure says why, and then jumps to the innermost session_try(). So whatever a task holds while
 * it may fail belongs to a pool, or to a struct that outlives the task. */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include <setjmp.h>
#include <stdbool.h>
#include <stdio.h>

#include <siglq/core.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

/* The exit statuses. */
enum outcome {
    OUTCOME_DONE = 0,
    OUTCOME_FAILED = 1,
    OUTCOME_BAD_INPUT = 2
};

struct session {
    siglq_context *context;
    FILE *messages;
    const char *subject;     /* The file or the flag that each message names first, or NULL. */
    enum outcome outcome;    /* That of the first failure. */
    struct json_t *warnings; /* An array of {"kind", "text"} to keep them in, or NULL. */
    jmp_buf *escape;         /* Where the task under way ends if it fails. */
};

/* Runs a task, and says whether it reached its end. Any subject that it sets ends with it. */
bool session_try(struct session *session, void (*task)(void *), void *data);

/* Ends the task under way, whose failure has been reported. */
_Noreturn void session_leave(struct session *session);

/* Prints an error as one line that is safe to show. */
void session_say(struct session *session, enum outcome outcome, const char *format, ...)
    PRINTF_LIKE(3);

/* Prints a warning in the same way, and keeps it. `kind` is a fixed word for programs to test, and
 * the docs list them all. */
void session_warn(struct session *session, const char *kind, const char *format, ...)
    PRINTF_LIKE(3);

/* These print an error, and end the task. */
#define GIVE_UP(session, ...)                                                                      \
    (session_say(session, OUTCOME_FAILED, __VA_ARGS__), session_leave(session))
#define REFUSE(session, ...)                                                                       \
    (session_say(session, OUTCOME_BAD_INPUT, __VA_ARGS__), session_leave(session))

/* The exit status for a failure of the library. */
enum outcome outcome_of(siglq_status failure);

/* Whether a library call worked. If not, reports its message after `cause`, which may be NULL. */
bool session_check(struct session *session, const char *cause, siglq_status status);

/* Ends the task, with the library's message, unless a call worked. */
void session_require(struct session *session, siglq_status status);

static inline size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* The ending of a noun that follows `count`. */
const char *plural(size_t count);

#endif
